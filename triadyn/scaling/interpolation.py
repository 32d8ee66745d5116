"""Interpolation of a quantity between the measured values of p.

The threshold seldom lies on the grid of p. So we fit a polynomial by weighted least squares to the
points of one size that are near it, in the *critical window*. That window is defined by the change
in `SizeData.dimensionless`, and not by a distance in p. It therefore narrows as L^(-1/nu), as it
should, although nu is not known yet.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Undefined, usable
from triadyn.scaling.fits import is_rejected
from triadyn.scaling.measurements import SizeData

_HALF_WIDTH = 1.5  # in the critical window, the dimensionless quantity changes by this each way
_MIN_POINTS = 4  # a window with fewer points is widened
_COARSE_STEP = 2 * _HALF_WIDTH  # a grid is coarse if one step can pass over the whole window
_CURVATURE = 0.02  # see `interpolation_error`
_PAST_PEAK_ERRORS = 3  # a fall of this many standard errors shows that the peak has been passed
_MAX_DEGREE = 5
_SAME_P = 1e-9  # closer values of p count as equal


@dataclass(frozen=True)
class Curve:
    """One polynomial for each replicate, in the well-conditioned variable (p - centre) / width."""

    coefficients: Array  # indexed by power and by replicate
    centre: float
    width: float

    def __call__(self, p: Array) -> Array:
        """Evaluate each replicate's polynomial at that replicate's own p."""
        return polynomial.polyval((p - self.centre) / self.width, self.coefficients, tensor=False)

    def slope(self, p: Array) -> Array:
        """Evaluate each replicate's derivative at that replicate's own p."""
        coefficients = polynomial.polyder(self.coefficients) / self.width
        return Curve(coefficients, self.centre, self.width)(p)


def fit_polynomial(p: Array, values: Array, degree: int) -> tuple[Curve, float]:
    """Fit a polynomial in p to each replicate. Also return the chi-square of the actual data."""
    centre = float(p.mean())
    width = float(np.ptp(p))
    weight = 1 / values[1:].std(axis=0)
    design = polynomial.polyvander((p - centre) / width, degree) * weight[:, None]
    coefficients = np.linalg.lstsq(design, (values * weight).T)[0]
    residual = design @ coefficients[:, 0] - values[0] * weight
    return Curve(coefficients, centre, width), float(residual @ residual)


def critical_window(data: SizeData, centre: float) -> Array:
    """Return a mask of the consecutive points that form the critical window around p = `centre`."""
    candidates = np.flatnonzero(usable(data.dimensionless))
    p = data.p[candidates]
    values = data.dimensionless[:, candidates]
    _require_both_sides(p, centre, data.over)

    # Start from the two points on either side of the centre, and grow outwards.
    right = int(np.clip(np.searchsorted(p, centre), 1, len(p) - 1))
    left = right - 1
    last = len(p) - 1
    is_near = np.abs(values[0] - np.interp(centre, p, values[0])) <= _HALF_WIDTH
    is_near &= ~_is_past_peak(values, right)
    while left > 0 and is_near[left - 1]:
        left -= 1
    while right < last and is_near[right + 1]:
        right += 1

    # On a coarse grid, add the nearest points until there are enough for a fit.
    while right - left + 1 < min(_MIN_POINTS, len(p)):
        if left > 0 and (right == last or centre - p[left - 1] <= p[right + 1] - centre):
            left -= 1
        else:
            right += 1
    return np.isin(np.arange(len(data.p)), candidates[left : right + 1])


def is_coarse(data: SizeData, centre: float) -> bool:
    """Return whether the grid of p is too coarse to follow this size through the transition."""
    has_few_points = critical_window(data, centre).sum() < _MIN_POINTS
    return bool(has_few_points or _change_in_one_step(data, centre) > _COARSE_STEP)


def interpolation_error(data: SizeData, centre: float) -> float:
    """Estimate the error that the grid of p leaves in a logarithm that is interpolated to `centre`.

    It grows as the square of the step, if that is measured by the change of the dimensionless
    quantity. The factor was chosen by thinning out fine grids.
    """
    return _CURVATURE * _change_in_one_step(data, centre) ** 2


def _change_in_one_step(data: SizeData, centre: float) -> float:
    """Return the change of the dimensionless quantity between the two points around `centre`."""
    has_variance = usable(data.dimensionless)
    p = data.p[has_variance]
    _require_both_sides(p, centre, data.over)
    right = int(np.clip(np.searchsorted(p, centre), 1, len(p) - 1))
    return float(np.ptp(data.dimensionless[0, has_variance][right - 1 : right + 1]))


def local_curve(data: SizeData, values: Array, centre: float) -> Curve:
    """Fit the replicates of a quantity over the critical window around p = `centre`.

    The polynomial is quadratic if the window is narrow, and otherwise cubic. Its degree is
    raised, up to 5, for as long as a chi-square test rejects the fit.
    """
    chosen = critical_window(data, centre) & usable(values)
    p = data.p[chosen]
    _require_both_sides(p, centre, data.over)
    highest = min(_MAX_DEGREE, len(p) - 1)
    is_wide = np.ptp(data.dimensionless[0, chosen]) > _HALF_WIDTH
    degree = min(3 if is_wide else 2, highest)
    while True:
        curve, chi_square = fit_polynomial(p, values[:, chosen], degree)
        if degree == highest or not is_rejected(chi_square, dof=len(p) - degree - 1):
            return curve
        degree += 1


def value_at(data: SizeData, values: Array, p_c: Array) -> Array:
    """Return each replicate of a quantity at that replicate's own p_c.

    If p_c is fixed at a value that was simulated, the quantity is read off without any fit.
    """
    if is_simulated(data, p_c):
        is_p_c = np.abs(data.p - p_c[0]) <= _SAME_P
        if not usable(values[:, is_p_c]).all():
            raise Undefined(f"the runs at {data.over} = {p_c[0]:g} have no variance")
        return values[:, is_p_c][:, 0]
    return local_curve(data, values, p_c[0])(p_c)


def is_simulated(data: SizeData, p_c: Array) -> bool:
    """Return whether p_c is fixed at a value at which this size has runs."""
    return bool(np.ptp(p_c) == 0 and (np.abs(data.p - p_c[0]) <= _SAME_P).any())


def _require_both_sides(p: Array, centre: float, over: str) -> None:
    """Refuse to extrapolate."""
    if len(p) < 2 or not p[0] <= centre <= p[-1]:
        raise Undefined(f"no points with variance lie on both sides of {over} = {centre:g}")


def _is_past_peak(log_gap: Array, first_after_centre: int) -> Array:
    """Return a mask of the points that lie clearly beyond the peak of log(2/3 - U).

    On the side that does not percolate, U dips and then climbs back. There it takes its critical
    value a second time, but those points must not enter the critical window.
    """
    peak = int(log_gap[0].argmax())
    index = np.arange(log_gap.shape[1])
    is_beyond = index > peak if peak >= first_after_centre else index < peak
    noise = log_gap[1:].std(axis=0)
    clearly_lower = log_gap[0, peak] - _PAST_PEAK_ERRORS * np.hypot(noise, noise[peak])
    return is_beyond & (log_gap[0] < clearly_lower)
