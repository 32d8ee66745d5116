"""The three figures of the scan."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import triadyn
from validation.paper.claims import TETRADS, values_by_name
from validation.paper.data import P_C
from validation.scan.drift import PAPER, PERCOLATION, Windows
from validation.study import panels

_SYMBOLS = {
    "inverse_nu": r"$1/\nu$",
    "beta_over_nu": r"$\beta/\nu$",
    "gamma_over_nu": r"$\gamma/\nu$",
    "z": "$z$",
}


def drift(all_sizes: triadyn.Analysis, windows: Windows) -> Figure:
    """Draw the Binder cumulants, their crossings, and four effective exponents against the size."""
    figure, (binder_ax, crossings_ax, *exponent_axes) = panels(3, 2)
    triadyn.plot_analysis(all_sizes, "binder", ax=binder_ax)
    binder_ax.set(xlim=(0.4618, 0.4652), ylim=(0.42, 0.66))
    triadyn.plot_analysis(all_sizes, "crossings", published={"p_c": P_C}, ax=crossings_ax)
    for ax, name in zip(exponent_axes, _SYMBOLS, strict=True):
        _draw_exponent(ax, name, windows)
    return figure


def _draw_exponent(ax: Axes, name: str, windows: Windows) -> None:
    for at, label, style in ((None, "at their crossing", "ko-"), (P_C, f"at {P_C}", "C0s-")):
        points = []
        for (sizes, analysed_at), analysis in windows.items():
            estimate = analysis.statistical[name]
            if analysed_at == at and estimate is not None:
                points.append((np.sqrt(sizes[0] * sizes[-1]), estimate.value, estimate.error or 0))
        size, exponent, exponent_error = np.transpose(points)
        ax.errorbar(size, exponent, exponent_error, fmt=style, ms=4, lw=0.8, capsize=2, label=label)
    value, error = PAPER[name].value, PAPER[name].error or 0
    ax.axhspan(value - error, value + error, color="C1", alpha=0.3, label="published")
    if name in PERCOLATION:
        ax.axhline(PERCOLATION[name], color="C2", ls=":", label="ordinary percolation")
    ax.set(
        xlabel="geometric mean of the smallest and largest L", ylabel=f"effective {_SYMBOLS[name]}"
    )
    ax.legend(fontsize="small")


def indicators(all_sizes: triadyn.Analysis, runs: pd.DataFrame) -> Figure:
    """Draw the Binder cumulant, the twisted fraction and the freezing time against p."""
    figure, (binder_ax, twisted_ax, time_ax) = panels(3)
    triadyn.plot_analysis(all_sizes, "binder", ax=binder_ax)
    binder_ax.set_ylim(-0.3, 0.7)
    for (size, of_size), cumulant in zip(runs.groupby("size"), binder_ax.containers, strict=True):
        line = cumulant.lines[0]  # a size has the same style in all three panels
        style = {"color": line.get_color(), "marker": line.get_marker(), "ms": 3.5, "lw": 0.9}
        by_p = of_size.assign(twisted=of_size["sector"] > 0).groupby("p")[["twisted", "time"]]
        mean, error = by_p.mean(), by_p.sem()
        for ax, name, unit in ((twisted_ax, "twisted", 1), (time_ax, "time", mean["time"].iloc[0])):
            ax.errorbar(
                mean.index, mean[name] / unit, error[name] / unit, label=f"L = {size}", **style
            )
    twisted_ax.set(xlabel="$p$", ylabel="fraction of twisted states")
    time_ax.set(xlabel="$p$", ylabel="$T$ over its value at p = 0.462")
    for ax in (twisted_ax, time_ax):
        if all_sizes.p_c:
            ax.axvline(all_sizes.p_c.value, color="0.5", lw=0.8)
        ax.legend(fontsize="small")
    return figure


def square(analysis: triadyn.Analysis, at_half: pd.DataFrame) -> Figure:
    """Draw the square lattice's largest cluster at p = 1/2, and its P_inf and U against p."""
    figure, (growth_ax, p_inf_ax, binder_ax) = panels(3)
    sizes = at_half["L"].to_numpy()
    largest, error = np.transpose([(each.value, each.error) for each in at_half["largest cluster"]])
    growth_ax.errorbar(sizes, largest, error, fmt="ko-", ms=4, lw=0.8, label="measured at p = 1/2")
    d_f = values_by_name(TETRADS)["d_f_boxes"]
    for power, style, label in (
        (1, "C0--", "the least that spanning needs: $L$"),
        (d_f, "C1:", f"published $d_f$: $L^{{{d_f}}}$"),
    ):
        growth_ax.plot(sizes, largest[0] * (sizes / sizes[0]) ** power, style, label=label)
    growth_ax.set(xscale="log", yscale="log", xlabel="$L$", ylabel="links in the largest cluster")
    growth_ax.legend(fontsize="small")
    triadyn.plot_analysis(analysis, "p_inf", ax=p_inf_ax)
    triadyn.plot_analysis(analysis, "binder", ax=binder_ax)
    binder_ax.set_ylim(-2.5, 0.7)
    return figure
