"""Balance of a signed graph. Frozen and two factions are different facts: see `sector`."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable

import networkx as nx

from refimpl.cycles import Cycle, k_cycles, signs_of
from refimpl.lattices import Torus, lattice_of
from refimpl.rules import is_frustrated


def census(graph: nx.Graph, cycles: Iterable[Cycle], k: int) -> list[int]:
    """How many of the k-cycles have 0, 1, ..., k negative links.

    >>> triad = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 0, {"sign": 1})])
    >>> census(triad, [(0, 1, 2)], k=3)
    [0, 1, 0, 0]
    """
    counts = Counter(signs_of(graph, cycle).count(-1) for cycle in cycles)
    return [counts[negatives] for negatives in range(k + 1)]


def is_balanced(graph: nx.Graph, cycles: Iterable[Cycle]) -> bool:
    """Whether none of the cycles is frustrated."""
    return not any(is_frustrated(signs_of(graph, cycle)) for cycle in cycles)


def factions(graph: nx.Graph) -> tuple[set[Hashable], set[Hashable]] | None:
    """Two groups with positive links inside and negative ones between; None if there are none.

    They exist when cycles of every length are balanced. One group may be empty. The first node
    of each connected part goes in the first group.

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
    """Which loops around a torus are negative; None unless it is whole, and every face balanced.

    0: none, and the nodes form two factions; 1: the loop along the rows; 2: the loop across
    them; 3: both. With every face balanced, any loop of a kind has the same sign.
    """
    torus, node_at = lattice_of(graph) or (None, [])
    if not isinstance(torus, Torus) or len(graph.edges) < torus.links:
        return None
    if not is_balanced(graph, k_cycles(graph, torus.k)):
        return None
    along, across = (
        math.prod(signs_of(graph, [node_at[site] for site in loop])) for loop in torus.loops()
    )
    return (along < 0) + 2 * (across < 0)
