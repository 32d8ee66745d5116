"""Fit one option of the model to a user's means, by weighted least squares on simulated means.

The option is scaled to a parameter x between 0 and 1. A coarse scan finds the best x roughly. Three
Gauss-Newton steps with ever more runs then refine it. Each simulates on both sides of x, takes the
means to be linear in between, and moves to where these lines fit best.
"""

import math
from collections.abc import Callable

import numpy as np

from refimpl.arrays import Array
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.measurements import Point, Variances
from triadyn.engines.estimates import Estimate

_SCAN_POINTS, _SCAN_RUNS = 11, 48
_FIRST_RUNS, _SECOND_RUNS = 250, 1000  # on each side of x, in the first two steps
_FIRST_HALF_WIDTH, _MAX_HALF_WIDTH = 0.06, 0.15  # the distance from x to each side
_HALF_WIDTH_IN_ERRORS = 8  # enough for the slope to stand out of the noise, and no more
_HOPELESS = 8.0  # a residual of this many standard errors means that no x fits
_RIDGE = 0.05  # as a fraction of the largest variance
_TINY = 1e-300  # keeps a division by zero away


def least_squares(
    point: Point,
    variances: Variances,
    simulate: Callable[[float, int], Sample],
    max_runs: int,
    *,
    is_correlated: bool = False,
) -> Estimate | None:
    """Return the best x with its error, or None if none fits. ``simulate(x, runs)`` makes runs.

    With `is_correlated`, the fit uses the correlations of the means, such as those along a curve.
    """
    theirs = np.array([quantity.mean for quantity in point.quantities])
    run_variances, mean_variances = variances

    def measure(x: float, runs: int) -> tuple[Array, Array]:
        return _means_and_deviations(point, simulate(x, runs))

    scan = np.linspace(0, 1, _SCAN_POINTS)
    x, half_width = best_of(scan, point, variances, simulate), _FIRST_HALF_WIDTH

    for runs in (min(_FIRST_RUNS, max_runs), min(_SECOND_RUNS, max_runs), max_runs):
        low, high = max(x - half_width, 0), min(x + half_width, 1)
        at_low, low_deviations = measure(low, runs)
        at_high, high_deviations = measure(high, runs)
        if not (len(low_deviations) and len(high_deviations)):  # the runs would be too long
            return None
        slope = (at_high - at_low) / (high - low)
        deviations = np.vstack([low_deviations, high_deviations])
        # The least-squares step from the midpoint is a weighted sum of the residuals there.
        weights = slope / mean_variances
        if is_correlated:
            weights = _generalised_weights(slope, deviations, run_variances)
        weights /= max(weights @ slope, _TINY)
        step = float(weights @ (theirs - (at_low + at_high) / 2))
        x = float(np.clip((low + high) / 2 + np.clip(step, -2 * half_width, 2 * half_width), 0, 1))

        residuals = theirs - at_low - slope * (x - low)
        # Late in a curve, these runs may hold a rare one that the earlier samples lacked.
        our_variances = np.maximum(run_variances, deviations.var(axis=0)) / runs
        z_score = np.abs(residuals / np.sqrt(mean_variances + our_variances)).max()
        if not weights.any() or (runs > _FIRST_RUNS and z_score > _HOPELESS):
            return None
        our_variance = float(np.var(deviations @ weights)) / len(deviations)
        wanted = _HALF_WIDTH_IN_ERRORS * math.sqrt(our_variance)
        half_width = float(np.clip(wanted, half_width / 4, _MAX_HALF_WIDTH))

    their_variance = _variance_from_user(point, mean_variances, weights, deviations)
    return Estimate(x, math.sqrt(their_variance + our_variance))


def best_of(
    scan: Array, point: Point, variances: Variances, simulate: Callable[[float, int], Sample]
) -> float:
    """Return the value in `scan` at which the means of a few runs come closest to the user's."""
    theirs = np.array([quantity.mean for quantity in point.quantities])

    def cost(x: float) -> float:
        means, deviations = _means_and_deviations(point, simulate(x, _SCAN_RUNS))
        if not len(deviations):
            return math.inf
        return float(np.sum((means - theirs) ** 2 / np.maximum(variances.of_run, floor)))

    # The late times of a curve hardly vary, so a single slow run there would outweigh all else.
    floor = _RIDGE * variances.of_run.max() if point.times else 0
    return float(min(scan, key=cost))


def _generalised_weights(slope: Array, deviations: Array, run_variances: Array) -> Array:
    """Return the weights of generalised least squares, up to a factor.

    The covariance is that of our runs. A term on its diagonal keeps the fit from relying on small
    differences, or on the late times of a curve, where only a rare run is still changing.
    """
    covariance = np.atleast_2d(np.cov(deviations.T))
    return np.linalg.solve(covariance + _RIDGE * run_variances.max() * np.eye(len(slope)), slope)


def _means_and_deviations(point: Point, sample: Sample) -> tuple[Array, Array]:
    """Return our mean of each quantity, and by run and quantity the deviation from that mean."""
    by_quantity = [quantity.ours(sample).mean(axis=1) for quantity in point.quantities]
    values = np.ma.masked_invalid(by_quantity).T
    means = values.mean(axis=0)
    return means.filled(0), (values - means).filled(0)


def _variance_from_user(
    point: Point, mean_variances: Array, weights: Array, deviations: Array
) -> float:
    """Return the variance of x that the errors of the user's means cause.

    Those means are correlated, and the `deviations` of our own runs show how.
    """
    spread = deviations.std(axis=0)
    runs = np.array([len(quantity.values) for quantity in point.quantities])
    errors = np.where(runs > 1, spread / np.sqrt(runs), np.sqrt(mean_variances))
    return float(np.var(deviations / np.maximum(spread, _TINY) @ (weights * errors)))
