"""Tests of whether a sample, or a mean with its error, comes from a given distribution.

Our observables are discrete and have many ties, which the Kolmogorov-Smirnov test does not allow
for. So we test the shape of a sample by exact counts instead: how many of its values lie at or
below each of some quantiles. That is a binomial test against an exact distribution, and Fisher's
exact test against another sample. The mean gets Student's t-test. The Bonferroni correction joins
all these, and holds however they are correlated.

Every p-value errs on the large side, so a false alarm is at most as likely as stated.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from refimpl.arrays import Array

_QUANTILES = (0.002, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.99, 0.998)
_SINGLE_PRECISION = 2e-7  # the relative error of a number that was stored in 32 bits
_MAX_DIGITS = 7  # rounding to more digits than this is not looked for
_ROUND_OFF = 1e-9  # a smaller difference, or standard deviation, counts as 0
_ZERO_VARIANCE = 1e-24
_FAR_OFF = 5  # the stated error of a mean is distrusted if it is this many errors off
_MIN_DEGREES_OF_FREEDOM = 3
_MISS_RATE = 0.1  # a shift counts as detectable if it is caught 9 times in 10


@dataclass(frozen=True)
class Values:
    """A sample whose members lie between `low` and `high`, which differ if they were rounded."""

    low: Array
    high: Array

    @classmethod
    def exactly(cls, values: object) -> "Values":
        """Take the values as they are."""
        array = np.asarray(values, dtype=float)
        return cls(array, array)

    @classmethod
    def rounded(cls, values: object) -> "Values":
        """Allow for the coarsest rounding that all these non-negative values could have had.

        Rounding to decimals and to significant digits are both tried. For example, 0.25 and 0.5
        stand for the intervals from 0.245 to 0.255 and from 0.495 to 0.505.
        """
        array = np.asarray(values, dtype=float)
        leading_place = 10.0 ** np.floor(np.log10(np.where(array > 0, array, 1e-100)))
        slack = _SINGLE_PRECISION * array
        for unit in (np.ones_like(array), leading_place):
            for digits in range(_MAX_DIGITS + 1):
                step = unit * 10.0**-digits
                if np.allclose(np.round(array / step) * step, array, _SINGLE_PRECISION, atol=0):
                    slack = np.maximum(slack, step / 2 + _SINGLE_PRECISION * array)
                    break
        return cls(np.maximum(array - slack, 0), array + slack)

    def __len__(self) -> int:
        """Return the size of the sample."""
        return len(self.low)

    def __getitem__(self, index: Any) -> "Values":
        """Select members, as from a NumPy array."""
        return Values(self.low[index], self.high[index])

    @property
    def middle(self) -> Array:
        """The middle of each member's interval."""
        return (self.low + self.high) / 2

    def on_grid(self, per_unit: float) -> "Values":
        """Narrow each interval to the multiples of 1 / `per_unit` in it, if there are any."""
        low, high = np.ceil(self.low * per_unit), np.floor(self.high * per_unit)
        fits = low <= high
        return Values(
            np.where(fits, low / per_unit, self.low), np.where(fits, high / per_unit, self.high)
        )

    def widened(self, margin: float) -> "Values":
        """Extend each interval by `margin` on both sides."""
        return Values(self.low - margin, self.high + margin)

    def distance_to(self, other: "Values") -> "Values":
        """Return the interval of the absolute difference between each member and the other's."""
        distance = np.abs(self.middle - other.middle)
        margin = (self.high - self.low + other.high - other.low) / 2 + _ROUND_OFF
        return Values(distance - margin, distance + margin)

    def capped(self, top: float) -> "Values":
        """Replace what is larger than `top` by `top`."""
        return Values(np.minimum(self.low, top), np.minimum(self.high, top))


