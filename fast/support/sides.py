"""Sides for the nodes of a signed graph, by union-find with parity.

A node's entry is twice its parent, plus 1 if the two are on opposite sides.
"""

from typing import Any

import numpy as np

from fast.support.compiling import compiled_without_allocation, inlined
from refimpl.arrays import Array


@inlined
def _root(above: Array, node: Any) -> int:
    """The entry that the node would have as a child of its root."""
    side = 0
    while above[node] >> 1 != node:
        above[node] = above[above[node] >> 1] ^ (above[node] & 1)
        side ^= above[node] & 1
        node = above[node] >> 1
    return 2 * node + side


@compiled_without_allocation
def _follow(ends: Array, is_negative: Array, above: Array) -> None:
    for link in range(len(ends)):
        u, v = _root(above, np.int64(ends[link, 0])), _root(above, np.int64(ends[link, 1]))
        if u >> 1 != v >> 1:
            above[max(u, v) >> 1] = min(u, v) ^ (max(u, v) & 1) ^ is_negative[link]
    for node in range(len(above)):  # a parent is never higher than its child, so one pass does it
        above[node] = above[above[node] >> 1] ^ (above[node] & 1)


def follow(ends: Array, is_negative: Array, nodes: int) -> tuple[Array, Array]:
    """Satisfy each link in turn, unless those before it have settled its ends.

    Returns, for each node, the lowest node that it is connected to, and whether it opposes it.
    """
    above = 2 * np.arange(nodes, dtype=np.int64)
    _follow(
        np.require(ends, np.int32, ["C", "W"]), np.require(is_negative, bool, ["C", "W"]), above
    )
    return above >> 1, above & 1 == 1
