"""Error propagation and the bootstrap, as the studies use them.

A *resampled* quantity is an array. Its first element is the value from the data, and each further
element is the value from one bootstrap resample of the data. Arithmetic on such arrays carries the
errors along, with their correlations, and `with_error` turns the outcome into an `Estimate`.
"""

import math

import numpy as np

from refimpl.arrays import Array
from triadyn import Estimate

_MIN_DEFINED = 0.95  # the fraction of resamples that must give a value, for the error to be known


def difference(first: Estimate, second: Estimate) -> Estimate:
    """Subtract the second of two independent estimates from the first."""
    return Estimate(first.value - second.value, math.hypot(first.error or 0, second.error or 0))


def deviation(first: Estimate, second: Estimate) -> float:
    """Return the difference of two independent estimates, in units of its standard error."""
    return (first.value - second.value) / math.hypot(first.error or 0, second.error or 0)


def resampled_means(rows: Array, resamples: int, rng: np.random.Generator) -> Array:
    """Return the mean of each column as a resampled quantity, by drawing rows with replacement."""
    samples = [np.arange(len(rows)), *rng.integers(len(rows), size=(resamples, len(rows)))]
    return np.transpose([rows[sample].mean(axis=0) for sample in samples])


def with_error(quantity: Array) -> Estimate:
    """Return a resampled quantity's value, with the spread of its resamples as the error.

    The error is None if the quantity is undefined in the data, or in too many of the resamples.
    """
    value, resamples = quantity[0], quantity[1:]
    defined = resamples[np.isfinite(resamples)]
    is_known = np.isfinite(value) and len(defined) >= _MIN_DEFINED * len(resamples)
    return Estimate(float(value), float(defined.std()) if is_known else None)
