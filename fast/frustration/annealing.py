"""Metropolis sweeps of an Ising spin glass, for simulated annealing.

The side of each node is a spin s, 1 or -1. The coupling w of a link is its weight times its sign,
and the energy is the cost of the split. Flipping the spin of node u raises it by s[u] * field[u],
where the local field is the sum of w * s over the neighbours of u.

Metropolis accepts a rise E with the probability exp(-E / T). That is also the probability that E
is at most T times an exponential random number, so the caller draws these thresholds beforehand,
and the loop needs neither a generator nor an exponential function.
"""

from numba import uint32, uint64

from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array


@compiled_without_allocation
def metropolis_sweeps(
    starts: Array, heads: Array, couplings: Array, spins: Array, field: Array, thresholds: Array
) -> int:
    """Sweep over the nodes once for each row of `thresholds`, and update `spins` and `field`.

    `couplings` has an entry for each arc. Return the number of arcs visited, as a measure of work.
    """
    visited = 0
    for sweep in range(len(thresholds)):
        for u in range(len(spins)):
            if spins[u] * field[u] <= thresholds[sweep, u]:
                spins[u] = -spins[u]
                change = 2 * spins[u]
                # Unsigned indices spare numba its test for an index that counts from the end.
                for arc in range(uint64(starts[u]), uint64(starts[u + 1])):
                    field[uint32(heads[arc])] += change * couplings[arc]
                visited += starts[u + 1] - starts[u]
    return visited
