"""A graph and its k-cycles as arrays of link numbers."""

import numpy as np
from numpy.typing import ArrayLike

from fast.graph.triangles import Triangles
from refimpl.arrays import Array
from refimpl.cycles import check_budget, search


def as_links(ends: Array, nodes: int, cycles: ArrayLike, k: int) -> Array:
    """Cycles of node numbers, as rows of link numbers."""

    def key(u: Array, v: Array) -> Array:
        return np.minimum(u, v).astype(np.int64) * nodes + np.maximum(u, v)

    keys = key(ends[:, 0], ends[:, 1])
    order = np.argsort(keys).astype(np.int32)
    corners = np.array(cycles, dtype=np.int32).reshape(-1, k)
    return order[np.searchsorted(keys[order], key(corners, np.roll(corners, -1, axis=1)))]


def list_cycles(ends: Array, nodes: int, k: int, budget: float) -> Array:
    """The k-cycles that `refimpl.cycles` finds, each as its links in order around it."""
    if k == 3:
        triangles = Triangles(ends, nodes)
        check_budget(6 * triangles.count, k, budget)
        return triangles.listed()
    return as_links(ends, nodes, search(nodes, ends.tolist(), k, budget), k)
