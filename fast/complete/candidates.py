"""The links of a complete graph that might soon flip, if that takes many frustrated triads.

A flip changes a link's frustrated triads by one, and only if they share a node. So a link that is
2s short of them cannot flip while no node has seen more than s flips.
"""

import math

from fast.complete.bit_matrix import BitMatrix, count_frustrated, next_node
from fast.kernel import Run
from fast.support.compiling import helper, inlined
from fast.support.distributions import GeometricWait
from fast.support.structs import Int32s, Struct

_SHARE = 6  # a list is worth keeping if it has at most one link in this many


class Candidates(Struct):
    slack: int  # s
    least: int  # the frustrated triads of a candidate
    ends: Int32s
    count: int
    looked_at: int  # links, while the list is made
    flips: Int32s  # at each node, since then
    wait: GeometricWait


def new_candidates(nodes: int, least: int) -> Candidates:
    """`least` frustrated triads let a link flip."""
    slack, room = 3 * least // 10, math.comb(nodes, 2) // _SHARE + nodes
    return Candidates(
        slack=slack, least=least - 2 * slack, ends=2 * room, flips=nodes, wait=GeometricWait()
    )


@helper
def list_candidates(candidates: Candidates, matrix: BitMatrix, run: Run) -> bool:
    """Look at one more node's links. Returns False, and gives up, if there are too many."""
    u, ends = matrix.node, candidates.ends
    if not u:
        candidates.count = candidates.looked_at = candidates.wait.due = 0
    count, least = candidates.count, candidates.least
    for v in range(u + 1, matrix.nodes):
        ends[2 * count], ends[2 * count + 1] = u, v
        count += count_frustrated(matrix, u, v) >= least
    candidates.count, candidates.flips[u] = count, 0
    candidates.looked_at += matrix.nodes - 1 - u
    next_node(matrix, run)
    if _SHARE * count > candidates.looked_at:
        matrix.node = 0
        return False
    return True


@inlined
def has_flipped(candidates: Candidates, u: int, v: int) -> bool:
    """Count a flip. Returns whether the list still holds."""
    candidates.flips[u] += 1
    candidates.flips[v] += 1
    return max(candidates.flips[u], candidates.flips[v]) <= candidates.slack


@inlined
def sift(candidates: Candidates, slot: int, frustrated: int) -> None:
    """Drop a candidate that has come to have too few frustrated triads."""
    if frustrated < candidates.least:
        last = candidates.count = candidates.count - 1
        candidates.ends[2 * slot] = candidates.ends[2 * last]
        candidates.ends[2 * slot + 1] = candidates.ends[2 * last + 1]
