"""The null model: the same links, with their signs dealt out anew."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.balance.bounds import Bounds
from triadyn.common.display import Displayed
from triadyn.model.seeds import stream

NULL_MODEL = (
    "the same links with their signs shuffled, which keeps the number of hostile links, "
    "but not each node's"
)


def shuffled_signs(is_negative: Array, seed: int, shuffles: int) -> Iterator[Array]:
    rng = stream(f"shuffles {seed}")
    return (rng.permutation(is_negative) for _ in range(shuffles))


def _p_value(as_extreme: Array) -> float:
    """The network itself counts as one more shuffle, so that a small p is never too small."""
    return (int(as_extreme.sum()) + 1) / (len(as_extreme) + 1)


def _z_bounds(observed: Bounds, lowers: Array, uppers: Array) -> Bounds | None:
    """A standard deviation is a norm, so moving the values changes it by the moves' at most."""
    if len(lowers) < 2:
        return None
    sd = np.std((lowers + uppers) / 2, ddof=1)
    doubt = np.linalg.norm((uppers - lowers) / 2) / math.sqrt(len(lowers) - 1)
    if sd <= doubt:
        return None
    gaps = observed.lower - uppers.mean(), observed.upper - lowers.mean()
    corners = np.divide.outer(gaps, [sd - doubt, sd + doubt])
    return Bounds(float(corners.min()), float(corners.max()))


@dataclass(frozen=True)
class Count:
    """A number of cycles, against the shuffles."""

    observed: int
    expected: float  # exact
    z: float | None  # None if the shuffles do not vary
    p_value: float

    @staticmethod
    def of(observed: int, expected: float, values: Array, two_sided: bool) -> "Count":
        fewer, more = _p_value(values <= observed), _p_value(values >= observed)
        p_value = min(1.0, 2 * min(fewer, more)) if two_sided else fewer
        sd = float(values.std(ddof=1)) if len(values) > 1 else 0
        return Count(observed, expected, (observed - expected) / sd if sd else None, p_value)

    def __str__(self) -> str:
        against = f"{self.observed} against {self.expected:.1f} expected"
        z = "undefined" if self.z is None else f"= {self.z:+.2f}"
        return f"{against}, z {z}, p = {self.p_value:.2g}"


@dataclass(frozen=True)
class Index:
    """The frustration index, against the shuffles that were searched. Each range holds the value
    that complete searches would have given."""

    observed: Bounds
    shuffles: int
    proved: int  # of the shuffles
    expected: Bounds
    z: Bounds | None  # None unless the shuffles are known to vary
    p_value: Bounds

    @staticmethod
    def of(observed: Bounds, shuffled: Sequence[Bounds]) -> "Index":
        lowers, uppers = np.transpose(shuffled)
        proved = int((lowers == uppers).sum())
        expected = Bounds(float(lowers.mean()), float(uppers.mean()))
        z = _z_bounds(observed, lowers, uppers)
        p_value = Bounds(_p_value(uppers <= observed.lower), _p_value(lowers <= observed.upper))
        return Index(observed, len(shuffled), proved, expected, z, p_value)

    def __str__(self) -> str:
        against = f"{self.observed.text()} against {self.expected.text('.1f')} expected"
        z = f"= {self.z.text('+.2f')}" if self.z else "undefined"
        return f"{against}, z {z}, p = {self.p_value.text('.2g')}"


@dataclass(frozen=True, repr=False)
class Shuffled(Displayed):
    """A network against its shuffles. The p-values of `cycles_by_negatives` are two-sided; the
    others are the chance of as little frustration or less."""

    shuffles: int
    seed: int
    cycles_by_negatives: list[Count]
    frustrated: Count
    frustration_index: Index | None

    @staticmethod
    def of(
        is_negative: Array, seed: int, observed: list[int], censuses: Array, index: Index | None
    ) -> "Shuffled":
        expected = _expected_census(sum(observed), len(observed) - 1, is_negative)
        rows = zip(observed, expected, censuses.T, strict=True)
        odd = sum(observed[1::2]), sum(expected[1::2]), censuses[:, 1::2].sum(axis=1)
        counts = [Count.of(*row, two_sided=True) for row in rows]
        return Shuffled(len(censuses), seed, counts, Count.of(*odd, two_sided=False), index)

    def to_dict(self) -> dict[str, Any]:
        plain = {"null_model": NULL_MODEL, **asdict(self)}
        for name, value in (plain["frustration_index"] or {}).items():
            if isinstance(value, Bounds):
                plain["frustration_index"][name] = value._asdict()
        return plain

    def _lines(self) -> list[tuple[str, object]]:
        lines: list[tuple[str, object]] = [
            ("shuffles", f"{self.shuffles}, with seed {self.seed}"),
            ("  null model", NULL_MODEL),
            *((f"  with {j} negative", count) for j, count in enumerate(self.cycles_by_negatives)),
            ("  frustrated cycles", f"{self.frustrated} (one-sided)"),
        ]
        if index := self.frustration_index:
            lines.append(("  frustration index", f"{index} (one-sided)"))
            if index.proved < self.shuffles:
                known = f"{index.shuffles} shuffles, of which {index.proved} to the end"
                lines.append(("    searched", known))
        return lines


def _expected_census(cycles: int, k: int, is_negative: Array) -> list[float]:
    """A cycle's k signs are drawn from the links without replacement."""
    links, negative = len(is_negative), int(is_negative.sum())
    ways = (math.comb(negative, j) * math.comb(links - negative, k - j) for j in range(k + 1))
    return [cycles * each / max(math.comb(links, k), 1) for each in ways]
