"""Complete and diluted graphs: the stationary state, freezing times, and where runs freeze."""

import math
from typing import Any

import numpy as np
import pandas as pd

import triadyn
from refimpl.theory.mean_field import stationary_negative_fraction
from validation.study import Study, panels


def stationary_share(k: int, p: float) -> float:
    """Of positive links, on a large graph."""
    return 1 - stationary_negative_fraction(k, p)


def run(study: Study) -> None:
    _stationary(study)
    _freezing_times(study)
    _plane(study)


def _stationary(study: Study) -> None:
    nodes, ps = (
        (30, [0.2, 0.8]) if study.quick else (200, [0, 0.1, 0.2, 0.3, 0.4, 0.45, 0.55, 0.6, 0.8, 1])
    )
    figure, axes = panels(3)
    rows = []
    for k, ax in zip((3, 4, 5), axes, strict=True):
        for p in ps:
            times = range(60, 101, 10)
            result = triadyn.simulate(
                "complete", size=nodes, k=k, p=p, runs=8, rng=k, times=times, max_time=100
            )
            assert result.series is not None
            shares = result.series.groupby("run")["positive_fraction"].mean()
            rows.append((k, p, shares.mean(), shares.sem(), stationary_share(k, p)))
        _, p_values, measured, error, _ = np.transpose(rows[-len(ps) :])
        for part, label in (
            (np.linspace(0, 0.4999, 200), "formula"),
            (np.array([0.5001, 1]), None),
        ):
            ax.plot(part, [stationary_share(k, p) for p in part], color="C0", label=label)
        ax.errorbar(
            p_values, measured, error, fmt="ko", ms=4, label=f"N = {nodes}, times 60 to 100"
        )
        ax.set(xlabel="$p$", ylabel="share of positive links", title=f"k = {k}", ylim=(-0.04, 1.04))
        ax.legend(loc="lower right")
    table = pd.DataFrame(rows, columns=["k", "p", "measured", "error", "formula"])
    study.save_table("stationary", table)
    gaps = table.assign(gap=(table["measured"] - table["formula"]).abs())
    study.save_table("largest_gaps", gaps.loc[gaps.groupby("k")["gap"].idxmax()])
    study.save_figure("stationary", figure)


def _freezing_times(study: Study) -> None:
    regimes = {
        0.3: ([4, 5, 6, 7, 8, 9, 10], "$N^2$", "linear", "log"),
        0.5: ([8, 12, 16, 24, 32, 48, 64, 96], "$N$", "log", "log"),
        0.75: ([8, 16, 32, 64, 128, 256, 512], "$N$", "log", "linear"),
    }
    figure, axes = panels(3)
    rows = []
    for ax, (p, (sizes, label, x_scale, y_scale)) in zip(axes, regimes.items(), strict=True):
        for size in (sizes := sizes[:3] if study.quick else sizes):
            runs = 20 if study.quick else 200
            time = triadyn.simulate(
                "complete", size=size, p=p, runs=runs, rng=1, max_time=math.inf
            ).time
            assert time
            rows.append((p, size, time.value, time.error or 0))
        _, nodes, mean, error = np.transpose(rows[-len(sizes) :])
        ax.errorbar(
            nodes**2 if p < 0.5 else nodes, mean, error, fmt="ko-", ms=4, lw=0.8, label="measured"
        )
        if p == 0.5:
            slope = np.polyfit(np.log(nodes[-4:]), np.log(mean[-4:]), 1)[0]
            ax.plot(
                nodes,
                mean[-1] * (nodes / nodes[-1]) ** slope,
                label=f"slope of the last four: {slope:.2f}",
            )
        ax.set(xlabel=label, ylabel="$T$", xscale=x_scale, yscale=y_scale, title=f"k = 3, p = {p}")
        ax.legend()
    study.save_table("freezing_times", pd.DataFrame(rows, columns=["p", "nodes", "time", "error"]))
    study.save_figure("freezing_times", figure)


def _plane(study: Study) -> None:
    steps, runs, limit = (3, 5, 20) if study.quick else (11, 30, 100)
    figure, axes = panels(2)
    rows = []
    for ax, (name, size, keeps) in zip(
        axes,
        (
            ("complete", 40, np.linspace(0.1, 0.6, steps)),
            ("triangular", 17, np.linspace(0.8, 1, steps)),
        ),
        strict=True,
    ):
        ps = np.linspace(0, 1, steps)
        options = {"size": size, "runs": runs, "rng": 1, "max_time": limit}
        frozen = [[_frozen_share(name, p, keep, options) for p in ps] for keep in keeps]
        rows += [
            (name, size, p, keep, frozen[i][j])
            for i, keep in enumerate(keeps)
            for j, p in enumerate(ps)
        ]
        mesh = ax.pcolormesh(ps, keeps, frozen, vmin=0, vmax=1)
        ax.set(xlabel="$p$", ylabel="$w$, the share of links kept", title=f"{name}, size {size}")
    figure.colorbar(mesh, ax=axes, label=f"share of {runs} runs frozen by time {limit}")
    study.save_table(
        "plane", pd.DataFrame(rows, columns=["topology", "size", "p", "keep", "frozen"])
    )
    study.save_figure("plane", figure)


def _frozen_share(name: str, p: float, keep: float, options: dict[str, Any]) -> float:
    return float(triadyn.simulate(name, p=p, keep=keep, **options).runs["frozen"].mean())
