"""The drift of the Binder crossings and of the effective exponents as the lattice grows.

An exponent that is fitted over a limited window of sizes is only an effective one. So each is
fitted in three overlapping windows, once at the p where that window's cumulants cross, and once at
the published p_c. The results are compared with the paper's and with ordinary percolation's.
"""

import math

import pandas as pd

import triadyn
from triadyn import Analysis, Estimate
from validation.paper.claims import TRIADS
from validation.paper.data import P_C
from validation.uncertainty import deviation, difference

SIZE_WINDOWS = ((65, 129, 257), (129, 257, 385, 513), (257, 385, 513, 1025))
COMPARED_SIZES = (257, 1025)  # the largest size of the paper, and the largest of the scan
COMPARED_PS = (P_C, 0.463, 0.4635, 0.464, 0.4645)
LABELS = {
    "p_c": "p_c",
    "inverse_nu": "1/nu (dU/dp)",
    "inverse_nu_collapse": "1/nu (collapse)",
    "beta_over_nu": "beta/nu",
    "gamma_over_nu": "gamma/nu",
    "d_f": "d_f",
    "z": "z",
}
# The published values, by the names in `LABELS`. `TRIADS` calls the threshold "p_c_crossing".
PAPER = {name.removesuffix("_crossing"): Estimate(value, error) for _, name, value, error in TRIADS}
# The exact exponents of ordinary percolation in two dimensions.
PERCOLATION = {
    "inverse_nu": 3 / 4,
    "inverse_nu_collapse": 3 / 4,
    "beta_over_nu": 5 / 48,
    "gamma_over_nu": 43 / 24,
    "d_f": 91 / 48,
}

# The key is a window of sizes, and the p at which it was analysed, or None for its own crossing.
Windows = dict[tuple[tuple[int, ...], float | None], Analysis]


def analyse_windows(sweep: triadyn.Sweep) -> Windows:
    """Analyse each window of sizes at its own crossing, and at the published p_c."""
    return {
        (sizes, at): triadyn.analyse(sweep, sizes=sizes, at=at or "crossing", wrapping=False)
        for at in (None, P_C)
        for sizes in SIZE_WINDOWS
    }


def exponent_table(windows: Windows) -> pd.DataFrame:
    """Tabulate each window's estimates, above those of the paper and of ordinary percolation."""
    rows: list[list[object]] = []
    for (sizes, at), analysis in windows.items():
        estimates = analysis.statistical
        if at is not None:
            # p_c was not measured, and a collapse means nothing where the curves do not cross.
            estimates |= {"p_c": None, "inverse_nu_collapse": None}
        where = "their crossing" if at is None else at
        label = f"L = {sizes[0]} to {sizes[-1]}, at {where}"
        rows.append([label, *(estimates[name] for name in LABELS)])
    published = [f"{PAPER[name].value:g} ± {PAPER[name].error:g}" for name in LABELS]
    rows.append(["published", *published])
    rows.append(["ordinary percolation", *(PERCOLATION.get(name) for name in LABELS)])
    return pd.DataFrame(rows, columns=["", *LABELS.values()])


def binder_changes(points: pd.DataFrame) -> pd.DataFrame:
    """Tabulate how U changes with the size at a fixed p. It rises only below the threshold."""
    binders = points.set_index(["size", "p"])[["binder", "binder_error"]]
    small, large = COMPARED_SIZES
    rows = []
    for p in COMPARED_PS:
        before, after = Estimate(*binders.loc[small, p]), Estimate(*binders.loc[large, p])
        rows.append((p, difference(after, before), round(deviation(after, before), 1)))
    return pd.DataFrame(rows, columns=["p", f"U at L = {large} minus U at L = {small}", "errors"])


def doubling_crossings(analysis: Analysis) -> pd.DataFrame:
    """Tabulate where the cumulant of each size crosses that of about twice the size."""
    pairs = analysis.tables["crossings"]
    doublings = pairs[(pairs["large"] / pairs["small"]).between(1.95, 2.05)]
    rows: list[tuple[object, ...]] = []
    for pair in doublings.itertuples():
        sizes = f"{pair.small} and {pair.large}"
        if pd.isna(pair.p_c):
            rows.append((sizes, "none in this range", None))
        else:
            crossing = Estimate(pair.p_c, pair.p_c_error)
            rows.append((sizes, crossing, Estimate(pair.binder, pair.binder_error)))
    return pd.DataFrame(rows, columns=["sizes", "crossing", "U there"])


def differences(all_sizes: Analysis, windows: Windows) -> dict[str, Estimate]:
    """Return, by label, differences that are zero if a hypothesis holds.

    The hypotheses are that the published p_c is the threshold, that the crossings have settled,
    that the largest sizes give the paper's values or those of ordinary percolation, and that they
    obey hyperscaling. One that the data cannot give, as when two sizes do not cross, is left out.
    """
    binders = all_sizes.tables["points"].set_index(["size", "p"])[["binder", "binder_error"]]
    crossings = all_sizes.tables["crossings"].set_index(["small", "large"])[["p_c", "p_c_error"]]
    found = {
        "U at p = 0.4625: L = 1025 minus L = 257": difference(
            Estimate(*binders.loc[1025, P_C]), Estimate(*binders.loc[257, P_C])
        ),
        "crossing of 513 and 1025, minus that of 129 and 257": difference(
            Estimate(*crossings.loc[513, 1025]), Estimate(*crossings.loc[129, 257])
        ),
    }
    largest = windows[SIZE_WINDOWS[-1], None]
    for name, label in LABELS.items():
        ours = largest.statistical[name]
        if ours is None:
            continue
        found[f"{label} minus the published"] = difference(ours, PAPER[name])
        if name in PERCOLATION:
            found[f"{label} minus percolation's"] = difference(ours, Estimate(PERCOLATION[name], 0))
    hyperscaling = largest.tables["relations"].iloc[0]
    found["2 beta/nu + gamma/nu - 2"] = Estimate(hyperscaling["residual"], hyperscaling["error"])
    return {label: each for label, each in found.items() if math.isfinite(each.value)}
