"""A picture of one state: its negative links, with the largest cluster set off."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from fast.clusters import in_largest_cluster
from refimpl.lattices import Lattice, lattice_of
from refimpl.record import Array
from triadyn.plots.canvas import BLUE, GREY, VERMILION
from triadyn.plots.layout import LABELLED_NODES, positions, site_positions, unwrapped


def draw_graph(ax: Axes, graph: nx.Graph) -> None:
    lattice = lattice_of(graph)
    number = {label: i for i, label in enumerate(lattice[1] if lattice else graph)}
    pairs = [(number[u], number[v]) for u, v, sign in graph.edges(data="sign") if sign < 0]
    ends = np.array(pairs, np.int32).reshape(-1, 2)
    if lattice:
        draw_lattice(ax, lattice[0], ends)
        return
    points = np.reshape(list(positions(graph).values()), (-1, 2))
    if len(graph) <= LABELLED_NODES:  # with no lattice behind them, negative links alone say little
        friendly = [points[[number[u], number[v]]] for u, v, s in graph.edges(data="sign") if s > 0]
        ax.add_collection(LineCollection(friendly, colors=BLUE, linewidths=0.7, linestyles=":"))
        for label, (x, y) in zip(graph, points, strict=True):
            box = {"color": "white", "pad": 1}
            text = ax.text(x, y, str(label), ha="center", va="center", parse_math=False)
            text.set(size=8, bbox=box, zorder=4)
    _draw(ax, points, points[ends], ends)


def draw_lattice(ax: Axes, lattice: Lattice, ends: Array) -> None:
    """`ends` are the negative links. No networkx graph is needed, however large the lattice."""
    _draw(ax, site_positions(lattice, np.arange(lattice.sites)), unwrapped(lattice, ends), ends)


def _draw(ax: Axes, points: Array, segments: Array, ends: Array) -> None:
    """`points` are the nodes; `segments` and `ends` the negative links."""
    in_largest = in_largest_cluster(ends, len(points))
    width = float(
        np.clip(130 / np.sqrt(len(points) + 1) * ax.bbox.width / ax.figure.dpi / 7, 0.1, 1.8)
    )
    if len(points) <= 1200:
        ax.scatter(points[:, 0], points[:, 1], s=3 * width, color="0.25", linewidths=0, zorder=3)
    legend = []
    for chosen, colour, thick, label in (
        (in_largest, VERMILION, 1.3, "largest cluster"),
        (~in_largest, GREY, 0.9, "other negative links"),
    ):
        # Lines broken by NaN draw many times faster than one object a link.
        broken = np.pad(segments[chosen], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        lines = [piece.reshape(-1, 2) for piece in np.array_split(broken, 1 + len(broken) // 5000)]
        ax.add_collection(
            LineCollection(lines, colors=colour, linewidths=thick * width), autolim=False
        )
        legend.append(Line2D([], [], color=colour, lw=2 * thick, label=f"{label} ({chosen.sum()})"))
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
