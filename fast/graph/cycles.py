"""List a graph's k-cycles as rows of link numbers. This mirrors `refimpl.cycles.k_cycles`."""

import numpy as np
from numpy.typing import ArrayLike

from fast.graph.triangles import list_triangles
from refimpl.arrays import Array
from refimpl.cycles import search


def list_cycles(ends: Array, nodes: int, k: int, budget: float) -> Array:
    """Return a row for each k-cycle, with its links in order around it."""
    if k == 3:
        return list_triangles(ends, nodes, budget)
    return as_links(ends, nodes, search(nodes, ends.tolist(), k, budget), k)


def as_links(ends: Array, nodes: int, cycles: ArrayLike, k: int) -> Array:
    """Translate cycles from rows of node numbers into rows of link numbers."""

    def pair_number(u: Array, v: Array) -> Array:
        return np.minimum(u, v).astype(np.int64) * nodes + np.maximum(u, v)

    pairs = pair_number(ends[:, 0], ends[:, 1])
    order = np.argsort(pairs).astype(np.int32)
    corners = np.array(cycles, dtype=np.int32).reshape(-1, k)
    wanted = pair_number(corners, np.roll(corners, -1, axis=1))
    return order[np.searchsorted(pairs[order], wanted)]
