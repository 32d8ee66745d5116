"""Clusters and factions, by union-find. In a forest a node's parent is never higher than it."""

from typing import Any

import numpy as np
from numba import uint32

from fast.support.compiling import compiled, helper, inlined
from refimpl.arrays import Array


@inlined
def _root(parent: Array, node: Any) -> Any:
    node = parent[parent[node]]  # far enough for most, which keeps the loop's test predictable
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@inlined
def join(parent: Array, u: int, v: int) -> int:
    """Returns the root of their tree."""
    one, other = _root(parent, u), _root(parent, v)
    root = parent[one] = parent[other] = parent[u] = parent[v] = min(one, other)
    return root


@helper
def reset_forest(parent: Array) -> None:
    """Make each node a tree of its own."""
    for node in range(len(parent)):
        parent[node] = node


@helper
def measure_clusters(parent: Array, weight: Array) -> tuple[int, int, int, int]:
    """Move each tree's weight to its root. Returns their sum, the largest, the number that are
    not 0, and the sum of their squares."""
    total = largest = clusters = squares = 0
    for node in range(len(parent) - 1, -1, -1):
        carried, above = weight[node], parent[node]
        weight[node] = 0
        weight[above] += carried
    for node in range(len(parent)):
        size = weight[node]
        total, largest, squares = total + size, max(largest, size), squares + size * size
        clusters += size > 0
    return total, largest, clusters, squares


@helper
def splits(ends: Array, is_negative: Array, links: int, parent: Array) -> bool:
    """Give each node a copy on either side; factions exist if no links join the two copies."""
    reset_forest(parent)
    for link in range(links):
        u, v = 2 * ends[2 * link], 2 * ends[2 * link + 1] + is_negative[link]
        if join(parent, u, v) == join(parent, u + 1, v ^ 1):
            return False
    return True


@compiled
def has_two_factions(ends: Array, is_negative: Array, nodes: int) -> bool:
    return splits(ends.ravel(), is_negative, len(ends), np.empty(2 * nodes, np.int64))


@compiled
def components(ends: Array, nodes: int) -> Array:
    """For each node, the lowest node that the links connect it to."""
    parent = np.arange(nodes, dtype=np.uint32)
    for link in range(len(ends)):
        join(parent, uint32(ends[link, 0]), uint32(ends[link, 1]))
    for node in range(nodes):
        parent[node] = parent[parent[node]]
    return parent


def cluster_sizes(negative_ends: Array, nodes: int) -> Array:
    """The number of links in each cluster, in no particular order."""
    sizes = np.bincount(components(negative_ends, nodes)[negative_ends[:, 0]])
    return sizes[sizes > 0]


def in_largest_cluster(negative_ends: Array, nodes: int) -> Array:
    """For each negative link, whether it lies in the largest cluster."""
    cluster = components(negative_ends, nodes)[negative_ends[:, 0]]
    return cluster == np.bincount(cluster, minlength=1).argmax()
