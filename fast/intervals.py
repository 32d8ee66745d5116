"""On short cycles, the side that a ticket proposes is looked up rather than worked out.

The cumulative chances of all kinds of cycle cut the tickets into a few *bands*, and in one band
each kind has one outcome. Finding the band does not wait for the signs.
"""

from typing import Any

import numpy as np
from numba import uint64

from fast.support.compiling import inlined, unlikely
from fast.support.structs import Int32s, Struct, UInt64s
from refimpl.arrays import Array

CERTAIN = 2**63  # tickets lie below it
MAX_LOOKUP_K = 4
_GUIDE_BITS = 10
_CELL = 2 ** (63 - _GUIDE_BITS)  # the tickets that share their top bits


class Intervals(Struct):
    ends: UInt64s  # the first ticket past each
    row: int  # the length of a band's row, in its user's table
    guide: Int32s  # by a ticket's top bits, where its row starts; -1 if they do not settle it


def split_into_intervals(chances: Array, row: int) -> tuple[Intervals, Array]:
    """From the chances of each kind. Also gives the side by band and kind; k for none."""
    cuts = np.cumsum(chances, axis=1)
    ends = np.unique(np.append(cuts[cuts > 0], np.uint64(CERTAIN)))
    cells = np.arange(2**_GUIDE_BITS, dtype=np.uint64) * _CELL
    first, last = (np.searchsorted(ends, cells + at, side="right") for at in (0, _CELL - 1))
    intervals = Intervals(ends=ends, row=row, guide=np.where(first == last, row * first, -1))
    return intervals, (cuts < ends[:, None, None]).sum(axis=2)


@inlined
def row_of(intervals: Intervals, guide: Array, uniform: Any) -> int:
    """Where the row of a ticket's band starts. The caller's loop holds the bands' `guide`."""
    start = guide[uniform >> uint64(63 - _GUIDE_BITS)]
    if unlikely(start < 0):
        band = 0
        while uniform >= intervals.ends[band]:
            band += 1
        return band * intervals.row
    return start
