"""Measure how the local rule behaves on complete and diluted graphs.

The study has three parts. Each writes a table and a figure under its name, which README.md in this
folder discusses.

- stationary: the positive fraction at which a large complete graph settles, beside the mean-field
  formula. largest_gaps.csv has the worst point for each k.
- freezing_times: the freezing time of the complete graph against its size. It should grow like
  exp(N^2) below p = 1/2, as a power of N at 1/2, and as log N above.
- plane: the fraction of runs that freeze within a time limit, in the plane of p and of the fraction
  of links that dilution keeps.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import triadyn
from refimpl.theory.mean_field import stationary_negative_fraction
from validation.study import Study, panels

_STATIONARY_TIMES = range(60, 101, 10)  # each run is averaged over these times
_STATIONARY_RUNS = 8
_FREEZING_SIZES = {  # by p
    0.3: [4, 5, 6, 7, 8, 9, 10],
    0.5: [8, 12, 16, 24, 32, 48, 64, 96],
    0.75: [8, 16, 32, 64, 128, 256, 512],
}
# For each diluted topology: its size, and the range of the fraction of links that are kept.
_DILUTED = {"complete": (40, (0.1, 0.6)), "triangular": (17, (0.8, 1))}


def run(study: Study) -> None:
    """Run the study and save its results."""
    if study.quick:
        _stationary(study, nodes=30, ps=[0.2, 0.8])
        _freezing_times(study, {p: sizes[:3] for p, sizes in _FREEZING_SIZES.items()}, runs=20)
        _plane(study, steps=3, runs=5, max_time=20)
    else:
        _stationary(study, nodes=200, ps=[0, 0.1, 0.2, 0.3, 0.4, 0.45, 0.55, 0.6, 0.8, 1])
        _freezing_times(study, _FREEZING_SIZES, runs=200)
        _plane(study, steps=11, runs=30, max_time=100)


def _stationary(study: Study, nodes: int, ps: Sequence[float]) -> None:
    """Measure the stationary positive fraction of a complete graph, for k = 3, 4 and 5."""
    rows = []
    for k in (3, 4, 5):
        for p in ps:
            result = triadyn.simulate(
                "complete",
                size=nodes,
                k=k,
                p=p,
                runs=_STATIONARY_RUNS,
                rng=k,
                times=_STATIONARY_TIMES,
                max_time=_STATIONARY_TIMES[-1],
            )
            assert result.series is not None
            by_run = result.series.groupby("run")["positive_fraction"].mean()
            rows.append((k, p, by_run.mean(), by_run.sem(), _mean_field_positive_fraction(k, p)))
    table = pd.DataFrame(rows, columns=["k", "p", "measured", "error", "formula"])
    study.save_table("stationary", table)
    gaps = table.assign(gap=(table["measured"] - table["formula"]).abs())
    study.save_table("largest_gaps", gaps.loc[gaps.groupby("k")["gap"].idxmax()])

    figure, axes = panels(3)
    for ax, (k, points) in zip(axes, table.groupby("k"), strict=True):
        _draw_stationary(points, k, nodes, ax)
    study.save_figure("stationary", figure)


def _mean_field_positive_fraction(k: int, p: float) -> float:
    return 1 - stationary_negative_fraction(k, p)


def _draw_stationary(points: pd.DataFrame, k: int, nodes: int, ax: Axes) -> None:
    # For even k the formula jumps at p = 1/2, so its two sides are drawn as separate lines.
    for ps, label in ((np.linspace(0, 0.4999, 200), "formula"), (np.array([0.5001, 1]), None)):
        ax.plot(ps, [_mean_field_positive_fraction(k, p) for p in ps], color="C0", label=label)
    label = f"N = {nodes}, times {_STATIONARY_TIMES[0]} to {_STATIONARY_TIMES[-1]}"
    ax.errorbar(points["p"], points["measured"], points["error"], fmt="ko", ms=4, label=label)
    ax.set(xlabel="$p$", ylabel="fraction of positive links", title=f"k = {k}", ylim=(-0.04, 1.04))
    ax.legend(loc="lower right")


def _freezing_times(study: Study, sizes_by_p: dict[float, list[int]], runs: int) -> None:
    """Measure the mean freezing time of complete graphs, with no time limit."""
    rows = []
    for p, sizes in sizes_by_p.items():
        for size in sizes:
            result = triadyn.simulate(
                "complete", size=size, p=p, runs=runs, rng=1, max_time=math.inf
            )
            assert result.time is not None
            rows.append((p, size, result.time.value, result.time.error or 0))
    table = pd.DataFrame(rows, columns=["p", "nodes", "time", "error"])
    study.save_table("freezing_times", table)

    figure, axes = panels(3)
    for ax, (p, points) in zip(axes, table.groupby("p"), strict=True):
        _draw_freezing_times(points, p, ax)
    study.save_figure("freezing_times", figure)


def _draw_freezing_times(points: pd.DataFrame, p: float, ax: Axes) -> None:
    """Draw the freezing time on axes that turn the growth expected at this p into a line."""
    nodes, time, error = points[["nodes", "time", "error"]].to_numpy().T
    x = nodes**2 if p < 0.5 else nodes
    ax.errorbar(x, time, error, fmt="ko-", ms=4, lw=0.8, label="measured")
    if p < 0.5:
        ax.set(xlabel="$N^2$", yscale="log")
    elif p == 0.5:
        slope = np.polyfit(np.log(nodes[-4:]), np.log(time[-4:]), 1)[0]
        power_law = time[-1] * (nodes / nodes[-1]) ** slope
        ax.plot(nodes, power_law, label=f"slope of the last four: {slope:.2f}")
        ax.set(xlabel="$N$", xscale="log", yscale="log")
    else:
        ax.set(xlabel="$N$", xscale="log")
    ax.set(ylabel="$T$", title=f"k = 3, p = {p}")
    ax.legend()


def _plane(study: Study, steps: int, runs: int, max_time: float) -> None:
    """Measure the fraction of runs that freeze, on a grid of `steps` values of p and of `keep`."""
    ps = np.linspace(0, 1, steps)
    figure, axes = panels(2)
    rows = []
    for ax, (name, (size, keep_range)) in zip(axes, _DILUTED.items(), strict=True):
        keeps = np.linspace(*keep_range, steps)
        frozen = np.zeros((steps, steps))
        for i, keep in enumerate(keeps):
            for j, p in enumerate(ps):
                result = triadyn.simulate(
                    name, size=size, p=p, keep=keep, runs=runs, rng=1, max_time=max_time
                )
                frozen[i, j] = result.runs["frozen"].mean()
                rows.append((name, size, p, keep, frozen[i, j]))
        mesh = ax.pcolormesh(ps, keeps, frozen, vmin=0, vmax=1)
        ax.set(xlabel="$p$", ylabel="$w$, the fraction of links kept", title=f"{name}, size {size}")
    figure.colorbar(mesh, ax=axes, label=f"fraction of {runs} runs frozen by time {max_time}")
    table = pd.DataFrame(rows, columns=["topology", "size", "p", "keep", "frozen"])
    study.save_table("plane", table)
    study.save_figure("plane", figure)
