"""Crossings and effective exponents, as the sizes grow."""

import math
from collections.abc import Iterator

import pandas as pd

import triadyn
from triadyn import Analysis, Estimate
from validation.large.question import Question
from validation.paper.claims import TRIADS

SMALL, MIDDLE, LARGE = (65, 129, 257), (129, 257, 385, 513), (257, 385, 513, 1025)
NAMES = ("p_c", "inverse_nu_collapse", "beta_over_nu", "gamma_over_nu", "d_f", "z")
PAPER = {name.removesuffix("_crossing"): Estimate(value, error) for _, name, value, error in TRIADS}
PERCOLATION = {
    "inverse_nu_collapse": 3 / 4,
    "beta_over_nu": 5 / 48,
    "gamma_over_nu": 43 / 24,
    "d_f": 91 / 48,
}

Windows = dict[tuple[tuple[int, ...], float | None], Analysis]


def by_window(sweep: triadyn.Sweep) -> Windows:
    """Each range of sizes at its own crossing (None), and at the paper's p_c."""
    return {
        (sizes, at): triadyn.analyse(sweep, sizes=sizes, at=at)
        for at in (None, PAPER["p_c"].value)
        for sizes in (SMALL, MIDDLE, LARGE)
    }


def exponent_table(windows: Windows) -> pd.DataFrame:
    rows: list[list[object]] = [
        [f"L = {sizes[0]} to {sizes[-1]}, " + (f"at {at}" if at else "at their crossing")]
        + [None if at and name == "p_c" else analysis.estimates[name] for name in NAMES]
        for (sizes, at), analysis in windows.items()
    ]
    rows.append(
        ["published", *(f"{PAPER[name].value:g} ± {PAPER[name].error:g}" for name in NAMES)]
    )
    rows.append(["ordinary percolation", *(PERCOLATION.get(name) for name in NAMES)])
    return pd.DataFrame(
        rows, columns=["", "p_c", "1/nu (collapse)", "beta/nu", "gamma/nu", "d_f", "z"]
    )


def doubling_crossings(analysis: Analysis) -> pd.DataFrame:
    pairs = analysis.tables["crossings"]
    rows = [
        (
            f"{pair.small} and {pair.large}",
            Estimate(pair.p_c, pair.p_c_error),
            Estimate(pair.binder, pair.binder_error),
        )
        if pd.notna(pair.p_c)
        else (f"{pair.small} and {pair.large}", "none in this range", None)
        for pair in pairs[(pairs["large"] / pairs["small"]).between(1.95, 2.05)].itertuples()
    ]
    return pd.DataFrame(rows, columns=["sizes", "crossing", "U there"])


def questions(windows: Windows) -> Iterator[Question]:
    large = windows[LARGE, None]
    for name in NAMES:
        if (ours := large.estimates[name]) is None:
            continue
        label = name.replace("inverse_nu_collapse", "1/nu").replace("_over_", "/")
        yield Question(f"{label} for L from 257, less the published", _less(ours, PAPER[name]))
        if name in PERCOLATION:
            yield Question(
                f"{label} for L from 257, less percolation's",
                _less(ours, Estimate(PERCOLATION[name], 0)),
            )
    relation = large.tables["relations"].iloc[0]
    yield Question(
        "2 beta/nu + gamma/nu - 2 for L from 257", Estimate(relation["residual"], relation["error"])
    )


def _less(first: Estimate, second: Estimate) -> Estimate:
    return Estimate(first.value - second.value, math.hypot(first.error or 0, second.error or 0))
