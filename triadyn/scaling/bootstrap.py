"""The bootstrap, which gives every estimate its statistical error.

The bootstrap draws as many runs as there are, with replacement, and computes the result again from
this resample. The spread over many resamples estimates the error of the result.

Throughout this package, an array of *replicates* has the result from the actual runs at index 0 of
its first axis, and the results from the resamples after it. So ``values[0]`` is the estimate, and
``values[1:]`` gives its error. Arithmetic on such arrays propagates errors and their correlations.
"""

import numpy as np
from scipy import stats

from refimpl.arrays import Array
from triadyn.engines.estimates import Estimate, estimate

MIN_FINITE_FRACTION = 0.9  # an estimate needs more than this fraction of its replicates finite
ROUNDING = 1e-12  # a smaller difference is put down to rounding
TOO_NOISY = "the data are too noisy: more runs are needed"

_ONE_SIGMA_PERCENTILES = (15.87, 84.13)  # of a normal distribution


class Undefined(Exception):
    """The data cannot give the quantity that was asked for. The message says why."""


def log(values: Array) -> Array:
    """Take the logarithm, without a warning where it is infinite or NaN."""
    with np.errstate(all="ignore"):
        return np.log(values)


def resampled_means(rows: Array, resamples: int, rng: np.random.Generator) -> Array:
    """Return the replicates of the mean of each column, from resampling the rows."""
    n = len(rows)
    totals = [rows.sum(axis=0)]
    for _ in range(resamples):
        times_drawn = np.bincount(rng.integers(n, size=n), minlength=n)
        totals.append(times_drawn @ rows)
    return np.array(totals) / n


def error(replicates: Array) -> Array:
    """Return the standard error, as half the width of the central 68% of the resamples.

    Unlike the standard deviation, this is not moved by a few outlying resamples.
    """
    low, high = np.percentile(replicates[1:], _ONE_SIGMA_PERCENTILES, axis=0)
    return np.asarray((high - low) / 2)


def estimate_of(replicates: Array) -> Estimate:
    """Return the value with its error, or raise `Undefined` if too many resamples gave none."""
    finite = np.isfinite(replicates)
    if finite[0] and finite.mean() > MIN_FINITE_FRACTION:
        found = estimate(replicates[0], float(error(replicates[finite])))
        if found is not None:
            return found
    raise Undefined(TOO_NOISY)


def usable(replicates: Array) -> Array:
    """Return a mask of the points that a weighted fit can use.

    At those, all the replicates are finite, and they vary, so that the weight is finite too.
    """
    finite = np.isfinite(replicates).all(axis=0)
    return finite & (np.where(finite, replicates, 0).std(axis=0) > ROUNDING)


def normal_replicates(value: float, standard_error: float, count: int) -> Array:
    """Make `count` replicates of a value whose error is known from a formula."""
    quantiles = (np.arange(count - 1) + 0.5) / (count - 1)
    return value + standard_error * np.append(0, stats.norm.ppf(quantiles))
