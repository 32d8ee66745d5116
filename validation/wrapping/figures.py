"""The figure of the study of wrapping probabilities."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refimpl.arrays import Array
from refimpl.theory.ising import P_C
from validation.study import panels
from validation.uncertainty import with_error
from validation.wrapping import design
from validation.wrapping.crossings import ANY, BOTH, Crossings, Curves

_PAPER = design.PUBLISHED - design.PUBLISHED_ERROR, design.PUBLISHED + design.PUBLISHED_ERROR


def overview(curves: Curves, crossings: Mapping[str, Crossings]) -> Figure:
    """Draw both probabilities against p, P(wraps = 2) against L, and the crossings against L."""
    figure, (any_ax, both_ax, size_ax, crossing_ax) = panels(2, rows=2, height=3.9)
    sizes = list(curves[BOTH])
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(sizes)))
    for event, ax in ((ANY, any_ax), (BOTH, both_ax)):
        for size, colour in zip(sizes, colours, strict=True):
            _draw(ax, curves[event][size], f"L = {size}", color=colour)
        ax.axvspan(*_PAPER, color="0.9")
        ax.axvline(P_C, color="k", lw=0.8, ls="--")
        ax.set(xlabel="$p$", ylabel=event)

    for p in curves[BOTH][sizes[-1]]:
        label = "Ising point" if p == P_C else f"p = {p}"
        _draw(size_ax, {size: curves[BOTH][size][p] for size in sizes}, label)
    size_ax.set(xscale="log", xlabel="$L$", ylabel=BOTH)
    size_ax.set_xticks(sizes, map(str, sizes))

    middles = {pair: np.sqrt(pair[0] * pair[1]) for pair in crossings[BOTH]}
    for event, by_pair in crossings.items():
        _draw(crossing_ax, {middles[pair]: found for pair, found in by_pair.items()}, event)
    crossing_ax.axhspan(*_PAPER, color="0.9", label="the paper's threshold")
    crossing_ax.axhline(P_C, color="k", lw=0.8, ls="--", label="Ising point")
    crossing_ax.set(xscale="log", xlabel="sizes", ylabel="$p$ at which their curves cross")
    crossing_ax.set_xticks(list(middles.values()), ["{}, {}".format(*pair) for pair in middles])

    for ax in figure.axes:
        ax.minorticks_off()
        ax.legend(fontsize="small")
    return figure


def _draw(ax: Axes, quantity: Mapping[Any, Array], label: str, **style: Any) -> None:
    """Draw resampled quantities against their keys, with error bars."""
    found = [with_error(each) for each in quantity.values()]
    values, errors = [each.value for each in found], [each.error or 0 for each in found]
    ax.errorbar(list(quantity), values, errors, fmt="o-", ms=4, lw=1, label=label, **style)
