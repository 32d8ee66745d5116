"""Rules that people write when they mean one of ours."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from refimpl.rules import Rule, is_frustrated
from refimpl.rules.constrained import Constrained
from refimpl.rules.heat_bath import HeatBath
from refimpl.rules.local import Local


@dataclass(frozen=True)
class Branches(Rule):
    """`chances` gives those of the negative and the positive branch, from the numbers of links."""

    p: float
    chances: Callable[[float, int, int], tuple[float, float]]

    def proposal(self, signs: Sequence[int]) -> list[float]:
        if not is_frustrated(signs):
            return [0.0] * len(signs)
        negatives, positives = signs.count(-1), signs.count(1)
        negative, positive = self.chances(self.p, negatives, positives)
        return [negative / negatives if s < 0 else positive / positives for s in signs]


def weighted(p: float, negatives: int, positives: int) -> tuple[float, float]:
    share = p * negatives / (p * negatives + (1 - p) * positives) if positives else 1
    return share, 1 - share


def any_link(_p: float, negatives: int, positives: int) -> tuple[float, float]:
    return weighted(0.5, negatives, positives)


def negative_drawn_first(p: float, _negatives: int, positives: int) -> tuple[float, float]:
    return (p, (1 - p) ** 2) if positives else (1, 0)


def positive_drawn_first(p: float, _negatives: int, positives: int) -> tuple[float, float]:
    return (p * p, 1 - p) if positives else (1, 0)


def link_then_coin(p: float, negatives: int, positives: int) -> tuple[float, float]:
    k = negatives + positives
    return (p * negatives / k, (1 - p) * positives / k) if positives else (1, 0)


def hostile_with_p(p: float, _negatives: int, _positives: int) -> tuple[float, float]:
    return p, 1 - p


def hostile_left_alone(p: float, _negatives: int, positives: int) -> tuple[float, float]:
    return (p, 1 - p) if positives else (0, 0)


@dataclass(frozen=True)
class FirstLink(Local):
    """Of the links with one of these `signs`, always the first."""

    signs: tuple[int, ...]

    def proposal(self, signs: Sequence[int]) -> list[float]:
        return [
            chance * signs.count(sign) * (signs.index(sign) == side)
            if sign in self.signs
            else chance
            for side, (sign, chance) in enumerate(zip(signs, super().proposal(signs), strict=True))
        ]


@dataclass(frozen=True)
class OtherTies(Constrained):
    tie: float
    uphill: float = 0.0

    def acceptance(self, change: int) -> float:
        return 1.0 if change < 0 else self.tie if change == 0 else self.uphill


@dataclass(frozen=True)
class Metropolis(HeatBath):
    """It has the heat bath's stationary law, and gets there sooner."""

    def acceptance(self, change: int) -> float:
        return math.exp(-2 * max(change, 0) / self.temperature)
