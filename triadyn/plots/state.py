"""A picture of one state: its negative links, with the largest cluster in a colour of its own."""

from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np
from matplotlib.axes import Axes

from fast.observables import in_largest_cluster
from refimpl.arrays import Array
from refimpl.lattices import Lattice, lattice_of
from triadyn.plots.graph_drawing import (
    draw_links,
    draw_nodes,
    label_nodes,
    legend_below,
    link_legend_entry,
)
from triadyn.plots.layout import LABELLED_NODES, positions, site_positions, unwrapped
from triadyn.plots.style import NEGATIVE_STYLE, OUTSIDE_CLUSTER, POSITIVE_STYLE

# In a larger graph, the positive links and the nodes would only blur the negative links.
_MAX_NODES_WITH_POSITIVE_LINKS = 300
_MAX_NODES_MARKED = 1200

# The width of a negative link, in points. Between the limits it is about a third of the distance
# from one node to the next.
_MIN_WIDTH, _MAX_WIDTH = 0.13, 2.6
_WIDTH_PER_INCH_OF_SPACING = 170 / 7  # about a third of the 72 points in an inch
_NODE_AREA_PER_WIDTH = 2.3  # square points of a marker for each point of that width


def draw_graph(ax: Axes, graph: nx.Graph) -> None:
    """Draw a networkx graph whose links have the attribute ``sign``."""
    found = lattice_of(graph)
    lattice, labels = found if found else (None, list(graph))
    number = {label: i for i, label in enumerate(labels)}
    ends = np.array([(number[u], number[v]) for u, v in graph.edges], np.int32).reshape(-1, 2)
    is_negative = np.array([sign < 0 for _, _, sign in graph.edges(data="sign")], bool)
    if lattice is not None:
        draw_lattice(ax, lattice, ends, is_negative)
        return
    points = np.reshape(list(positions(graph).values()), (-1, 2))
    if len(graph) <= LABELLED_NODES:
        label_nodes(ax, points, labels, size=8, bbox={"color": "white", "pad": 1})
    _draw_state(ax, points, ends, is_negative, lambda links: points[links])


def draw_lattice(ax: Axes, lattice: Lattice, ends: Array, is_negative: Array) -> None:
    """Draw a lattice from arrays, so that a large one never has to become a networkx graph."""
    points = site_positions(lattice, np.arange(lattice.sites))
    _draw_state(ax, points, ends, is_negative, partial(unwrapped, lattice))


def _draw_state(
    ax: Axes, points: Array, ends: Array, is_negative: Array, segments_of: Callable[[Array], Array]
) -> None:
    """Draw the nodes at `points`, and the links. `segments_of` turns their ends into segments."""
    nodes = len(points)
    spacing = ax.bbox.width / ax.figure.dpi / np.sqrt(nodes + 1)  # in inches
    width = float(np.clip(_WIDTH_PER_INCH_OF_SPACING * spacing, _MIN_WIDTH, _MAX_WIDTH))
    if nodes <= _MAX_NODES_MARKED:
        draw_nodes(ax, points, _NODE_AREA_PER_WIDTH * width, fill="0.25", linewidths=0)
    if nodes <= _MAX_NODES_WITH_POSITIVE_LINKS:
        positive_segments = segments_of(ends[~is_negative])
        draw_links(ax, positive_segments, POSITIVE_STYLE, width)
        ax.update_datalim(positive_segments.reshape(-1, 2))

    negative_ends = ends[is_negative]
    segments = segments_of(negative_ends)
    in_largest = in_largest_cluster(negative_ends, nodes)
    legend = []
    for chosen, stroke, label in (
        (in_largest, NEGATIVE_STYLE, "largest cluster"),
        (~in_largest, OUTSIDE_CLUSTER, "other negative links"),
    ):
        # Snapping to whole pixels would draw horizontal and vertical links in another width.
        draw_links(ax, segments[chosen], stroke, width, snap=False)
        legend.append(link_legend_entry(f"{label} ({chosen.sum()})", stroke, _MAX_WIDTH))

    ax.update_datalim(np.concatenate([points, segments.reshape(-1, 2)]))
    ax.margins(0.02)
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    legend_below(ax, legend, fontsize="small", columnspacing=1, handlelength=1)
