"""A graph and its k-cycles as arrays of link numbers."""

import numpy as np
from numpy.typing import ArrayLike

from fast.compiled import compiled
from fast.triangles import Triangles
from refimpl.cycles import check_budget, search
from refimpl.record import Array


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


class CycleGraph:
    """Links, cycles, and for each link the cycles through it."""

    def __init__(self, ends: Array, nodes: int, cycles: Array) -> None:
        self.ends, self.nodes, self.cycles = ends, nodes, cycles
        self.starts, self.through, self.cycles_a_flip = _index(cycles, len(ends))

    def subgraph(self, kept: Array) -> "CycleGraph":
        """The graph of the links numbered in `kept`, with the cycles that survive whole."""
        renumbered = np.full(len(self.ends), -1, np.int32)
        renumbered[kept] = np.arange(len(kept))
        cycles = renumbered[self.cycles]
        return CycleGraph(self.ends[kept], self.nodes, cycles[(cycles >= 0).all(axis=1)])


@compiled
def _index(cycles: Array, links: int) -> tuple[Array, Array, float]:
    """The cycles through a link are ``through[starts[link] : starts[link + 1]]``.

    The third value is their mean number, for a link of a random cycle.
    """
    starts = np.zeros(links + 1, np.int64)
    for link in cycles.ravel():
        starts[link] += 1
    squares = 0.0
    for link in range(links):
        squares += float(starts[link]) ** 2
    starts = np.cumsum(starts)
    through = np.empty(cycles.size, np.uint32)
    for row in range(len(cycles)):
        for link in cycles[row]:
            starts[link] -= 1
            through[starts[link]] = row
    return starts, through, squares / max(cycles.size, 1)
