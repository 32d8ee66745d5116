"""The best split of a few dozen nodes, found exactly by Russian doll search.

Write the sides as spins s, 1 or -1, and each link's weight times its sign as the coupling w. The
*agreement* of a split is the sum of w[u, v] * s[u] * s[v] over the links. It equals the total
weight minus twice the cost, so the best split is the one with the largest agreement.

Russian doll search solves nested subproblems: the last node alone, then the last two, and so on up
to the whole graph. Each is a depth-first branch and bound that fixes the spins in order. When some
are fixed, no choice of the free ones can give more agreement than the sum of:

1. the agreement among the fixed nodes;
2. for each free node, the absolute value of the field that the fixed nodes exert on it;
3. the best agreement among the free nodes alone.

The third term is known, because the free nodes are a subproblem that was solved earlier. A branch
is abandoned as soon as the sum does not exceed the best agreement found.
"""

import numpy as np
from numba import uint64

from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array

# The rows of `state`, each of which is indexed by a node.
_ROWS = 5
(
    _SPIN,  # in the present branch
    _AGREEMENT,  # among the fixed nodes before this one
    _SPINS_TRIED,  # 0, 1 or 2
    _BEST_SPIN,  # in the best split of the present subproblem
    _BEST_AGREEMENT,  # of the subproblem that starts at this node
) = range(_ROWS)


@compiled_without_allocation
def _search(
    couplings: Array, fields: Array, state: Array, first: int, node: int, steps: int
) -> tuple[int, int]:
    """Continue the search for some steps, and return the new values of `first` and `node`.

    The present subproblem has the nodes from `first` on, and `node` is the next to be fixed.
    ``fields[u, v]`` is the field on v from the fixed nodes before u. At the end, `first` is -1.
    """
    nodes = len(couplings)
    spins, agreement, tried = state[_SPIN], state[_AGREEMENT], state[_SPINS_TRIED]
    best_spins, best_agreement = state[_BEST_SPIN], state[_BEST_AGREEMENT]
    for _ in range(steps):
        if node < first:
            # This subproblem is solved, so start the next, which has one more node.
            first = node
            if first < 0:
                break
            # The split to beat is the last best one, with the new node on its better side.
            field = 0
            for later in range(first + 1, nodes):
                field += couplings[first, later] * best_spins[later]
            best_spins[first] = 1 if field > 0 else -1
            best_agreement[first] = best_agreement[first + 1] + abs(field)
            tried[first] = 1  # one spin is enough: the other gives the mirror images
        elif tried[node] == 2:
            node -= 1  # backtrack
        else:
            # Try the spin along the node's field first, and then the opposite one.
            spin = 1 if (fields[node, node] >= 0) == (tried[node] == 0) else -1
            spins[node] = spin
            tried[node] += 1
            # Add up the three terms of the bound, as the docstring of the module lists them.
            bound = agreement[node] + spin * fields[node, node]
            agreement[node + 1] = bound
            for free in range(uint64(node + 1), uint64(nodes)):
                field = fields[node, free] + spin * couplings[node, free]
                fields[node + 1, free] = field
                bound += abs(field)
            if bound + best_agreement[node + 1] <= best_agreement[first]:
                continue
            if node + 1 < nodes:
                node += 1
                tried[node] = 0
            else:
                # No node is free, so the bound is the agreement of a new best split.
                best_agreement[first] = bound
                for fixed in range(first, nodes):
                    best_spins[fixed] = spins[fixed]
    return first, node


class RussianDollSearch:
    """A search that can be paused. It reads the matrix `couplings` above the diagonal only."""

    def __init__(self, couplings: Array) -> None:
        nodes = len(couplings)
        self._couplings = np.ascontiguousarray(couplings, np.int64)
        self._fields = np.zeros((nodes + 1, nodes), np.int64)
        self._state = np.zeros((_ROWS, nodes + 1), np.int64)
        # Begin as if the subproblem with no node had just been solved.
        self._first = nodes
        self._node = nodes - 1

    def advance(self, steps: int) -> Array | None:
        """Take some more steps. Return the best sides if that ends the search, and else None."""
        self._first, self._node = _search(
            self._couplings, self._fields, self._state, self._first, self._node, steps
        )
        if self._first >= 0:
            return None
        return self._state[_BEST_SPIN, :-1] < 0
