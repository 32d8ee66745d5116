"""Test whether the frozen states at p_c are critical Ising states, and p_c their threshold.

These are questions 1 and 2 of `design`.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from refimpl.theory.ising import P_C
from validation.large import design
from validation.large.resampled import Points, at_p_c, at_size, exponent, fit_line, interpolate
from validation.large.verdicts import Finding, significant_sign, verdict
from validation.uncertainty import with_error

CRITICAL_WALL_FRACTION = 1 / 6  # the negative fraction of the infinite Ising model at p_c


def fractal_dimension(points: Points, sizes: Sequence[int]) -> Array:
    """Return d_f, from the growth of the largest cluster at p_c over these sizes."""
    return exponent({size: points[size, P_C].largest for size in sizes}, sizes)


def distance_where_binder_is(level: float, points: Points, size: int) -> Array:
    """Return how far below p_c the Binder cumulant of this size has the given value."""
    curve = at_size(points, size)
    binders = [point.binder for point in curve.values()]
    distances = [np.full_like(binders[0], P_C - p) for p in curve]
    return interpolate(binders, distances, level)


def table(points: Points, count_column: str) -> pd.DataFrame:
    """Tabulate the averages at p_c by size, with the number of states in `count_column`."""
    return pd.DataFrame(
        {
            "L": size,
            count_column: point.states,
            "negative fraction minus 1/6": with_error(
                point.negative_fraction - CRITICAL_WALL_FRACTION
            ),
            "twisted": with_error(point.twisted),
            "P_inf": with_error(point.p_inf),
            "U": with_error(point.binder),
        }
        for size, point in at_p_c(points).items()
    )


def comparison(frozen: Points, control: Points) -> pd.DataFrame:
    """Test whether the frozen states at p_c differ from those in equilibrium."""
    size, sizes = design.COMPARED_SIZE, design.COMMON_SIZES

    def quantities(points: Points) -> dict[str, Array]:
        point = points[size, P_C]
        return {
            f"negative fraction, L = {size}": point.negative_fraction,
            f"twisted, L = {size}": point.twisted,
            f"P_inf, L = {size}": point.p_inf,
            f"d_f, L = {sizes[0]} to {sizes[-1]}": fractal_dimension(points, sizes),
        }

    ours, ising = quantities(frozen), quantities(control)
    return pd.DataFrame(
        {
            "at p_c": label,
            "frozen": with_error(ours[label]),
            "equilibrium": with_error(ising[label]),
            "they differ": "yes" if significant_sign(ours[label] - ising[label]) else "undecided",
        }
        for label in ours
    )


def threshold(frozen: Points, control: Points) -> list[Finding]:
    """Test whether the clusters stop percolating at p_c, in equilibrium and when frozen."""
    return [_equilibrium_threshold(control), _frozen_binder_settles(frozen)]


def _equilibrium_threshold(control: Points) -> Finding:
    """Estimate the threshold as the p at which U would drop in one step, at infinite size.

    At each size, U falls between the two `BINDER_LEVELS` over some range of p. We fit the middle of
    that range against its width, and extrapolate to zero width.
    """
    start, end = (
        np.array([distance_where_binder_is(level, control, size) for size in design.SCAN_FIT_SIZES])
        for level in design.BINDER_LEVELS
    )
    _, distance = fit_line(start - end, (start + end) / 2)
    sign = significant_sign(distance)
    return Finding(
        "equilibrium: the threshold, as L grows",
        with_error(P_C - distance),
        f"{P_C:.7f}",
        verdict(supported=sign == 0, contradicted=sign in (-1, 1)),
    )


def _frozen_binder_settles(frozen: Points) -> Finding:
    """Test whether U at p_c stops changing with the size, as it must at a threshold."""
    small, large = design.LARGEST_SIZES[0], design.LARGEST_SIZES[-1]
    change = frozen[large, P_C].binder - frozen[small, P_C].binder
    sign = significant_sign(change)
    is_precise = (with_error(change).error or 0) < design.SETTLED_ERROR
    return Finding(
        f"frozen: U at p_c, L = {large} minus L = {small}",
        with_error(change),
        "0",
        verdict(supported=sign == 0 and is_precise, contradicted=sign == 1),
    )
