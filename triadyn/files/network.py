"""`as_network`: the one door through which a graph or a file comes in."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from refimpl.record import Array
from triadyn.files.options import ReadingOptions

if TYPE_CHECKING:
    import networkx as nx

NetworkLike = Any  # a networkx or igraph graph, or a path


@dataclass(frozen=True, eq=False)
class Network:
    """A simple graph as arrays."""

    labels: Sequence[Hashable]
    ends: Array  # the node numbers of each link
    hostile: Array | None  # whether each link is negative; None without signs
    _graph: "nx.Graph"

    @property
    def attributes(self) -> dict[str, Any]:
        """Those of the whole graph. Asking for them builds no networkx graph."""
        return dict(self._graph.graph)

    def graph(self) -> "nx.Graph":
        """With the caller's labels and attributes, and any signs in ``sign``. Do not change it."""
        return self._graph

    def signed_graph(self) -> "nx.Graph":
        """`graph`, for work that needs signs."""
        from triadyn.files.convert import signed_graph

        return signed_graph(self._graph)


def as_network(source: NetworkLike, /, **reading: Unpack[ReadingOptions]) -> Network:
    from triadyn.files.convert import has_signs, simple_graph
    from triadyn.files.graphs import read_graph

    if isinstance(source, str | os.PathLike):
        graph = read_graph(source, **reading)
    else:
        graph = simple_graph(source, reading.get("sign")).copy()
    number = {label: i for i, label in enumerate(graph)}
    ends = np.array([(number[u], number[v]) for u, v in graph.edges], np.int32).reshape(-1, 2)
    signed = len(ends) and has_signs(graph)
    hostile = np.array([sign < 0 for *_, sign in graph.edges(data="sign")]) if signed else None
    return Network(list(graph), ends, hostile, graph)