@dataclass(frozen=True)
class Distribution:
    """A discrete distribution. It is exact if `runs` is None, and else that of so many runs."""

    support: Array  # the possible values, in rising order
    probability: Array
    runs: int | None = None
    censored_at: float = math.inf  # larger values are counted as this one

    @classmethod
    def of(cls, values: object, weights: Array | None = None) -> "Distribution":
        """Make the distribution of a sample, or an exact one if the values have `weights`."""
        support, position = np.unique(np.asarray(values, dtype=float), return_inverse=True)
        mass = np.bincount(position, weights)
        return cls(support, mass / mass.sum(), len(position) if weights is None else None)

    @property
    def mean(self) -> float:
        """The expectation."""
        return float(self.probability @ self.support)

    @property
    def variance(self) -> float:
        """The variance of one value."""
        return float(self.probability @ (self.support - self.mean) ** 2)

    def cdf(self, values: Array) -> Array:
        """Return the probability to lie at or below each of the values."""
        cumulative = np.concatenate([[0], np.cumsum(self.probability)]).clip(max=1)
        return cumulative[np.searchsorted(self.support, values, side="right")]


@dataclass(frozen=True)
class Outcome:
    """The result of one comparison."""

    mean: float
    expected: float
    effect: float | None  # the difference of the means, in standard deviations of one run
    distance: float  # the largest gap between the distribution functions at the quantiles
    p_value: float
    p_value_of_mean: float

    def as_row(self, subject: str, against: str, observable: str, runs: int) -> dict[str, Any]:
        """Return a row of `Check.comparisons`."""
        return {
            "subject": subject,
            "against": against,
            "observable": observable,
            "runs": runs,
            "mean": self.mean,
            "expected": self.expected,
            "effect": self.effect,
            "distance": self.distance,
            "p_value": self.p_value,
        }


def bonferroni(p_values: Sequence[float]) -> float:
    """Join p-values by the Bonferroni correction: the smallest, times their number."""
    return min(1.0, float(min(p_values)) * len(p_values))


def detectable_shift(level: float, comparisons: int) -> float:
    """Return the shift of a mean, in standard errors, that is caught 9 times in 10.

    `level` is the false-alarm rate of all the comparisons together. This takes means to be normal.
    """
    level_of_tail = level / comparisons / 4  # each comparison has two tests, with two tails
    return float(stats.norm.isf(level_of_tail) + stats.norm.isf(_MISS_RATE))


def compare(values: Values, expected: Distribution) -> Outcome:
    """Test the shape and the mean of a sample against a distribution."""
    values = values.capped(expected.censored_at)
    mean = float(values.middle.mean())
    p_of_shape, distance = _quantile_test(values, expected)
    p_of_mean = _t_test(values, expected)
    p_value = bonferroni([p_of_shape, p_of_mean])
    return Outcome(mean, expected.mean, _effect(mean, expected), distance, p_value, p_of_mean)


def compare_mean(mean: Values, error: float, runs: float, expected: Distribution) -> Outcome:
    """Test one mean, which has the standard error `error` and comes from about `runs` runs."""
    value, other_runs = float(mean.middle[0]), expected.runs or math.inf
    gap = max(float(mean.low[0]) - expected.mean, 0) - max(expected.mean - float(mean.high[0]), 0)
    # A mean in a wrong unit has its error in that unit too, which could hide the disagreement. So
    # the error of a mean that is far off is capped at the standard deviation of one of our runs.
    if abs(gap) > _FAR_OFF * error:
        error = min(error, math.sqrt(expected.variance))
    # Each side's variance is estimated from both sides, and the larger estimate is used.
    variance = max(error**2, expected.variance / runs)
    variance += max(expected.variance, error**2 * runs) / other_runs
    if variance <= _ZERO_VARIANCE:
        p_value = 1.0 if _is_round_off(gap, expected) else 0.0
        return Outcome(value, expected.mean, None, math.nan, p_value, p_value)
    p_value = _skewed_t_test(gap / math.sqrt(variance), runs, expected)
    return Outcome(value, expected.mean, _effect(value, expected), math.nan, p_value, p_value)


