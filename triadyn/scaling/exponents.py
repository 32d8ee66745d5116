"""The exponents that follow from how a quantity at p_c changes with the size.

These are 1/nu, beta/nu, gamma/nu and z. The functions named ``log_...`` measure one size. Each
returns the replicates of a logarithm at p_c, and `at_critical` collects those over the sizes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from refimpl.arrays import Array
from triadyn.scaling import corrections
from triadyn.scaling.bootstrap import ROUNDING, Undefined, error, log, usable
from triadyn.scaling.findings import DataDescription
from triadyn.scaling.fits import Fit, collapse, power_law, slopes
from triadyn.scaling.interpolation import (
    critical_window,
    fit_polynomial,
    interpolation_error,
    is_simulated,
    local_curve,
    value_at,
)
from triadyn.scaling.measurements import SizeData

# What the table of runs must have for each quantity that is not always measured.
_NEEDED_COLUMNS = {
    "negative_fraction": "the column negative",
    "time": "the column time",
    "time_spread": "the column time",
    "m2": "the columns clusters and sum_squares",
    "m2_finite": "the columns clusters and sum_squares",
}
_QUINTIC_DEGREE = 5
_QUINTIC_POINTS = 11  # unless a window is given
_MIN_SAME_SIGN = 0.98  # the fraction of the replicates of a slope that must agree on its sign


@dataclass(frozen=True)
class AtCritical:
    """A quantity at p_c, for each size that gives it."""

    sizes: Array
    log_values: Array  # indexed by replicate and by size
    grid_errors: Array  # of the logarithms, by size

    def power_law(self) -> Fit:
        """Fit the exponent with which the quantity grows with the size."""
        return power_law(self.sizes, self.log_values, "size")

    def systematic_errors(
        self, description: DataDescription, typical: float
    ) -> tuple[float, float]:
        """Return the errors of that exponent from corrections to scaling, and from the grid.

        `typical` is the typical amplitude of this quantity's correction.
        """
        log_sizes = np.log(self.sizes)
        inverse_length = corrections.inverse_lengths(self.sizes, description)
        values = self.log_values[np.isfinite(self.log_values).all(axis=1)]
        errors = np.hypot(error(values), self.grid_errors)
        columns = [np.ones(len(log_sizes)), log_sizes]
        amplitude = corrections.fit_amplitude(values, errors, columns, inverse_length, typical)
        finite_size = abs(slopes(log_sizes, inverse_length)) * amplitude.root_mean_square
        grid = np.linalg.norm(slopes(log_sizes, np.diag(self.grid_errors)))
        return float(finite_size), float(grid)


def at_critical(
    by_size: Sequence[SizeData], measure: Callable[[SizeData, Array], Array], p_c: Array
) -> AtCritical:
    """Apply `measure` to every size, and pass over those for which it is undefined."""
    measured = {}
    grid_errors = []
    reasons = []
    for data in by_size:
        try:
            values = measure(data, p_c)
            # Only a slope needs the neighbouring points if p_c itself was simulated.
            is_read_off = is_simulated(data, p_c) and measure is not log_slope
            grid_errors.append(0 if is_read_off else interpolation_error(data, p_c[0]))
            measured[data.size] = values
        except Undefined as reason:
            reasons.append(reason)
    if not measured:
        raise reasons[0]
    sizes = np.array(list(measured), dtype=float)
    return AtCritical(sizes, np.column_stack(list(measured.values())), np.array(grid_errors))


def log_quantity(data: SizeData, p_c: Array, name: str) -> Array:
    """Return the logarithm of one of the measured quantities at p_c."""
    if name not in data.quantities:
        raise Undefined(f"it needs {_NEEDED_COLUMNS.get(name, name)}")
    return value_at(data, log(np.abs(data.quantities[name])), p_c)


def log_slope(data: SizeData, p_c: Array) -> Array:
    """Return the logarithm of a ratio's slope at p_c, from the curve through its transform q.

    By the chain rule, |dU/dp| = exp(q) |dq/dp|, and |dW/dp| = W (1 - W) |dq/dp|, as for R.
    """
    curve = local_curve(data, data.dimensionless, p_c[0])
    log_factor = curve(p_c)
    if data.ratio != "binder":
        log_factor = log_factor - 2 * np.logaddexp(0, log_factor)
    return log_factor + _log_magnitude(curve.slope(p_c), data.over)


def log_quintic_slope(data: SizeData, p_c: Array, window: tuple[float, float] | None) -> Array:
    """Return log |dU/dp| at p_c by the paper's method, from a quintic through U itself.

    The quintic is fitted over the `window` of p, or else over the 11 points nearest to p_c.
    """
    chosen = usable(data.dimensionless)
    if window:
        chosen &= (data.p >= window[0] - ROUNDING) & (data.p <= window[1] + ROUNDING)
    else:
        distance = np.abs(data.p - p_c[0])
        chosen &= distance <= np.sort(distance)[:_QUINTIC_POINTS][-1]
    p = data.p[chosen]
    if len(p) <= _QUINTIC_DEGREE or not p[0] < p_c[0] < p[-1]:
        raise Undefined(
            f"a quintic needs {_QUINTIC_DEGREE + 1} values of {data.over} near the threshold"
        )
    quintic, _ = fit_polynomial(p, data.quantities["binder"][:, chosen], _QUINTIC_DEGREE)
    return _log_magnitude(quintic.slope(p_c), data.over)


def binder_collapse(by_size: Sequence[SizeData], p_c: Array) -> Fit:
    """Fit 1/nu by the data collapse of equation (3), over the critical window of each size."""
    p: list[float] = []
    sizes: list[float] = []
    log_gaps: list[Array] = []  # the replicates of each point
    for data in by_size:
        try:
            window = critical_window(data, p_c[0])
        except Undefined:
            continue
        p.extend(data.p[window])
        sizes.extend([float(data.size)] * window.sum())
        log_gaps.extend(data.dimensionless[:, window].T)
    values = np.reshape(log_gaps, (len(p), len(p_c))).T
    return collapse(np.array(p) - p_c[:, None], np.array(sizes), values, "size")


def _log_magnitude(slope: Array, over: str) -> Array:
    """Return log |slope|, with NaN for a resample whose slope has another sign than the data's."""
    values = log(slope * np.sign(slope[0]))
    if np.isfinite(values).mean() < _MIN_SAME_SIGN:
        raise Undefined(f"the slope cannot be told from 0: add runs, or widen the range of {over}")
    return values
