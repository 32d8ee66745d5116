"""Calibration of `analyse` where the answer is known: bond percolation, and synthetic data."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import triadyn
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
_OFFSETS = (0.0025, 0.005, 0.01, 0.015, 0.02, 0.03, 0.045)


def bond_percolation(work: Path, sizes: Sequence[int], runs: int) -> triadyn.Analysis:
    """Over `positive`, the share of links that are not occupied."""
    shares = [0.5, *(0.5 + side * offset for offset in _OFFSETS for side in (-1, 1))]
    return triadyn.analyse(_starts(work / "scan", sizes, shares, runs), over="positive")


def _starts(out: Path, sizes: Sequence[int], shares: list[float], runs: int) -> triadyn.Sweep:
    """The square lattice has no triangle, so at k = 3 a random start is final, whatever p.

    Its negative links are ordinary bond percolation.
    """
    return triadyn.sweep(
        "square", size=sizes, k=3, p=0.5, positive=shares, runs=runs, rng=1, out=out
    )


def verdicts(analysis: triadyn.Analysis) -> pd.DataFrame:
    """A correction that falls like 1/L leaves a bias of about three times the drift."""
    fits, rows = analysis.tables["fits"].set_index("name"), []
    for name, exact in EXACT.items():
        ours, drift = analysis.estimates[name], fits.loc[name, "drift"]
        miss = (
            abs(ours.value - exact) / (3 * (ours.error or 0) + 3 * abs(drift)) if ours else np.nan
        )
        verdict = "recovered" if miss <= 1 else "missed" if ours else "undefined"
        sigmas = round(deviation(ours, triadyn.Estimate(exact, 0)), 1) if ours else np.nan
        rows.append((name, exact, ours, drift, sigmas, verdict))
    return pd.DataFrame(
        rows, columns=["quantity", "exact", "ours", "drift", "off by (errors)", "verdict"]
    )


def by_size(work: Path) -> pd.DataFrame:
    """tau and d_f come from a single size, so their finite-size drift shows as that size grows."""
    sizes = [64, 128, 256, 512, 1024]
    stored = _starts(work / "critical", sizes, [0.5], 1000)
    rows = []
    for size in sizes:
        analysis = triadyn.analyse(stored, over="positive", at=0.5, sizes=[size])
        row: dict[str, object] = {"L": size}
        for name, kind in (("tau", "clusters"), ("d_f", "disc")):
            fitted = analysis.tables["profiles"].query(f"kind == {kind!r} and fitted")
            upper = np.log(fitted[["x", "value"]][(len(fitted) - 1) // 2 :])
            row[name] = analysis.estimates[name]
            row[f"{name}, upper half of the window"] = abs(
                np.polyfit(upper["x"], upper["value"], 1)[0]
            )
        rows.append(row)
    return pd.DataFrame(rows)


def coverage(datasets: int, resamples: int) -> pd.DataFrame:
    """How often one standard error covers the truth."""
    truth = TRUTH | {"inverse_nu_collapse": TRUTH["inverse_nu"], "nu": 1 / TRUTH["inverse_nu"]}
    scores: dict[str, list[float]] = {name: [] for name in truth}
    for seed in range(datasets):
        analysis = triadyn.analyse(synthetic_runs(seed), resamples=resamples, rng=seed)
        for name, value in truth.items():
            found = analysis.estimates[name]
            scores[name].append(deviation(found, triadyn.Estimate(value, 0)) if found else np.nan)
    rows = [
        (name, datasets, np.mean(np.abs(z) <= 1), np.nanmean(z), np.nanstd(z))
        for name, z in scores.items()
    ]
    return pd.DataFrame(
        rows, columns=["quantity", "data sets", "covered", "mean error (SE)", "spread (SE)"]
    )


def run(study: Study) -> None:
    sizes, runs = ([8, 16, 32], 100) if study.quick else ([16, 32, 64, 128, 256], 3000)
    analysis = bond_percolation(study.work, sizes, runs)
    study.save_table("exponents", verdicts(analysis))
    study.save_table("fits", analysis.tables["fits"])
    if not study.quick:
        study.save_table("by_size", by_size(study.work))
        figure, axes = panels(3, 2)
        names = "binder", "inverse_nu", "beta_over_nu", "gamma_over_nu", "tau", "d_f"
        for ax, name in zip(axes, names, strict=True):
            triadyn.plot_analysis(analysis, name, published=EXACT | {"inverse_nu": 0.75}, ax=ax)
        study.save_figure("percolation", figure)
    study.save_table("coverage", coverage(*((2, 50) if study.quick else (200, 200))))
