"""Make the graph smaller without changing its frustration index (data reduction).

A link is *dominant* if it carries at least half of the strength of one of its ends. If a split
violates it, moving that end to the other side gains the link's weight and loses at most as much.
So some best split satisfies the link, and we can contract it: its ends become one node, and we
remember whether they are on the same side or on opposite sides.

The couplings of links that become parallel are added up, which may make other links dominant.
Repeating this removes all trees and chains, and often most of a sparse network.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from refimpl.arrays import Array
from triadyn.balance.frustration.weighted import Component, WeightedGraph

# Another round pays only if the last one contracted more than one link per this many nodes.
_MAX_NODES_PER_CONTRACTION = 500


class Reduction:
    """A contracted `graph`, and the way back from it to the original one.

    Any split of `graph` costs `offset` more once it is expanded to the original.
    """

    def __init__(self, graph: WeightedGraph) -> None:
        self.graph = graph
        self.offset = 0
        # For each original node: the node that it became, and whether it is on the other side.
        self._image = np.arange(graph.nodes)
        self._is_opposed = np.zeros(graph.nodes, bool)

    def expand(self, sides: Array) -> Array:
        """Turn a split of the contracted graph into one of the original graph."""
        return sides[self._image] ^ self._is_opposed

    def contract(self) -> bool:
        """Contract the links that are now dominant, and return whether to try another round."""
        old = self.graph
        dominant = _dominant_links(old)
        if len(dominant) == 0:
            return False
        lowest, is_opposed = old.joined_by(dominant)
        # The lowest node of each joined group stands for it. Number those nodes consecutively.
        new_number = np.cumsum(lowest == np.arange(old.nodes)) - 1
        image = new_number[lowest]
        self.graph = _merge_nodes(old, image, is_opposed)
        # The offset is the same for all splits, so take the one with every new node on one side.
        self.offset += old.cost(is_opposed) - self.graph.cost(np.zeros(self.graph.nodes, bool))
        self._is_opposed = self._is_opposed ^ is_opposed[self._image]
        self._image = image[self._image]
        return _MAX_NODES_PER_CONTRACTION * len(dominant) > old.nodes


def _dominant_links(graph: WeightedGraph) -> Array:
    """List the heaviest link of each node, if it is dominant there.

    Ties go to the later link, so that these links form a forest. Moving nodes from its roots
    outwards then satisfies them all at once, so they can be contracted together.
    """
    links = len(graph.ends)
    ranks = graph.weights * links + np.arange(links)  # by weight, and then by number
    highest_rank = np.zeros(graph.nodes, np.int64)
    np.maximum.at(highest_rank, graph.ends.ravel(), ranks.repeat(2))
    weight, link = np.divmod(highest_rank, max(links, 1))
    return link[(weight > 0) & (2 * weight >= graph.strengths)]


def _merge_nodes(graph: WeightedGraph, image: Array, is_opposed: Array) -> WeightedGraph:
    """Build the graph in which each node u has become part of the node ``image[u]``."""
    nodes = int(image.max()) + 1
    u, v = image[graph.ends.T]
    # A link changes its sign if exactly one of its ends is opposed to its image.
    couplings = np.where(graph.violated(is_opposed), -graph.weights, graph.weights)
    kept = u != v
    pairs = np.minimum(u, v)[kept], np.maximum(u, v)[kept]
    summed = sparse.csr_array((couplings[kept], pairs), shape=(nodes, nodes))  # adds up duplicates
    summed.eliminate_zeros()
    merged = summed.tocoo()
    ends = np.stack([merged.row, merged.col], axis=1, dtype=np.int32)
    return WeightedGraph(nodes, ends, merged.data < 0, abs(merged.data))


def components_of(graph: WeightedGraph) -> Iterator[Component]:
    """Yield the connected components that have links, the largest first."""
    component_of, _ = graph.joined_by(np.ones(len(graph.ends), bool))
    nodes, node_starts = _sort_by_group(component_of, graph.nodes)
    links, link_starts = _sort_by_group(component_of[graph.ends[:, 0]], graph.nodes)
    number_within = np.empty(graph.nodes, np.int32)
    number_within[nodes] = np.arange(graph.nodes) - node_starts[component_of[nodes]]
    sizes = np.diff(link_starts)
    for component in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]:
        members = nodes[node_starts[component] : node_starts[component + 1]]
        own = links[link_starts[component] : link_starts[component + 1]]
        ends = number_within[graph.ends[own]]
        subgraph = WeightedGraph(len(members), ends, graph.is_negative[own], graph.weights[own])
        yield Component(subgraph, members)


def _sort_by_group(group_of: Array, groups: int) -> tuple[Array, Array]:
    """Return the indices in the order of their groups, and where each group starts among them."""
    starts = np.concatenate([[0], np.bincount(group_of, minlength=groups).cumsum()])
    return np.argsort(group_of, kind="stable"), starts
