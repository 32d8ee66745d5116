"""The figure of ``triadyn sweep --plot``: a first look at a sweep, which needs no analysis."""

import math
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
from triadyn.sweeps.points import point_in_words
from triadyn.sweeps.stored import Sweep

_MAX_IN_LEGEND = 12
_TITLE_WIDTH = 120  # in characters
_LOGARITHMIC_RATIO = 30  # times that span more than this factor get a logarithmic axis


class Panel(NamedTuple):
    """A panel of the figure shows the mean of one quantity."""

    label: str
    values: pd.Series  # one for each run that counts towards the mean
    # For a negative fraction, whether to draw the theory of "frozen" or "stationary" states.
    theory: str | None = None
    may_be_logarithmic: bool = False


def plot_overview(sweep: Sweep) -> Figure:
    """Draw means against one swept option, with a curve for each combination of the others."""
    runs, parameters = sweep.runs, sweep.manifest["parameters"]
    x_option = _x_option(sweep)
    curve_options = [name for name in sweep.varied if name != x_option]
    panels = list(_panels(runs, is_averaged=parameters["average"] is not None))
    rows, columns = math.ceil(len(panels) / 2), min(2, len(panels))
    figure = Figure((10, 1 + 3.2 * rows), layout="constrained")
    for number, panel in enumerate(panels, start=1):
        ax = figure.add_subplot(rows, columns, number)
        _draw_means(ax, runs, panel, x_option, curve_options)
        if panel.theory and x_option == "p" and set(curve_options) <= {"size"}:
            _draw_theory(ax, parameters, runs["p"], panel.theory)
    if curve_options:
        _add_legend(figure)
    title = f"{sweep.description}; {len(runs):,} runs, seed {sweep.seed}"
    figure.suptitle(textwrap.fill(title, _TITLE_WIDTH), fontsize=10)
    return figure


def _x_option(sweep: Sweep) -> str:
    """Choose the option with the most values for the x axis, but size only as a last resort."""
    if candidates := [name for name in sweep.varied if name != "size"]:
        return max(candidates, key=lambda name: sweep.runs[name].nunique())
    if not sweep.varied and sweep.manifest["parameters"]["p"] is not None:
        return "p"
    return "size"


def _panels(runs: pd.DataFrame, is_averaged: bool) -> Iterator[Panel]:
    """Choose what to draw. A mean of final states never mixes frozen, jammed and cut-off runs."""
    frozen, jammed = runs["frozen"], runs["jammed"]
    negative = pd.Series(link_fraction(runs, "negative"), runs.index)
    if is_averaged:
        stationary = runs["stationary_negative_fraction"]
        yield Panel("stationary negative fraction", stationary, theory="stationary")
        yield Panel("stationary frustrated fraction", runs["stationary_frustrated_fraction"])
    elif frozen.any():
        p_inf = pd.Series(link_fraction(runs, "largest"), runs.index)
        yield Panel(r"$P_\infty$ of frozen runs", p_inf[frozen])
        yield Panel("negative fraction of frozen runs", negative[frozen], theory="frozen")
        yield Panel("freezing time of frozen runs", runs["time"][frozen], may_be_logarithmic=True)
    elif jammed.all():
        yield Panel("negative fraction of jammed runs", negative)
    else:
        yield Panel("negative fraction at the time limit", negative[~jammed])
    if frozen.any() or not is_averaged:
        yield Panel("fraction of runs that froze", frozen)
    if jammed.any():
        yield Panel("fraction of runs that jammed", jammed)


def _draw_means(
    ax: Axes, runs: pd.DataFrame, panel: Panel, x_option: str, curve_options: list[str]
) -> None:
    curves = list(runs.groupby(curve_options)) if curve_options else [((), runs)]
    values = panel.values.astype(float)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(curves)))  # its yellow end is too pale
    for (option_values, rows), colour in zip(curves, colours, strict=True):
        by_x = values.reindex(rows.index).groupby(rows[x_option])
        means, errors = by_x.mean(), by_x.sem()
        label = point_in_words(tuple(zip(curve_options, option_values, strict=True)))
        ax.errorbar(means.index, means, errors, fmt="o-", ms=3, c=colour, label=label)
        if panel.may_be_logarithmic and means.max() > _LOGARITHMIC_RATIO * means.min() > 0:
            ax.set_yscale("log")
    ax.set(xlabel=x_option, ylabel=panel.label)
    if panel.values.dtype == bool:
        ax.set_ylim(-0.03, 1.03)


def _draw_theory(ax: Axes, parameters: Mapping[str, Any], ps: pd.Series, states: str) -> None:
    """Draw the negative fraction of the infinite system over the range of `ps`, where known."""
    infinite = {**parameters, "size": None}
    grid, fractions = negative_fraction_curve(infinite, ps.min(), ps.max(), states)
    is_known = np.isfinite(fractions)
    if not is_known.any():
        return
    # A value that is known at one p alone makes no line, so it gets a marker.
    padded = np.pad(is_known, 1)
    is_isolated = is_known & ~padded[:-2] & ~padded[2:]
    label = "theory, infinite size"
    lines = ax.plot(grid, fractions, "k--x", lw=1, markevery=is_isolated, label=label)
    ax.legend(handles=lines, frameon=False)


def _add_legend(figure: Figure) -> None:
    """Name the curves below the panels, or an evenly spaced choice of them if they are many."""
    by_label = {curve.get_label(): curve for ax in figure.axes for curve in ax.containers}
    curves = list(by_label.values())
    if len(curves) > _MAX_IN_LEGEND:
        chosen = np.linspace(0, len(curves) - 1, _MAX_IN_LEGEND).round().astype(int)
        curves = [curves[index] for index in chosen]
    if curves:
        figure.legend(handles=curves, loc="outside lower center", ncols=4, frameon=False)
