"""Clusters and factions, by union-find."""

from typing import Any

import numpy as np
from numba import uint32

from fast.compiled import compiled, inlined
from refimpl.record import Array


@inlined
def _root(parent: Array, node: Any) -> Any:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@inlined
def _join(parent: Array, u: Any, v: Any) -> None:
    u, v = _root(parent, uint32(u)), _root(parent, uint32(v))
    parent[max(u, v)] = min(u, v)


@compiled
def components(ends: Array, nodes: int) -> Array:
    """For each node, the lowest node that the links connect it to."""
    parent = np.arange(nodes, dtype=np.uint32)
    for link in range(len(ends)):
        _join(parent, ends[link, 0], ends[link, 1])
    for node in range(nodes):  # a parent is never higher than its child, so one pass does it
        parent[node] = parent[parent[node]]
    return parent


@compiled
def cluster_sizes(hostile_ends: Array, nodes: int) -> Array:
    """The number of links in each cluster, in no particular order."""
    component = components(hostile_ends, nodes)
    sizes = np.zeros(nodes, np.int32)
    for link in range(len(hostile_ends)):
        sizes[component[uint32(hostile_ends[link, 0])]] += 1
    found = 0
    for node in range(nodes):
        size = sizes[node]
        sizes[found] = size
        found += size > 0
    return sizes[:found].astype(np.int64)


@compiled
def cluster_moments(sizes: Array) -> tuple[int, int, int]:
    """The sum of the sizes, the largest, and the sum of their squares."""
    total = largest = squares = 0
    for size in sizes:
        total, largest, squares = total + size, max(largest, size), squares + size * size
    return total, largest, squares


@compiled
def has_two_factions(ends: Array, hostile: Array, nodes: int) -> bool:
    """Give each node a copy on either side; factions exist if no links join the two copies."""
    parent = np.arange(2 * nodes, dtype=np.uint32)
    for link in range(len(ends)):
        for side in range(2):
            _join(parent, 2 * ends[link, 0] + side, 2 * ends[link, 1] + (side ^ hostile[link]))
    for node in range(nodes):
        if _root(parent, uint32(2 * node)) == _root(parent, uint32(2 * node + 1)):
            return False
    return True


def in_largest_cluster(hostile_ends: Array, nodes: int) -> Array:
    """For each negative link, whether it lies in the largest cluster."""
    cluster = components(hostile_ends, nodes)[hostile_ends[:, 0]]
    return cluster == np.bincount(cluster, minlength=1).argmax()
