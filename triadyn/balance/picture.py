"""A picture of the best factions, in two halves.

Both halves show the same nodes. The left one has the links that agree with the factions, and the
right one the links that violate them. Each half fits its nodes between -1 and 1, and is then
shifted sideways.
"""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from refimpl.arrays import Array
from triadyn.balance.faction_layout import lay_out
from triadyn.balance.factions import Split
from triadyn.plots.canvas import or_new
from triadyn.plots.graph_drawing import draw_links, draw_nodes, legend_below, link_legend_entry
from triadyn.plots.layout import LABELLED_NODES
from triadyn.plots.style import NEGATIVE_STYLE, POSITIVE_STYLE

FIGURE_SIZE = (12, 6)  # in inches

_FACTION_MARKERS = (("o", "black"), ("s", "white"))  # the shape and the fill
_MAX_LINKS_DRAWN = 20_000  # in one half; more would only make it solid
_MAX_VECTOR_SHAPES = 5000  # more are stored as pixels, to keep a PDF or SVG file small
_MAX_LABEL_LENGTH = 18
_FEW_LABELS = 20  # more are set in smaller type, and along the radius if they lie on a circle
_LABEL_OFFSET = 7  # from its node, in points

# These lengths are in the units of the axes.
_MARGIN = 0.15
_CHARACTER_WIDTH = 0.045
_CIRCLE_TOLERANCE = 0.15


def draw_factions(ax: Axes | None, split: Split, index: str) -> Axes:
    """Draw the split, with the frustration index in words, `index`, as the title."""
    if ax is None:
        ax = or_new(None)
        ax.figure.figure.set_size_inches(FIGURE_SIZE)
    network, violated = split.network, split.violated
    points, segments_of = lay_out(split)
    labels = list(map(_shortened, network.labels)) if len(points) <= LABELLED_NODES else []
    # Many horizontal labels on a circle would collide at its top and bottom.
    radial = len(labels) > _FEW_LABELS and _lie_on_circle(points)
    side_margin = _MARGIN + _CHARACTER_WIDTH * max(map(len, labels), default=0)
    top_margin = side_margin if radial else _MARGIN
    # Links that wrap around a torus reach beyond the nodes.
    heights = np.append(points[:, 1], segments_of(np.arange(len(violated)))[..., 1])
    top = heights.max(initial=0) + top_margin
    bottom = heights.min(initial=0) - top_margin
    half_width = 1 + side_margin

    for shift, chosen, verb in (
        (-half_width, ~violated, "agree"),
        (half_width, violated, "violate"),
    ):
        links = np.flatnonzero(chosen)
        heading = f"links that {verb}: {len(links):,}"
        if len(links) > _MAX_LINKS_DRAWN:
            links = np.random.default_rng(0).choice(links, _MAX_LINKS_DRAWN, replace=False)
            heading += f" (a random {_MAX_LINKS_DRAWN:,} are drawn)"
        centre = np.array([shift, 0])
        _draw_links_by_sign(ax, segments_of(links) + centre, network.signs()[links] < 0)
        _draw_nodes_by_faction(ax, points + centre, split.sides)
        _label_outwards(ax, points, shift, labels, radial)
        ax.text(shift, top, heading, ha="center", va="bottom")

    ax.set(xlim=(-2 * half_width, 2 * half_width), ylim=(bottom, top + _MARGIN), aspect="equal")
    ax.set_title(f"frustration index: {index}")
    ax.set_axis_off()
    _add_legend(ax, split.sides)
    return ax


def _lie_on_circle(points: Array) -> bool:
    return bool(np.ptp(np.linalg.norm(points, axis=1)) < _CIRCLE_TOLERANCE)


def _draw_links_by_sign(ax: Axes, segments: Array, is_negative: Array) -> None:
    # The greater their total length, the thinner and paler the links. The numbers are set by eye.
    total_length = np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).sum() + 1
    width = float(np.clip(18 / np.sqrt(total_length), 0.7, 2.2))
    alpha = float(np.clip(1500 / total_length, 0.1, 1))
    rasterized = len(segments) > _MAX_VECTOR_SHAPES
    for chosen, stroke in ((~is_negative, POSITIVE_STYLE), (is_negative, NEGATIVE_STYLE)):
        draw_links(ax, segments[chosen], stroke, width, alpha=alpha, rasterized=rasterized)


def _draw_nodes_by_faction(ax: Axes, points: Array, sides: Array) -> None:
    for chosen, (marker, fill) in zip((~sides, sides), _FACTION_MARKERS, strict=True):
        # Markers shrink as the graph grows, but a small faction beside a huge one must not vanish.
        # The areas are in square points, and set by eye.
        smallest = min(2, 3000 / (chosen.sum() + 1))
        area = float(np.clip(6000 / (len(points) + 1), smallest, 50))
        nodes = draw_nodes(ax, points[chosen], area, fill, outline="black", marker=marker)
        nodes.set(linewidth=np.sqrt(area) / 7, rasterized=len(points) > _MAX_VECTOR_SHAPES)


def _shortened(label: object) -> str:
    text = " ".join(str(label).split())
    return text if len(text) <= _MAX_LABEL_LENGTH else text[: _MAX_LABEL_LENGTH - 1] + "…"


def _label_outwards(ax: Axes, points: Array, shift: float, labels: list[str], radial: bool) -> None:
    """Write each label beside its node, on the side that faces away from the centre."""
    for label, (x, y) in zip(labels, points, strict=False):
        angle = np.arctan2(y, x)
        upright_angle = angle + np.pi if x < 0 else angle
        ax.annotate(
            label,
            (x + shift, y),
            (_LABEL_OFFSET * np.cos(angle), _LABEL_OFFSET * np.sin(angle)),
            textcoords="offset points",
            ha="left" if x >= 0 else "right",
            va="center",
            rotation=np.degrees(upright_angle) if radial else 0,
            rotation_mode="anchor",
            size=8 if len(labels) <= _FEW_LABELS else 7,
            parse_math=False,
        )


def _add_legend(ax: Axes, sides: Array) -> None:
    sizes = np.bincount(sides, minlength=2)
    entries = [
        Line2D([], [], ls="", marker=marker, mfc=fill, mec="black", label=f"faction of {size:,}")
        for (marker, fill), size in zip(_FACTION_MARKERS, sizes, strict=True)
    ]
    entries.append(link_legend_entry("positive", POSITIVE_STYLE, width=2.5))
    entries.append(link_legend_entry("negative", NEGATIVE_STYLE, width=2.5))
    legend_below(ax, entries)
