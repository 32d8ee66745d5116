"""Crossings and effective exponents, as the sizes grow."""

from collections.abc import Iterator

import pandas as pd

import triadyn
from triadyn import Analysis, Estimate
from validation.paper.claims import TRIADS
from validation.scan.question import Question, less

SMALL, MIDDLE, LARGE = (65, 129, 257), (129, 257, 385, 513), (257, 385, 513, 1025)
LABELS = {
    "p_c": "p_c",
    "inverse_nu": "1/nu (dU/dp)",
    "inverse_nu_collapse": "1/nu (collapse)",
    "beta_over_nu": "beta/nu",
    "gamma_over_nu": "gamma/nu",
    "d_f": "d_f",
    "z": "z",
}
PAPER = {name.removesuffix("_crossing"): Estimate(value, error) for _, name, value, error in TRIADS}
PERCOLATION = {
    "inverse_nu": 3 / 4,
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


def shown(analysis: Analysis, name: str, at: float | None) -> Estimate | None:
    """A collapse about a p where the curves do not cross means nothing."""
    return None if at and name in ("p_c", "inverse_nu_collapse") else analysis.estimates[name]


def exponent_table(windows: Windows) -> pd.DataFrame:
    rows: list[list[object]] = [
        [f"L = {sizes[0]} to {sizes[-1]}, " + (f"at {at}" if at else "at their crossing")]
        + [shown(analysis, name, at) for name in LABELS]
        for (sizes, at), analysis in windows.items()
    ]
    rows.append(
        ["published", *(f"{PAPER[name].value:g} ± {PAPER[name].error:g}" for name in LABELS)]
    )
    rows.append(["ordinary percolation", *(PERCOLATION.get(name) for name in LABELS)])
    return pd.DataFrame(rows, columns=["", *LABELS.values()])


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


def questions(overall: Analysis, windows: Windows) -> Iterator[Question]:
    points = overall.tables["points"].set_index(["size", "p"])
    cumulants = (
        Estimate(*points.loc[(size, 0.4625), ["binder", "binder_error"]]) for size in (1025, 257)
    )
    yield Question("U at p = 0.4625: L = 1025 less L = 257", less(*cumulants))
    pairs = overall.tables["crossings"].set_index(["small", "large"])[["p_c", "p_c_error"]]
    late, early = (Estimate(*pairs.loc[pair]) for pair in ((513, 1025), (129, 257)))
    yield Question("crossing of 513 and 1025, less that of 129 and 257", less(late, early))
    large = windows[LARGE, None]
    for name, label in LABELS.items():
        if ours := large.estimates[name]:
            yield Question(f"{label} less the published", ours, PAPER[name])
            if name in PERCOLATION:
                yield Question(f"{label} less percolation's", ours, Estimate(PERCOLATION[name], 0))
    relation = large.tables["relations"].iloc[0]
    yield Question("2 beta/nu + gamma/nu - 2", Estimate(relation["residual"], relation["error"]))
