"""The links of a complete graph that could flip soon, so that attempts on the rest can be skipped.

Under the constrained rule, a link can flip only if at least half of its triads are frustrated. Late
in a run most links are far from that, but to keep an exact list of those that can flip would cost
O(N) for each flip. So we list with a margin, as a Verlet list does in molecular dynamics.

A flip changes the number of frustrated triads of another link only if the two share a node, and
then by one. A link has two nodes. So if it is more than 2s frustrated triads short of flipping, it
cannot flip until more than s flips have touched one node. The links that are not so far short are
the *candidates*, and their list stays valid until some node has seen more than s flips.
"""

import math

from fast.complete.bit_matrix import BitMatrix, count_frustrated, next_node
from fast.kernel import Run
from fast.support.compiling import helper, inlined
from fast.support.distributions import GeometricWait
from fast.support.structs import Int32s, Struct

_LINKS_PER_CANDIDATE = 6  # a list pays only if at most one link in this many is on it
_SLACK_TENTHS = 3  # s is this many tenths of the frustrated triads that let a link flip


class Candidates(Struct):
    """The list of candidates, and what tells when it has to be made again."""

    slack: int  # s
    min_frustrated: int  # a candidate has at least this many frustrated triads
    count: int
    ends: Int32s  # two nodes for each candidate
    examined: int  # the links that have been looked at, while the list is being made
    flips: Int32s  # by node, the flips of its links since the list was made
    wait: GeometricWait


def new_candidates(nodes: int, needed: int) -> Candidates:
    """Allocate the list, for a rule under which a link needs this many frustrated triads."""
    slack = _SLACK_TENTHS * needed // 10
    capacity = math.comb(nodes, 2) // _LINKS_PER_CANDIDATE + nodes  # and one node's links more
    return Candidates(
        slack=slack,
        min_frustrated=needed - 2 * slack,
        ends=2 * capacity,
        flips=nodes,
        wait=GeometricWait(),
    )


@helper
def list_candidates(candidates: Candidates, matrix: BitMatrix, run: Run) -> bool:
    """Add the candidates among the next node's links. Give up, with False, if there are too many.

    The list is complete when `matrix.node` has come back to 0.
    """
    u, ends = matrix.node, candidates.ends
    if u == 0:
        candidates.count = candidates.examined = candidates.wait.due = 0
    count, min_frustrated = candidates.count, candidates.min_frustrated
    for v in range(u + 1, matrix.nodes):  # a link that is no candidate is overwritten by the next
        ends[2 * count], ends[2 * count + 1] = u, v
        count += count_frustrated(matrix, u, v) >= min_frustrated
    candidates.count, candidates.flips[u] = count, 0
    candidates.examined += matrix.nodes - 1 - u
    next_node(matrix, run)
    if _LINKS_PER_CANDIDATE * count > candidates.examined:
        matrix.node = 0
        return False
    return True


@inlined
def count_flip(candidates: Candidates, u: int, v: int) -> bool:
    """Count a flip of the link (u, v), and return whether the list is still valid."""
    candidates.flips[u] += 1
    candidates.flips[v] += 1
    return max(candidates.flips[u], candidates.flips[v]) <= candidates.slack


@inlined
def drop_if_far(candidates: Candidates, slot: int, frustrated: int) -> None:
    """Remove a link from the list if it now has too few frustrated triads to be a candidate."""
    if frustrated < candidates.min_frustrated:
        candidates.count -= 1
        last = candidates.count
        candidates.ends[2 * slot] = candidates.ends[2 * last]
        candidates.ends[2 * slot + 1] = candidates.ends[2 * last + 1]
