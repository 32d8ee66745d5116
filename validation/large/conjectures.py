"""Test the conjectures about an unfinished quench, and about domain walls in equilibrium.

These are questions 3 and 4 of `design`. The first conjecture is that a frozen state at p_c is like
an equilibrium state at a smaller p, whose correlation length grows as L^a. Domain walls have the
dimension 11/8 below that length and 7/4 above it, so the largest cluster has d_f = 7/4 - 3a/8.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from refimpl.theory.ising import P_C, wall_fraction
from validation.large import design
from validation.large.critical import distance_where_binder_is, fractal_dimension
from validation.large.design import COMMON_SIZES, LARGEST_SIZES, MATCH_TOLERANCE, SCAN_FIT_SIZES
from validation.large.resampled import Points, at_p_c, at_size, exponent, interpolate
from validation.large.verdicts import Finding, exponent_verdict, significant_sign, verdict
from validation.uncertainty import with_error

# These come from heuristic arguments and are not proved. README.md gives the tests of them.
CONJECTURED_A = 2 / 3
CONJECTURED_INVERSE_NU = 6 / 11
CONJECTURED_BETA = 5 / 6


def matched(name: str, frozen: Points, control: Points, size: int) -> Array:
    """Return a quantity of the equilibrium state that matches the frozen one at p_c.

    `name` is a field of `Point`. It is interpolated between the control's points of this size, to
    where their negative fraction equals the frozen one.
    """
    scan = at_size(control, size).values()
    fractions = [point.negative_fraction for point in scan]
    values = [getattr(point, name) for point in scan]
    return interpolate(fractions, values, frozen[size, P_C].negative_fraction)


def matched_distance(negative_fraction: Array) -> Array:
    """Return how far below p_c the infinite Ising model has this negative fraction."""
    distances = np.geomspace(1e-7, 0.2, 2000)  # the grid on which the formula is inverted
    fractions = [wall_fraction(P_C - distance) for distance in distances]
    return np.interp(negative_fraction, fractions, distances)


def matches(frozen: Points, control: Points) -> pd.DataFrame:
    """Tabulate P_inf and U of the frozen states at p_c beside those of the matched states."""
    return pd.DataFrame(
        {
            "L": size,
            "P_inf, frozen": with_error(frozen[size, P_C].p_inf),
            "P_inf, matched": with_error(matched("p_inf", frozen, control, size)),
            "U, frozen": with_error(frozen[size, P_C].binder),
            "U, matched": with_error(matched("binder", frozen, control, size)),
        }
        for size in SCAN_FIT_SIZES
    )


def quench(frozen: Points, control: Points) -> list[Finding]:
    """Test the three predictions of an unfinished quench: for P_inf, for a, and for d_f."""
    # The Ising correlation length grows as 1 / (p_c - p), so the matched distance falls as L^-a.
    distances = {
        size: matched_distance(point.negative_fraction) for size, point in at_p_c(frozen).items()
    }
    a = -exponent(distances, LARGEST_SIZES)
    a_before = -exponent(distances, COMMON_SIZES)
    d_f = fractal_dimension(frozen, LARGEST_SIZES)
    excess = d_f - _predicted_dimension(a)
    excess_before = fractal_dimension(frozen, COMMON_SIZES) - _predicted_dimension(a_before)
    return [
        _p_inf_matches(frozen, control),
        _exponent_finding(f"a, {_span(LARGEST_SIZES)}", a, a_before, CONJECTURED_A),
        Finding(
            f"d_f against 7/4 - 3a/8, {_span(LARGEST_SIZES)}",
            with_error(d_f),
            with_error(_predicted_dimension(a)),
            exponent_verdict(d_f, excess, excess_before),
        ),
    ]


def _predicted_dimension(a: Array) -> Array:
    return 7 / 4 - 3 * a / 8


def _p_inf_matches(frozen: Points, control: Points) -> Finding:
    """Test whether the frozen P_inf is within the tolerance of the matched one, at every size."""
    ratios = {
        size: frozen[size, P_C].p_inf / matched("p_inf", frozen, control, size)
        for size in SCAN_FIT_SIZES
    }
    excesses = {size: abs(ratio - 1) - MATCH_TOLERANCE for size, ratio in ratios.items()}
    worst = max(excesses, key=lambda size: excesses[size][0])
    return Finding(
        f"P_inf, frozen over matched, at its worst (L = {worst})",
        with_error(ratios[worst]),
        f"{1 - MATCH_TOLERANCE:g} to {1 + MATCH_TOLERANCE:g}",
        verdict(
            supported=all(excess[0] <= 0 for excess in excesses.values()),
            contradicted=any(significant_sign(excess) == 1 for excess in excesses.values()),
        ),
    )


def walls(control: Points) -> list[Finding]:
    """Test the conjectured 1/nu and beta of the percolation of domain walls in equilibrium."""
    by_size = {size: distance_where_binder_is(0.5, control, size) for size in design.SCAN_UPDATES}
    halved_sizes = [size // 2 + 1 for size in SCAN_FIT_SIZES]  # each size is 2^n + 1
    distances = design.BETA_DISTANCES
    p_inf = {distance: control[design.BETA_SIZE, P_C - distance].p_inf for distance in distances}
    return [
        _exponent_finding(
            f"1/nu, {_span(SCAN_FIT_SIZES)}",
            -exponent(by_size, SCAN_FIT_SIZES),
            -exponent(by_size, halved_sizes),
            CONJECTURED_INVERSE_NU,
        ),
        _exponent_finding(
            f"beta, p_c - p = {distances[0]} to {distances[1]}",
            exponent(p_inf, distances[:2]),
            exponent(p_inf, distances[1:3]),
            CONJECTURED_BETA,
        ),
    ]


def levels(control: Points) -> pd.DataFrame:
    """Tabulate how fast the p at which U has each of three values approaches p_c.

    This was not in the plan. It shows that the fall of U has no single width, which explains why
    the tests that assume one fail.
    """
    rows = []
    for level in (0.5, 0.55, 0.6):
        by_size = {size: distance_where_binder_is(level, control, size) for size in SCAN_FIT_SIZES}
        rows.append(
            {"p_c - p where U is": level}
            | {f"L = {size}": with_error(distance) for size, distance in by_size.items()}
            | {"power of 1/L": with_error(-exponent(by_size, SCAN_FIT_SIZES))}
        )
    return pd.DataFrame(rows)


def _exponent_finding(test: str, found: Array, before: Array, conjectured: float) -> Finding:
    """Judge an exponent, where `before` is its value at half the sizes or twice the distances."""
    return Finding(
        f"{test} (a step before: {with_error(before)})",
        with_error(found),
        f"{conjectured:.3f}",
        exponent_verdict(found, found - conjectured, before - conjectured),
    )


def _span(sizes: Sequence[int]) -> str:
    return f"L = {sizes[0]} to {sizes[-1]}"
