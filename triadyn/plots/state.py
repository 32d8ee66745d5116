"""A picture of one state: its negative links, with the largest cluster set off."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from fast.clusters import in_largest_cluster
from refimpl.convert import AnyGraph, signed_graph
from refimpl.lattices import Torus, torus_of
from refimpl.record import Array
from triadyn.plots.canvas import BLUE, GREY, VERMILION, or_new
from triadyn.plots.layout import LABELLED_NODES, positions, site_positions, unwrapped
from triadyn.simulating.result import Result


def plot_state(state: Result | AnyGraph, *, run: int = 0, ax: Axes | None = None) -> Axes:
    """Draw a signed graph, or the final state of one run of a `Result`.

    A small graph that is no lattice also gets its labels, and its positive links dotted.
    """
    ax = or_new(ax)
    if not isinstance(state, Result):
        _draw_graph(ax, signed_graph(state))
        return ax
    final, topology = state._final(run), state._engine.model.topology
    if topology.torus:  # no networkx graph is built, however large the lattice
        ends = (topology.ends if final.ends is None else final.ends)[final.hostile]
        _draw(ax, *_of_torus(topology.torus, ends))
    else:
        _draw_graph(ax, topology.signed(final.hostile, final.ends))
    ending = f"{'frozen' if final.frozen else 'not frozen'} at time {final.time:.6g}"
    title = f"{state.topology}, size {state.size}, p = {state.p:g}\n{ending}"
    ax.set_title(title, fontsize="medium")
    return ax


def _draw_graph(ax: Axes, graph: nx.Graph) -> None:
    lattice = torus_of(graph)
    number = {label: i for i, label in enumerate(lattice[1] if lattice else graph)}
    pairs = [(number[u], number[v]) for u, v, sign in graph.edges(data="sign") if sign < 0]
    ends = np.array(pairs, np.int32).reshape(-1, 2)
    if lattice:
        _draw(ax, *_of_torus(lattice[0], ends))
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


def _of_torus(torus: Torus, ends: Array) -> tuple[Array, Array, Array]:
    return site_positions(torus, np.arange(torus.sites)), unwrapped(torus, ends), ends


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
