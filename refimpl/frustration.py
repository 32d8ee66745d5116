"""The frustration index, by trying every split into two factions."""

from collections.abc import Collection, Hashable
from itertools import combinations

import networkx as nx

from refimpl.cycles import Link


def violating_links(graph: nx.Graph, faction: Collection[Hashable]) -> list[Link]:
    """The friendly links between a faction and the rest, and the hostile links inside either."""
    return [
        (u, v)
        for u, v, sign in graph.edges(data="sign")
        if ((u in faction) == (v in faction)) != (sign > 0)
    ]


def frustration_index(graph: nx.Graph) -> int:
    """The fewest links whose flipping leaves two factions. Its time doubles with each node.

    >>> enemies = nx.complete_graph(4)
    >>> nx.set_edge_attributes(enemies, -1, "sign")
    >>> frustration_index(enemies)
    2
    """
    return min(
        len(violating_links(graph, faction))
        for size in range(len(graph) // 2 + 1)  # the smaller faction
        for faction in combinations(graph, size)
    )
