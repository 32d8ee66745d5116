"""The best split of a few dozen nodes, by Russian doll search.

The agreement of a split is the sum of weight * spin * spin over the links. The best one is found
for the last node, then the last two, and so on, and each answer bounds the searches after it.
"""

import numpy as np
from numba import uint64

from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array


@compiled_without_allocation
def _search(
    weights: Array, fields: Array, path: Array, best: Array, first: int, depth: int, steps: int
) -> tuple[int, int]:
    """Go on among the nodes from `first` on, of which those before `depth` have their sides."""
    nodes = len(weights)
    spins, agreed, tried = path[0], path[1], path[2]
    best_spins, most = best[0], best[1]
    for _ in range(steps):
        if depth < first:
            first = depth
            if first < 0:
                break
            pull = 0  # the last best split, with the new node on its better side, is one to beat
            for node in range(first + 1, nodes):
                pull += weights[first, node] * best_spins[node]
            best_spins[first], most[first] = 1 if pull > 0 else -1, most[first + 1] + abs(pull)
            tried[first] = 1  # its other side would give the mirror images
        elif tried[depth] == 2:
            depth -= 1
        else:
            spin = 1 if (fields[depth, depth] >= 0) == (tried[depth] == 0) else -1
            spins[depth] = spin
            tried[depth] += 1
            agreed[depth + 1] = hope = agreed[depth] + spin * fields[depth, depth]
            for later in range(uint64(depth + 1), uint64(nodes)):
                field = fields[depth, later] + spin * weights[depth, later]
                fields[depth + 1, later] = field
                hope += abs(field)
            if hope + most[depth + 1] <= most[first]:
                continue
            if depth + 1 < nodes:
                depth += 1
                tried[depth] = 0
            else:
                most[first] = hope
                for node in range(first, nodes):
                    best_spins[node] = spins[node]
    return first, depth


class Dolls:
    """`weights` is a matrix, of which the part above the diagonal is read."""

    def __init__(self, weights: Array) -> None:
        nodes = len(weights)
        self._weights = np.ascontiguousarray(weights, np.int64)
        self._fields = np.zeros((nodes + 1, nodes), np.int64)
        self._path, self._best = (np.zeros((rows, nodes + 1), np.int64) for rows in (3, 2))
        self._place = nodes, nodes - 1

    def search(self, steps: int) -> Array | None:
        """The best sides, if that many more steps finish the search."""
        arrays = self._weights, self._fields, self._path, self._best
        self._place = _search(*arrays, *self._place, steps)
        return self._best[0, :-1] < 0 if self._place[0] < 0 else None
