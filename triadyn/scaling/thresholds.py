"""The threshold of the infinite system, with its whole error, from a continuous transition.

Close to p_c, a dimensionless quantity q of the size L is linear in p::

    q(p, L) = q_c + slope(L) (p - p_c) + b / L

The slope is measured. The last term is a correction to scaling, which makes the crossings of small
lattices miss p_c. Fitting this form to all sizes gives p_c, in one of two ways:

- `from_crossing` fits q_c as well. It assumes nothing about the kind of transition.
- `from_matching` takes q_c from ordinary percolation in two dimensions. There a cluster wraps in
  both directions as often as none wraps at all (Pinson, J. Stat. Phys. 75, 1167), so the wrapping
  fraction is 1/2 and q_c = 0. This is the matching condition of Mertens and Ziff (Phys. Rev. E 94,
  062152). Its error is several times smaller, but it is used only if the runs pass two tests.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.estimates import Estimate
from triadyn.scaling import corrections
from triadyn.scaling.bootstrap import Undefined, error, usable
from triadyn.scaling.fits import MAX_ERRORS, Fit, is_rejected
from triadyn.scaling.interpolation import interpolation_error, local_curve
from triadyn.scaling.measurements import SizeData

# The typical amplitude b of each ratio, and that of W in ordinary two-dimensional percolation.
# validation/percolation/README.md says on which transitions they were chosen.
_TYPICAL = {"binder": 5, "moment_ratio": 5, "wrapping_fraction": 1.5}
_TYPICAL_MATCHING = 0.3

# Pinson's P(wraps = 2) at the threshold depends on the shape of the torus, but only within this
# margin: it is 0.3095 on a square, 0.3161 on a rhombus, and 0.3057 on the paper's rectangle.
PINSON = Estimate(0.311, 0.005)


class _Lines(NamedTuple):
    """The dimensionless quantity of each size, as a straight line around one value of p."""

    p: float
    by_size: list[SizeData]
    values: Array  # indexed by replicate and by size
    slopes: Array
    grid_errors: Array

    @property
    def errors(self) -> Array:
        """The error of each value, from the runs and from the grid together."""
        return np.hypot(error(self.values), self.grid_errors)

    @property
    def inverse_lengths(self) -> Array:
        """The factor 1 / L of each size's correction to scaling."""
        sizes = np.array([data.size for data in self.by_size])
        return corrections.inverse_lengths(sizes, self.by_size[0].description)


def from_crossing(by_size: Sequence[SizeData], crossing: float) -> Fit:
    """Extrapolate the `crossing` of all sizes to the infinite system."""
    lines = _lines_at(by_size, crossing)
    if len(lines.by_size) < 2:
        raise Undefined("the pairs of sizes have no crossing in common")
    return _fit_threshold(lines, _TYPICAL[by_size[0].ratio], fits_q_c=True)


def from_matching(by_size: Sequence[SizeData]) -> Fit:
    """Find where P(wraps = 2) = P(wraps = 0), if the runs behave as ordinary percolation does."""
    found = wrapping_at_matching(by_size)
    if abs(found.value - PINSON.value) > MAX_ERRORS * np.hypot(found.error or 0, PINSON.error or 0):
        raise Undefined(
            f"where P(wraps = 2) = P(wraps = 0) they are {found}, "
            f"and not {PINSON.value:.2f} as in ordinary percolation"
        )
    lines = _lines_at(by_size, _matching_points(by_size)[-1][1])
    if len(lines.by_size) > 1:
        q_c = lines.values @ corrections.least_squares(_columns(lines, True), lines.errors)[-1]
        allowed = np.hypot(error(q_c), _TYPICAL_MATCHING * lines.inverse_lengths[0])
        if abs(q_c[0]) > MAX_ERRORS * allowed:
            raise Undefined("the point where P(wraps = 2) = P(wraps = 0) moves with the size")
    return _fit_threshold(lines, _TYPICAL_MATCHING, fits_q_c=False)


