"""Are the frozen states at p_c critical Ising states, and is p_c the clusters' threshold?"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from refimpl.theory.ising import P_C
from validation.large import design
from validation.large.resampled import Point, Points, exponent, interpolate, line, with_error
from validation.large.verdicts import Finding, sign, verdict


def along_p(points: Points, size: int) -> dict[float, Point]:
    return {p: point for (each, p), point in points.items() if each == size}


def at_p_c(points: Points) -> dict[int, Point]:
    return {size: point for (size, p), point in points.items() if p == P_C}


def dimension(points: Points, sizes: Sequence[int]) -> Array:
    """d_f, from the growth of the largest cluster at p_c."""
    return exponent({size: points[size, P_C].largest for size in sizes}, sizes)


def gap_where_binder_is(level: float, points: Points, size: int) -> Array:
    """p_c less the p at which U falls to a level."""
    curve = along_p(points, size)
    binders = [point.binder for point in curve.values()]
    return interpolate(binders, [np.full_like(binders[0], P_C - p) for p in curve], level)


def table(points: Points, counted: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "L": size,
            counted: point.states,
            "negative share less 1/6": with_error(point.share - 1 / 6),
            "twisted": with_error(point.twisted),
            "P_inf": with_error(point.p_inf),
            "U": with_error(point.binder),
        }
        for size, point in at_p_c(points).items()
    )


def comparison(frozen: Points, control: Points) -> pd.DataFrame:
    size, sizes = design.COMPARED, design.COMMON
    pairs = {
        f"{label}, L = {size}": [getattr(points[size, P_C], name) for points in (frozen, control)]
        for name, label in (("share", "negative share"), ("twisted", "twisted"), ("p_inf", "P_inf"))
    }
    pairs[f"d_f, L = {sizes[0]} to {sizes[-1]}"] = [
        dimension(each, sizes) for each in (frozen, control)
    ]
    return pd.DataFrame(
        {
            "at p_c": label,
            "frozen": with_error(ours),
            "equilibrium": with_error(ising),
            "they differ": "yes" if sign(ours - ising) else "undecided",
        }
        for label, (ours, ising) in pairs.items()
    )


def threshold(frozen: Points, control: Points) -> Iterator[Finding]:
    early, late = (
        np.array([gap_where_binder_is(level, control, size) for size in design.LADDER_WINDOW])
        for level in design.LEVELS
    )
    gap = line(early - late, (early + late) / 2)[1]
    yield Finding(
        "equilibrium: the threshold, as L grows",
        with_error(P_C - gap),
        f"{P_C:.7f}",
        verdict(supported=sign(gap) == 0, contradicted=bool(sign(gap))),
    )
    small, large = design.LARGEST[0], design.LARGEST[-1]
    change = frozen[large, P_C].binder - frozen[small, P_C].binder
    settled = sign(change) == 0 and (with_error(change).error or 0) < 0.02
    yield Finding(
        f"frozen: U at p_c, L = {large} less L = {small}",
        with_error(change),
        "0",
        verdict(supported=settled, contradicted=sign(change) == 1),
    )
