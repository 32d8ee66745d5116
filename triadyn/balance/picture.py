"""The best factions, drawn twice: with the links that agree, and with those that violate them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from refimpl.arrays import Array
from triadyn.balance.factions import Split
from triadyn.balance.placing import placed
from triadyn.plots.canvas import or_new
from triadyn.plots.layout import LABELLED_NODES
from triadyn.plots.style import NEGATIVE_STYLE, POSITIVE_STYLE

SIZE = (12, 6)
_MOST_LINES = 20_000  # in one half; more would only make it solid
_LONGEST_NAME = 18
_MARKS = (("o", "black"), ("s", "white"))  # of the two factions


def draw(ax: Axes | None, split: Split, index: str) -> Axes:
    if ax is None:
        ax = or_new(None)
        ax.figure.figure.set_size_inches(SIZE)
    network, violated = split.network, split.violated
    points, segments_of = placed(split)
    names = list(map(_short, network.labels)) if len(points) <= LABELLED_NODES else []
    # Many names on a circle would collide at its top and bottom, unless they fan out.
    fanned = len(names) > 20 and np.ptp(np.linalg.norm(points, axis=1)) < 0.15
    corners = np.concatenate([points, [[-1, 0], [1, 0]]])
    room = 0.15 + 0.045 * max(map(len, names), default=0)  # around each half
    above = room if fanned else 0.15
    top, bottom = corners[:, 1].max() + above, corners[:, 1].min() - above
    for shift, chosen, verb in ((-1 - room, ~violated, "agree"), (1 + room, violated, "violate")):
        links = np.flatnonzero(chosen)
        title = f"links that {verb}: {len(links):,}"
        if len(links) > _MOST_LINES:
            links = np.random.default_rng(0).choice(links, _MOST_LINES, replace=False)
            title += f" (a random {_MOST_LINES:,} are drawn)"
        _draw_links(ax, segments_of(links) + np.array([shift, 0]), network.signs()[links] < 0)
        _draw_nodes(ax, points + np.array([shift, 0]), split.sides)
        _name_nodes(ax, points, shift, names, fanned)
        ax.text(shift, top, title, ha="center", va="bottom")
    ax.set(xlim=(-2 - 2 * room, 2 + 2 * room), ylim=(bottom, top + 0.15), aspect="equal")
    ax.set_title(f"frustration index: {index}")
    ax.set_axis_off()
    _legend(ax, split.sides)
    return ax


def _draw_links(ax: Axes, segments: Array, is_negative: Array) -> None:
    ink = np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).sum() + 1
    width = float(np.clip(18 / np.sqrt(ink), 0.7, 2.2))
    for chosen, stroke in ((~is_negative, POSITIVE_STYLE), (is_negative, NEGATIVE_STYLE)):
        lines = LineCollection(
            list(segments[chosen]), colors=stroke.colour, linewidths=width * stroke.width
        )
        lines.set(alpha=float(np.clip(1500 / ink, 0.1, 1)), rasterized=len(segments) > 5000)
        ax.add_collection(lines, autolim=False).set_clip_on(False)  # a torus's links stick out


def _draw_nodes(ax: Axes, points: Array, sides: Array) -> None:
    for chosen, (marker, fill) in zip((~sides, sides), _MARKS, strict=True):
        x, y = points[chosen].T
        # A small faction beside a huge one must not vanish.
        area = min(50, max(6000 / (len(points) + 1), min(2, 3000 / (len(x) + 1))))
        marks = ax.scatter(x, y, area, fill, marker=marker, edgecolors="black", zorder=3)
        marks.set(linewidth=np.sqrt(area) / 7, rasterized=len(points) > 5000)


def _short(label: object) -> str:
    name = " ".join(str(label).split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def _name_nodes(ax: Axes, points: Array, shift: float, names: list[str], fanned: bool) -> None:
    for name, (x, y) in zip(names, points, strict=False):
        angle = np.arctan2(y, x)
        ax.annotate(
            name,
            (x + shift, y),
            (7 * np.cos(angle), 7 * np.sin(angle)),
            textcoords="offset points",
            ha="left" if x >= 0 else "right",
            va="center",
            rotation=np.degrees(angle + np.pi * (x < 0)) if fanned else 0,
            rotation_mode="anchor",
            size=8 if len(names) <= 20 else 7,
            parse_math=False,
        )


def _legend(ax: Axes, sides: Array) -> None:
    sizes = np.bincount(sides, minlength=2)
    handles = [
        Line2D([], [], ls="", marker=marker, mfc=fill, mec="black", label=f"faction of {size:,}")
        for (marker, fill), size in zip(_MARKS, sizes, strict=True)
    ] + [
        Line2D([], [], color=stroke.colour, lw=2.5 * stroke.width, label=label)
        for stroke, label in ((POSITIVE_STYLE, "friendly"), (NEGATIVE_STYLE, "hostile"))
    ]
    ax.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
