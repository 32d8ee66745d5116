"""A signed graph with whole weights, and a connected part of one with its bounds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fast.support.union_find import assign_sides
from refimpl.arrays import Array

Steps = Iterator[float]  # the work of each, very roughly in nanoseconds


@dataclass(frozen=True, eq=False)
class Weighted:
    nodes: int
    ends: Array
    is_negative: Array
    weights: Array  # what it costs to violate each link

    @property
    def signed(self) -> Array:
        return np.where(self.is_negative, -self.weights, self.weights)

    @cached_property
    def strengths(self) -> Array:
        return self.at_nodes(self.weights).astype(np.int64)

    @cached_property
    def arcs(self) -> tuple[Array, Array, Array]:
        """Where each node's arcs start, and the head and the link of each."""
        links = np.arange(len(self.ends), dtype=np.int32).repeat(2)
        places = self.ends.ravel(), self.ends[:, ::-1].ravel()
        rows = sparse.csr_array((links, places), shape=(self.nodes, self.nodes))
        return rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data

    @cached_property
    def matrix(self) -> sparse.csr_array:
        starts, heads, links = self.arcs
        return sparse.csr_array((self.signed[links], heads, starts), (self.nodes, self.nodes))

    def at_nodes(self, of_links: Array) -> Array:
        """The sum over each node's links."""
        return np.bincount(self.ends.ravel(), of_links.repeat(2), self.nodes)

    def crossing(self, sides: Array) -> Array:
        return sides[self.ends[:, 0]] != sides[self.ends[:, 1]]

    def violated(self, sides: Array) -> Array:
        return self.crossing(sides) != self.is_negative

    def cost(self, sides: Array) -> int:
        return int(self.weights @ self.violated(sides))

    def joined_by(self, links: Array) -> tuple[Array, Array]:
        """`follow`, for some of the links."""
        return assign_sides(self.ends[links], self.is_negative[links], self.nodes)


class Part:
    def __init__(self, graph: Weighted, members: Array) -> None:
        self.graph, self.members = graph, members
        self.sides = np.zeros(graph.nodes, bool)
        self.lower, self.upper = 0, graph.cost(self.sides)

    @property
    def is_open(self) -> bool:
        return self.lower < self.upper

    @cached_property
    def grain(self) -> int:
        """Moving a node of even strength changes the cost by an even number."""
        return 1 if (self.graph.strengths % 2).any() else 2

    def rounded_up(self, bound: int) -> int:
        return bound + (self.upper - bound) % self.grain

    def prove(self, bound: int) -> None:
        self.lower = max(self.lower, self.rounded_up(bound))

    def settle(self, sides: Array) -> None:
        """These sides are known to be the best."""
        self.sides = sides
        self.lower = self.upper = self.graph.cost(sides)

    def offer(self, sides: Array) -> None:
        """Take over each connected patch in which these sides, or their mirror image, do better."""
        graph = self.graph
        differs = sides != self.sides
        border = graph.crossing(differs)
        patch = graph.joined_by(~border)[0]
        patches = patch[graph.ends[border]]
        for chosen in (differs, ~differs):  # patches of one kind do not touch each other
            gains = np.where(graph.violated(self.sides), graph.weights, -graph.weights)[border]
            gain = np.bincount(patches.ravel(), gains.repeat(2), graph.nodes)
            self.sides = self.sides ^ (chosen & (gain[patch] > 0))
        self.upper = graph.cost(self.sides)
