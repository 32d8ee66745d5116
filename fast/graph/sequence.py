"""Sort listed cycles into the sequential order. This mirrors `refimpl.orders.cycles_in_order`."""

import numpy as np

from refimpl.arrays import Array


def cycles_in_order(cycles: Array, ends: Array) -> Array:
    """Sort rows of link numbers, given the numbers by which each link's two nodes are sorted."""
    # The node between two consecutive links of a cycle is the end that they share.
    first, second = ends[cycles, 0], ends[cycles, 1]
    first_is_shared = (first == np.roll(first, -1, axis=1)) | (first == np.roll(second, -1, axis=1))
    nodes = np.where(first_is_shared, first, second)

    k = cycles.shape[1]
    after_the_lowest = (nodes.argmin(axis=1)[:, None] + np.arange(1, k)) % k
    others = np.take_along_axis(nodes, after_the_lowest, axis=1)
    others = np.where(others[:, :1] < others[:, -1:], others, others[:, ::-1])
    keys = np.concatenate([np.sort(nodes, axis=1), others], axis=1)
    return cycles[np.lexsort(keys.T[::-1])]  # lexsort takes the last key first
