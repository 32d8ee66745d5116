"""The k-cycles of a graph.

Their number can grow exponentially with k. So before igraph searches for them, we bound the work,
and refuse a search that would pass the budget.
"""

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from refimpl.lattices import lattice_of

if TYPE_CHECKING:
    import igraph as ig
    import networkx as nx

Link = tuple[Hashable, Hashable]
Cycle = tuple[Hashable, ...]  # its nodes, in order around it

BUDGET = 10**8  # steps of a search; this many take some seconds, and at most about 2 GB


def k_cycles(graph: "nx.Graph", k: int, budget: float = BUDGET) -> list[Cycle]:
    """List each cycle of k links once.

    If the graph is a lattice and k is the length of its faces, only the faces are listed. A small
    torus has further k-cycles that wind around it, but they are not part of the paper's model.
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
    """Return the links of a cycle, including the one from its last node back to its first."""
    return list(zip(cycle, (*cycle[1:], cycle[0]), strict=True))


def signs_of(graph: "nx.Graph", cycle: Sequence[Hashable]) -> list[int]:
    """Return the signs of a cycle's links, in the order of `links_of`."""
    return [graph[u][v]["sign"] for u, v in links_of(cycle)]


def search(
    nodes: int, links: Sequence[Sequence[int]], k: int, budget: float
) -> list[tuple[int, ...]]:
    """Find the k-cycles of a simple graph whose nodes are numbered from 0, with igraph."""
    import igraph as ig  # it is slow to load, and lattices do not need it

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
    """Refuse a search that could take more steps than the budget allows."""
    if steps > budget:
        raise ValueError(
            f"listing the {k}-cycles could take {steps:.1e} steps, past the budget of "
            f"{budget:.1e}: choose a smaller k or graph, or raise `budget`"
        )


def _search_steps(graph: "ig.Graph", k: int) -> float:
    """Bound the work of a search by the number of paths of k nodes that it may have to follow.

    Each cycle accounts for 2k of these paths, one for each start and direction.
    """
    n, degree = graph.vcount(), np.array(graph.degree(), dtype=float)
    if k == 3:  # triangles are listed directly, so only the paths that close count
        return graph.transitivity_undirected(mode="zero") * float(degree @ (degree - 1))
    # Every path is a non-backtracking walk. The number of those from each node obeys a recurrence.
    adjacency = graph.get_adjacency_sparse()
    shorter, walks = np.ones(n), degree
    for length in range(2, k):
        ways_to_step_back = degree if length == 2 else degree - 1
        shorter, walks = walks, adjacency @ walks - ways_to_step_back * shorter
        if walks.sum() > 1e100:  # far past any budget, and we must not overflow
            break
    arrangements = math.perm(n, min(k, 60))  # a second bound; 60! is past any budget, too
    start_up = n * n / 8  # igraph spends a time of order n on each vertex before it searches
    return float(min(float(walks.sum()), arrangements)) + start_up
