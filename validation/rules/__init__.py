"""Test whether the constrained rule and the heat bath give the known values on complete graphs.

The study simulates both rules on triads. It compares them with the results of an independently
written program, and the heat bath also with mean-field theory.

It writes these files, which README.md in this folder discusses:

- constrained.csv: the constrained rule's freezing time, and how many runs jam, by size;
- paradise.csv: how positive the start must be for that rule to end with all links positive, the
  state that Antal, Krapivsky and Redner call paradise;
- hysteresis.csv: the heat bath's frustrated fraction by temperature, from an ordered start and
  from a random one;
- melting.csv: the temperature at which the ordered start loses its order;
- rules.png: the freezing times, the jammed runs and the hysteresis loop.
"""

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

# The independent program's freezing times (means of 20 to 200 runs), positive fractions at which
# half the runs end in paradise, and melting temperatures.
INDEPENDENT_TIMES = {16: 6.3, 32: 9.0, 64: 11.1, 128: 13.8, 256: 15.3}  # by nodes
INDEPENDENT_PARADISE = {64: 0.67, 256: 0.60}  # by nodes
INDEPENDENT_MELTING = {(50, 500): 26.5}  # by nodes and duration

HYSTERESIS_NODES = 50
HYSTERESIS_DURATION = 500
# A run is ordered if its frustrated fraction is below this. It lies midway between that of a
# disordered state, 1/2, and the highest that an ordered state has, about 1/4.
ORDERED_BELOW = 0.375

_MAX_RUNS_CONFIRMED = 2000  # for each size, by `_confirm_jams`
_CONFIDENCE = 0.68  # of an interval that corresponds to one standard error


def run(study: Study) -> None:
    """Run the study and save its results."""
    if study.quick:
        times = _freezing_times({9: 300, 16: 50, 32: 20})
        paradise = _paradise(sizes=[16], runs=10)
        loop = _hysteresis(temperatures=[4, 22, 30], runs=3)
        melting = _melting([(50, 50, 2)])
    else:
        small_graphs = dict.fromkeys((8, 9, 10, 11, 12, 16, 24, 32), 10**5)
        times = _freezing_times(small_graphs | {64: 20000, 128: 4000, 256: 1000, 512: 200})
        paradise = _paradise(sizes=[64, 256], runs=100)
        loop = _hysteresis(temperatures=np.arange(4, 32.5, 0.5), runs=30)
        melting = _melting(
            [(50, 50, 40), (50, 500, 40), (50, 5000, 10), (100, 500, 10), (200, 500, 6)]
        )
    study.save_table("constrained", times)
    study.save_table("paradise", paradise)
    study.save_table("hysteresis", loop)
    study.save_table("melting", melting)

    figure, axes = panels(3, height=4)
    _draw_times(times, axes[0])
    _draw_jams(times, axes[1])
    _draw_hysteresis(loop, axes[2])
    study.save_figure("rules", figure)


def _freezing_times(runs_by_size: dict[int, int]) -> pd.DataFrame:
    """Tabulate how the constrained rule's runs end, and the time of those that freeze."""
    rows = []
    for nodes, runs in runs_by_size.items():
        result = _simulate("constrained", nodes, runs)
        _confirm_jams(nodes, min(runs, _MAX_RUNS_CONFIRMED))
        rows.append(
            {
                "N": nodes,
                "runs": runs,
                "jammed": result.jammed,
                "cut off": runs - result.frozen - result.jammed,
                "T": result.time,
                "spread of T": result.runs.query("frozen")["time"].std(),
                "T, independent": INDEPENDENT_TIMES.get(nodes),
            }
        )
    return pd.DataFrame(rows)


