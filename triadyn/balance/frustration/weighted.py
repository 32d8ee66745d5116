"""What the methods work on: a weighted signed graph, and a component of one with its bounds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fast.support.union_find import assign_sides
from refimpl.arrays import Array

Steps = Iterator[float]  # a method in progress, which yields the work of each step


@dataclass(frozen=True, eq=False)
class WeightedGraph:
    """A signed graph with integer weights. A split of it is `sides`, a boolean for each node."""

    nodes: int
    ends: Array  # the two nodes of each link
    is_negative: Array
    weights: Array  # what it costs to violate each link

    @property
    def couplings(self) -> Array:
        """The weight of each link, times its sign."""
        return np.where(self.is_negative, -self.weights, self.weights)

    @cached_property
    def strengths(self) -> Array:
        """The total weight of the links of each node."""
        return self.sum_at_nodes(self.weights).astype(np.int64)

    @cached_property
    def arcs(self) -> tuple[Array, Array, Array]:
        """The arrays `starts` and `heads` of `fast.frustration`, and the link of each arc."""
        links = np.arange(len(self.ends), dtype=np.int32).repeat(2)
        tails, heads = self.ends.ravel(), self.ends[:, ::-1].ravel()
        rows = sparse.csr_array((links, (tails, heads)), shape=(self.nodes, self.nodes))
        return rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """The symmetric matrix of the couplings, with its entries in the order of the arcs."""
        starts, heads, links = self.arcs
        return sparse.csr_array((self.couplings[links], heads, starts), (self.nodes, self.nodes))

    def sum_at_nodes(self, link_values: Array) -> Array:
        """Add up a value over the links of each node."""
        return np.bincount(self.ends.ravel(), link_values.repeat(2), self.nodes)

    def crossing(self, groups: Array) -> Array:
        """Tell for each link whether its ends are in different groups, such as the two sides."""
        return groups[self.ends[:, 0]] != groups[self.ends[:, 1]]

    def violated(self, sides: Array) -> Array:
        """Tell for each link whether the split violates it."""
        return self.crossing(sides) != self.is_negative

    def cost(self, sides: Array) -> int:
        """Add up the weights of the links that the split violates."""
        return int(self.weights @ self.violated(sides))

    def joined_by(self, links: Array) -> tuple[Array, Array]:
        """Find the groups of nodes that these links connect, and sides that satisfy the links.

        A group is named by its lowest node. See `assign_sides` for links that form a cycle.
        """
        return assign_sides(self.ends[links], self.is_negative[links], self.nodes)


class Component:
    """A connected component, with its best split so far and the bounds on its index.

    `graph` numbers its nodes from 0, and `members` has their numbers in the whole reduced graph.
    The bound `upper` is always the cost of `sides`.
    """

    def __init__(self, graph: WeightedGraph, members: Array) -> None:
        self.graph = graph
        self.members = members
        self.sides = np.zeros(graph.nodes, bool)
        self.lower = 0
        self.upper = graph.cost(self.sides)

    @property
    def is_solved(self) -> bool:
        """Whether the bounds have met."""
        return self.lower >= self.upper

    @cached_property
    def cost_spacing(self) -> int:
        """A number, 1 or 2, that divides the difference between the costs of any two splits.

        Moving a node of even strength to the other side changes the cost by an even number.
        """
        return 1 if (self.graph.strengths % 2).any() else 2

    def round_up(self, bound: int) -> int:
        """Raise a lower bound to the next value that has the parity of a possible cost."""
        return bound + (self.upper - bound) % self.cost_spacing

    def raise_lower(self, bound: int) -> None:
        """Record that no split costs less than `bound`."""
        self.lower = max(self.lower, self.round_up(bound))

    def set_solution(self, sides: Array) -> None:
        """Record a split that is known to be the best."""
        self.sides = sides
        self.lower = self.upper = self.graph.cost(sides)

    def improve_with(self, sides: Array) -> None:
        """Combine another split with the best one, into a split that is no worse than either.

        The nodes fall into connected patches in which the two splits are equal, and patches in
        which they are opposite. Flipping all the nodes of a patch changes only the links on its
        border, and we flip each patch where that lowers the cost. Flipping all the opposite patches
        would give the other split, and flipping all the equal ones its mirror image.
        """
        graph = self.graph
        differs = sides != self.sides
        is_border = graph.crossing(differs)
        patch, _ = graph.joined_by(~is_border)
        border_patches = patch[graph.ends[is_border]]
        # Patches of one kind do not touch each other, so they can be judged all at once.
        for is_of_kind in (differs, ~differs):
            link_gains = np.where(graph.violated(self.sides), graph.weights, -graph.weights)
            gain = np.bincount(border_patches.ravel(), link_gains[is_border].repeat(2), graph.nodes)
            self.sides = self.sides ^ (is_of_kind & (gain[patch] > 0))
        self.upper = graph.cost(self.sides)
