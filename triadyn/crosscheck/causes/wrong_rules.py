"""Rules that people write by mistake when they mean one of ours.

The local rule has two *branches*: a frustrated cycle flips a negative link with probability p, and
otherwise a positive one. Most mistakes give the branches other probabilities. Each function here
returns those of the negative and of the positive branch, from p and from the cycle's numbers of
negative and positive links.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from refimpl.rules import Rule, is_frustrated
from refimpl.rules.constrained import Constrained
from refimpl.rules.local import Local

BranchProbabilities = Callable[[float, int, int], tuple[float, float]]


@dataclass(frozen=True)
class OtherBranches(Rule):
    """The local rule with other probabilities for its two branches."""

    p: float
    probabilities: BranchProbabilities

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """Divide each branch's probability equally among the links with its sign."""
        if not is_frustrated(signs):
            return [0.0] * len(signs)
        negatives, positives = signs.count(-1), signs.count(1)
        negative, positive = self.probabilities(self.p, negatives, positives)
        return [negative / negatives if sign < 0 else positive / positives for sign in signs]


def weighted(p: float, negatives: int, positives: int) -> tuple[float, float]:
    """Draw a link with the weight p for each negative one and 1 - p for each positive one."""
    negative = p * negatives / (p * negatives + (1 - p) * positives) if positives else 1
    return negative, 1 - negative


def any_link(_p: float, negatives: int, positives: int) -> tuple[float, float]:
    """Draw a link uniformly, whatever its sign."""
    return weighted(0.5, negatives, positives)


def negative_drawn_first(p: float, _negatives: int, positives: int) -> tuple[float, float]:
    """Draw twice, as in ``if random() < p: ... elif random() < 1 - p: ...``."""
    return (p, (1 - p) ** 2) if positives else (1, 0)


def positive_drawn_first(p: float, _negatives: int, positives: int) -> tuple[float, float]:
    """Draw twice, first for the positive branch and, if that fails, for the negative one."""
    return (p * p, 1 - p) if positives else (1, 0)


def link_then_coin(p: float, negatives: int, positives: int) -> tuple[float, float]:
    """Draw a link uniformly, and flip it with probability p if it is negative and 1 - p if not."""
    k = negatives + positives
    return (p * negatives / k, (1 - p) * positives / k) if positives else (1, 0)


def all_negative_with_p(p: float, _negatives: int, _positives: int) -> tuple[float, float]:
    """Make no exception for an all-negative cycle, which is then repaired with probability p."""
    return p, 1 - p


def all_negative_left_alone(p: float, _negatives: int, positives: int) -> tuple[float, float]:
    """Never repair an all-negative cycle, as under weak balance."""
    return (p, 1 - p) if positives else (0, 0)


@dataclass(frozen=True)
class FirstLink(Local):
    """The local rule, but in the branches with these `signs` it always flips the first link."""

    signs: tuple[int, ...]

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """Give a branch's whole probability to the first link with its sign."""
        probabilities = super().proposal(signs)
        for side, sign in enumerate(signs):
            if sign in self.signs:
                is_first = side == signs.index(sign)
                probabilities[side] *= signs.count(sign) if is_first else 0
        return probabilities


@dataclass(frozen=True)
class OtherAcceptance(Constrained):
    """The constrained rule with other probabilities to accept a flip."""

    tie: float  # for a flip that leaves the number of frustrated cycles as it is
    uphill: float = 0.0  # for one that raises it

    def acceptance(self, change: int) -> float:
        """Return the probability to accept a flip that adds `change` frustrated cycles."""
        if change < 0:
            return 1.0
        return self.tie if change == 0 else self.uphill
