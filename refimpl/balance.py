"""How balanced a signed graph is.

By Harary's structure theorem, the cycles of every length are all balanced exactly when the nodes
split into two *factions*, with positive links inside each and negative links between them.

A frozen state has only its k-cycles balanced, so it need not be two factions. On a torus, for
example, every face can be balanced while a loop around the torus is frustrated; see `sector`.
"""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from itertools import combinations

import networkx as nx

from refimpl.cycles import Cycle, Link, k_cycles, signs_of
from refimpl.lattices import Torus, lattice_of
from refimpl.rules import is_frustrated


def census(graph: nx.Graph, cycles: Iterable[Cycle], k: int) -> list[int]:
    """Count the k-cycles that have 0, 1, ..., k negative links.

    >>> triad = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 0, {"sign": 1})])
    >>> census(triad, [(0, 1, 2)], k=3)
    [0, 1, 0, 0]
    """
    counts = Counter(signs_of(graph, cycle).count(-1) for cycle in cycles)
    return [counts[negatives] for negatives in range(k + 1)]


def is_balanced(graph: nx.Graph, cycles: Iterable[Cycle]) -> bool:
    """Return whether none of the cycles is frustrated."""
    return not any(is_frustrated(signs_of(graph, cycle)) for cycle in cycles)


def factions(graph: nx.Graph) -> tuple[set[Hashable], set[Hashable]] | None:
    """Return the two factions, or None if the graph does not split into two.

    One of them may be empty. The first node of each connected component goes into the first
    faction. A spanning tree then fixes the side of every other node, and the other links either fit
    those sides or do not.

    >>> factions(nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1})]))
    ({0}, {1, 2})
    """
    side: dict[Hashable, int] = {}
    for first in graph:
        if first not in side:
            side[first] = 1
            for u, v in nx.bfs_edges(graph, first):
                side[v] = side[u] * graph[u][v]["sign"]
    if any(side[u] * side[v] != sign for u, v, sign in graph.edges(data="sign")):
        return None
    return {node for node in side if side[node] > 0}, {node for node in side if side[node] < 0}


def sector(graph: nx.Graph) -> int | None:
    """Return the topological sector of a frozen torus, which says which loops are frustrated.

    When every face is balanced, all loops that wind around the torus in the same way have the same
    product of signs. The sector is 1 if that product is negative along the rows, 2 if it is across
    them, and 3 if both are. In sector 0 neither is, and only there do the nodes form two factions.

    The result is None unless the graph is a whole triangular or square torus with balanced faces.
    """
    torus, node_at = lattice_of(graph) or (None, [])
    if not isinstance(torus, Torus) or len(graph.edges) < torus.links:
        return None
    if not is_balanced(graph, k_cycles(graph, torus.k)):
        return None
    along, across = (
        math.prod(signs_of(graph, [node_at[site] for site in loop])) for loop in torus.loops()
    )
    return (1 if along < 0 else 0) + (2 if across < 0 else 0)


def violating_links(graph: nx.Graph, faction: Collection[Hashable]) -> list[Link]:
    """Return the positive links between a faction and the rest, and the negative ones within."""
    return [
        (u, v)
        for u, v, sign in graph.edges(data="sign")
        if ((u in faction) == (v in faction)) != (sign > 0)
    ]


def frustration_index(graph: nx.Graph) -> int:
    """Return the least number of links that must be flipped to leave two factions.

    This is also called the line index of balance. The function tries every split of the nodes, so
    its time doubles with each node.

    >>> enemies = nx.complete_graph(4)
    >>> nx.set_edge_attributes(enemies, -1, "sign")
    >>> frustration_index(enemies)
    2
    """
    return min(
        len(violating_links(graph, faction))
        for size in range(len(graph) // 2 + 1)  # of the smaller faction
        for faction in combinations(graph, size)
    )
