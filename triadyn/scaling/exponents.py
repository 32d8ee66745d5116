"""Exponents from how quantities at p_c change with the size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from refimpl.arrays import Array
from triadyn.scaling import interpolation as curves
from triadyn.scaling.bootstrap import Size, Undefined, log
from triadyn.scaling.fits import Fit, collapse, power_law

_NEEDS = {
    "negative": "the column negative",
    "time": "the column time",
    "m2": "the columns clusters and sum_squares",
}
_PAPER_DEGREE, _PAPER_POINTS = 5, 11


@dataclass(frozen=True)
class AtCritical:
    """The logarithm of a quantity at p_c, by replica and size."""

    sizes: Array
    log_values: Array

    def power_law(self) -> Fit:
        return power_law(self.sizes, self.log_values, "size")


def at_critical(sizes: Sequence[Size], measure: Callable[[Size], Array]) -> AtCritical:
    """A size that cannot give the quantity is passed over."""
    found, reasons = {}, []
    for size in sizes:
        try:
            found[size.size] = measure(size)
        except Undefined as reason:
            reasons.append(reason)
    if not found:
        raise reasons[0]
    return AtCritical(np.array(list(found), dtype=float), np.column_stack(list(found.values())))


def quantity(name: str, p_c: Array) -> Callable[[Size], Array]:
    def measure(size: Size) -> Array:
        if name not in size.quantities:
            raise Undefined(f"it needs {_NEEDS[name.partition('_')[0]]}")
        return curves.value_at(size, log(size.quantities[name]), p_c)

    return measure


def binder_slope(p_c: Array) -> Callable[[Size], Array]:
    """|dU/dp|, from the smooth curve of log(2/3 - U)."""

    def measure(size: Size) -> Array:
        gap = curves.local_curve(size, size.gap, p_c[0])
        return gap(p_c) + _log_slope(gap.slope(p_c), size.over)

    return measure


def polynomial_slope(p_c: Array, window: tuple[float, float] | None) -> Callable[[Size], Array]:
    """|dU/dp| as in the paper: from a quintic through U, by default at the 11 nearest points."""

    def measure(size: Size) -> Array:
        cumulant, distance = size.quantities["binder"], np.abs(size.p - p_c[0])
        chosen = curves.usable(size.gap)
        if window:
            chosen &= (size.p >= window[0] - 1e-12) & (size.p <= window[1] + 1e-12)
        else:
            chosen &= distance <= np.sort(distance)[:_PAPER_POINTS][-1]
        p = size.p[chosen]
        if len(p) <= _PAPER_DEGREE or not p[0] < p_c[0] < p[-1]:
            raise Undefined(
                f"a quintic needs {_PAPER_DEGREE + 1} values of {size.over} near the threshold"
            )
        quintic, _ = curves.fit_curve(p, cumulant[:, chosen], _PAPER_DEGREE)
        return _log_slope(quintic.slope(p_c), size.over)

    return measure


def binder_collapse(sizes: Sequence[Size], p_c: Array) -> Fit:
    """1/nu from equation (3) of the paper, over each size's critical window."""
    p, scale, gap = [], [], []
    for size in sizes:
        try:
            chosen = curves.critical_window(size, p_c[0])
        except Undefined:
            continue
        p += list(size.p[chosen])
        scale += [float(size.size)] * chosen.sum()
        gap += list(size.gap[:, chosen].T)
    values = np.reshape(gap, (len(p), len(p_c))).T
    return collapse(np.array(p) - p_c[:, None], np.array(scale), values, "size")


def _log_slope(slope: Array, over: str) -> Array:
    """A resample in which the slope changes sign has no logarithm."""
    values = log(slope * np.sign(slope[0]))
    if np.isfinite(values).mean() < 0.98:
        raise Undefined(
            f"the slope of U cannot be told from 0: add runs, or widen the range of {over}"
        )
    return values
