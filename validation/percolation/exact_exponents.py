"""The estimates of `triadyn.analyse` from many runs, beside values that are known exactly.

Ordinary bond percolation on the square torus shows the bias that finite sizes leave in each
estimate. The runs of `validation.synthetic` have no such bias, so many independent sets of them
show whether the statistical errors are right.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import triadyn
from triadyn import Analysis, Estimate
from validation.study import Study, panels
from validation.synthetic import TRUTH, synthetic_runs
from validation.uncertainty import deviation

EXACT = {
    "p_c": 1 / 2,
    "nu": 4 / 3,
    "inverse_nu_collapse": 3 / 4,
    "beta_over_nu": 5 / 48,
    "gamma_over_nu": 43 / 24,
    "gamma_over_nu_m2": 43 / 24,
    "tau": 187 / 91,
    "d_f": 91 / 48,
}
# The sweep visits the threshold, and these distances from it on either side.
_OFFSETS = (0.0025, 0.005, 0.01, 0.015, 0.02, 0.03, 0.045)


def run(study: Study) -> None:
    """Make the sweeps and the synthetic runs, and save the results."""
    if study.quick:
        analysis = bond_percolation(study.work, sizes=[8, 16, 32], runs=100)
    else:
        analysis = bond_percolation(study.work, sizes=[16, 32, 64, 128, 256], runs=3000)
    study.save_table("exponents", comparison(analysis))
    study.save_table("fits", analysis.tables["fits"])
    if study.quick:
        study.save_table("coverage", coverage(datasets=2, resamples=50))
        return
    study.save_table("by_size", _by_size(study.work, sizes=[64, 128, 256, 512, 1024], runs=1000))
    study.save_figure("percolation", _draw_fits(analysis))
    study.save_table("coverage", coverage(datasets=200, resamples=200))


def bond_percolation(work: Path, sizes: Sequence[int], runs: int) -> Analysis:
    """Sweep bond percolation through its threshold, and analyse the runs."""
    positive = [0.5, *(0.5 + side * offset for offset in _OFFSETS for side in (-1, 1))]
    return triadyn.analyse(_sweep(work / "scan", sizes, positive, runs), over="positive")


def _sweep(out: Path, sizes: Sequence[int], positive: list[float], runs: int) -> triadyn.Sweep:
    """Sample bond percolation, in which a bond is empty with each probability in `positive`.

    The square lattice has no triangle, so at k = 3 a random start is already frozen, whatever p is.
    Its negative links are the occupied bonds.
    """
    return triadyn.sweep(
        "square", size=sizes, k=3, p=0.5, positive=positive, runs=runs, rng=1, out=out
    )


def comparison(analysis: Analysis) -> pd.DataFrame:
    """Compare each estimate with its exact value, in units of its stated error."""
    has_whole_error = analysis.tables["fits"].set_index("name")["whole_error"].notna()
    rows = []
    for name, exact in EXACT.items():
        ours = analysis.estimates[name]
        errors_off = round(deviation(ours, Estimate(exact, 0)), 1) if ours else np.nan
        kind = "whole" if has_whole_error[name] else "statistical"
        rows.append((name, exact, ours, kind, errors_off))
    return pd.DataFrame(rows, columns=["quantity", "exact", "ours", "error", "off by (errors)"])


def _by_size(work: Path, sizes: Sequence[int], runs: int) -> pd.DataFrame:
    """Tabulate tau and d_f at the threshold, for each size.

    Both are fitted at a single size, so their finite-size bias shows only as that size grows. The
    corrections are largest for small clusters and radii, so each is also fitted over the upper half
    of its window alone.
    """
    sweep = _sweep(work / "critical", sizes, [0.5], runs)
    rows = []
    for size in sizes:
        analysis = triadyn.analyse(sweep, over="positive", at=0.5, sizes=[size])
        row: dict[str, object] = {"L": size}
        for name, kind in (("tau", "clusters"), ("d_f", "disc")):
            window = analysis.tables["profiles"].query(f"kind == {kind!r} and fitted")
            upper_half = window[(len(window) - 1) // 2 :]
            slope = np.polyfit(np.log(upper_half["x"]), np.log(upper_half["value"]), 1)[0]
            row[name] = analysis.estimates[name]
            row[f"{name}, upper half of the window"] = abs(slope)
        rows.append(row)
    return pd.DataFrame(rows)


def coverage(datasets: int, resamples: int) -> pd.DataFrame:
    """Measure how often an estimate from synthetic runs lies within one error of the truth.

    These runs have no corrections to scaling, so they test the statistical errors alone, with the
    threshold at the crossing. If those are right, the truth is covered in 68% of the data sets, and
    the deviations, in standard errors (SE), have a mean of 0 and a spread of 1.
    """
    truth = TRUTH | {"inverse_nu_collapse": TRUTH["inverse_nu"], "nu": 1 / TRUTH["inverse_nu"]}
    deviations: dict[str, list[float]] = {name: [] for name in truth}
    for seed in range(datasets):
        analysis = triadyn.analyse(
            synthetic_runs(seed), at="crossing", resamples=resamples, rng=seed
        )
        for name, value in truth.items():
            found = analysis.statistical[name]
            deviations[name].append(deviation(found, Estimate(value, 0)) if found else np.nan)
    rows = [
        (name, datasets, np.mean(np.abs(z) <= 1), np.nanmean(z), np.nanstd(z))
        for name, z in deviations.items()
    ]
    columns = ["quantity", "data sets", "covered", "bias (SE)", "spread (SE)"]
    return pd.DataFrame(rows, columns=columns)


def _draw_fits(analysis: Analysis) -> Figure:
    figure, axes = panels(3, 2)
    exact = EXACT | {"inverse_nu": 1 / EXACT["nu"]}
    names = "wrapping", "inverse_nu", "beta_over_nu", "gamma_over_nu", "tau", "d_f"
    for ax, name in zip(axes, names, strict=True):
        triadyn.plot_analysis(analysis, name, published=exact, ax=ax)
    return figure
