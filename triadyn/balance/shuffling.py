"""A permutation test, which asks whether a network is more balanced than it would be at random.

The null model keeps the links and permutes their signs at random. One such permutation is a
*shuffle*. Each statistic of the network is compared with its values in the shuffles, by a z-score
and a p-value.
"""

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
    "the same links with their signs shuffled, which keeps the number of negative links, "
    "but not each node's"
)


def shuffled_signs(is_negative: Array, seed: int, shuffles: int) -> Iterator[Array]:
    """Yield random permutations of the signs, which the seed determines."""
    rng = stream(f"shuffles {seed}")
    return (rng.permutation(is_negative) for _ in range(shuffles))


def _p_value(is_as_extreme: Array) -> float:
    """Return the fraction of the shuffles that are at least as extreme as the network.

    The network itself counts as one more shuffle, so the p-value never overstates the evidence.
    """
    return (int(is_as_extreme.sum()) + 1) / (len(is_as_extreme) + 1)


def _z_bounds(observed: Bounds, lowers: Array, uppers: Array) -> Bounds | None:
    """Bound the z-score where the value of each shuffle is known only between two bounds.

    We take the standard deviation of the midpoints. By the triangle inequality, that of the true
    values differs from it by at most the norm of the half-widths over sqrt(n - 1). Return None if
    it might then be zero.
    """
    if len(lowers) < 2:
        return None
    sd = np.std((lowers + uppers) / 2, ddof=1)
    sd_error = np.linalg.norm((uppers - lowers) / 2) / math.sqrt(len(lowers) - 1)
    if sd <= sd_error:
        return None
    differences = observed.lower - uppers.mean(), observed.upper - lowers.mean()
    ratios = np.divide.outer(differences, [sd - sd_error, sd + sd_error])
    return Bounds(float(ratios.min()), float(ratios.max()))


@dataclass(frozen=True)
class Count:
    """A number of cycles in the network, compared with the shuffles.

    Attributes
    ----------
    observed : int
        The number in the network.
    expected : float
        Its exact mean over all permutations of the signs.
    z : float or None
        Their difference over the shuffles' standard deviation, or None if they do not vary.
    p_value : float
        How often a shuffle is at least as extreme. `Shuffled` says which tails count.
    """

    observed: int
    expected: float
    z: float | None
    p_value: float

    @staticmethod
    def of(observed: int, expected: float, values: Array, two_sided: bool) -> "Count":
        """Compare with the shuffles' `values`. A one-sided test takes the lower tail."""
        lower_tail, upper_tail = _p_value(values <= observed), _p_value(values >= observed)
        p_value = min(1.0, 2 * min(lower_tail, upper_tail)) if two_sided else lower_tail
        sd = float(values.std(ddof=1)) if len(values) > 1 else 0
        z = (observed - expected) / sd if sd else None
        return Count(observed, expected, z, p_value)

    def __str__(self) -> str:
        """Write the comparison in one line."""
        against = f"{self.observed} against {self.expected:.1f} expected"
        z = "undefined" if self.z is None else f"= {self.z:+.2f}"
        return f"{against}, z {z}, p = {self.p_value:.2g}"


@dataclass(frozen=True)
class Index:
    """The frustration index of the network, compared with the shuffles that were searched.

    Each pair of bounds holds the value that complete searches would have given.

    Attributes
    ----------
    observed : Bounds
        The index of the network.
    shuffles, proved : int
        How many shuffles were searched, and for how many of them the bounds met.
    expected : Bounds
        The mean index of those shuffles.
    z : Bounds or None
        The z-score, or None unless the shuffles are known to vary.
    p_value : Bounds
        The probability that a shuffle has the same index or a smaller one.
    """

    observed: Bounds
    shuffles: int
    proved: int
    expected: Bounds
    z: Bounds | None
    p_value: Bounds

    @staticmethod
    def of(observed: Bounds, shuffled: Sequence[Bounds]) -> "Index":
        """Compare the bounds for the network with those for each shuffle."""
        lowers, uppers = np.transpose(shuffled)
        proved = int((lowers == uppers).sum())
        expected = Bounds(float(lowers.mean()), float(uppers.mean()))
        z = _z_bounds(observed, lowers, uppers)
        surely_as_small = uppers <= observed.lower
        possibly_as_small = lowers <= observed.upper
        p_value = Bounds(_p_value(surely_as_small), _p_value(possibly_as_small))
        return Index(observed, len(shuffled), proved, expected, z, p_value)

    def __str__(self) -> str:
        """Write the comparison in one line."""
        against = f"{self.observed.text()} against {self.expected.text('.1f')} expected"
        z = f"= {self.z.text('+.2f')}" if self.z else "undefined"
        return f"{against}, z {z}, p = {self.p_value.text('.2g')}"


@dataclass(frozen=True, repr=False)
class Shuffled(Displayed):
    """The comparison of a network with shuffles of its signs.

    Attributes
    ----------
    shuffles, seed : int
        The number of shuffles that were done, and the seed that repeats them.
    cycles_by_negatives : list of Count
        The cycles with 0, 1, ..., k negative links. These p-values are two-sided.
    frustrated : Count
        The frustrated cycles. The p-value is the probability of as many or fewer.
    frustration_index : Index or None
        The frustration index, or None if no shuffle was searched.
    """

    shuffles: int
    seed: int
    cycles_by_negatives: list[Count]
    frustrated: Count
    frustration_index: Index | None

    @staticmethod
    def of(
        is_negative: Array, seed: int, observed: list[int], censuses: Array, index: Index | None
    ) -> "Shuffled":
        """Compare the `observed` census with `censuses`, which has a row for each shuffle."""
        expected = _expected_census(sum(observed), len(observed) - 1, is_negative)
        counts = [
            Count.of(observed[j], expected[j], censuses[:, j], two_sided=True)
            for j in range(len(observed))
        ]
        odd = slice(1, None, 2)
        frustrated = Count.of(
            sum(observed[odd]), sum(expected[odd]), censuses[:, odd].sum(axis=1), two_sided=False
        )
        return Shuffled(len(censuses), seed, counts, frustrated, index)

    def to_dict(self) -> dict[str, Any]:
        """Return the comparison as plain data for JSON, with each pair of bounds a dictionary."""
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
                searched = f"{index.shuffles} shuffles, of which {index.proved} to the end"
                lines.append(("    searched", searched))
        return lines


def _expected_census(cycles: int, k: int, is_negative: Array) -> list[float]:
    """Compute the mean census over all shuffles, from the hypergeometric distribution.

    The k signs of a cycle are drawn from those of all links, without replacement.
    """
    links, negative = len(is_negative), int(is_negative.sum())
    all_ways = max(math.comb(links, k), 1)
    ways = (math.comb(negative, j) * math.comb(links - negative, k - j) for j in range(k + 1))
    return [cycles * each / all_ways for each in ways]
