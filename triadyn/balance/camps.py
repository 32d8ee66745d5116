"""Weak balance, in which the nodes may form any number of camps.

A *split into camps* has only positive links within each camp, and only negative links between
camps. Davis proved that one exists exactly when no cycle has exactly one negative link. Unlike
Harary's balance, this allows a triangle of three negative links.

The proof is also the algorithm. Nodes that are joined by a path of positive links must share a
camp, so take the connected components of the positive links. If no negative link lies within a
component, they are a split into camps. If one does, it closes a path of positive links to a cycle
with exactly one negative link.

Every other split into camps merges some of these components, and can merge only those that no link
joins. To find the fewest camps is to colour a graph, which is NP-hard, and is not attempted.
"""

import math
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import pairwise, repeat

import numpy as np

from fast.support.union_find import components
from refimpl.arrays import Array
from triadyn.io.networks.network import Network


@dataclass(frozen=True, eq=False)
class Camps:
    """The connected components of a network's positive links, which are its camps if it has any."""

    network: Network
    camp_of: Array  # for each node, the number of its component; the largest is number 0

    @staticmethod
    def of(network: Network) -> "Camps":
        """Find the components. Those of equal size are in the order of their first nodes."""
        positive = np.require(network.ends[network.signs() > 0], np.int32, ["C", "W"])
        first_node = components(positive, len(network.labels))
        sizes = np.bincount(first_node)
        rank = np.argsort(np.argsort(-sizes, kind="stable"))
        return Camps(network, rank[first_node])

    def one_negative_cycle(self) -> list[Hashable] | None:
        """Return a cycle with exactly one negative link, or None if there is no such cycle.

        The negative link joins the last node to the first. It is the first link that lies in such a
        cycle, and the cycle is a shortest one through it.
        """
        network = self.network
        is_negative = network.signs() < 0
        camp_of_u, camp_of_v = self.camp_of[network.ends.T]
        within = np.flatnonzero(is_negative & (camp_of_u == camp_of_v))
        if not len(within):
            return None
        u, v = network.ends[within[0]].tolist()
        path = _shortest_path(network.ends[~is_negative], len(network.labels), u, v)
        return [network.labels[node] for node in path]

    def members(self) -> list[list[Hashable]]:
        """List the labels in each camp, in the network's order."""
        by_camp = np.argsort(self.camp_of, kind="stable").tolist()
        labels = [self.network.labels[node] for node in by_camp]
        bounds = [0, *np.cumsum(np.bincount(self.camp_of)).tolist()]
        return [labels[start:stop] for start, stop in pairwise(bounds)]

    def are_unique(self) -> bool:
        """Return whether a link joins every two camps, so that none could be merged."""
        count = int(self.camp_of.max(initial=-1)) + 1
        pairs = np.sort(self.camp_of[self.network.ends[self.network.signs() < 0]], axis=1)
        number_of_pair = count * pairs[:, 0] + pairs[:, 1]
        return len(np.unique(number_of_pair)) == math.comb(count, 2)

    def annotate(self, network: Network) -> Network:
        """Copy a network that has the same nodes, and give each the number of its camp.

        The attribute is ``camp``, or ``davis_camp`` if the user's nodes have a ``camp`` already.
        """
        name = "davis_camp" if any("camp" in data for data in network.node_data) else "camp"
        pairs = zip(network.node_data or repeat({}), self.camp_of.tolist(), strict=False)
        return replace(network, node_data=[{**data, name: camp} for data, camp in pairs])


def _shortest_path(ends: Array, nodes: int, source: int, target: int) -> list[int]:
    """Find a shortest path between two connected nodes, by breadth-first search.

    networkx would first have to build its graph, which takes seconds for a million links.
    """
    # Each link is encoded in both directions as one integer, so that sorting groups them by node.
    u, v = ends.astype(np.int64).T
    tails, neighbours = np.divmod(np.sort(np.concatenate([u * nodes + v, v * nodes + u])), nodes)
    first = np.searchsorted(tails, np.arange(nodes + 1))

    towards_target = {target: target}
    queue = deque([target])
    while source not in towards_target:
        node = queue.popleft()
        for neighbour in neighbours[first[node] : first[node + 1]].tolist():
            if neighbour not in towards_target:
                towards_target[neighbour] = node
                queue.append(neighbour)
    path = [source]
    while path[-1] != target:
        path.append(towards_target[path[-1]])
    return path