def wrapping_at_matching(by_size: Sequence[SizeData]) -> Estimate:
    """Measure P(wraps = 2) where it equals P(wraps = 0), as a weighted mean over the sizes."""
    values = []
    errors = []
    for data, p in _matching_points(by_size):
        # The mean of the two probabilities has its minimum here, so an error in p hardly moves it.
        mean = (data.quantities["wraps_all"] + 1 - data.quantities["wraps_any"]) / 2
        with suppress(Undefined):
            replicates = local_curve(data, mean, p)(np.full(len(mean), p))
            # A change of q by dq changes a probability near 1/2 by dq / 4.
            systematic = np.hypot(interpolation_error(data, p), _TYPICAL_MATCHING / data.size) / 4
            values.append(replicates[0])
            errors.append(np.hypot(error(replicates), systematic))
    if not values:
        raise Undefined("the wrapping probabilities vary too little")
    weights = np.array(errors) ** -2
    return Estimate(float(np.average(values, weights=weights)), float(weights.sum() ** -0.5))


def _matching_points(by_size: Sequence[SizeData]) -> list[tuple[SizeData, float]]:
    """Return each size whose wrapping fraction passes 1/2, with the p at which it does."""
    description = by_size[0].description
    if description.directions != 2 or description.dimension == 3:
        raise Undefined("it needs the wrapping of a torus in two dimensions")
    points = []
    for data in by_size:
        has_variance = usable(data.dimensionless)
        p, q = data.p[has_variance], data.dimensionless[0, has_variance]
        if len(p) >= 2 and q[0] * q[-1] < 0:
            # Noise can make q change its sign several times. Sorting gives a point between those.
            rising_p = p if q[0] < 0 else p[::-1]
            points.append((data, float(np.interp(0, np.sort(q), rising_p))))
    if not points:
        raise Undefined("P(wraps = 2) does not reach P(wraps = 0) in this range")
    return points


def _lines_at(by_size: Sequence[SizeData], p: float) -> _Lines:
    """Interpolate every size that has points on both sides of p."""
    used, values, slopes = [], [], []
    for data in by_size:
        with suppress(Undefined):
            curve = local_curve(data, data.dimensionless, p)
            at_p = np.full(len(data.dimensionless), p)
            used.append(data)
            values.append(curve(at_p))
            slopes.append(curve.slope(at_p)[0])
    grid_errors = np.array([interpolation_error(data, p) for data in used])
    return _Lines(p, used, np.transpose(values), _smoothed(used, np.array(slopes)), grid_errors)


def _smoothed(by_size: list[SizeData], slopes: Array) -> Array:
    """Replace the slopes by a power law in the size, as scaling demands.

    The fit tells p_c from b by how they differ in their dependence on the size. Noise in the slopes
    would pass for such a difference, and make the error too small.
    """
    if len(by_size) < 3 or len(set(np.sign(slopes))) > 1:
        return slopes
    log_sizes = np.log([data.size for data in by_size])
    line = np.polynomial.Polynomial.fit(log_sizes, np.log(np.abs(slopes)), 1)
    return np.asarray(np.sign(slopes) * np.exp(line(log_sizes)))


def _columns(lines: _Lines, fits_q_c: bool) -> list[Array]:
    """Return the factors of the unknown p - p_c, and of q_c if that is fitted too."""
    return [lines.slopes, np.ones(len(lines.slopes))] if fits_q_c else [lines.slopes]


def _fit_threshold(lines: _Lines, typical: float, fits_q_c: bool) -> Fit:
    """Fit the form in the module's docstring, without the smallest sizes if they do not obey it."""
    columns = _columns(lines, fits_q_c)
    inverse_length = lines.inverse_lengths
    amplitude = corrections.fit_amplitude(
        lines.values, lines.errors, columns, inverse_length, typical
    )
    corrected = lines.values - np.outer(amplitude.replicates, inverse_length)
    solution = corrections.least_squares(columns, lines.errors)
    residuals = (corrected[0] - np.column_stack(columns) @ solution @ corrected[0]) / lines.errors
    chi_square = float(residuals @ residuals)
    dof = len(lines.by_size) - len(columns) - 1
    if dof > 0 and is_rejected(chi_square, dof):
        return _fit_threshold(_lines_at(lines.by_size[1:], lines.p), typical, fits_q_c)

    to_offset = solution[0]  # its product with the values of the sizes is p - p_c
    return Fit(
        lines.p - corrected @ to_offset,
        chi_square=chi_square,
        dof=dof,
        window=f"size {lines.by_size[0].size} to {lines.by_size[-1].size}",
        sizes=len(lines.by_size),
        finite_size_error=float(abs(to_offset @ inverse_length) * amplitude.systematic_error),
        grid_error=float(np.linalg.norm(to_offset * lines.grid_errors)),
    )