def _paradise(sizes: Sequence[int], runs: int) -> pd.DataFrame:
    """Find the positive fraction of the start at which half the runs end all positive."""
    fractions = np.linspace(0.5, 0.95, 46)
    rows = []
    for nodes in sizes:
        all_positive = [
            _simulate("constrained", nodes, runs, positive=fraction).runs["negative"] == 0
            for fraction in fractions
        ]
        midpoint = _switching_point(fractions, all_positive)
        rows.append((nodes, midpoint, INDEPENDENT_PARADISE.get(nodes)))
    return pd.DataFrame(rows, columns=["N", "positive fraction", "independent"])


def _hysteresis(temperatures: Sequence[float] | Array, runs: int) -> pd.DataFrame:
    """Measure the heat bath's frustrated fraction from both starts, anew at each temperature."""
    rows = []
    for start, positive in (("all positive", 1), ("random", 0.5)):
        for temperature in temperatures:
            frustrated = _final_frustration(
                HYSTERESIS_NODES, temperature, positive, HYSTERESIS_DURATION, runs
            )
            ordered = (frustrated < ORDERED_BELOW).mean()
            rows.append((start, temperature, frustrated.mean(), frustrated.sem(), ordered))
    return pd.DataFrame(rows, columns=["start", "temperature", "frustrated", "error", "ordered"])


def _melting(cases: Sequence[tuple[int, int, int]]) -> pd.DataFrame:
    """Find the temperature at which half the runs from an all-positive start lose their order.

    Each case is a number of nodes, a duration and a number of runs. The temperatures that are tried
    surround the spinodal, at which mean-field theory loses its ordered solution.
    """
    rows = []
    for nodes, duration, runs in cases:
        spinodal = spinodal_temperature(nodes)
        temperatures = spinodal * np.linspace(0.88, 1.06, 19)
        melted = [
            _final_frustration(nodes, temperature, 1, duration, runs) > ORDERED_BELOW
            for temperature in temperatures
        ]
        midpoint = _switching_point(temperatures, melted)
        rows.append(
            {
                "N": nodes,
                "time": duration,
                "melts at": midpoint,
                "independent": INDEPENDENT_MELTING.get((nodes, duration)),
                "mean field": spinodal,
                "ratio": round(midpoint.value / spinodal, 3) if midpoint else None,
            }
        )
    return pd.DataFrame(rows)


def _simulate(rule: str, nodes: int, runs: int, **options: Any) -> triadyn.Result:
    return triadyn.simulate("complete", rule=rule, size=nodes, runs=runs, rng=1, **options)


def _final_frustration(
    nodes: int, temperature: float, positive: float, duration: float, runs: int
) -> pd.Series:
    """Return each heat-bath run's frustrated fraction, averaged over the last 5% of its time."""
    window = (0.95 * duration, duration)
    result = _simulate(
        "heat-bath", nodes, runs, temperature=temperature, positive=positive, average=window
    )
    return result.runs["stationary_frustrated_fraction"]


def _switching_point(grid: Array, switched: Sequence[pd.Series]) -> Estimate | None:
    """Estimate the mean value of a parameter at which runs switch, by the Spearman-Karber method.

    `grid` holds evenly spaced values of the parameter, and `switched` says for each of them which
    runs had switched. The method needs the grid to span the whole switch, so the result is None
    unless the switched fraction goes from at most 5% to at least 95%.

    That fraction is the cumulative distribution of the switching value. So the mean is the upper
    end of the range minus the area under it, which is summed by the midpoint rule.
    """
    fractions = np.array([runs.mean() for runs in switched])
    if fractions[0] > 0.05 or fractions[-1] < 0.95:
        return None
    step = grid[1] - grid[0]
    error = step * math.sqrt(sum(runs.sem() ** 2 for runs in switched))
    return Estimate(grid[-1] + step / 2 - step * fractions.sum(), error)


