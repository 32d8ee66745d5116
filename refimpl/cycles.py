"""The k-cycles of a graph. igraph searches; a budget refuses a hopeless search beforehand."""

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from refimpl.lattices import lattice_of

if TYPE_CHECKING:
    import igraph as ig
    import networkx as nx

Link = tuple[Hashable, Hashable]
Cycle = tuple[Hashable, ...]

BUDGET = 10**8  # search steps: seconds of work, and at most about 2 GB


def k_cycles(graph: "nx.Graph", k: int, budget: float = BUDGET) -> list[Cycle]:
    """Every cycle of k links, once, as its nodes in order.

    A lattice at its own k gives its faces only, not the cycles that wrap around a small torus.
    """
    lattice, node_at = lattice_of(graph) or (None, [])
    if lattice and k == lattice.k:
        tiles = lattice.tile(lattice.face_shapes).tolist()
        faces = (tuple(node_at[site] for site in face) for face in tiles)
        return [face for face in faces if all(graph.has_edge(*link) for link in links_of(face))]
    nodes = list(graph)
    index = {node: i for i, node in enumerate(nodes)}
    numbered = [(index[u], index[v]) for u, v in graph.edges]
    return [tuple(nodes[i] for i in cycle) for cycle in search(len(nodes), numbered, k, budget)]


def links_of(cycle: Sequence[Hashable]) -> list[Link]:
    """The links of a cycle, the closing one too."""
    return list(zip(cycle, (*cycle[1:], cycle[0]), strict=True))


def signs_of(graph: "nx.Graph", cycle: Sequence[Hashable]) -> list[int]:
    return [graph[u][v]["sign"] for u, v in links_of(cycle)]


def search(
    nodes: int, links: Sequence[Sequence[int]], k: int, budget: float
) -> list[tuple[int, ...]]:
    """The k-cycles of a simple graph whose nodes are numbered from 0."""
    import igraph as ig  # slow to load, and lattices do without it

    graph = ig.Graph(nodes, links)
    # Trees that hang off the graph hold no cycle, but would count against the budget.
    vertices = [vertex for vertex, core in enumerate(graph.coreness()) if core >= 2]
    if len(vertices) < k:
        return []
    core = graph.induced_subgraph(vertices, implementation="copy_and_delete")
    check_budget(_search_steps(core, k), k, budget)
    found = core.list_triangles() if k == 3 else core.simple_cycles(min=k, max=k, output="vpath")
    if len(vertices) == graph.vcount():
        return found
    return [tuple(vertices[i] for i in cycle) for cycle in found]


def check_budget(steps: float, k: int, budget: float) -> None:
    if steps > budget:
        raise ValueError(
            f"listing the {k}-cycles could take {steps:.1e} steps, past the budget of "
            f"{budget:.1e}: choose a smaller k or graph, or raise `budget`"
        )


def _search_steps(graph: "ig.Graph", k: int) -> float:
    """A bound on the search: the paths of k nodes it may follow. Each cycle is 2k of them."""
    n, degree = graph.vcount(), np.array(graph.degree(), dtype=float)
    if k == 3:  # triangles are listed directly, so only the paths that close count
        return graph.transitivity_undirected(mode="zero") * float(degree @ (degree - 1))
    # Paths are among the walks that never step straight back, and those obey a recurrence.
    adjacency = graph.get_adjacency_sparse()
    shorter, walks = np.ones(n), degree
    for length in range(2, k):
        shorter, walks = walks, adjacency @ walks - (degree - (length > 2)) * shorter
        if walks.sum() > 1e100:
            break
    arrangements = math.perm(n, min(k, 60))
    return float(min(float(walks.sum()), arrangements)) + n * n / 8  # igraph's start-up a vertex
