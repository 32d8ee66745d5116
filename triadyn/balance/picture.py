"""A picture of the best factions, and of the camps if the network needs more than two.

Each panel shows all the nodes. The first has the links that agree with the factions, and the second
the links that violate them. A third, if there is one, sorts the nodes into camps and has all the
links. Each panel fits its nodes between -1 and 1, and is then shifted sideways.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from refimpl.arrays import Array
from triadyn.balance.camps import Camps
from triadyn.balance.faction_layout import lay_out
from triadyn.balance.factions import Split
from triadyn.plots.canvas import or_new
from triadyn.plots.graph_drawing import draw_links, draw_nodes, legend_below, link_legend_entry
from triadyn.plots.layout import LABELLED_NODES
from triadyn.plots.style import BLUE, GREEN, GREY, NEGATIVE_STYLE, POSITIVE_STYLE

_PANEL_SIZE, _SMALL_PANEL_SIZE = 6, 3.6  # in inches
_MAX_NODES_SMALL, _MAX_LABEL_LENGTH_SMALL = 12, 6  # these fit into a small panel

_FACTION_MARKERS = (("o", "black"), ("s", "white"))  # the shape and the fill
# The largest camps get a marker each, and any further ones share the last.
_CAMP_MARKERS = (("^", GREEN), ("D", "#F0E442"), ("v", BLUE), ("p", "#CC79A7"), ("h", GREY))
_MAX_LINKS_DRAWN = 20_000  # in one panel; more would only make it solid
_MAX_VECTOR_SHAPES = 5000  # more are stored as pixels, to keep a PDF or SVG file small
_MAX_LABEL_LENGTH = 18
_FEW_LABELS = 20  # more are set in smaller type, and along the radius if they lie on a circle
_LABEL_OFFSET = 7  # from its node, in points

# These lengths are in the units of the axes.
_MARGIN = 0.15
_CHARACTER_WIDTH = 0.045
_CIRCLE_TOLERANCE = 0.15


class _Panel(NamedTuple):
    """One drawing of the nodes, with some of the links."""

    heading: str
    links: Array  # the numbers of the links to draw
    points: Array
    segments_of: Callable[[Array], Array]
    group_of: Array  # for each node, its faction or camp
    markers: Sequence[tuple[str, str]]


def figure_size(split: Split, camps: Camps | None) -> tuple[float, float]:
    """Return the width and height in inches of a picture with or without camps.

    A small network gets small panels, so that its names can be read at the width of a page.
    """
    labels = split.network.labels
    is_small = len(labels) <= _MAX_NODES_SMALL and all(
        len(str(label)) <= _MAX_LABEL_LENGTH_SMALL for label in labels
    )
    panel = _SMALL_PANEL_SIZE if is_small else _PANEL_SIZE
    return panel * (3 if camps else 2), panel


def draw_factions(ax: Axes | None, split: Split, index: str, camps: Camps | None) -> Axes:
    """Draw the split and any camps, with the frustration index in words, `index`, as the title."""
    if ax is None:
        ax = or_new(None)
        ax.figure.figure.set_size_inches(figure_size(split, camps))
    network = split.network
    panels = _faction_panels(split) + ([_camp_panel(camps)] if camps else [])
    labels = list(map(_shortened, network.labels)) if len(network.labels) <= LABELLED_NODES else []
    # Many horizontal labels on a circle would collide at its top and bottom.
    radial = len(labels) > _FEW_LABELS and _lie_on_circle(panels[0].points)
    text_scale = _PANEL_SIZE / figure_size(split, camps)[1]  # text does not shrink with a panel
    side_margin = text_scale * (_MARGIN + _CHARACTER_WIDTH * max(map(len, labels), default=0))
    top_margin = side_margin if radial else text_scale * _MARGIN
    # Links that wrap around a torus reach beyond the nodes.
    heights = np.concatenate(
        [np.append(panel.points[:, 1], panel.segments_of(panel.links)[..., 1]) for panel in panels]
    )
    top = heights.max(initial=0) + top_margin
    bottom = heights.min(initial=0) - top_margin
    width = 2 * (1 + side_margin)

    for place, panel in enumerate(panels):
        links, heading = panel.links, panel.heading
        if len(links) > _MAX_LINKS_DRAWN:
            links = np.random.default_rng(0).choice(links, _MAX_LINKS_DRAWN, replace=False)
            heading += f" (a random {_MAX_LINKS_DRAWN:,} are drawn)"
        shift = width * (place + 0.5)
        centre = np.array([shift, 0])
        _draw_links_by_sign(ax, panel.segments_of(links) + centre, network.signs()[links] < 0)
        _draw_nodes_by_group(ax, panel.points + centre, panel.group_of, panel.markers)
        _label_outwards(ax, panel.points, shift, labels, radial)
        ax.text(shift, top, heading, ha="center", va="bottom")

    ax.set(xlim=(0, width * len(panels)), ylim=(bottom, top + _MARGIN), aspect="equal")
    ax.set_title(f"frustration index: {index}")
    ax.set_axis_off()
    _add_legend(ax, split, camps)
    return ax


def _faction_panels(split: Split) -> list[_Panel]:
    violated, faction_of = split.violated, split.sides.astype(int)
    points, segments_of = lay_out(split.network, faction_of)
    panels = []
    for chosen, verb in ((~violated, "agree"), (violated, "violate")):
        links = np.flatnonzero(chosen)
        heading = f"links that {verb}: {len(links):,}"
        panels.append(_Panel(heading, links, points, segments_of, faction_of, _FACTION_MARKERS))
    return panels


def _camp_panel(camps: Camps) -> _Panel:
    links = np.arange(len(camps.network.ends))
    points, segments_of = lay_out(camps.network, camps.camp_of)
    heading = f"all links agree with {camps.camp_of.max() + 1:,} camps"
    return _Panel(heading, links, points, segments_of, camps.camp_of, _CAMP_MARKERS)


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


def _draw_nodes_by_group(
    ax: Axes, points: Array, group_of: Array, markers: Sequence[tuple[str, str]]
) -> None:
    marker_of = np.minimum(group_of, len(markers) - 1)
    for number, (marker, fill) in enumerate(markers):
        chosen = marker_of == number
        # Markers shrink as the graph grows, but a small group beside a huge one must not vanish.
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


def _add_legend(ax: Axes, split: Split, camps: Camps | None) -> None:
    names = [f"faction of {size:,}" for size in np.bincount(split.sides, minlength=2)]
    if camps:
        sizes = np.bincount(camps.camp_of)
        names += [f"camp of {size:,}" for size in sizes[: len(_CAMP_MARKERS)]]
        if len(sizes) > len(_CAMP_MARKERS):
            names[-1] = f"{len(sizes) - len(_CAMP_MARKERS) + 1:,} other camps"
    entries = [
        Line2D([], [], ls="", marker=marker, mfc=fill, mec="black", label=name)
        for (marker, fill), name in zip(_FACTION_MARKERS + _CAMP_MARKERS, names, strict=False)
    ]
    entries.append(link_legend_entry("positive", POSITIVE_STYLE, width=2.5))
    entries.append(link_legend_entry("negative", NEGATIVE_STYLE, width=2.5))
    legend_below(ax, entries, fontsize="small")
