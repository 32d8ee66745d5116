"""Where the dynamics runs: a named graph, a file, or a networkx or igraph graph."""

import math
import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import networkx as nx
import numpy as np

from fast import complete as fast_complete
from fast import torus as fast_torus
from fast.cycles import as_links, list_cycles
from refimpl.cycles import k_cycles
from refimpl.graphs import lattice_graph
from refimpl.lattices import LATTICES, Torus, torus_of
from refimpl.record import Array
from triadyn.common import checks
from triadyn.files.convert import AnyGraph, has_signs, simple_graph
from triadyn.files.graphs import read_graph
from triadyn.plots.signed_graph import SignedGraph

GraphLike: TypeAlias = AnyGraph | str | os.PathLike[str]

NAMES = (*LATTICES, "complete")


@dataclass(frozen=True, eq=False)
class Topology:
    """A graph with numbered nodes and links. A named one builds no networkx graph until asked."""

    kind: str  # one of NAMES, or "graph"
    size: int  # L for a lattice, else the number of nodes
    labels: Sequence[Hashable]
    links: int
    torus: Torus | None = None
    source: nx.Graph | None = None  # the caller's graph, which must not be changed

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @cached_property
    def ends(self) -> Array:
        """The node numbers of every link, in the order that the kernels use."""
        if self.torus:
            return fast_torus.link_ends(self.torus)
        if self.kind == "complete":
            return fast_complete.link_ends(np.arange(self.links), self.nodes)
        return self.numbered(self.graph().edges, 2)

    @cached_property
    def given(self) -> Array | None:
        """For each link whether it is negative, if the graph came with signs."""
        if self.source is None or not self.links or not has_signs(self.source):
            return None
        return np.array([self.source[u][v]["sign"] < 0 for u, v in self.labelled(self.ends)])

    def graph(self) -> nx.Graph:
        if self.source is not None:
            return self.source
        return lattice_graph(self.torus) if self.torus else nx.complete_graph(self.size)

    def signed(self, hostile: Array, ends: Array | None = None) -> nx.Graph:
        """A state as a new graph with the caller's labels; `ends` if only some links are there."""
        graph = (
            self.graph() if self.torus or self.source is not None else nx.empty_graph(self.nodes)
        )
        signed = SignedGraph()
        signed.graph.update(graph.graph)
        signed.add_nodes_from(graph.nodes(data=True))
        links = self.labelled(self.ends if ends is None else ends)
        for (u, v), negative in zip(links, hostile.tolist(), strict=True):
            signed.add_edges_from(
                [(u, v, graph.get_edge_data(u, v, {}) | {"sign": -1 if negative else 1})]
            )
        return signed

    def cycles(self, k: int, budget: float) -> Array:
        """The k-cycles, as rows of link numbers."""
        if self.torus and self.torus.k == k:
            return fast_torus.face_links(self.torus)
        if self.source is None:
            return list_cycles(self.ends, self.nodes, k, budget)
        cycles = self.numbered(k_cycles(self.source, k, budget=budget), k)
        return as_links(self.ends, self.nodes, cycles, k)

    def default_k(self) -> int:
        if self.torus:
            return self.torus.k
        return lattice[0].k if self.source is not None and (lattice := torus_of(self.source)) else 3

    def numbered(self, rows: Sequence[Sequence[Hashable]], width: int) -> Array:
        number = {label: i for i, label in enumerate(self.labels)}
        return np.array([number[node] for row in rows for node in row], np.int32).reshape(-1, width)

    def labelled(self, ends: Array) -> list[tuple[Hashable, Hashable]]:
        return [(self.labels[u], self.labels[v]) for u, v in ends.tolist()]


def as_topology(graph: GraphLike, size: int | None = None, sign: str | None = None) -> Topology:
    if isinstance(graph, str) and graph in NAMES:
        if size is None:
            raise ValueError(f"the {graph} topology needs a size")
        if sign is not None:
            raise ValueError(f"the {graph} topology has no signs to name: leave out sign")
        return _named(graph, size)
    if isinstance(graph, str | os.PathLike):
        if not os.path.lexists(graph):
            raise ValueError(f"{graph} is neither a file nor one of {', '.join(NAMES)}")
        graph, sign = read_graph(graph, sign=sign), None
    if size is not None:
        raise ValueError(f"only {', '.join(NAMES)} take a size: leave it out for your own graph")
    source = simple_graph(graph, sign).copy()
    nodes, links, lattice = len(source), len(source.edges), torus_of(source)
    if lattice and links == lattice[0].links:
        return replace(_named(lattice[0].kind, lattice[0].width), labels=lattice[1], source=source)
    kind = "complete" if links == math.comb(nodes, 2) > 0 else "graph"
    return Topology(kind, nodes, list(source), links, source=source)


def _named(kind: str, size: int) -> Topology:
    if kind == "complete":
        size = checks.integer("size", size, least=2)
        return Topology(kind, size, range(size), math.comb(size, 2))
    torus = Torus.named(kind, checks.integer("size", size, least=1))
    return Topology(kind, torus.width, range(torus.sites), torus.links, torus)
