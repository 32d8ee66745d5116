"""An unfinished quench, and the exponents with which equilibrium walls percolate."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from refimpl.theory.ising import P_C, wall_fraction
from validation.large import design
from validation.large.critical import along_p, at_p_c, dimension, gap_where_binder_is
from validation.large.design import COMMON, LADDER_WINDOW, LARGEST
from validation.large.resampled import Points, exponent, interpolate, with_error
from validation.large.verdicts import Finding, of_exponent, sign, verdict


def matched(name: str, frozen: Points, control: Points, size: int) -> Array:
    """A quantity of the equilibrium state that has the negative share of the frozen one at p_c."""
    ladder = along_p(control, size).values()
    shares, values = ([getattr(rung, each) for rung in ladder] for each in ("share", name))
    return interpolate(shares, values, frozen[size, P_C].share)


def matched_gap(share: Array) -> Array:
    """p_c less the p at which the infinite Ising model has this negative share."""
    gaps = np.geomspace(1e-7, 0.2, 2000)
    return np.interp(share, [wall_fraction(P_C - gap) for gap in gaps], gaps)


def matches(frozen: Points, control: Points) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "L": size,
            "P_inf, frozen": with_error(frozen[size, P_C].p_inf),
            "P_inf, matched": with_error(matched("p_inf", frozen, control, size)),
            "U, frozen": with_error(frozen[size, P_C].binder),
            "U, matched": with_error(matched("binder", frozen, control, size)),
        }
        for size in LADDER_WINDOW
    )


def quench(frozen: Points, control: Points) -> Iterator[Finding]:
    ratios = {
        size: frozen[size, P_C].p_inf / matched("p_inf", frozen, control, size)
        for size in LADDER_WINDOW
    }
    excess = {size: abs(ratio - 1) - design.LIKENESS for size, ratio in ratios.items()}
    worst = max(excess, key=lambda size: excess[size][0])
    yield Finding(
        f"P_inf, frozen over matched, at its worst (L = {worst})",
        with_error(ratios[worst]),
        f"{1 - design.LIKENESS:g} to {1 + design.LIKENESS:g}",
        verdict(
            supported=all(each[0] <= 0 for each in excess.values()),
            contradicted=any(sign(each) == 1 for each in excess.values()),
        ),
    )
    gaps = {size: matched_gap(point.share) for size, point in at_p_c(frozen).items()}
    a, a_before = (-exponent(gaps, sizes) for sizes in (LARGEST, COMMON))
    yield _against(f"a, {_span(LARGEST)}", a, a_before, 2 / 3)
    d_f, d_f_before = (dimension(frozen, sizes) for sizes in (LARGEST, COMMON))
    expected, expected_before = (7 / 4 - 3 * each / 8 for each in (a, a_before))
    yield Finding(
        f"d_f against 7/4 - 3a/8, {_span(LARGEST)}",
        with_error(d_f),
        with_error(expected),
        of_exponent(d_f, d_f - expected, d_f_before - expected_before),
    )


def walls(control: Points) -> Iterator[Finding]:
    gaps = {size: gap_where_binder_is(0.5, control, size) for size in design.LADDER}
    halved = [size // 2 + 1 for size in LADDER_WINDOW]
    inverse_nu, before = (-exponent(gaps, sizes) for sizes in (LADDER_WINDOW, halved))
    yield _against(f"1/nu, {_span(LADDER_WINDOW)}", inverse_nu, before, 6 / 11)
    distances = design.BETA_DISTANCES
    p_inf = {gap: control[design.BETA_SIZE, P_C - gap].p_inf for gap in distances}
    beta, before = (exponent(p_inf, pair) for pair in (distances[:2], distances[1:3]))
    yield _against(f"beta, p_c - p = {distances[0]} to {distances[1]}", beta, before, 5 / 6)


def levels(control: Points) -> pd.DataFrame:
    """Not in the plan: it shows why the tests that assume a single width of U's fall fail."""
    rows = []
    for level in (0.5, 0.55, 0.6):
        gaps = {size: gap_where_binder_is(level, control, size) for size in LADDER_WINDOW}
        rows.append(
            {"p_c - p where U is": level}
            | {f"L = {size}": with_error(gap) for size, gap in gaps.items()}
            | {"power of 1/L": with_error(-exponent(gaps, LADDER_WINDOW))}
        )
    return pd.DataFrame(rows)


def _against(test: str, found: Array, before: Array, expected: float) -> Finding:
    return Finding(
        f"{test} (a step before: {with_error(before)})",
        with_error(found),
        f"{expected:.3f}",
        of_exponent(found, found - expected, before - expected),
    )


def _span(sizes: Sequence[int]) -> str:
    return f"L = {sizes[0]} to {sizes[-1]}"
