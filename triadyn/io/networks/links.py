"""The last step: from links as listed to one undirected link a pair."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from refimpl.arrays import Array


class Merged(NamedTuple):
    ends: Array
    is_negative: Array | None
    rows: Array  # the row that each link came from; -1 if from several
    repeats: int
    loops: int
    cancelled: int

    def changes(self) -> str:
        counts = {
            "repeated or opposite links merged": self.repeats,
            "loops dropped": self.loops,
            "links of zero total weight dropped": self.cancelled,
        }
        return "; ".join(f"{what}: {count}" for what, count in counts.items() if count)


def merge(ends: Array, nodes: int, weights: Array | None) -> Merged:
    """Add up the weights of each pair. Loops, zero sums and rows that weigh NaN are dropped.

    Links come as networkx lists them, on which seeded runs and stored sweeps depend: from the
    earlier node to the later, sorted by the earlier node and then by first appearance.

    >>> merged = merge(np.array([[2, 1], [0, 2], [1, 2]]), 3, np.array([1.0, 1.0, -3.0]))
    >>> merged.ends.tolist(), merged.is_negative.tolist()
    ([[0, 2], [1, 2]], [False, True])
    """
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    loops = low == high
    rows = np.flatnonzero(~loops if weights is None else ~loops & ~np.isnan(weights))
    pairs = low[rows].astype(np.int64) * nodes + high[rows]
    order = np.argsort(pairs)
    rows, starts = rows[order], np.flatnonzero(np.diff(pairs[order], prepend=-1))
    del pairs, order
    counts, first = np.diff(starts, append=len(rows)), np.minimum.reduceat(rows, starts)
    totals = np.ones(len(starts)) if weights is None else _sums(weights[rows], starts, counts)
    kept = np.flatnonzero(totals)
    kept = kept[np.argsort(low[first[kept]].astype(np.int64) * len(ends) + first[kept])]
    first = first[kept]
    return Merged(
        np.column_stack([low[first], high[first]]).astype(np.int32, copy=False),
        None if weights is None else totals[kept] < 0,
        np.where(counts[kept] == 1, first, -1),
        repeats=len(rows) - len(starts),
        loops=int(loops.sum()),
        cancelled=len(starts) - len(kept),
    )


def _sums(weights: Array, starts: Array, counts: Array) -> Array:
    """Sums near zero are done again in decimals, so that 0.1 + 0.2 - 0.3 is zero."""
    totals = np.add.reduceat(weights, starts)
    if counts.max(initial=0) > 2 and (weights != weights.round()).any():
        close = abs(totals) < 1e-9 * np.add.reduceat(abs(weights), starts)
        for i in np.flatnonzero(close & (counts > 2)).tolist():
            terms = weights[starts[i] : starts[i] + counts[i]].tolist()
            totals[i] = sum(Decimal(repr(term)) for term in terms)
    return totals
