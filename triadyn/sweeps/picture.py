"""The picture of a sweep: the mean of one quantity against a swept option."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from triadyn.closed_forms.fractions import negative_fraction_curve
from triadyn.common import checks
from triadyn.model.words import options_in_words
from triadyn.plots.canvas import or_new
from triadyn.sweeps.points import KEYS
from triadyn.sweeps.quantities import Quantity, order_parameter, quantity_named

Parameters = Mapping[str, Any]  # as in a manifest, where a swept option has a list of values

_MAX_IN_LEGEND = 10
_TITLE_WIDTH = 66  # in characters
_LOGARITHMIC_RATIO = 30  # means that grow with the graph get a logarithmic axis beyond this factor
_GROWING = ("time", "flips", "largest", "sum_squares")
_DASHES = ("-", "--", ":", "-.", (0, (8, 2)), (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = {"all": "o", "frozen": "o", "jammed": "^", "cut off": "x"}
_AXIS_LABELS = {
    "positive": "probability of a positive link at the start",
    "keep": "probability of keeping a link",
    "degree": "mean degree",
    "rewire": "probability of rewiring a link",
}


def draw_means(
    ax: Axes | None,
    runs: pd.DataFrame,
    manifest: Mapping[str, Any],
    description: str,
    of: str | None,
    over: str | None,
) -> Axes:
    """Do the work of `Sweep.plot`."""
    if runs.empty:
        raise ValueError("the sweep holds no runs yet, so there is nothing to draw")
    parameters, observables = manifest["parameters"], manifest["observables"]
    name = order_parameter(runs, observables) if of is None else of
    quantity = quantity_named(name, runs, observables)
    swept = [option for option in KEYS if isinstance(parameters[option], list)]
    over = _x_option(over, swept, parameters)
    others = [option for option in swept if option != over]
    endings = _endings(runs, quantity, parameters)
    table = runs[list(KEYS)].assign(value=quantity.values, ending=endings)

    ax = or_new(ax)
    legend = _draw_curves(ax, table, over, others)
    legend += _ending_symbols(table, swept or [over])
    if over == "p" and set(others) <= {"size"}:
        legend += _draw_theory(ax, quantity, table, parameters)
    _scale_axes(ax, quantity, table, over)
    ax.set(xlabel=_AXIS_LABELS.get(over, over), ylabel=quantity.label)
    lines = [*description.split("; ", 1), _runs_in_words(runs, table, quantity, manifest)]
    ax.set_title("\n".join(map(_wrapped, lines)), fontsize="medium")
    if legend:
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        ax.legend(handles=legend, frameon=False, fontsize="small", handlelength=3, **place)
    return ax


def _x_option(over: str | None, swept: Sequence[str], parameters: Parameters) -> str:
    """Check the option for the x axis. By default it has the most values, and is not the size."""
    used = [option for option in KEYS if parameters[option] is not None]
    if over is not None:
        return checks.one_of(*used)("over", over)
    if candidates := [option for option in swept if option != "size"]:
        return max(candidates, key=lambda option: len(parameters[option]))
    of_the_rule = [option for option in ("p", "temperature") if option in used]
    return "size" if swept or not of_the_rule else of_the_rule[0]


def _endings(runs: pd.DataFrame, quantity: Quantity, parameters: Parameters) -> Any:
    """Return for each run the key in `_MARKERS` of the runs with which it may be averaged."""
    if not quantity.depends_on_ending or parameters["temperature"] is not None:
        return "all"
    return np.select([runs["frozen"], runs["jammed"]], ["frozen", "jammed"], "cut off")


def _draw_curves(ax: Axes, table: pd.DataFrame, over: str, others: list[str]) -> list[Line2D]:
    """Draw a curve for each combination of the other options, and return their legend.

    Colours tell the curves apart. If the size varies beside another option, dashes show the size.
    """
    dashed = ["size"] if "size" in others and len(others) > 1 else []
    coloured = [option for option in others if option not in dashed]
    by_colour = _groups(table, coloured)
    shades = np.linspace(0, 0.85, len(by_colour))  # the yellow end of the map is too pale
    colours = dict(zip(by_colour, colormaps["viridis"](shades), strict=True))
    dashes = dict(zip(_groups(table, dashed), cycle(_DASHES)))
    for colour, rows in by_colour.items():
        for dash, curve in _groups(rows, dashed).items():
            label = ", ".join(part for part in (dash, colour) if part)
            _draw_curve(ax, curve, over, label, color=colours[colour], ls=dashes[dash])
    legend = [Line2D([], [], color=colours[name], label=name) for name in _some(colours) if name]
    return legend + [
        Line2D([], [], color="grey", ls=dashes[name], label=name) for name in _some(dashes) if name
    ]


def _groups(table: pd.DataFrame, options: list[str]) -> dict[str, pd.DataFrame]:
    """Split a table by some options, and name each part. With no option, its one name is empty."""
    if not options:
        return {"": table}
    return {
        options_in_words(dict(zip(options, values, strict=True))): rows
        for values, rows in table.groupby(options)
    }


def _some(labels: Mapping[str, Any]) -> list[str]:
    """Choose the labels for the legend, evenly spaced if there are too many."""
    names = list(labels)
    chosen = np.linspace(0, len(names) - 1, min(len(names), _MAX_IN_LEGEND))
    return [names[round(index)] for index in chosen]


def _draw_curve(ax: Axes, rows: pd.DataFrame, over: str, label: str, **style: Any) -> None:
    """Draw the means of one curve, separately for each way in which its runs ended."""
    is_mixed = rows.groupby(over)["ending"].nunique() > 1
    for ending, alike in rows.groupby("ending"):
        # A point with no such run becomes NaN, which breaks the line there.
        found = alike.groupby(over)["value"].agg(["mean", "sem"]).reindex(is_mixed.index)
        name = label if ending == "all" else f"{label} ({ending})".strip()
        style |= {"marker": _MARKERS[ending], "ms": 4 if _MARKERS[ending] == "o" else 6}
        width = 0.5 if ending != "frozen" and (rows["ending"] == "frozen").any() else 1.3
        ax.errorbar(found.index, found["mean"], found["sem"], label=name, lw=width, **style)
        if ending == "frozen" and is_mixed.any():
            biased = found["mean"][is_mixed]
            ax.plot(biased.index, biased, "o", color=style["color"], mfc="white", ms=6, zorder=3)


def _ending_symbols(table: pd.DataFrame, options: list[str]) -> list[Line2D]:
    """Explain the markers that were drawn, unless all the runs are alike and need no warning."""
    by_point = table.groupby(options)["ending"].agg(frozenset)
    endings = frozenset().union(*by_point)
    if endings <= {"all", "frozen"}:
        return []
    symbols: dict[str, dict[str, Any]] = {}
    if any(each == {"frozen"} for each in by_point):
        symbols["all runs froze"] = {"marker": "o", "ms": 4}
    if any(each > {"frozen"} for each in by_point):
        symbols["only the runs\nthat froze"] = {"marker": "o", "mfc": "white"}
    if "jammed" in endings:
        symbols["jammed runs"] = {"marker": _MARKERS["jammed"]}
    if "cut off" in endings:
        symbols["unfrozen runs,\nat the time limit"] = {"marker": _MARKERS["cut off"]}
    return [Line2D([], [], c="k", ls="", label=label, **style) for label, style in symbols.items()]


def _draw_theory(
    ax: Axes, quantity: Quantity, table: pd.DataFrame, parameters: Parameters
) -> list[Line2D]:
    """Draw the negative fraction of the infinite system, where it is known."""
    if quantity.name == "stationary_negative_fraction":
        states = "stationary"
    elif quantity.name == "negative_fraction" and (table["ending"] == "frozen").any():
        states = "frozen"
    else:
        return []
    infinite = {**parameters, "size": None}
    grid, fractions = negative_fraction_curve(infinite, table["p"].min(), table["p"].max(), states)
    is_known = np.isfinite(fractions)
    if not is_known.any():
        return []
    # A value that is known at one p alone makes no line, so it gets a marker.
    padded = np.pad(is_known, 1)
    is_isolated = is_known & ~padded[:-2] & ~padded[2:]
    style = "k--*" if is_isolated.any() else "k--"
    return ax.plot(
        grid, fractions, style, lw=1, markevery=is_isolated, label="theory, infinite size"
    )


def _scale_axes(ax: Axes, quantity: Quantity, table: pd.DataFrame, over: str) -> None:
    """Make an axis logarithmic where a power law is likely, and label the sizes themselves."""
    xs = np.unique(table[over])
    if over == "size" and xs[-1] >= 4 * xs[0]:
        ax.set_xscale("log")
        ax.set_xticks([], minor=True)
    if len(xs) == 1 or (over == "size" and len(xs) <= _MAX_IN_LEGEND):
        ax.set_xticks(xs, [f"{x:g}" for x in xs])
    means = table.groupby([*KEYS, "ending"], dropna=False)["value"].mean()
    if quantity.name in _GROWING and 0 < _LOGARITHMIC_RATIO * means.min() < means.max():
        ax.set_yscale("log")


def _runs_in_words(
    runs: pd.DataFrame, table: pd.DataFrame, quantity: Quantity, manifest: Mapping[str, Any]
) -> str:
    """Return the last line of the title, which says what has become of the runs."""
    frozen, jammed = runs["frozen"].sum(), runs["jammed"].sum()
    counts = {}
    if quantity.name in ("stationary_negative_fraction", "stationary_frustrated_fraction"):
        counts["froze or jammed, and count with their last state"] = frozen + jammed
    elif manifest["parameters"]["temperature"] is None:
        counts |= {"jammed": jammed, "cut off unfrozen": len(runs) - frozen - jammed}
    counts["left out for lack of a value"] = table["value"].isna().sum()
    total = "1 run" if len(runs) == 1 else f"{len(runs):,} runs"
    parts = [f"{count:,} {what}" for what, count in counts.items() if count]
    return "; ".join([f"{total}, seed {manifest['seed']}", *parts])


def _wrapped(text: str) -> str:
    """Break a long line of the title, at its semicolons if that is enough."""
    first, *parts = text.split("; ")
    lines = [first]
    for part in parts:
        if len(f"{lines[-1]}; {part}") <= _TITLE_WIDTH:
            lines[-1] += f"; {part}"
        else:
            lines.append(part)
    return "\n".join(textwrap.fill(line, _TITLE_WIDTH) for line in lines)


def panels(count: int) -> list[Axes]:
    """Create a figure for a file, with this many panels in at most two columns."""
    rows, columns = math.ceil(count / 2), min(count, 2)
    figure = Figure((7.4 * columns, 5 * rows), layout="constrained")
    return [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
