"""The orders in which cycles, or links, are updated.

A rule picks either cycles or links. A *sweep* visits each of those once. In every order, one unit
of time is as many attempts as the graph has links.

===============  ==============================================================================
``random``       Each attempt picks uniformly at random, as in the paper.
``sequential``   Sweep after sweep, in the fixed order of `cycles_in_order` or `links_in_order`.
``shuffled``     Sweep after sweep, each in a new random order.
``synchronous``  All links at once, each decided from the old state. One such step is a sweep.
===============  ==============================================================================

A synchronous step is made as a sequential sweep in which every decision looks at the state from
before the sweep. Only the states between sweeps belong to the dynamics. This order needs a rule
that picks links, because two cycles could demand different signs of a link that they share.
"""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from refimpl.cycles import Cycle, Link
from refimpl.lattices import lattice_of

NodeNumbers = Mapping[Any, int]


def picks(update: str, count: int, rng: np.random.Generator) -> Iterator[int]:
    """Yield, attempt after attempt, which of `count` cycles or links is picked.

    >>> from itertools import islice
    >>> list(islice(picks("sequential", 3, np.random.default_rng(1)), 7))
    [0, 1, 2, 0, 1, 2, 0]
    """
    while True:
        if update == "random":
            yield int(rng.integers(count))
        elif update == "shuffled":
            yield from rng.permutation(count).tolist()
        else:
            yield from range(count)


def node_numbers(graph: nx.Graph) -> NodeNumbers:
    """Return the numbers by which the nodes are sorted for the sequential order.

    On a lattice they are the sites. Nodes whose labels are all integers go by those, as they would
    in a user's own program. Any others are numbered in the order in which the graph lists them.
    """
    if found := lattice_of(graph):
        return {node: site for site, node in enumerate(found[1])}
    if all(isinstance(node, Integral) for node in graph):
        return {node: int(node) for node in graph}
    return {node: position for position, node in enumerate(graph)}


def links_in_order(graph: nx.Graph, number: NodeNumbers) -> list[Link]:
    """Return the links site by site on a lattice, and elsewhere by their sorted node numbers."""
    if found := lattice_of(graph):
        lattice, node_at = found
        links = [(node_at[u], node_at[v]) for u, v in lattice.tile(lattice.link_shapes).tolist()]
        return [link for link in links if graph.has_edge(*link)]
    return sorted(graph.edges, key=lambda link: sorted(number[node] for node in link))


def cycles_in_order(graph: nx.Graph, cycles: Sequence[Cycle], number: NodeNumbers) -> list[Cycle]:
    """Sort the result of `k_cycles`. A lattice's faces are in order already, site by site.

    Other cycles go by their sorted node numbers, which on a complete graph is i < j < k. Cycles on
    the same nodes go by those numbers as they are met around the cycle, starting from the lowest
    node towards its lower neighbour.

    >>> graph = nx.complete_graph(4)
    >>> cycles_in_order(graph, [(0, 2, 1, 3), (2, 0, 1, 3), (3, 2, 1, 0)], node_numbers(graph))
    [(3, 2, 1, 0), (2, 0, 1, 3), (0, 2, 1, 3)]
    """
    found = lattice_of(graph)
    if found and all(len(cycle) == found[0].k for cycle in cycles):
        return list(cycles)

    def place(cycle: Cycle) -> tuple[list[int], list[int]]:
        numbers = [number[node] for node in cycle]
        lowest = numbers.index(min(numbers))
        others = numbers[lowest + 1 :] + numbers[:lowest]
        return sorted(numbers), min(others, others[::-1])

    return sorted(cycles, key=place)
