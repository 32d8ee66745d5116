"""A picture of one state: its negative links, with the largest cluster set off."""

from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from fast.observables import in_largest_cluster
from refimpl.arrays import Array
from refimpl.lattices import Lattice, lattice_of
from triadyn.plots.layout import LABELLED_NODES, positions, site_positions, unwrapped
from triadyn.plots.style import NEGATIVE_STYLE, OUTSIDE_CLUSTER, POSITIVE_STYLE

FEW_NODES = 300  # with more, friendly links would only blur the hostile ones


def draw_graph(ax: Axes, graph: nx.Graph) -> None:
    lattice = lattice_of(graph)
    number = {label: i for i, label in enumerate(lattice[1] if lattice else graph)}
    ends = np.array([(number[u], number[v]) for u, v in graph.edges], np.int32).reshape(-1, 2)
    is_negative = np.array([sign < 0 for _, _, sign in graph.edges(data="sign")], bool)
    if lattice:
        draw_lattice(ax, lattice[0], ends, is_negative)
        return
    points = np.reshape(list(positions(graph).values()), (-1, 2))
    if len(graph) <= LABELLED_NODES:
        for label, (x, y) in zip(graph, points, strict=True):
            box = {"color": "white", "pad": 1}
            text = ax.text(x, y, str(label), ha="center", va="center", parse_math=False)
            text.set(size=8, bbox=box, zorder=4)
    _draw(ax, points, ends, is_negative, lambda links: points[links])


def draw_lattice(ax: Axes, lattice: Lattice, ends: Array, is_negative: Array) -> None:
    """No networkx graph is needed, however large the lattice."""
    points = site_positions(lattice, np.arange(lattice.sites))
    _draw(ax, points, ends, is_negative, partial(unwrapped, lattice))


def _draw(
    ax: Axes, points: Array, links: Array, is_negative: Array, place: Callable[[Array], Array]
) -> None:
    """`points` are the nodes, and `place` turns links into segments."""
    ends, segments = links[is_negative], place(links[is_negative])
    in_largest = in_largest_cluster(ends, len(points))
    width = float(
        np.clip(170 / np.sqrt(len(points) + 1) * ax.bbox.width / ax.figure.dpi / 7, 0.13, 2.6)
    )
    if len(points) <= 1200:
        ax.scatter(points[:, 0], points[:, 1], s=2.3 * width, color="0.25", linewidths=0, zorder=3)
    legend = []
    if len(points) <= FEW_NODES:
        look: dict[str, Any] = {"color": POSITIVE_STYLE.colour, "lw": POSITIVE_STYLE.width * width}
        ax.add_collection(LineCollection(list(place(links[~is_negative])), **look))
    for chosen, (colour, thick), label in (
        (in_largest, NEGATIVE_STYLE, "largest cluster"),
        (~in_largest, OUTSIDE_CLUSTER, "other negative links"),
    ):
        # Lines broken by NaN draw many times faster than one object a link.
        broken = np.pad(segments[chosen], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        lines = [piece.reshape(-1, 2) for piece in np.array_split(broken, 1 + len(broken) // 5000)]
        ax.add_collection(
            LineCollection(lines, colors=colour, linewidths=thick * width), autolim=False
        )
        legend.append(
            Line2D([], [], color=colour, lw=2.6 * thick, label=f"{label} ({chosen.sum()})")
        )
    ax.update_datalim(np.concatenate([points, segments.reshape(-1, 2)]))
    ax.margins(0.02)
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    ax.legend(
        handles=legend,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2,
        frameon=False,
        fontsize="small",
        columnspacing=1,
        handlelength=1,
    )
