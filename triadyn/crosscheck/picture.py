"""Draw a user's results over ours."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refimpl.arrays import Array
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.measurements import Measurements, Point, Quantity
from triadyn.plots.style import BLUE, VERMILION

_OUR_STYLE: dict[str, Any] = {"color": BLUE, "lw": 3, "alpha": 0.6, "label": "triadyn"}
_THEIR_MARKS: dict[str, Any] = {"fmt": "o", "color": VERMILION, "ms": 3.5, "capsize": 3}
_PANEL_WIDTH, _PANEL_HEIGHT, _MIN_WIDTH, _TITLE_HEIGHT = 4.2, 3.4, 7, 0.8  # in inches
_MAX_LINEAR_RANGE = 30  # if the times span a larger factor, their axis is logarithmic


class _Pair(NamedTuple):
    """One of the user's quantities, with our values of it."""

    point: Point
    theirs: Quantity
    ours: Array


def draw_measurements(
    measurements: Measurements, samples: Sequence[Sample], figure: Figure
) -> None:
    """Draw a panel for each column of a table of runs, a table of means, or a curve."""
    panels: dict[str, list[_Pair]] = {}
    for point, sample in zip(measurements.points, samples, strict=True):
        for quantity in point.quantities:
            is_time_average = measurements.subject == "curve" and quantity.time is None
            if not is_time_average:
                pair = _Pair(point, quantity, quantity.readings(sample)[0])
                panels.setdefault(quantity.name, []).append(pair)
    across = 2 if len(panels) == 4 else min(len(panels), 3)
    down = math.ceil(len(panels) / across)
    width, height = max(_PANEL_WIDTH * across, _MIN_WIDTH), _PANEL_HEIGHT * down + _TITLE_HEIGHT
    figure.set_size_inches(width, height)
    draw = _draw_curves if measurements.subject == "curve" else _draw_means
    if measurements.subject == "table" and len(measurements.points) == 1:
        draw = _draw_cdfs
    for number, (name, pairs) in enumerate(panels.items(), start=1):
        ax = figure.add_subplot(down, across, number)
        draw(ax, name, pairs)
        if number == 1:
            handles, labels = ax.get_legend_handles_labels()
            distinct = dict(zip(labels, handles, strict=True))
            figure.legend(distinct.values(), distinct.keys(), loc="outside lower center", ncols=2)


def _draw_cdfs(ax: Axes, name: str, pairs: list[_Pair]) -> None:
    """Draw the empirical distribution functions."""
    for pair in pairs:
        ax.ecdf(pair.ours, **_OUR_STYLE)
        ax.ecdf(pair.theirs.values.middle, color=VERMILION, lw=1.3, label="yours")
    ax.set(xlabel=name, ylabel="fraction of runs at or below")


def _draw_means(ax: Axes, name: str, pairs: list[_Pair]) -> None:
    """Draw the means against p or the temperature, or at 0 if the rule has neither."""
    option = "p" if pairs[0].point.model.temperature is None else "temperature"
    values = [pair.point.model.options[option] for pair in pairs]
    has_option = None not in values
    _draw_error_bars(ax, [value or 0 for value in values], pairs)
    if len(set(values)) == 1:
        ax.set_xticks(values[:1] if has_option else [])
    ax.set(xlabel=option if has_option else "", ylabel=name)


def _draw_curves(ax: Axes, name: str, pairs: list[_Pair]) -> None:
    """Draw the means against time, with a curve for each point."""
    for point in {id(pair.point): pair.point for pair in pairs}.values():
        _draw_error_bars(ax, point.times, [pair for pair in pairs if pair.point is point])
    times = [time for time in pairs[0].point.times if time > 0]
    if times and times[-1] > _MAX_LINEAR_RANGE * times[0]:
        ax.set_xscale("symlog", linthresh=times[0], linscale=0.4)
    ax.set(xlabel="time (attempts per link)", ylabel=name)


def _draw_error_bars(ax: Axes, x: Sequence[Any], pairs: list[_Pair]) -> None:
    """Draw our means and the user's, each with two standard errors."""
    errors = np.array([_standard_error(pair.ours) for pair in pairs])
    ax.errorbar(x, [pair.ours.mean() for pair in pairs], 2 * errors, marker="_", **_OUR_STYLE)
    theirs = [pair.theirs for pair in pairs]
    errors = np.array(
        [_standard_error(q.values.middle) if q.error is None else q.error for q in theirs]
    )
    means, label = [quantity.mean for quantity in theirs], "yours, 2 standard errors"
    ax.errorbar(x, means, 2 * errors, label=label, zorder=3, **_THEIR_MARKS)


def _standard_error(values: Array) -> float:
    return float(values.std() / np.sqrt(len(values)))


def draw_log(rows: list[dict[str, Any]], figure: Figure) -> None:
    """Draw a pair of bars for each comparison of a log that is a fraction of its flips."""
    rows = [row for row in rows if "mean" in row and "distance" not in row]
    figure.set_size_inches(8, 2 + 0.38 * len(rows))
    ax, y = figure.add_subplot(), np.arange(len(rows))
    ax.barh(y - 0.2, [row["mean"] for row in rows], 0.4, color=VERMILION, label="yours")
    ax.barh(y + 0.2, [row["expected"] for row in rows], 0.4, color=BLUE, label="the rule's")
    ax.set_yticks(y, [row["observable"] for row in rows])
    ax.invert_yaxis()
    ax.set(xlabel="fraction of flips")
    ax.legend(frameon=False)
