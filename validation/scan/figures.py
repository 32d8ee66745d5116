"""The figures of the scan."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import triadyn
from validation.scan.drift import PAPER, PERCOLATION, Windows, shown
from validation.study import panels

_SYMBOLS = {
    "inverse_nu": r"$1/\nu$",
    "beta_over_nu": r"$\beta/\nu$",
    "gamma_over_nu": r"$\gamma/\nu$",
    "z": "$z$",
}


def drift(overall: triadyn.Analysis, windows: Windows) -> Figure:
    figure, (binder, crossings, *axes) = panels(3, 2)
    triadyn.plot_analysis(overall, "binder", ax=binder).set(
        xlim=(0.4618, 0.4652), ylim=(0.42, 0.66)
    )
    triadyn.plot_analysis(overall, "crossings", published={"p_c": PAPER["p_c"].value}, ax=crossings)
    for ax, (name, symbol) in zip(axes, _SYMBOLS.items(), strict=True):
        for at, label, style in (
            (None, "at their crossing", "ko-"),
            (PAPER["p_c"].value, "at 0.4625", "C0s-"),
        ):
            found = [
                (np.sqrt(sizes[0] * sizes[-1]), estimate.value, estimate.error or 0)
                for (sizes, fixed), analysis in windows.items()
                if fixed == at and (estimate := shown(analysis, name, at))
            ]
            ax.errorbar(*np.transpose(found), fmt=style, ms=4, lw=0.8, capsize=2, label=label)
        value, error = PAPER[name].value, PAPER[name].error or 0
        ax.axhspan(value - error, value + error, color="C1", alpha=0.3, label="published")
        if name in PERCOLATION:
            ax.axhline(PERCOLATION[name], color="C2", ls=":", label="ordinary percolation")
        ax.set(xlabel="geometric mean of the smallest and largest L", ylabel=f"effective {symbol}")
        ax.legend(fontsize="small")
    return figure


def gauges(overall: triadyn.Analysis, runs: pd.DataFrame) -> Figure:
    figure, (binder, twisted, time) = panels(3)
    triadyn.plot_analysis(overall, "binder", ax=binder).set_ylim(-0.3, 0.7)
    for (size, of_size), drawn in zip(runs.groupby("size"), binder.containers, strict=True):
        style = {
            "color": drawn.lines[0].get_color(),
            "marker": drawn.lines[0].get_marker(),
            "ms": 3.5,
            "lw": 0.9,
        }
        by_p = of_size.assign(twisted=of_size["sector"] > 0).groupby("p")[["twisted", "time"]]
        mean, error = by_p.mean(), by_p.sem()
        for ax, name, unit in ((twisted, "twisted", 1), (time, "time", mean["time"].iloc[0])):
            ax.errorbar(
                mean.index, mean[name] / unit, error[name] / unit, label=f"L = {size}", **style
            )
    for ax, label in (
        (twisted, "share of twisted sectors"),
        (time, "$T$ over its value at p = 0.462"),
    ):
        if overall.p_c:
            ax.axvline(overall.p_c.value, color="0.5", lw=0.8)
        ax.set(xlabel="$p$", ylabel=label)
        ax.legend(fontsize="small")
    return figure


def square(analysis: triadyn.Analysis, at_half: pd.DataFrame) -> Figure:
    figure, (growth, p_inf, binder) = panels(3)
    size = at_half["L"].to_numpy()
    largest, error = np.transpose([(each.value, each.error) for each in at_half["largest cluster"]])
    growth.errorbar(size, largest, error, fmt="ko-", ms=4, lw=0.8, label="measured at p = 1/2")
    for power, style, label in (
        (1, "C0--", "the least that spanning needs: $L$"),
        (1.76, "C1:", "published $d_f$: $L^{1.76}$"),
    ):
        growth.plot(size, largest[0] * (size / size[0]) ** power, style, label=label)
    growth.set(xscale="log", yscale="log", xlabel="$L$", ylabel="links in the largest cluster")
    growth.legend(fontsize="small")
    triadyn.plot_analysis(analysis, "p_inf", ax=p_inf)
    triadyn.plot_analysis(analysis, "binder", ax=binder).set_ylim(-2.5, 0.7)
    return figure
