"""The two ways to get an exponent: the slope of a log-log plot, and a data collapse.

Both are repeated on every bootstrap replicate, which gives the statistical error. Corrections to
scaling add a systematic error, which `corrections` estimates. Two numbers here show it too: the
chi-square of the fit, and the *drift*, which is the change when the smallest size is left out.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial
from scipy import stats

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import MIN_FINITE_FRACTION, TOO_NOISY, Undefined, estimate_of

SIGNIFICANCE = 0.01  # of every chi-square test
MAX_ERRORS = 3  # a difference of more standard errors than this is significant

_COLLAPSE_DEGREE = 3  # of the polynomial that stands for the scaling function
_COLLAPSE_PARAMETERS = _COLLAPSE_DEGREE + 2  # its coefficients, and the exponent
_MIN_COLLAPSE_POINTS = _COLLAPSE_PARAMETERS + 2
_EXPONENT_BOUNDS = (0.02, 3.0)  # a collapse searches between these
_BOUND_MARGIN = 0.01  # a result this close to a bound is no true minimum
_EXPONENT_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Fit:
    """A fitted number, with the measures of how far it can be trusted.

    Attributes
    ----------
    replicates : ndarray
        The result from the actual runs, followed by the results from the bootstrap resamples.
    chi_square : float
        The chi-square of the fit to the actual runs.
    dof : int
        Its number of degrees of freedom.
    drift : float
        The change in the result when the smallest size, bin or radius is left out.
    window : str
        The range that was fitted, in words.
    sizes : int
        The number of sizes that a threshold is fitted to, and 0 for any other estimate.
    finite_size_error, grid_error : float
        The systematic errors from corrections to scaling, and from interpolating between the
        simulated values of p. They are NaN for an estimate whose error is statistical only.
    """

    replicates: Array
    chi_square: float = np.nan
    dof: int = 0
    drift: float = np.nan
    window: str = ""
    sizes: int = 0
    finite_size_error: float = np.nan
    grid_error: float = np.nan

    @property
    def systematic_error(self) -> float:
        """The two systematic errors, added in quadrature."""
        return float(np.hypot(self.finite_size_error, self.grid_error))

    @property
    def whole_error(self) -> float:
        """The statistical and the systematic errors, added in quadrature."""
        statistical = estimate_of(self.replicates).error or 0
        return float(np.hypot(statistical, self.systematic_error))

    def negated(self) -> "Fit":
        """Change the sign, for an exponent that is defined by a falling power law."""
        return replace(self, replicates=-self.replicates, drift=-self.drift)


def is_rejected(chi_square: float, dof: int) -> bool:
    """Return whether a chi-square test rejects a fit with `dof` degrees of freedom."""
    return bool(stats.chi2.sf(chi_square, dof) < SIGNIFICANCE)


def slopes(x: Array, y: Array) -> Array:
    """Return the slope of the unweighted least-squares line through each row of `y`."""
    centred = x - x.mean()
    return np.asarray(y @ centred / (centred @ centred))


def line_chi_square(x: Array, y: Array) -> float:
    """Return the chi-square of the best weighted straight line, given the replicates `y`."""
    weight = 1 / y[1:].std(axis=0)
    line = polynomial.polyfit(x, y[0], 1, w=weight)
    residual = weight * (polynomial.polyval(x, line) - y[0])
    return float(residual @ residual)


def power_law(x: Array, log_y: Array, x_name: str) -> Fit:
    """Fit the exponent a of y ~ x^a, given the replicates of log y at rising values of x.

    All points count alike, as in the paper. Weights would favour the small sizes, which have the
    smallest errors but the largest corrections to scaling.
    """
    if len(x) < 2:
        raise Undefined(f"a power law needs two values of {x_name}, and there is {len(x)}")
    log_x = np.log(x)
    exponent = slopes(log_x, log_y)
    drift = slopes(log_x[1:], log_y[0, 1:]) - exponent[0] if len(x) > 2 else np.nan
    finite_rows = log_y[np.isfinite(log_y).all(axis=1)]
    if len(finite_rows) < MIN_FINITE_FRACTION * len(log_y) or not np.isfinite(exponent[0]):
        raise Undefined(TOO_NOISY)
    return Fit(
        exponent,
        chi_square=line_chi_square(log_x, finite_rows),
        dof=len(x) - 2,
        drift=float(drift),
        window=f"{x_name} {x[0]:.4g} to {x[-1]:.4g}",
    )


def collapse(offset: Array, scale: Array, y: Array, scale_name: str) -> Fit:
    """Find the exponent a that puts all points on one curve y = f(offset * scale^a).

    The scaling function f is taken to be a cubic, and a minimises the chi-square of its fit.
    `offset`, which is p - p_c, and `y` are indexed by replicate and by point. `scale` holds the
    size L, or the cluster size s, of each point.
    """
    weight = 1 / y[1:].std(axis=0)

    def best_exponents(replicates: slice, points: Array) -> tuple[Array, Array]:
        target = (y[replicates] * weight)[:, points, None]

        def chi_squares(exponents: Array) -> Array:
            x = offset[replicates, points] * scale[points] ** exponents[:, None]
            x /= np.abs(x).max(axis=1, keepdims=True)
            design = polynomial.polyvander(x, _COLLAPSE_DEGREE) * weight[points, None]
            # The best cubic is the projection of the target onto the columns of the design matrix.
            basis = np.linalg.qr(design).Q
            residual = target - basis @ (basis.transpose(0, 2, 1) @ target)
            return np.asarray((residual**2).sum(axis=(1, 2)))

        return _minimise(chi_squares, len(target))

    def are_enough(points: Array) -> bool:
        return len(set(scale[points])) > 1 and points.sum() >= _MIN_COLLAPSE_POINTS

    all_points = np.ones(len(scale), bool)
    if not are_enough(all_points):
        raise Undefined(
            f"a collapse needs {_MIN_COLLAPSE_POINTS} near-critical points, "
            f"at 2 or more values of {scale_name}"
        )
    exponents, chi_squares = best_exponents(slice(None), all_points)
    drift = np.nan
    without_smallest = scale > scale.min()
    if are_enough(without_smallest):
        drift = best_exponents(slice(1), without_smallest)[0][0] - exponents[0]
    return Fit(
        exponents,
        chi_square=chi_squares[0],
        dof=len(scale) - _COLLAPSE_PARAMETERS,
        drift=drift,
        window=f"{scale_name} {scale.min():.4g} to {scale.max():.4g}",
    )


def _minimise(chi_squares: Callable[[Array], Array], count: int) -> tuple[Array, Array]:
    """Return the best exponent of each replicate, or NaN if it is at a bound, and its chi-square.

    All `count` replicates are searched at once. Each step looks at the slope in the middle of the
    interval that holds the minimum, and keeps the half towards which the chi-square falls.
    """
    low, high = (np.full(count, bound) for bound in _EXPONENT_BOUNDS)
    while high[0] - low[0] > _EXPONENT_TOLERANCE:
        middle = (low + high) / 2
        is_falling = chi_squares(middle + _EXPONENT_TOLERANCE / 10) < chi_squares(middle)
        low, high = np.where(is_falling, middle, low), np.where(is_falling, high, middle)
    best = (low + high) / 2
    is_inside = np.abs(best[:, None] - _EXPONENT_BOUNDS).min(axis=1) > _BOUND_MARGIN
    return np.where(is_inside, best, np.nan), chi_squares(best)
