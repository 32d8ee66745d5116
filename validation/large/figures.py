"""The figures of the study at the Ising point."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refimpl.arrays import Array
from refimpl.theory.ising import P_C, wall_fraction
from validation.large import design
from validation.large.conjectures import matched
from validation.large.critical import CRITICAL_WALL_FRACTION
from validation.large.resampled import Points, at_p_c, at_size
from validation.study import panels
from validation.uncertainty import with_error


def curve(frozen: Points) -> Figure:
    """Draw the frozen negative fraction against p, on the exact curve of the Ising model."""
    figure = Figure((6.8, 4.3), layout="constrained")
    ax = figure.subplots()
    for ps, style, label in (
        (np.linspace(0.001, P_C, 600), "k-", "Ising model, exact"),
        (np.linspace(P_C, 0.62, 300), "k:", "Ising model above $p_c$: not reached"),
    ):
        ax.plot(ps, [wall_fraction(p) for p in ps], style, lw=1.1, label=label)
    for size, style in ((65, "C0s"), (257, "C1o")):
        fractions = {p: point.negative_fraction for p, point in at_size(frozen, size).items()}
        _draw(ax, fractions, style, f"frozen states, L = {size}", mfc="none")
    ax.axvline(P_C, color="0.6", lw=0.8)
    ax.text(P_C + 0.004, 0.4, r"$p_c = 2\sqrt{3} - 3$")
    ax.set(xlabel="$p$", ylabel="fraction of negative links", xlim=(0, 0.62), ylim=(0, 0.7))
    ax.legend(loc="lower left")
    return figure


def comparison(frozen: Points, control: Points) -> Figure:
    """Draw three averages at p_c against the size, for frozen states and in equilibrium."""
    figure, axes = panels(3)
    negative_ax, twisted_ax, p_inf_ax = axes
    for points, style, label in ((frozen, "C1o-", "frozen"), (control, "C0s-", "equilibrium")):
        found = at_p_c(points).items()
        excess = {size: point.negative_fraction - CRITICAL_WALL_FRACTION for size, point in found}
        _draw(negative_ax, excess, style, label)
        _draw(twisted_ax, {size: point.twisted for size, point in found}, style, label)
        _draw(p_inf_ax, {size: point.p_inf for size, point in found}, style, label)
    p_inf = {size: matched("p_inf", frozen, control, size) for size in design.SCAN_FIT_SIZES}
    _draw(p_inf_ax, p_inf, "kx", "equilibrium, matched")
    negative_ax.set(ylabel="negative fraction minus 1/6", ylim=(-0.003, None))
    twisted_ax.set(ylabel="fraction of twisted states", ylim=(0, 1))
    p_inf_ax.set(ylabel=r"$P_\infty$", yscale="log")
    sizes = list(at_p_c(frozen))
    for ax in axes:
        ax.set(xscale="log", xlabel="$L$")
        ax.set_xticks(sizes, map(str, sizes))
        ax.set_xticks([], minor=True)
        ax.legend()
    return figure


def _draw(ax: Axes, quantity: Mapping[Any, Array], style: str, label: str, **more: Any) -> None:
    """Draw resampled quantities against their keys, with error bars."""
    found = [with_error(each) for each in quantity.values()]
    values, errors = [each.value for each in found], [each.error or 0 for each in found]
    ax.errorbar(list(quantity), values, errors, fmt=style, ms=5, lw=0.9, label=label, **more)