def _effect(mean: float, expected: Distribution) -> float | None:
    """Return how many standard deviations a mean is off, or None if there is no spread."""
    spread = math.sqrt(expected.variance)
    return (mean - expected.mean) / spread if spread > _ROUND_OFF else None


def _is_round_off(gap: float, expected: Distribution) -> bool:
    return abs(gap) <= _ROUND_OFF * (1 + abs(expected.mean))


def _skewed_t_test(t: float, runs: float, expected: Distribution) -> float:
    """Return the two-sided p-value of Student's t, allowing for skewness and heavy tails.

    If the distribution has a tail on the right, a low mean comes with a low error, which inflates
    t. Hall's transformation takes that out, and we use it only where it makes t smaller. A heavy
    tail makes the error itself uncertain, which costs degrees of freedom.
    """
    skewness, kurtosis = 0.0, 3.0  # those of a normal distribution
    if (spread := math.sqrt(expected.variance)) > _ROUND_OFF:
        standardised = (expected.support - expected.mean) / spread
        skewness = float(expected.probability @ standardised**3)
        kurtosis = float(expected.probability @ standardised**4)
    a = skewness / math.sqrt(runs)
    transformed = t + a * t**2 / 3 + a**2 * t**3 / 27 + a / 6
    freedom = min(runs - 1, (expected.runs or math.inf) - 1, 2 * runs / max(kurtosis - 1, 1))
    freedom = max(freedom, _MIN_DEGREES_OF_FREEDOM)
    return float(2 * stats.t.sf(min(abs(t), abs(transformed)), freedom))


def _quantile_test(values: Values, expected: Distribution) -> tuple[float, float]:
    """Test how many values lie at or below each quantile. Return the p-value and the distance."""
    n, cuts = len(values), _cuts(values, expected)
    fraction = expected.cdf(cuts)
    # Rounding leaves each count uncertain, and each tail gets the count that is kindest to it.
    least = np.searchsorted(np.sort(values.high), cuts, side="right")
    most = np.searchsorted(np.sort(values.low), cuts, side="right")
    if expected.runs is None:  # the binomial test
        too_few = stats.binom.cdf(most, n, fraction)
        too_many = stats.binom.sf(least - 1, n, fraction)
    else:  # Fisher's exact test
        others_below, total = np.round(fraction * expected.runs), n + expected.runs
        too_few = stats.hypergeom.cdf(most, total, others_below + most, n)
        too_many = stats.hypergeom.sf(least - 1, total, others_below + least, n)
    distance = max(0, (least / n - fraction).max(), (fraction - most / n).max())
    return 2 * len(cuts) * float(min(too_few.min(), too_many.min())), float(distance)


def _cuts(values: Values, expected: Distribution) -> Array:
    """Return the values at which `_quantile_test` counts."""
    support = expected.support
    if expected.runs is None:
        quantiles = support[np.searchsorted(expected.cdf(support), _QUANTILES)]
        # With a cut at each end of the support, a single value outside it is enough.
        return np.unique([np.nextafter(support[0], -np.inf), *quantiles, support[-1]])
    # The quantiles are those of both samples together, so that Fisher's test stays exact.
    others = np.repeat(support, np.round(expected.probability * expected.runs).astype(int))
    return np.unique(np.quantile(np.append(others, values.middle), _QUANTILES, method="lower"))


def _t_test(values: Values, expected: Distribution) -> float:
    """Return the two-sided p-value of Student's t-test of the mean.

    If the distribution is skewed, each of the two variances misleads in one tail, so we use the
    larger.
    """
    n, other_runs = len(values), expected.runs or math.inf
    gap = max(0, values.low.mean() - expected.mean, expected.mean - values.high.mean())
    if n < 2 or _is_round_off(gap, expected):
        return 1.0
    variance = max(expected.variance, float(values.middle.var(ddof=1))) * (1 / n + 1 / other_runs)
    if not variance:
        return 1.0
    return float(2 * stats.t.sf(gap / math.sqrt(variance), min(n, other_runs) - 1))
