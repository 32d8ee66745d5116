"""The last step of reading: from the links as listed to one undirected link for each pair."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from refimpl.arrays import Array

_ROUNDING = 1e-9  # a sum this small, relative to its terms, may really be zero


class MergedLinks(NamedTuple):
    """The links of a simple graph, and counts of what was changed to make it simple."""

    ends: Array
    is_negative: Array | None  # None if there are no signs
    rows: Array  # the row that each link came from, or -1 if it came from several
    repeats: int
    loops: int
    cancelled: int

    def changes(self) -> str:
        """Say what was merged or dropped. The text is empty if nothing was."""
        counts = {
            "repeated or opposite links merged": self.repeats,
            "loops dropped": self.loops,
            "links of zero total weight dropped": self.cancelled,
        }
        return "; ".join(f"{what}: {count}" for what, count in counts.items() if count)


def merge(ends: Array, nodes: int, weights: Array | None) -> MergedLinks:
    """Add up the weights of each pair of nodes. Drop loops, zero sums and rows of weight NaN.

    The links are returned as networkx would list them, because seeded runs and stored sweeps depend
    on their order. Each goes from its lower node to its higher, and they are sorted by the lower
    node and then by first appearance.

    >>> merged = merge(np.array([[2, 1], [0, 2], [1, 2]]), 3, np.array([1.0, 1.0, -3.0]))
    >>> merged.ends.tolist(), merged.is_negative.tolist()
    ([[0, 2], [1, 2]], [False, True])
    """
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    is_loop = low == high
    rows = np.flatnonzero(~is_loop if weights is None else ~is_loop & ~np.isnan(weights))

    # Sort the rows so that those of one pair lie together, and sum over each such group.
    pairs = low[rows].astype(np.int64) * nodes + high[rows]
    order = np.argsort(pairs)
    rows = rows[order]
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    del pairs, order
    counts = np.diff(starts, append=len(rows))
    first_rows = np.minimum.reduceat(rows, starts)
    totals = np.ones(len(starts)) if weights is None else _sums(weights[rows], starts, counts)

    # Keep the groups whose sum is not zero, in networkx's order.
    kept = np.flatnonzero(totals)
    kept = kept[np.argsort(low[first_rows[kept]].astype(np.int64) * len(ends) + first_rows[kept])]
    first_rows = first_rows[kept]
    return MergedLinks(
        ends=np.column_stack([low[first_rows], high[first_rows]]).astype(np.int32, copy=False),
        is_negative=None if weights is None else totals[kept] < 0,
        rows=np.where(counts[kept] == 1, first_rows, -1),
        repeats=len(rows) - len(starts),
        loops=int(is_loop.sum()),
        cancelled=len(starts) - len(kept),
    )


def _sums(weights: Array, starts: Array, counts: Array) -> Array:
    """Sum each group of weights. Sums near zero are redone in decimal, so 0.1 + 0.2 - 0.3 is 0."""
    totals = np.add.reduceat(weights, starts)
    # Whole numbers add up exactly, and the sum of only two floats always has the right sign.
    if counts.max(initial=0) > 2 and (weights != weights.round()).any():
        near_zero = abs(totals) < _ROUNDING * np.add.reduceat(abs(weights), starts)
        for i in np.flatnonzero(near_zero & (counts > 2)).tolist():
            terms = weights[starts[i] : starts[i] + counts[i]].tolist()
            totals[i] = sum(Decimal(repr(term)) for term in terms)
    return totals
