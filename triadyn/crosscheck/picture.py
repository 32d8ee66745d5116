"""A user's results drawn over ours."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.measurements import Evidence, Point, Quantity
from triadyn.plots.style import BLUE, VERMILION

_Item = tuple[Point, Quantity, Sample]


def draw_file(evidence: Evidence, samples: Sequence[Sample], figure: Figure) -> None:
    panels: dict[str, list[_Item]] = {}
    for point, sample in zip(evidence.points, samples, strict=True):
        for each in point.quantities:
            if evidence.subject != "curve" or each.time is not None:
                panels.setdefault(each.name, []).append((point, each, sample))
    across = min(len(panels), 3) if len(panels) != 4 else 2
    down = -(-len(panels) // across)
    figure.set_size_inches(max(4.2 * across, 7), 3.4 * down + 0.8)
    draw = {"table": _distributions, "means": _means, "curve": _curves}[evidence.subject]
    for place, (name, items) in enumerate(panels.items(), start=1):
        draw(ax := figure.add_subplot(down, across, place), name, items)
        handles, labels = ax.get_legend_handles_labels()
        if place == 1:
            named = dict(zip(labels, handles, strict=True))
            figure.legend(named.values(), named.keys(), loc="outside lower center", ncols=2)


def _distributions(ax: Axes, name: str, items: list[_Item]) -> None:
    for _, each, sample in items:
        ax.ecdf(each.readings(sample)[0], color=BLUE, lw=3, alpha=0.6, label="triadyn")
        ax.ecdf(each.values.middle, color=VERMILION, lw=1.3, label="yours")
    ax.set(xlabel=name, ylabel="share of runs at or below")


def _over(ax: Axes, places: Sequence[Any], items: list[_Item]) -> None:
    """Both with two standard errors."""
    ours = [each.readings(sample)[0] for _, each, sample in items]
    means = np.array([values.mean() for values in ours])
    errors = 2 * np.array([values.std() / np.sqrt(len(values)) for values in ours])
    ax.errorbar(places, means, errors, color=BLUE, lw=3, alpha=0.6, marker="_", label="triadyn")
    theirs = [
        each.values.middle.std() / np.sqrt(len(each.values.low))
        if each.error is None
        else each.error
        for _, each, _ in items
    ]
    style: dict[str, Any] = {"fmt": "o", "color": VERMILION, "ms": 3.5, "capsize": 3, "zorder": 3}
    values = [each.mean for _, each, _ in items]
    ax.errorbar(places, values, 2 * np.array(theirs), label="yours, 2 standard errors", **style)


def _means(ax: Axes, name: str, items: list[_Item]) -> None:
    option = "p" if items[0][0].model.temperature is None else "temperature"
    places = [point.model.options[option] for point, _, _ in items]
    _over(ax, [place or 0 for place in places], items)
    if len(set(places)) == 1:
        ax.set_xticks([] if None in places else places[:1])
    ax.set(xlabel=option * (None not in places), ylabel=name)


def _curves(ax: Axes, name: str, items: list[_Item]) -> None:
    for point in {id(point): point for point, _, _ in items}.values():
        _over(ax, point.times, [item for item in items if item[0] is point])
    later = [time for time in items[0][0].times if time > 0]
    if later and later[-1] > 30 * later[0]:
        ax.set_xscale("symlog", linthresh=later[0], linscale=0.4)
    ax.set(xlabel="time (attempts per link)", ylabel=name)


def draw_log(rows: list[dict[str, Any]], figure: Figure) -> None:
    rows = [row for row in rows if "mean" in row and "distance" not in row]
    figure.set_size_inches(8, 2 + 0.38 * len(rows))
    ax, places = figure.add_subplot(), np.arange(len(rows))
    ax.barh(places - 0.2, [row["mean"] for row in rows], 0.4, color=VERMILION, label="yours")
    ax.barh(places + 0.2, [row["expected"] for row in rows], 0.4, color=BLUE, label="the rule's")
    ax.set_yticks(places, [row["observable"] for row in rows])
    ax.invert_yaxis()
    ax.set(xlabel="share of flips")
    ax.legend(frameon=False)
