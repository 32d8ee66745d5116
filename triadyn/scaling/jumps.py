"""Recognising a jump (a first-order transition), and finding its position.

On a coarse grid of p a continuous transition looks like a step too, so a step alone proves nothing.
We accept two kinds of evidence, from one of the two largest sizes:

- *Coexistence.* At one value of p the runs end in two phases, with few runs between them.
- *A sharp edge.* One small step of p changes the order parameter far more than the steps beside it
  do. If it vanishes as |p - p_c|^beta, the ratio of the two is at most 1 / (2^beta - 1).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import stats

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import normal_replicates
from triadyn.scaling.findings import Jump
from triadyn.scaling.fits import MAX_ERRORS, Fit
from triadyn.scaling.measurements import SizeData

_MIN_HEIGHT = 0.4  # of a jump, as a fraction of the range of all the runs of all sizes
_DIP_SIGNIFICANCE = 0.002  # the probability that a flat distribution passes for two peaks
_MAX_RELATIVE_STEP = 0.2  # over a larger step of p, any curve can level off on both sides
# Percolation in two dimensions has beta = 5/36, which allows a ratio of 10. A thermal transition on
# a graph without geometry is of the mean-field kind, and beta = 1/2 allows 2.4.
_MIN_RATIO = 25
_MIN_RATIO_MEAN_FIELD = 3
_MIN_POINTS = 3  # a size with fewer cannot show whether it jumps


class Position(NamedTuple):
    """The value of p at which half of the runs of one size have jumped."""

    size: int
    value: float
    error: float  # from the number of runs
    grid_error: float


def find_jump(by_size: Sequence[SizeData]) -> Jump | None:
    """Return the evidence for a jump, or None if there is none."""
    all_values = np.concatenate([values for data in by_size for values in data.values_by_p])
    if not by_size[0].description.is_percolation and len(np.unique(all_values)) <= 2:
        return None  # a column that says yes or no has two peaks at any transition
    min_height = _MIN_HEIGHT * np.ptp(all_values)
    with_curves = [data for data in by_size if len(data.p) >= _MIN_POINTS]
    for data in with_curves[::-1][:2]:
        jump = _coexistence(data, min_height) or _sharp_edge(data, min_height)
        if jump and _position(data, jump):
            return replace(jump, moves=_has_no_limit(by_size, jump))
        if largest_step(data)[2] < min_height:
            return None  # a smaller size proves nothing if the larger one changes smoothly
    return None


def positions(by_size: Sequence[SizeData], jump: Jump) -> list[Position]:
    """Return the position of the jump for each size whose range of p includes it."""
    return [position for data in by_size if (position := _position(data, jump))]


def threshold(by_size: Sequence[SizeData], jump: Jump) -> Fit:
    """Return the position at the largest size, with an error for the drift that remains."""
    *smaller, largest = positions(by_size, jump)
    remaining = 0.0
    if smaller and not jump.moves:  # the position is taken to approach its limit as 1 / size
        previous = smaller[-1]
        remaining = (
            (largest.value - previous.value) * previous.size / (largest.size - previous.size)
        )
    return Fit(
        normal_replicates(largest.value, largest.error, len(by_size[0].order_parameter)),
        window=f"size {largest.size}",
        finite_size_error=abs(remaining),
        grid_error=largest.grid_error,
    )


def largest_step(data: SizeData) -> tuple[float, float, float]:
    """Return the two neighbouring p between which the mean changes most, and that change."""
    if len(data.p) < 2:
        return data.p[0], data.p[0], 0.0
    changes = np.abs(np.diff(data.order_parameter[0]))
    step = int(changes.argmax())
    return data.p[step], data.p[step + 1], changes[step]


def _coexistence(data: SizeData, min_height: float) -> Jump | None:
    """Test whether the runs have two peaks, at the p where they vary most."""
    point = data.widest_point
    values = data.values_by_p[point]
    # A finite system can fall into an absorbing state by chance, which is no second phase.
    if np.ptp(values) == 0 or data.rows[point]["frozen"].nunique() > 1:
        return None
    low, high = _two_groups(values)
    if high - low < min_height:
        return None
    # Three equal bins are centred on the two groups and between them. Under a single peak, the
    # middle bin would be expected to hold at least as many runs as the emptier outer one.
    edges = low + (high - low) * np.array([-0.25, 0.25, 0.75, 1.25])
    in_low, between, in_high = np.histogram(values, edges)[0]
    if stats.binom.cdf(between, between + min(in_low, in_high), 0.5) > _DIP_SIGNIFICANCE:
        return None
    is_rising = data.order_parameter[0, 0] < data.order_parameter[0, -1]
    before, after = (low, high) if is_rising else (high, low)
    return Jump(data.size, before, after, coexistence=float(data.p[point]))


def _two_groups(values: Array) -> tuple[float, float]:
    """Split the values where that leaves the least variance, and return the two groups' means."""
    ordered = np.sort(values)
    below = np.arange(1, len(ordered))
    above = len(ordered) - below
    sum_below = np.cumsum(ordered)[:-1]
    low, high = sum_below / below, (ordered.sum() - sum_below) / above
    best = np.argmax(below * above * (high - low) ** 2)
    return float(low[best]), float(high[best])


