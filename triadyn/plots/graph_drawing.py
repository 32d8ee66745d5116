"""The parts of every picture of a signed graph: links in a style, nodes, labels and the legend.

A picture sorts its links into groups, such as positive and negative, and draws each group with
`draw_links` in one of the strokes of `triadyn.plots.style`. Nodes are given as `points`, an array
of shape (nodes, 2), and links as `segments`, of shape (links, 2, 2). Usually the segments are
``points[ends]``; on a torus they come from `triadyn.plots.layout.unwrapped`.

Each function returns the matplotlib artists that it made, and passes further keywords, such as
``alpha`` or ``animated``, on to them. An animation therefore draws each group once, and then calls
`update_links` for every frame:

>>> from triadyn.plots.canvas import new_axes
>>> from triadyn.plots.style import NEGATIVE_STYLE
>>> ax, points = new_axes(), np.array([[0.0, 0.0], [1.0, 0.0], [0.5, 1.0]])
>>> segments = points[np.array([[0, 1], [1, 2], [2, 0]])]
>>> nodes = draw_nodes(ax, points, area=150, fill="white", outline="black", animated=True)
>>> negative = draw_links(ax, segments[:0], NEGATIVE_STYLE, width=3, animated=True)
>>> update_links(negative, segments[[True, False, True]])
>>> len(negative.get_segments())
2
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from refimpl.arrays import Array
from triadyn.plots.style import Stroke

_LINKS_PER_PATH = 5000  # the renderer has a limit on the complexity of a single path
_NODE_LAYER, _LABEL_LAYER = 3, 4  # matplotlib puts lines in layer 2


def draw_links(
    ax: Axes, segments: Array, stroke: Stroke, width: float, **properties: Any
) -> LineCollection:
    """Draw a group of links in one stroke. `width` is that of a negative link, in points.

    The limits of the axes are not widened to hold the links.
    """
    lines = LineCollection([], colors=stroke.colour, linewidths=stroke.width * width, **properties)
    update_links(lines, segments)
    ax.add_collection(lines, autolim=False)
    return lines


def update_links(lines: LineCollection, segments: Array) -> None:
    """Replace the links in a group that `draw_links` returned."""
    is_opaque = lines.get_alpha() in (None, 1)
    if is_opaque and len(segments) > _LINKS_PER_PATH:
        # Long paths, broken by a NaN after each link, draw many times faster than a path per link.
        # Translucent links stay separate, because a path does not darken where it crosses itself.
        broken = np.pad(segments, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        pieces = np.array_split(broken, 1 + len(broken) // _LINKS_PER_PATH)
        lines.set_segments([piece.reshape(-1, 2) for piece in pieces])
    else:
        lines.set_segments(list(segments))


def draw_nodes(
    ax: Axes, points: Array, area: float, fill: str, outline: str = "none", **properties: Any
) -> PathCollection:
    """Draw nodes above the links. `area` is that of one marker, in square points."""
    x, y = points.T
    return ax.scatter(x, y, area, fill, edgecolors=outline, zorder=_NODE_LAYER, **properties)


def label_nodes(ax: Axes, points: Array, labels: Iterable[object], **properties: Any) -> list[Text]:
    """Write each label on its node, as plain text: a dollar sign does not start a formula."""
    centred: dict[str, Any] = {"ha": "center", "va": "center", "zorder": _LABEL_LAYER}
    return [
        ax.text(x, y, str(label), parse_math=False, **centred, **properties)
        for label, (x, y) in zip(labels, points, strict=True)
    ]


def link_legend_entry(label: str, stroke: Stroke, width: float) -> Line2D:
    """Make the short line that stands for a group of links in a legend."""
    return Line2D([], [], color=stroke.colour, linewidth=stroke.width * width, label=label)


def legend_below(ax: Axes, entries: Sequence[Artist], **properties: Any) -> None:
    """Put a legend in one row below the axes."""
    ax.legend(
        handles=entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=len(entries),
        frameon=False,
        **properties,
    )
