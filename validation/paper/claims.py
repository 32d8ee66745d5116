"""Each published claim beside our result, with a verdict by one rule."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from triadyn import Analysis, Estimate
from validation.paper.data import P_C, Data
from validation.uncertainty import deviation

TOLERANCE = 2  # combined standard errors

# The label, the name of our estimate, and the published value with its error.
TRIADS = (
    ("p_c", "p_c_crossing", 0.4625, 0.0005),
    ("1/nu, quintic", "inverse_nu_polynomial", 0.64, 0.07),
    ("1/nu, smooth curve", "inverse_nu", 0.64, 0.07),
    ("1/nu, collapse", "inverse_nu_collapse", 0.64, 0.07),
    ("beta/nu", "beta_over_nu", 0.297, 0.003),
    ("gamma/nu, from chi", "gamma_over_nu", 1.28, 0.03),
    ("gamma/nu, from M2", "gamma_over_nu_m2", 1.28, 0.02),
    ("gamma/nu, from M2 less the largest cluster", "gamma_over_nu_m2_finite", 1.28, 0.02),
    ("nu", "nu", 1.6, 0.2),
    ("beta", "beta", 0.46, 0.05),
    ("gamma", "gamma", 2.0, 0.3),
    ("tau, from beta and gamma", "tau_from_scaling", 2.19, 0.01),
    ("tau, from n_s", "tau", 2.19, 0.01),
    ("sigma, from beta and gamma", "sigma_from_scaling", 0.41, 0.06),
    ("sigma, from the collapse", "sigma", 0.41, 0.06),
    ("d_f, from beta/nu", "d_f_from_scaling", 1.703, 0.003),
    ("d_f, from boxes", "d_f_boxes", 1.703, 0.003),
    ("d_f, of the largest cluster", "d_f", 1.703, 0.003),
    ("z at p_c", "z", 2.36, 0.01),
)
TETRADS = (
    ("square: beta/nu", "beta_over_nu", 1.05, 0.02),
    ("square: d_f, from boxes", "d_f_boxes", 1.76, 0.02),
    ("square: z", "z", 2.35, 0.01),
)
Z_AT_ONE_THIRD = Estimate(2.24, 0.01)


def published(claims: tuple[tuple[str, str, float, float], ...]) -> dict[str, float]:
    return {name: value for _, name, value, _ in claims}


def numbers(data: Data) -> pd.DataFrame:
    rows = []
    for analysis, claims in ((data.triads, TRIADS), (data.tetrads, TETRADS)):
        fits = analysis.tables["fits"].set_index("name")
        for label, name, value, error in claims:
            quality = fits.loc[name, "chi2_per_dof"], fits.loc[name, "drift"]
            rows.append(_row(label, Estimate(value, error), analysis.estimates[name], *quality))
    law = _time_law(data.triads, 1 / 3)
    ours = Estimate(law["z"], law["z_error"])
    rows.insert(
        len(TRIADS),
        _row("z at p = 1/3", Z_AT_ONE_THIRD, ours, law["power_chi2_per_dof"], law["z_drift"]),
    )
    return pd.DataFrame(
        rows, columns=["quantity", "published", "ours", "chi2/dof", "drift", "verdict"]
    )


def statements(data: Data) -> pd.DataFrame:
    rows = []
    for label, analysis, p, law in (
        ("T is a power of L at p = 1/3", data.triads, 1 / 3, "power"),
        ("T is a power of L at p_c", data.triads, P_C, "power"),
        ("T is logarithmic at p = 3/4", data.triads, 0.75, "logarithm"),
        ("T is logarithmic at p = 1", data.triads, 1, "logarithm"),
        ("square: T is a power of L at p = 1/2", data.tetrads, 0.5, "power"),
        ("square: T is logarithmic at p = 1", data.tetrads, 1, "logarithm"),
    ):
        found = _time_law(analysis, p)
        power, logarithm = found["power_chi2_per_dof"], found["log_chi2_per_dof"]
        evidence = f"chi2/dof: power {power:.3g}, logarithm {logarithm:.3g}"
        rows.append((label, evidence, found["prefers"] == law))
    rows += [
        _peak("", data.triads, P_C),
        _peak("square: ", data.tetrads, 0.5),
        _symmetry(data.tetrads),
    ]
    for label, analysis, relation, holds in (
        ("at p = 0.4625", data.triads, "2 beta/nu + gamma/nu = d", True),
        ("at our p_c", data.free, "2 beta/nu + gamma/nu = d", True),
        ("at p = 0.4625", data.triads, "d_f = d - beta/nu", True),
        ("at p = 0.4625", data.triads, "tau = 2 + beta/(beta + gamma)", True),
        ("at p = 0.4625", data.triads, "sigma = 1/(beta + gamma)", True),
        ("on the square lattice", data.tetrads, "d_f from boxes = d - beta/nu", False),
    ):
        found = analysis.tables["relations"].set_index("relation").loc[relation]
        claim = f"{relation} {'holds' if holds else 'fails'} {label}"
        if np.isnan(found["residual"]):
            rows.append((claim, "undefined", False))
        else:
            met = abs(found["residual"]) <= TOLERANCE * found["error"]
            rows.append(
                (claim, f"residual {Estimate(found['residual'], found['error'])}", met == holds)
            )
    table = pd.DataFrame(rows, columns=["claim", "evidence", "verdict"])
    return table.assign(verdict=np.where(table["verdict"], "reproduced", "not reproduced"))


def box_counting(data: Data) -> pd.DataFrame:
    """The slope of the box masses beside that of r (r + 1), which any uniform pattern gives."""
    rows = []
    for lattice, analysis in (("triangular", data.triads), ("square", data.tetrads)):
        boxes = analysis.tables["profiles"].query("kind == 'box'")
        for low, high in ((1, 4), (1, 8), (4, 16), (16, 128)):
            r, mass = boxes[boxes["x"].between(low, high)][["x", "value"]].to_numpy().T
            slopes = [np.polyfit(np.log(r), np.log(y), 1)[0] for y in (mass, r * (r + 1))]
            rows.append((lattice, f"{r[0]:g} to {r[-1]:g}", *slopes))
    return pd.DataFrame(rows, columns=["lattice", "r", "slope of the box mass", "slope of r(r+1)"])


def square_slopes(data: Data) -> pd.DataFrame:
    """beta/nu between each size and its double."""
    points = data.tetrads.tables["at_p_c"].query("quantity == 'p_inf'").set_index("size")
    rows = []
    for size in points.index[(2 * points.index).isin(points.index)]:
        pair = points.loc[[size, 2 * size]]
        slope = np.log2(pair["value"].iloc[0] / pair["value"].iloc[1])
        rows.append(
            (
                f"{size} to {2 * size}",
                Estimate(slope, np.hypot(*pair["error"] / pair["value"]) / np.log(2)),
            )
        )
    return pd.DataFrame(rows, columns=["L", "local beta/nu"])


def _row(label: str, claimed: Estimate, ours: Estimate | None, *quality: float) -> tuple[Any, ...]:
    verdict = "undefined"
    if ours:
        off = deviation(ours, claimed)
        verdict = (
            f"{'reproduced' if abs(off) <= TOLERANCE else 'not reproduced'} ({off:+.1f} errors)"
        )
    return (
        label,
        f"{claimed.value:g} ± {claimed.error:g}",
        ours,
        *(float(f"{x:.2g}") for x in quality),
        verdict,
    )


def _time_law(analysis: Analysis, p: float) -> pd.Series:
    return analysis.tables["time_laws"].set_index("p").loc[p]


def _peak(prefix: str, analysis: Analysis, p_c: float) -> tuple[str, str, bool]:
    """Whether sigma_T / T at the largest size is higher at p_c than at both ends of the range."""
    points = analysis.tables["points"]
    points = points[points["size"] == points["size"].max()].set_index("p")
    low, centre, high = (
        Estimate(*points.loc[p, ["time_spread", "time_spread_error"]])
        for p in (points.index[0], p_c, points.index[-1])
    )
    evidence = (
        f"{low} at p = {points.index[0]:.3g}, {centre} at p_c, {high} at p = {points.index[-1]:g}"
    )
    is_peak = min(deviation(centre, low), deviation(centre, high)) > TOLERANCE
    return f"{prefix}sigma_T / T peaks near p_c", evidence, is_peak


def _symmetry(analysis: Analysis) -> tuple[str, str, bool]:
    points = analysis.tables["points"]
    points = points.assign(offset=(points["p"] - 0.5).round(9))
    pairs = points[points["offset"] > 0].merge(
        points.assign(offset=-points["offset"]), on=["size", "offset"]
    )
    z = (pairs["time_x"] - pairs["time_y"]) / np.hypot(pairs["time_error_x"], pairs["time_error_y"])
    evidence = f"chi2 {z @ z:.1f} over {len(z)} pairs"
    return (
        "square: T is symmetric about p = 1/2",
        evidence,
        bool(stats.chi2.sf(z @ z, len(z)) > 0.01),
    )
