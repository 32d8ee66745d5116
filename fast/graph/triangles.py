"""The triangles of a graph given as arrays.

Each link points to its end of higher degree. A triangle is then found once, from its lowest
corner, and no node points to more than sqrt(2M) others.
"""

import numpy as np

from fast.support.compiling import STEPS_PER_CALL, compiled
from refimpl.arrays import Array


@compiled
def _orient(ends: Array, degree: Array, starts: Array, arrows: Array) -> None:
    """Node u's arrows, each a head and a link, become ``arrows[starts[u] : starts[u + 1]]``."""
    for placing in range(2):
        for link in range(len(ends)):
            u, v = ends[link, 0], ends[link, 1]
            if degree[u] > degree[v] or (degree[u] == degree[v] and u > v):
                u, v = v, u
            if placing:
                starts[u] -= 1
                arrows[starts[u], 0], arrows[starts[u], 1] = v, link
            else:
                starts[u] += 1
        for u in range(0 if placing else len(degree)):
            starts[u + 1] += starts[u]


@compiled
def _scan(
    starts: Array, arrows: Array, link_to: Array, u: int, found: int, triangles: Array
) -> tuple[int, int]:
    """Count on from the corner `u` for a while, filling `triangles` if it is not empty."""
    steps = 0
    while u < len(link_to) and steps < 16 * STEPS_PER_CALL:
        for i in range(starts[u], starts[u + 1]):
            link_to[arrows[i, 0]] = arrows[i, 1]
        for i in range(starts[u], starts[u + 1]):
            v = arrows[i, 0]
            steps += 1 + starts[v + 1] - starts[v]
            for j in range(starts[v], starts[v + 1]):
                closing = link_to[np.uint32(arrows[np.uint64(j), 0])]
                if found < len(triangles):  # the next one overwrites it, unless it closes
                    triangles[found, 0], triangles[found, 1] = arrows[i, 1], arrows[j, 1]
                    triangles[found, 2] = closing
                found += closing >= 0
        for i in range(starts[u], starts[u + 1]):
            link_to[arrows[i, 0]] = -1
        u += 1
    return u, found


class Triangles:
    """Counted when made, so that too many can be refused before they are listed."""

    def __init__(self, ends: Array, nodes: int) -> None:
        ends = np.require(ends, np.int32, ["C", "W"]).reshape(-1, 2)
        self._starts, self._arrows = np.zeros(nodes + 1, np.int64), np.empty_like(ends)
        _orient(ends, np.bincount(ends.ravel(), minlength=nodes), self._starts, self._arrows)
        self.count = self._fill(np.empty((0, 3), np.int32))

    def listed(self) -> Array:
        """A row of three link numbers for each."""
        triangles = np.empty((self.count, 3), np.int32)
        self._fill(triangles)
        return triangles

    def _fill(self, triangles: Array) -> int:
        link_to = np.full(len(self._starts) - 1, -1, np.int32)
        corner = found = 0
        while corner < len(link_to):
            corner, found = _scan(self._starts, self._arrows, link_to, corner, found, triangles)
        return found
