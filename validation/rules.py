"""The constrained rule and the heat bath on complete graphs, beside independent values."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

import triadyn
from refimpl.arrays import Array
from refimpl.theory.mean_field import spinodal_temperature
from triadyn import Estimate
from triadyn.plots.style import BLUE, GREY, VERMILION
from validation.study import Study, panels

# From a program written apart from this one. Its mean times are of 20 to 200 runs.
TIMES = {16: 6.3, 32: 9.0, 64: 11.1, 128: 13.8, 256: 15.3}
PARADISE_FROM = {64: 0.67, 256: 0.60}
MELTS_AT = {(50, 500): 26.5}

NODES, DURATION = 50, 500
# Midway between the frustrated share of disorder, 1/2, and the most that order has, about 1/4.
ORDERED_BELOW = 0.375
_CHECKED_RUNS = 2000


def run(study: Study) -> None:
    quick = study.quick
    runs = dict.fromkeys((8, 9, 10, 11, 12, 16, 24, 32), 10**5)
    runs |= {64: 20000, 128: 4000, 256: 1000, 512: 200}
    times = freezing_times({9: 300, 16: 50, 32: 20} if quick else runs)
    study.save_table("constrained", times)
    study.save_table("paradise", paradise([16] if quick else [64, 256], 10 if quick else 100))
    loop = hysteresis([4, 22, 30] if quick else np.arange(4, 32.5, 0.5), 3 if quick else 30)
    study.save_table("hysteresis", loop)
    plan = [(50, 50, 40), (50, 500, 40), (50, 5000, 10), (100, 500, 10), (200, 500, 6)]
    study.save_table("melting", melting([(50, 50, 2)] if quick else plan))
    draw(study, times, loop)


def draw(study: Study, times: pd.DataFrame, loop: pd.DataFrame) -> None:
    figure, axes = panels(3, height=4)
    _draw_times(times, *axes[:2])
    _draw_hysteresis(loop, axes[2])
    study.save_figure("rules", figure)


def freezing_times(runs: dict[int, int]) -> pd.DataFrame:
    rows = []
    for nodes, count in runs.items():
        result = _simulate("constrained", nodes, count)
        table = result.runs
        _confirm_jams(nodes, min(count, _CHECKED_RUNS))
        cut_off, spread = (
            count - result.frozen - result.jammed,
            table["time"][table["frozen"]].std(),
        )
        rows.append((nodes, count, result.jammed, cut_off, result.time, spread, TIMES.get(nodes)))
    columns = ["N", "runs", "jammed", "cut off", "T", "spread of T", "T, independent"]
    return pd.DataFrame(rows, columns=columns)


def paradise(sizes: Sequence[int], runs: int) -> pd.DataFrame:
    """The positive share of the start from which half the runs end with all links positive."""
    rows, shares = [], np.linspace(0.5, 0.95, 46)
    for nodes in sizes:
        ends = (_simulate("constrained", nodes, runs, positive=share).runs for share in shares)
        half = _half_way(shares, [end["negative"] == 0 for end in ends])
        rows.append((nodes, half, PARADISE_FROM.get(nodes)))
    return pd.DataFrame(rows, columns=["N", "positive share", "independent"])


def hysteresis(temperatures: Sequence[float] | Array, runs: int) -> pd.DataFrame:
    rows = []
    for start, positive in (("all positive", 1), ("random", 0.5)):
        for temperature in temperatures:
            share = _frustrated(NODES, temperature, positive, DURATION, runs)
            ordered = (share < ORDERED_BELOW).mean()
            rows.append((start, temperature, share.mean(), share.sem(), ordered))
    return pd.DataFrame(rows, columns=["start", "temperature", "frustrated", "error", "ordered"])


def melting(plan: Sequence[tuple[int, int, int]]) -> pd.DataFrame:
    """Where half the runs from all links positive have lost their order."""
    rows = []
    for nodes, duration, runs in plan:
        spinodal = spinodal_temperature(nodes)
        temperatures = spinodal * np.linspace(0.88, 1.06, 19)
        shares = (_frustrated(nodes, each, 1, duration, runs) for each in temperatures)
        half = _half_way(temperatures, [share > ORDERED_BELOW for share in shares])
        ratio = half and round(half.value / spinodal, 3)
        rows.append((nodes, duration, half, MELTS_AT.get((nodes, duration)), spinodal, ratio))
    return pd.DataFrame(
        rows, columns=["N", "time", "melts at", "independent", "mean field", "ratio"]
    )


def _simulate(rule: str, nodes: int, runs: int, **options: Any) -> triadyn.Result:
    return triadyn.simulate("complete", rule=rule, size=nodes, runs=runs, rng=1, **options)


def _frustrated(
    nodes: int, temperature: float, positive: float, duration: float, runs: int
) -> pd.Series:
    """Each run's frustrated share over the last twentieth of its time."""
    options = {"temperature": temperature, "positive": positive}
    result = _simulate("heat-bath", nodes, runs, average=(0.95 * duration, duration), **options)
    return result.runs["stationary_frustrated_fraction"]