def _sharp_edge(data: SizeData, min_height: float) -> Jump | None:
    """Test whether one step of the medians is far steeper than the steps on both sides of it.

    Unlike the mean, the median stays with one phase if a few runs have gone to the other. Thermal
    noise spreads the edge over several steps of a fine grid, so that is also tried thinned out.
    """
    medians = np.array([np.median(values) for values in data.values_by_p])
    is_mean_field = data.description.counts_nodes and data.over == "temperature"
    ratio = _MIN_RATIO_MEAN_FIELD if is_mean_field else _MIN_RATIO
    max_stride = len(medians) // 3 if is_mean_field else 1
    for stride in range(1, max_stride + 1):
        for first in range(stride):
            thinned = medians[first::stride]
            step = _sharp_step(data.p[first::stride], thinned, min_height, ratio)
            if step is not None:
                return Jump(data.size, float(thinned[step]), float(thinned[step + 1]), None)
    return None


def _sharp_step(p: Array, medians: Array, min_height: float, ratio: float) -> int | None:
    """Return the index of the largest step, if it exceeds both its neighbours by this ratio."""
    changes, widths = np.abs(np.diff(medians)), np.diff(p)
    step = int(changes.argmax())
    if not 0 < step < len(changes) - 1 or changes[step] < min_height:
        return None
    if widths[step] > _MAX_RELATIVE_STEP * p[step + 1]:
        return None
    for beside in (step - 1, step + 1):
        # A narrower neighbouring step is scaled up to the same width. A wider one is taken whole.
        if changes[step] <= ratio * changes[beside] * max(1, widths[step] / widths[beside]):
            return None
    return step


def _position(data: SizeData, jump: Jump) -> Position | None:
    """Interpolate to the p at which half of the runs are nearer to the phase after the jump."""
    has_jumped = np.array(
        [np.mean(abs(each - jump.after) < abs(each - jump.before)) for each in data.values_by_p]
    )
    passages = np.flatnonzero((has_jumped[:-1] < 0.5) & (has_jumped[1:] >= 0.5))
    if len(passages) == 0:
        return None
    step = passages[len(passages) // 2]  # on a fine grid, noise can give several
    # Each phase must clearly be the more frequent one on its own side.
    excess = (has_jumped - 0.5) / (0.5 / np.sqrt(data.runs))
    if excess[: step + 1].min() > -MAX_ERRORS or excess[step + 1 :].max() < MAX_ERRORS:
        return None
    ends = slice(step, step + 2)
    width, rise = float(np.ptp(data.p[ends])), float(np.ptp(has_jumped[ends]))
    binomial_error = np.sqrt((has_jumped * (1 - has_jumped) / data.runs)[ends].max())
    return Position(
        size=data.size,
        value=float(np.interp(0.5, has_jumped[ends], data.p[ends])),
        error=float(binomial_error * width / rise),
        # If all runs jump within this step, the position may be anywhere in it. A uniform
        # distribution has a standard deviation of its width over sqrt(12).
        grid_error=rise * width / np.sqrt(12),
    )


def _has_no_limit(by_size: Sequence[SizeData], jump: Jump) -> bool:
    """Return whether the position moves with the size without slowing down."""
    if by_size[0].description.temperature_grows:
        return True
    found = positions(by_size, jump)[-3:]
    if len(found) < 3:
        return False
    sizes, values, errors, grid_errors = np.transpose(found)
    earlier, later = np.diff(values) / np.diff(np.log(sizes))
    is_clear = abs(values[2] - values[1]) > MAX_ERRORS * np.linalg.norm([errors, grid_errors])
    return bool(is_clear and earlier * later > 0 and abs(later) >= abs(earlier))
