"""A first look at a sweep, which needs no analysis: means against the option that was swept."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from triadyn.closed_forms.fractions import negative_fraction_curve
from triadyn.engines.estimates import link_fraction
from triadyn.sweeps.points import in_words
from triadyn.sweeps.stored import Sweep

_MAX_IN_LEGEND = 12


class Panel(NamedTuple):
    label: str
    values: pd.Series  # one for each run that counts
    theory: str | None = None  # for a negative share, of which states it is
    logarithmic: bool = False


def plot_overview(sweep: Sweep) -> Figure:
    """The option with the most values is the axis, and the others make the curves."""
    runs, parameters = sweep.runs, sweep.manifest["parameters"]
    candidates = [name for name in sweep.varied if name != "size"] or ["size"]
    over = max(candidates, key=lambda name: runs[name].nunique())
    if not sweep.varied and parameters["p"] is not None:
        over = "p"
    others = [name for name in sweep.varied if name != over]
    panels = list(_panels(runs, parameters["average"] is not None))
    rows = (len(panels) + 1) // 2
    figure = Figure((10, 1 + 3.2 * rows), layout="constrained")
    for place, panel in enumerate(panels):
        ax = figure.add_subplot(rows, min(2, len(panels)), place + 1)
        _draw_means(ax, runs, panel, over, others)
        if panel.theory and over == "p" and set(others) <= {"size"}:
            _draw_theory(ax, parameters, runs["p"], panel.theory)
    labelled = {line.get_label(): line for ax in figure.axes for line in ax.containers}
    if len(labelled) > _MAX_IN_LEGEND:
        names = list(labelled)
        shown = np.linspace(0, len(names) - 1, _MAX_IN_LEGEND).round().astype(int)
        labelled = {names[place]: labelled[names[place]] for place in shown}
    if others and labelled:
        figure.legend(handles=labelled.values(), loc="outside lower center", ncols=4, frameon=False)
    title = f"{sweep.description}; {len(runs):,} runs, seed {sweep.seed}"
    figure.suptitle(textwrap.fill(title, 120), fontsize=10)
    return figure


def _panels(runs: pd.DataFrame, averaged: bool) -> Iterator[Panel]:
    """Frozen, jammed and cut-off runs never share a mean of their final states."""
    frozen, jammed = runs["frozen"], runs["jammed"]
    negative = pd.Series(link_fraction(runs, "negative"), runs.index)
    if averaged:
        yield Panel("stationary negative share", runs["stationary_negative_fraction"], "stationary")
        yield Panel("stationary frustrated share", runs["stationary_frustrated_fraction"])
    elif frozen.any():
        p_inf = pd.Series(link_fraction(runs, "largest"), runs.index)
        yield Panel(r"$P_\infty$ of frozen runs", p_inf[frozen])
        yield Panel("negative share of frozen runs", negative[frozen], "frozen")
        yield Panel("freezing time of frozen runs", runs["time"][frozen], logarithmic=True)
    elif jammed.all():
        yield Panel("negative share of jammed runs", negative)
    else:
        yield Panel("negative share at the time limit", negative[~jammed])
    if frozen.any() or not averaged:
        yield Panel("share of runs that froze", frozen)
    if jammed.any():
        yield Panel("share of runs that jammed", jammed)


def _draw_means(ax: Axes, runs: pd.DataFrame, panel: Panel, over: str, others: list[str]) -> None:
    curves = list(runs.groupby(others)) if others else [((), runs)]
    values = panel.values.astype(float)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(curves)))
    for (point, rows), colour in zip(curves, colours, strict=True):
        means = values.reindex(rows.index).groupby(rows[over]).agg(["mean", "sem"])
        label = in_words(tuple(zip(others, point, strict=True)))
        ax.errorbar(means.index, means["mean"], means["sem"], fmt="o-", ms=3, c=colour, label=label)
        if panel.logarithmic and means["mean"].max() > 30 * means["mean"].min() > 0:
            ax.set_yscale("log")
    ax.set(xlabel=over, ylabel=panel.label)
    if panel.values.dtype == bool:
        ax.set_ylim(-0.03, 1.03)


def _draw_theory(ax: Axes, parameters: Mapping[str, Any], ps: pd.Series, of: str) -> None:
    grid, shares = negative_fraction_curve({**parameters, "size": None}, ps.min(), ps.max(), of)
    if np.isfinite(shares).any():
        known = np.isfinite(shares)
        alone = known & ~np.r_[False, known[:-1]] & ~np.r_[known[1:], False]
        line = ax.plot(grid, shares, "k--x", lw=1, markevery=alone, label="theory, infinite size")
        ax.legend(handles=line, frameon=False)
