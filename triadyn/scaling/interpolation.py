"""A quantity between the measured values of p: a weighted polynomial over the critical window."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from scipy import stats

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Size, Undefined

WINDOW = 1.5  # the critical window: where log(2/3 - U) is within this of its value at p_c
MIN_POINTS = 4


@dataclass(frozen=True)
class Curve:
    coefficients: Array  # by power and replica
    centre: float
    width: float

    def __call__(self, p: Array) -> Array:
        return polynomial.polyval((p - self.centre) / self.width, self.coefficients, tensor=False)

    def slope(self, p: Array) -> Array:
        return Curve(polynomial.polyder(self.coefficients) / self.width, self.centre, self.width)(p)


def usable(values: Array) -> Array:
    """The points at which every replica is finite, and they vary."""
    finite = np.isfinite(values).all(axis=0)
    return finite & (np.where(finite, values, 0).std(axis=0) > 1e-12)


def fit_curve(p: Array, values: Array, degree: int) -> tuple[Curve, float]:
    """The polynomial, and its chi-square."""
    centre, width, weight = float(p.mean()), float(np.ptp(p)), 1 / values[1:].std(axis=0)
    design = polynomial.polyvander((p - centre) / width, degree) * weight[:, None]
    coefficients = np.linalg.lstsq(design, (values * weight).T)[0]
    residual = design @ coefficients[:, 0] - values[0] * weight
    return Curve(coefficients, centre, width), float(residual @ residual)


def critical_window(size: Size, centre: float) -> Array:
    """A mask of the points around `centre`, short of where U turns and climbs back."""
    good = np.flatnonzero(usable(size.gap))
    p, gap = size.p[good], size.gap[0, good]
    if len(p) < 2 or not p[0] <= centre <= p[-1]:
        raise Undefined(f"no points with variance lie on both sides of {size.over} = {centre:g}")
    right = int(np.clip(np.searchsorted(p, centre), 1, len(p) - 1))
    left, level = right - 1, np.interp(centre, p, gap)
    peak, noise = int(gap.argmax()), size.gap[1:, good].std(axis=0)
    inside = np.abs(gap - level) <= WINDOW
    beyond_peak = np.arange(len(p)) > peak if peak >= right else np.arange(len(p)) < peak
    inside &= ~(beyond_peak & (gap < gap[peak] - 3 * np.hypot(noise, noise[peak])))
    while left > 0 and inside[left - 1]:
        left -= 1
    while right < len(p) - 1 and inside[right + 1]:
        right += 1
    while right - left + 1 < min(MIN_POINTS, len(p)):
        if left > 0 and (right == len(p) - 1 or centre - p[left - 1] <= p[right + 1] - centre):
            left -= 1
        else:
            right += 1
    return np.isin(np.arange(len(size.p)), good[left : right + 1])


def is_coarse(size: Size, centre: float) -> bool:
    """Whether the window had to be widened, so that interpolation adds an error of its own."""
    gap = size.gap[0, critical_window(size, centre)]
    return len(gap) < MIN_POINTS or bool(np.ptp(gap) > 3 * WINDOW)


def local_curve(size: Size, values: Array, centre: float) -> Curve:
    """Quadratic over a narrow window, else cubic; up to quintic while the fit is rejected at 1%."""
    chosen = critical_window(size, centre) & usable(values)
    p = size.p[chosen]
    if len(p) < 2 or not p[0] <= centre <= p[-1]:
        raise Undefined(f"no points with variance lie on both sides of {size.over} = {centre:g}")
    highest = min(5, len(p) - 1)
    degree = min(3 if np.ptp(size.gap[0, chosen]) > WINDOW else 2, highest)
    while True:
        curve, chi_square = fit_curve(p, values[:, chosen], degree)
        if degree == highest or stats.chi2.sf(chi_square, len(p) - degree - 1) > 0.01:
            return curve
        degree += 1


def value_at(size: Size, values: Array, p_c: Array) -> Array:
    """Each replica of a quantity at its own p_c. A fixed p_c that was measured is read off."""
    measured = np.isclose(size.p, p_c[0], rtol=0, atol=1e-9)
    if np.ptp(p_c) == 0 and measured.any():
        if not usable(values[:, measured]).all():
            raise Undefined(f"the runs at {size.over} = {p_c[0]:g} have no variance")
        return values[:, measured][:, 0]
    return local_curve(size, values, p_c[0])(p_c)
