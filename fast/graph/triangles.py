"""List the triangles of a graph, by the forward algorithm.

Each link is turned into an arrow that points to its end of higher degree. A triangle is then a path
u -> v -> w that an arrow u -> w closes, and it is found exactly once. No node has more than
sqrt(2M) arrows, so hubs do not slow the search down.
"""

import numpy as np

from fast.support.compiling import STEPS_PER_CALL, compiled, inlined
from refimpl.arrays import Array

_HEAD, _LINK = range(2)  # the columns of an arrow
_PATHS_PER_CALL = 16 * STEPS_PER_CALL  # looking at a path is much cheaper than an attempt


class Triangles:
    """The triangles of a graph. They are counted first, so that too many can be refused."""

    def __init__(self, ends: Array, nodes: int) -> None:
        ends = np.require(ends, np.int32, ["C", "W"]).reshape(-1, 2)
        self._starts, self._arrows = np.zeros(nodes + 1, np.int64), np.empty_like(ends)
        _orient(ends, np.bincount(ends.ravel(), minlength=nodes), self._starts, self._arrows)
        self.count = self._search(np.empty((0, 3), np.int32))

    def listed(self) -> Array:
        """Return a row of three link numbers for each triangle."""
        triangles = np.empty((self.count, 3), np.int32)
        self._search(triangles)
        return triangles

    def _search(self, triangles: Array) -> int:
        """Count all triangles, and write as many as fit. Short calls let Ctrl-C through."""
        link_to = np.full(len(self._starts) - 1, -1, np.int32)
        node = found = 0
        while node < len(link_to):
            node, found = _scan(self._starts, self._arrows, link_to, node, found, triangles)
        return found


@inlined
def _tail_and_head(ends: Array, link: int, degree: Array) -> tuple[int, int]:
    u, v = ends[link, 0], ends[link, 1]
    if degree[u] > degree[v] or (degree[u] == degree[v] and u > v):
        return v, u
    return u, v


@compiled
def _orient(ends: Array, degree: Array, starts: Array, arrows: Array) -> None:
    """Write the arrows that leave node u to ``arrows[starts[u] : starts[u + 1]]``."""
    for link in range(len(ends)):
        starts[_tail_and_head(ends, link, degree)[0]] += 1
    for u in range(len(degree)):
        starts[u + 1] += starts[u]
    for link in range(len(ends)):  # a counting sort, which fills each node's range from its end
        u, v = _tail_and_head(ends, link, degree)
        starts[u] -= 1
        arrows[starts[u], _HEAD], arrows[starts[u], _LINK] = v, link


@compiled
def _scan(
    starts: Array, arrows: Array, link_to: Array, u: int, found: int, triangles: Array
) -> tuple[int, int]:
    """Search on from node u for a while. Return the next node, and the triangles found so far.

    While u is searched, ``link_to[w]`` is the link of its arrow to w, or -1 if it has none.
    """
    paths = 0
    while u < len(link_to) and paths < _PATHS_PER_CALL:
        for i in range(starts[u], starts[u + 1]):
            link_to[arrows[i, _HEAD]] = arrows[i, _LINK]
        for i in range(starts[u], starts[u + 1]):
            v = arrows[i, _HEAD]
            paths += 1 + starts[v + 1] - starts[v]
            for j in range(starts[v], starts[v + 1]):
                # Unsigned indices spare numba its test for a negative one.
                closing = link_to[np.uint32(arrows[np.uint64(j), _HEAD])]
                if found < len(triangles):  # a path that does not close is overwritten by the next
                    triangles[found, 0], triangles[found, 1] = arrows[i, _LINK], arrows[j, _LINK]
                    triangles[found, 2] = closing
                found += closing >= 0
        for i in range(starts[u], starts[u + 1]):
            link_to[arrows[i, _HEAD]] = -1
        u += 1
    return u, found
