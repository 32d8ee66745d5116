"""Does a sample follow a law? Exact counts at its quantiles, and its mean."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from refimpl.arrays import Array

_LEVELS = (0.002, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.99, 0.998)


@dataclass(frozen=True)
class Values:
    """A sample whose members lie between `low` and `high`, which differ if they were rounded."""

    low: Array
    high: Array

    @classmethod
    def exactly(cls, values: object) -> "Values":
        array = np.asarray(values, dtype=float)
        return cls(array, array)

    @classmethod
    def rounded(cls, values: object) -> "Values":
        """Allow for the coarsest rounding, to decimals or to significant digits, that fits."""
        array = np.asarray(values, dtype=float)
        decade = 10.0 ** np.floor(np.log10(np.where(array > 0, array, 1e-100)))
        slack = 2e-7 * array  # single precision
        for unit in (np.ones_like(array), decade):
            for step in (unit * 10.0**-digits for digits in range(8)):
                if np.allclose(np.round(array / step) * step, array, rtol=2e-7, atol=0):
                    slack = np.maximum(slack, step / 2 + 2e-7 * array)
                    break
        return cls(np.maximum(array - slack, 0), array + slack)

    @property
    def middle(self) -> Array:
        return (self.low + self.high) / 2

    def on_grid(self, per_unit: float) -> "Values":
        """Narrowed to the multiples of 1 / `per_unit`, where there are some."""
        low, high = np.ceil(self.low * per_unit), np.floor(self.high * per_unit)
        fits = low <= high
        return Values(
            np.where(fits, low / per_unit, self.low), np.where(fits, high / per_unit, self.high)
        )

    def capped(self, top: float) -> "Values":
        return Values(np.minimum(self.low, top), np.minimum(self.high, top))


@dataclass(frozen=True)
class Distribution:
    """A distribution: exact, or that of a sample of `runs` runs."""

    support: Array  # rising
    probability: Array
    runs: int | None = None
    censored_at: float = math.inf  # larger values are counted as this one

    @classmethod
    def of(cls, values: object, weights: Array | None = None) -> "Distribution":
        support, position = np.unique(np.asarray(values, dtype=float), return_inverse=True)
        mass = np.bincount(position, weights)
        return cls(support, mass / mass.sum(), len(position) if weights is None else None)

    @property
    def mean(self) -> float:
        return float(self.probability @ self.support)

    @property
    def variance(self) -> float:
        return float(self.probability @ (self.support - self.mean) ** 2)

    def up_to(self, values: Array) -> Array:
        """The distribution function."""
        cumulative = np.concatenate([[0], np.cumsum(self.probability)]).clip(max=1)
        return cumulative[np.searchsorted(self.support, values, side="right")]


@dataclass(frozen=True)
class Outcome:
    mean: float
    expected: float
    effect: float | None  # the difference of the means, in standard deviations of one run
    distance: float  # the largest gap between the distribution functions at the quantiles
    p_value: float
    p_value_of_mean: float


def compare(values: Values, law: Distribution) -> Outcome:
    """The p-value is Bonferroni's over the two tests, and errs on the large side."""
    values = values.capped(law.censored_at)
    mean, spread = float(values.middle.mean()), math.sqrt(law.variance)
    (of_shape, distance), of_mean = _shape_test(values, law), _mean_test(values, law)
    effect = (mean - law.mean) / spread if spread > 1e-9 else None
    return Outcome(mean, law.mean, effect, distance, min(1, 2 * min(of_shape, of_mean)), of_mean)


def compare_mean(mean: Values, error: float, runs: float, law: Distribution) -> Outcome:
    """For one mean with its standard error, from about so many `runs`.

    Under a skewed law a low mean comes with a low error. Hall's transformation of Student's t
    takes that out, and a heavy tail costs degrees of freedom.
    """
    value, spread, others = float(mean.middle[0]), math.sqrt(law.variance), law.runs or math.inf
    gap = max(float(mean.low[0]) - law.mean, 0) - max(law.mean - float(mean.high[0]), 0)
    if abs(gap) > 5 * error:  # in a wrong unit the error is too large as well
        error = min(error, spread)
    variance = max(error**2, law.variance / runs) + max(law.variance, error**2 * runs) / others
    effect, p_value = None, float(abs(gap) <= 1e-9 * (1 + abs(law.mean)))
    if variance > 1e-24:
        skew, kurtosis = 0.0, 3.0
        if spread > 1e-9:
            effect, standard = (value - law.mean) / spread, (law.support - law.mean) / spread
            skew, kurtosis = (float(law.probability @ standard**power) for power in (3, 4))
        t, a = gap / math.sqrt(variance), skew / math.sqrt(runs)
        t = min(abs(t), abs(t + a * t**2 / 3 + a**2 * t**3 / 27 + a / 6))
        freedom = max(min(runs - 1, others - 1, 2 * runs / max(kurtosis - 1, 1)), 3)
        p_value = float(2 * stats.t.sf(t, freedom))
    return Outcome(value, law.mean, effect, math.nan, p_value, p_value)


def _shape_test(values: Values, law: Distribution) -> tuple[float, float]:
    """How many values lie at or below each quantile: binomial, or Fisher's test between samples."""
    n = len(values.low)
    if law.runs is None:
        cuts = law.support[np.searchsorted(law.up_to(law.support), _LEVELS)]
        cuts = np.append(cuts, law.support[-1])
        cuts = np.unique(np.append(cuts, np.nextafter(law.support[0], -np.inf)))
    else:  # quantiles of both samples together, so that the test stays exact
        others = np.repeat(law.support, np.round(law.probability * law.runs).astype(int))
        cuts = np.unique(np.quantile(np.append(others, values.middle), _LEVELS, method="lower"))
    share = law.up_to(cuts)
    least = np.searchsorted(np.sort(values.high), cuts, side="right")
    most = np.searchsorted(np.sort(values.low), cuts, side="right")
    if law.runs is None:
        too_few, too_many = stats.binom.cdf(most, n, share), stats.binom.sf(least - 1, n, share)
    else:
        below, total = np.round(share * law.runs), n + law.runs
        too_few = stats.hypergeom.cdf(most, total, below + most, n)
        too_many = stats.hypergeom.sf(least - 1, total, below + least, n)
    distance = max(0, (least / n - share).max(), (share - most / n).max())
    return 2 * len(cuts) * float(min(too_few.min(), too_many.min())), float(distance)


def _mean_test(values: Values, law: Distribution) -> float:
    """A skewed law fools each estimate of the variance in one tail, so the larger is used."""
    n, others = len(values.low), law.runs or math.inf
    gap = max(0, values.low.mean() - law.mean, law.mean - values.high.mean())
    if n < 2 or gap <= 1e-9 * (1 + abs(law.mean)):
        return 1.0
    variance = max(law.variance, float(values.middle.var(ddof=1))) * (1 / n + 1 / others)
    return float(2 * stats.t.sf(gap / math.sqrt(variance), min(n, others) - 1)) if variance else 1.0