def _half_way(grid: Array, switched: Sequence[pd.Series]) -> Estimate | None:
    """The Spearman-Karber mean of where runs switch, if an even grid spans the whole switch."""
    share, step = np.array([each.mean() for each in switched]), grid[1] - grid[0]
    if share[0] > 0.05 or share[-1] < 0.95:
        return None
    error = step * math.sqrt(sum(each.sem() ** 2 for each in switched))
    return Estimate(grid[-1] + step / 2 - step * share.sum(), error)


def _confirm_jams(nodes: int, runs: int) -> None:
    """Without the kernel: a jammed state is frustrated, and every flip would add to that."""

    def is_jammed(state: triadyn.FinalState) -> bool:
        signs = np.zeros((nodes, nodes))
        signs[tuple(state.ends.T)] = state.signs
        signs += signs.T
        balance = (signs * (signs @ signs))[tuple(state.ends.T)]  # balanced less frustrated triads
        return bool(0 < balance.min() < nodes - 2)

    table = _simulate("constrained", nodes, runs, observables={"stuck": is_jammed}).runs
    if (table["stuck"] != table["jammed"]).any():
        raise AssertionError(f"at N = {nodes}, the flag `jammed` does not match the final state")


def _draw_times(table: pd.DataFrame, times: Axes, jams: Axes) -> None:
    nodes, mean = table["N"], np.array([each.value for each in table["T"]])
    times.errorbar(nodes, mean, [each.error for each in table["T"]], fmt="ko", ms=4, label="ours")
    times.plot(nodes, table["T, independent"], "x", color=VERMILION, ms=8, label="independent")
    slope, offset = np.polyfit(np.log(nodes[-4:]), mean[-4:], 1)
    label = f"slope {slope:.2f} in ln N, from the last four"
    times.plot(nodes, slope * np.log(nodes) + offset, color=BLUE, lw=1, label=label)
    times.set(ylabel="freezing time $T$", title="Constrained rule")
    times.legend()
    share = table["jammed"] / table["runs"]
    tests = map(stats.binomtest, table["jammed"], table["runs"])
    low, high = np.transpose([test.proportion_ci(0.68) for test in tests])
    jams.errorbar(nodes, 100 * share, [100 * (share - low), 100 * (high - share)], fmt="ko", ms=4)
    jams.set(ylabel="jammed runs (%)", title="Constrained rule", ylim=(-0.05, None))
    ticks = [n for n in nodes if n & (n - 1) == 0]
    for ax in (times, jams):
        ax.set(xscale="log", xlabel="$N$")
        ax.set_xticks(ticks, ticks)
        ax.minorticks_off()


def _draw_hysteresis(table: pd.DataFrame, ax: Axes) -> None:
    for (start, rows), colour in zip(table.groupby("start"), (VERMILION, BLUE), strict=True):
        values = rows["temperature"], rows["frustrated"], rows["error"]
        ax.errorbar(*values, fmt="o-", ms=3, lw=0.8, color=colour, label=f"start: {start}")
    order = 1 - np.geomspace(1e-9, 0.5, 400)
    temperature = (NODES - 2) * order**2 / np.arctanh(order)
    stable = slice(temperature.argmax() + 1)
    ax.plot(temperature[stable], (1 - order[stable] ** 3) / 2, "k", lw=1, label="mean field")
    spinodal = spinodal_temperature(NODES)
    ax.axvline(spinodal, color=GREY, ls="--", lw=1, label=f"its limit, {spinodal:.2f}")
    title = f"Heat bath, N = {NODES}, at time {DURATION}"
    ax.set(xlabel="temperature", ylabel="frustrated share", title=title)
    ax.legend(loc="upper left", fontsize="small")
