"""Each claim of the paper beside our result, with a verdict.

A number is reproduced if ours lies within `TOLERANCE` combined standard errors of it.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from triadyn import Analysis, Estimate
from validation.paper.data import P_C, SQUARE_P_C, Data
from validation.uncertainty import deviation

TOLERANCE = 2
_SYMMETRY_LEVEL = 0.01  # the significance level of the chi-squared test in `_time_is_symmetric`
_BOX_WINDOWS = ((1, 4), (1, 8), (4, 16), (16, 128))  # ranges of the box size r


class Published(NamedTuple):
    """A number from the paper. It is listed once for each way in which we estimate it."""

    label: str
    name: str  # of our estimate, in `Analysis.statistical`
    value: float
    error: float


class Statement(NamedTuple):
    """A claim that is not a number, and what our data say about it."""

    claim: str
    evidence: str
    is_reproduced: bool


# The published numbers for triads on the triangular lattice, and for tetrads on the square one.
TRIADS = (
    Published("p_c", "p_c_crossing", 0.4625, 0.0005),
    Published("1/nu, quintic", "inverse_nu_polynomial", 0.64, 0.07),
    Published("1/nu, smooth curve", "inverse_nu", 0.64, 0.07),
    Published("1/nu, collapse", "inverse_nu_collapse", 0.64, 0.07),
    Published("beta/nu", "beta_over_nu", 0.297, 0.003),
    Published("gamma/nu, from chi", "gamma_over_nu", 1.28, 0.03),
    Published("gamma/nu, from M2", "gamma_over_nu_m2", 1.28, 0.02),
    Published(
        "gamma/nu, from M2 without the largest cluster", "gamma_over_nu_m2_finite", 1.28, 0.02
    ),
    Published("nu", "nu", 1.6, 0.2),
    Published("beta", "beta", 0.46, 0.05),
    Published("gamma", "gamma", 2.0, 0.3),
    Published("tau, from beta and gamma", "tau_from_scaling", 2.19, 0.01),
    Published("tau, from n_s", "tau", 2.19, 0.01),
    Published("sigma, from beta and gamma", "sigma_from_scaling", 0.41, 0.06),
    Published("sigma, from the collapse", "sigma", 0.41, 0.06),
    Published("d_f, from beta/nu", "d_f_from_scaling", 1.703, 0.003),
    Published("d_f, from boxes", "d_f_boxes", 1.703, 0.003),
    Published("d_f, of the largest cluster", "d_f", 1.703, 0.003),
    Published("z at p_c", "z", 2.36, 0.01),
)
TETRADS = (
    Published("square: beta/nu", "beta_over_nu", 1.05, 0.02),
    Published("square: d_f, from boxes", "d_f_boxes", 1.76, 0.02),
    Published("square: z", "z", 2.35, 0.01),
)
Z_AT_ONE_THIRD = Estimate(2.24, 0.01)  # the published z of the triads at p = 1/3


def values_by_name(published: Iterable[Published]) -> dict[str, float]:
    """Return published values in the form that `triadyn.plot_analysis` takes."""
    return {number.name: number.value for number in published}


def numbers(data: Data) -> pd.DataFrame:
    """Tabulate each published number beside ours, with the quality of our fit."""
    fit = _time_fit(data.triads, 1 / 3)
    z_at_one_third = _number_row(
        "z at p = 1/3",
        Z_AT_ONE_THIRD,
        Estimate(fit["z"], fit["z_error"]),
        fit["power_chi2_per_dof"],
        fit["z_drift"],
    )
    return pd.DataFrame(
        [*_number_rows(TRIADS, data.triads), z_at_one_third, *_number_rows(TETRADS, data.tetrads)]
    )


def _number_rows(published: Iterable[Published], analysis: Analysis) -> list[dict[str, Any]]:
    fits = analysis.tables["fits"].set_index("name")
    return [
        _number_row(
            label,
            Estimate(value, error),
            analysis.statistical[name],
            fits.loc[name, "chi2_per_dof"],
            fits.loc[name, "drift"],
        )
        for label, name, value, error in published
    ]


def _number_row(
    label: str, published: Estimate, ours: Estimate | None, chi2_per_dof: float, drift: float
) -> dict[str, Any]:
    if ours is None:
        verdict = "undefined"
    else:
        errors_off = deviation(ours, published)
        verdict = f"{_verdict(abs(errors_off) <= TOLERANCE)} ({errors_off:+.1f} errors)"
    return {
        "quantity": label,
        "published": f"{published.value:g} ± {published.error:g}",
        "ours": ours,
        "chi2/dof": float(f"{chi2_per_dof:.2g}"),
        "drift": float(f"{drift:.2g}"),
        "verdict": verdict,
    }


def _verdict(is_reproduced: bool) -> str:
    return "reproduced" if is_reproduced else "not reproduced"


def statements(data: Data) -> pd.DataFrame:
    """Tabulate the claims about the freezing time and about the scaling relations."""
    triads, tetrads = data.triads, data.tetrads
    hyperscaling = "2 beta/nu + gamma/nu = d"
    found = [
        _time_growth("T is a power of L at p = 1/3", triads, 1 / 3, "power"),
        _time_growth("T is a power of L at p = 0.4625", triads, P_C, "power"),
        _time_growth("T is logarithmic at p = 3/4", triads, 0.75, "logarithm"),
        _time_growth("T is logarithmic at p = 1", triads, 1, "logarithm"),
        _time_growth("square: T is a power of L at p = 1/2", tetrads, SQUARE_P_C, "power"),
        _time_growth("square: T is logarithmic at p = 1", tetrads, 1, "logarithm"),
        _time_spread_peaks("sigma_T / T peaks near p_c", triads, P_C),
        _time_spread_peaks("square: sigma_T / T peaks near p_c", tetrads, SQUARE_P_C),
        _time_is_symmetric("square: T is symmetric about p = 1/2", tetrads),
        _relation(hyperscaling, "at p = 0.4625", triads),
        _relation(hyperscaling, "at our crossing", data.triads_at_our_p_c),
        _relation("d_f = d - beta/nu", "at p = 0.4625", triads),
        _relation("tau = 2 + beta/(beta + gamma)", "at p = 0.4625", triads),
        _relation("sigma = 1/(beta + gamma)", "at p = 0.4625", triads),
        _relation("d_f from boxes = d - beta/nu", "on the square lattice", tetrads, holds=False),
    ]
    rows = [(claim, evidence, _verdict(is_reproduced)) for claim, evidence, is_reproduced in found]
    return pd.DataFrame(rows, columns=["claim", "evidence", "verdict"])


def _time_fit(analysis: Analysis, p: float) -> pd.Series:
    """Return the fits of the freezing time at this p, as a power of L and as its logarithm."""
    return analysis.tables["time_laws"].set_index("p").loc[p]


def _time_growth(claim: str, analysis: Analysis, p: float, growth: str) -> Statement:
    """Test whether the data prefer the claimed growth of the freezing time with L."""
    fit = _time_fit(analysis, p)
    power, logarithm = fit["power_chi2_per_dof"], fit["log_chi2_per_dof"]
    evidence = f"chi2/dof: power {power:.3g}, logarithm {logarithm:.3g}"
    return Statement(claim, evidence, fit["prefers"] == growth)


def _time_spread_peaks(claim: str, analysis: Analysis, p_c: float) -> Statement:
    """Test whether sigma_T / T at the largest size is higher at p_c than at both ends of p."""
    points = analysis.tables["points"]
    points = points[points["size"] == points["size"].max()].set_index("p")
    lowest_p, highest_p = points.index[0], points.index[-1]
    left, centre, right = (
        Estimate(*points.loc[p, ["time_spread", "time_spread_error"]])
        for p in (lowest_p, p_c, highest_p)
    )
    evidence = f"{left} at p = {lowest_p:.3g}, {centre} at p = {p_c}, {right} at p = {highest_p:g}"
    is_peak = min(deviation(centre, left), deviation(centre, right)) > TOLERANCE
    return Statement(claim, evidence, is_peak)


def _time_is_symmetric(claim: str, analysis: Analysis) -> Statement:
    """Test whether the freezing time is the same at p and at 1 - p, by chi-squared over pairs."""
    points = analysis.tables["points"]
    points = points.assign(offset=(points["p"] - 0.5).round(9))  # rounded, so that pairs match
    mirrored = points.assign(offset=-points["offset"])
    # The merge gives the suffix _x to the columns at p, and _y to those at 1 - p.
    pairs = points[points["offset"] > 0].merge(mirrored, on=["size", "offset"])
    errors = np.hypot(pairs["time_error_x"], pairs["time_error_y"])
    deviations = (pairs["time_x"] - pairs["time_y"]) / errors
    chi2 = deviations @ deviations
    evidence = f"chi2 {chi2:.1f} over {len(pairs)} pairs"
    return Statement(claim, evidence, stats.chi2.sf(chi2, len(pairs)) > _SYMMETRY_LEVEL)


def _relation(relation: str, where: str, analysis: Analysis, *, holds: bool = True) -> Statement:
    """Test the claim that a relation between exponents holds, or that it fails."""
    claim = f"{relation} {'holds' if holds else 'fails'} {where}"
    found = analysis.tables["relations"].set_index("relation").loc[relation]
    residual, error = found["residual"], found["error"]
    if np.isnan(residual):
        return Statement(claim, "undefined", False)
    is_met = abs(residual) <= TOLERANCE * error
    return Statement(claim, f"residual {Estimate(residual, error)}", is_met == holds)


def box_counting(data: Data) -> pd.DataFrame:
    """Compare the log-log slope of the box masses with that of r (r + 1).

    By translation symmetry, the mean mass in a randomly placed box of size r is proportional to
    r (r + 1) for any pattern. If the slopes agree, box counting has measured no fractal dimension.
    """
    rows = []
    for lattice, analysis in (("triangular", data.triads), ("square", data.tetrads)):
        boxes = analysis.tables["profiles"].query("kind == 'box'")
        for low, high in _BOX_WINDOWS:
            r, mass = boxes[boxes["x"].between(low, high)][["x", "value"]].to_numpy().T
            slopes = [np.polyfit(np.log(r), np.log(y), 1)[0] for y in (mass, r * (r + 1))]
            rows.append((lattice, f"{r[0]:g} to {r[-1]:g}", *slopes))
    return pd.DataFrame(rows, columns=["lattice", "r", "slope of the box mass", "slope of r(r+1)"])


def square_slopes(data: Data) -> pd.DataFrame:
    """Tabulate the square lattice's beta/nu between each size and its double."""
    p_inf = data.tetrads.tables["at_p_c"].query("quantity == 'p_inf'").set_index("size")
    rows = []
    for size in p_inf.index:
        if 2 * size not in p_inf.index:
            continue
        small, large = p_inf.loc[size], p_inf.loc[2 * size]
        slope = np.log2(small["value"] / large["value"])
        relative_error = np.hypot(small["error"] / small["value"], large["error"] / large["value"])
        rows.append((f"{size} to {2 * size}", Estimate(slope, relative_error / np.log(2))))
    return pd.DataFrame(rows, columns=["L", "local beta/nu"])
