"""The link or triad of a complete graph that has a given position in the sequential order.

A random pick draws its nodes directly. The other orders deal in positions, which are turned into
nodes here. Links go in the order of their numbers, so a table of their ends is all that they need.

Triads go in the order i < j < k. Those with the same first node i run through the links (j, k) that
lie beyond i, and those links have consecutive numbers. So once i is known, a subtraction gives the
link (j, k), and the table gives its ends. No list of the triads is needed.
"""

import math
from functools import lru_cache

import numpy as np

from fast.complete.links import link_between
from fast.support.compiling import inlined, unlikely
from fast.support.structs import Int32s, Int64s, Struct

_GUIDE_ENTRIES_PER_NODE = 8


class Positions(Struct):
    """The tables that turn a position into nodes."""

    ends: Int32s  # by link, u << 16 | v; a complete graph has at most 2^16 nodes
    before_row: Int64s  # by node u; adding a later node v gives the number of the link (u, v)
    triads_before: Int64s  # by node i, the number of triads whose first node is below i
    first_nodes: Int32s  # a guide table: by position >> shift, the lowest first node possible
    shift: int
    links: int


@lru_cache(maxsize=2)
def positions_in(nodes: int) -> Positions:
    """Build the tables for a complete graph."""
    ends = [np.arange(u + 1, nodes, dtype=np.uint32) | np.uint32(u << 16) for u in range(nodes)]
    triads_before = np.cumsum([0, *(math.comb(nodes - 1 - i, 2) for i in range(nodes))])
    triads = int(triads_before[-1])
    shift = (triads // (_GUIDE_ENTRIES_PER_NODE * nodes)).bit_length()
    first_nodes = np.searchsorted(triads_before, np.arange(0, triads, 2**shift), side="right") - 1
    return Positions(
        ends=np.concatenate(ends).view(np.int32),
        before_row=[link_between(u, u + 1, nodes) - (u + 1) for u in range(nodes)],
        triads_before=triads_before,
        first_nodes=first_nodes,
        shift=shift,
        links=math.comb(nodes, 2),
    )


@inlined
def ends_of(positions: Positions, link: int) -> tuple[int, int]:
    """Return the two nodes of a link, the lower one first."""
    packed = positions.ends[link]
    return packed >> 16 & 0xFFFF, packed & 0xFFFF


@inlined
def triad_at(positions: Positions, position: int) -> tuple[int, int]:
    """Return the first node of a triad, and the number of the link between its other two."""
    triads_before = positions.triads_before
    first = positions.first_nodes[position >> positions.shift]
    first += position >= triads_before[first + 1]  # one step is nearly always enough
    while unlikely(position >= triads_before[first + 1]):
        first += 1
    # The last triad of every first node has the last link of the graph, so count back from there.
    return first, positions.links - (triads_before[first + 1] - position)