def _confirm_jams(nodes: int, runs: int) -> None:
    """Check the kernel's flag `jammed` against the final signs, and raise if they differ.

    A state is jammed if it has frustrated triads, and every flip would add to their number.
    """

    def is_jammed(state: triadyn.FinalState) -> bool:
        links = tuple(state.ends.T)
        signs = np.zeros((nodes, nodes))
        signs[links] = state.signs
        signs += signs.T
        # Each link lies in N - 2 triads. This counts the balanced ones minus the frustrated ones.
        # A flip adds that many frustrated triads, and N - 2 at every link means that none is left.
        balance = (signs * (signs @ signs))[links]
        return bool(0 < balance.min() < nodes - 2)

    table = _simulate("constrained", nodes, runs, observables={"stuck": is_jammed}).runs
    if (table["stuck"] != table["jammed"]).any():
        raise AssertionError(f"at N = {nodes}, the flag `jammed` does not match the final state")


def _draw_times(table: pd.DataFrame, ax: Axes) -> None:
    nodes = table["N"]
    means = np.array([time.value for time in table["T"]])
    ax.errorbar(nodes, means, [time.error for time in table["T"]], fmt="ko", ms=4, label="triadyn")
    ax.plot(nodes, table["T, independent"], "x", color=VERMILION, ms=8, label="independent program")
    slope, offset = np.polyfit(np.log(nodes[-4:]), means[-4:], 1)
    label = f"fit to the four largest N: {slope:.2f} ln N + constant"
    ax.plot(nodes, slope * np.log(nodes) + offset, color=BLUE, lw=1, label=label)
    ax.set(ylabel="freezing time $T$", title="Constrained rule")
    ax.legend()
    _set_size_axis(nodes, ax)


def _draw_jams(table: pd.DataFrame, ax: Axes) -> None:
    """Draw the percentage of jammed runs, with Clopper-Pearson intervals."""
    fraction = table["jammed"] / table["runs"]
    tests = map(stats.binomtest, table["jammed"], table["runs"])
    low, high = np.transpose([test.proportion_ci(_CONFIDENCE) for test in tests])
    errors = [100 * (fraction - low), 100 * (high - fraction)]
    ax.errorbar(table["N"], 100 * fraction, errors, fmt="ko", ms=4)
    ax.set(ylabel="jammed runs (%)", title="Constrained rule", ylim=(-0.05, None))
    _set_size_axis(table["N"], ax)


def _set_size_axis(sizes: pd.Series, ax: Axes) -> None:
    """Make the x axis logarithmic, with a tick at each size that is a power of two."""
    ticks = [size for size in sizes if math.log2(size).is_integer()]
    ax.set(xscale="log", xlabel="$N$")
    ax.set_xticks(ticks, ticks)
    ax.minorticks_off()


def _draw_hysteresis(table: pd.DataFrame, ax: Axes) -> None:
    """Draw the frustrated fraction from both starts, beside the ordered mean-field solution.

    That solution has an order parameter q with q = tanh((N - 2) q^2 / T), and the frustrated
    fraction (1 - q^3) / 2. It is stable from q = 1 down to the q at which T is highest.
    """
    for (start, rows), colour in zip(table.groupby("start"), (VERMILION, BLUE), strict=True):
        values = rows["temperature"], rows["frustrated"], rows["error"]
        ax.errorbar(*values, fmt="o-", ms=3, lw=0.8, color=colour, label=f"start: {start}")
    q = 1 - np.geomspace(1e-9, 0.5, 400)
    temperature = (HYSTERESIS_NODES - 2) * q**2 / np.arctanh(q)
    stable = slice(temperature.argmax() + 1)
    ax.plot(temperature[stable], (1 - q[stable] ** 3) / 2, "k", lw=1, label="mean field")
    spinodal = spinodal_temperature(HYSTERESIS_NODES)
    ax.axvline(spinodal, color=GREY, ls="--", lw=1, label=f"mean-field limit, {spinodal:.2f}")
    title = f"Heat bath, N = {HYSTERESIS_NODES}, at time {HYSTERESIS_DURATION}"
    ax.set(xlabel="temperature", ylabel="frustrated fraction", title=title)
    ax.legend(loc="upper left", fontsize="small")
