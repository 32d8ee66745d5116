"""Connected components by union-find, with and without signs.

A *forest* is an array that gives each node its parent. A root is its own parent, and the nodes of
one tree form one component. No parent has a higher number than its child, so the root of a tree is
its lowest node, and a single pass in order of number visits parents before children.

Signs are handled by doubling the nodes. Node 2u stands for "u is in the first faction" and node
2u + 1 for "u is in the second". A positive link (u, v) joins 2u to 2v and 2u + 1 to 2v + 1, and a
negative link joins them crosswise. Two factions exist unless some 2u gets joined to 2u + 1.
"""

from typing import Any

import numpy as np
from numba import uint32

from fast.support.compiling import compiled, compiled_without_allocation, helper, inlined
from refimpl.arrays import Array


@helper
def reset_forest(parent: Array) -> None:
    """Make each node a tree of its own."""
    for node in range(len(parent)):
        parent[node] = node


@inlined
def find_root(parent: Array, node: Any) -> Any:
    """Return the root of a node's tree, and halve the path to it on the way."""
    node = parent[parent[node]]  # two steps reach most roots, so the loop's test is predictable
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@inlined
def join(parent: Array, u: int, v: int) -> int:
    """Merge the trees of two nodes, and return the root of the merged tree."""
    one, other = find_root(parent, u), find_root(parent, v)
    root = parent[one] = parent[other] = parent[u] = parent[v] = min(one, other)
    return root


@helper
def point_to_roots(parent: Array) -> None:
    """Make every node a direct child of its root."""
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]


@compiled
def components(ends: Array, nodes: int) -> Array:
    """Return for each node the lowest node that the links connect it to."""
    parent = np.arange(nodes, dtype=np.uint32)
    for link in range(len(ends)):
        join(parent, uint32(ends[link, 0]), uint32(ends[link, 1]))
    point_to_roots(parent)
    return parent


@inlined
def _merge_sides(doubled: Array, u: int, v: int) -> None:
    """Merge the trees with the roots u and v, and also the two that stand for their opposites."""
    low, high = min(u, v), max(u, v)
    doubled[high], doubled[high ^ 1] = low, low ^ 1


@helper
def has_two_factions(ends: Array, is_negative: Array, links: int, doubled: Array) -> bool:
    """Return whether the nodes split into two factions. This mirrors `refimpl.balance.factions`.

    `ends` is flat, with two nodes for each link, and `doubled` has room for two entries a node.
    """
    reset_forest(doubled)
    for link in range(links):
        u = find_root(doubled, 2 * ends[2 * link])
        v = find_root(doubled, 2 * ends[2 * link + 1] + is_negative[link])
        if u == v ^ 1:
            return False
        _merge_sides(doubled, u, v)
    return True


@compiled_without_allocation
def _join_consistent_links(ends: Array, is_negative: Array, doubled: Array) -> None:
    for link in range(len(ends)):
        u = find_root(doubled, uint32(2 * ends[link, 0]))
        v = find_root(doubled, uint32(2 * ends[link, 1] + is_negative[link]))
        if u >> 1 != v >> 1:  # the link joins two components, so it contradicts no earlier link
            _merge_sides(doubled, u, v)
    point_to_roots(doubled)


def assign_sides(ends: Array, is_negative: Array, nodes: int) -> tuple[Array, Array]:
    """Put each node on one of two sides, so that the links of a spanning forest are satisfied.

    The links are taken in order. A positive link puts its ends on the same side and a negative one
    on opposite sides, unless earlier links have connected them already.

    Returns
    -------
    lowest : array
        For each node, the lowest node of its connected component.
    is_opposed : array
        For each node, whether it is on the other side from that lowest node.
    """
    doubled = np.arange(2 * nodes, dtype=np.uint32)
    _join_consistent_links(
        np.require(ends, np.int32, ["C", "W"]), np.require(is_negative, bool, ["C", "W"]), doubled
    )
    roots = doubled[::2].astype(np.int64)
    return roots >> 1, roots & 1 == 1
