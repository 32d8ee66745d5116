"""Balance of a signed graph. Frozen and two factions are different facts: see `sector`."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable

import networkx as nx

from refimpl.convert import AnyGraph, signed_graph
from refimpl.cycles import BUDGET, Cycle, k_cycles, length_for, signs_of
from refimpl.lattices import torus_of


def census(graph: AnyGraph, k: int | None = None, *, budget: float = BUDGET) -> list[int]:
    """How many k-cycles have 0, 1, ..., k negative links.

    >>> census(nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 0, {"sign": 1})]))
    [0, 1, 0, 0]
    """
    graph = signed_graph(graph)
    k = length_for(graph, k)
    return census_of(graph, k_cycles(graph, k, budget=budget), k)


def census_of(graph: nx.Graph, cycles: Iterable[Cycle], k: int) -> list[int]:
    counts = Counter(signs_of(graph, cycle).count(-1) for cycle in cycles)
    return [counts[negatives] for negatives in range(k + 1)]


def is_frozen(graph: AnyGraph, k: int | None = None, *, budget: float = BUDGET) -> bool:
    """Whether every k-cycle is balanced, so that the dynamics has stopped."""
    return not any(census(graph, k, budget=budget)[1::2])


def factions(graph: AnyGraph) -> tuple[set[Hashable], set[Hashable]] | None:
    """Two groups with positive links inside and negative ones between; None if there are none.

    They exist when cycles of every length are balanced. One group may be empty. The first node
    of each connected part goes in the first group.

    >>> factions(nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1})]))
    ({0}, {1, 2})
    """
    graph = signed_graph(graph)
    side: dict[Hashable, int] = {}
    for first in graph:
        if first not in side:
            side[first] = 1
            for u, v in nx.bfs_edges(graph, first):
                side[v] = side[u] * graph[u][v]["sign"]
    if any(side[u] * side[v] != sign for u, v, sign in graph.edges(data="sign")):
        return None
    return {node for node in side if side[node] > 0}, {node for node in side if side[node] < 0}


def sector(graph: AnyGraph) -> int:
    """Which loops around a frozen torus are negative.

    0: none, and the nodes form two factions; 1: the loop along the rows; 2: the loop across
    them; 3: both. With every face balanced, any loop of a kind has the same sign.
    """
    graph = signed_graph(graph)
    lattice = torus_of(graph)
    if lattice is None or len(graph.edges) < lattice[0].links or not is_frozen(graph):
        raise ValueError("only a frozen, undiluted triangular or square lattice has a sector")
    torus, node_at = lattice
    along, across = (
        math.prod(signs_of(graph, [node_at[site] for site in loop])) for loop in torus.loops()
    )
    return (along < 0) + 2 * (across < 0)
