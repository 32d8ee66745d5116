"""Metropolis sweeps over the sides of nodes, which are spins of 1 and -1.

Node u's neighbours are ``heads[starts[u] : starts[u + 1]]``. A hostile link's weight is negative.
"""

from numba import uint32, uint64

from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array


@compiled_without_allocation
def sweep(
    starts: Array, heads: Array, weights: Array, spins: Array, field: Array, allowed: Array
) -> int:
    """One sweep for each row of `allowed`: a node changes sides if that costs no more than its
    entry. `field` is the weighted sum of each node's neighbours. Returns the links visited."""
    visited = 0
    for row in range(len(allowed)):
        for u in range(len(spins)):
            if spins[u] * field[u] <= allowed[row, u]:
                spins[u] = -spins[u]
                change = 2 * spins[u]
                for arc in range(uint64(starts[u]), uint64(starts[u + 1])):
                    field[uint32(heads[arc])] += change * weights[arc]
                visited += starts[u + 1] - starts[u]
    return visited
