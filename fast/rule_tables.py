"""A rule's proposals as tables of integers. This mirrors `refimpl.rules.Rule.proposal`.

The kernels hold no probability of their own. They call the reference's rule once for each *pattern*
of signs that a cycle can have, and look up the answers from then on. Bit i of a pattern is 1 if the
cycle's link i, which we call its *side* i, is negative.

A probability q is stored as the *threshold* q * `CERTAIN`. To choose a side, lay the thresholds of
the sides end to end, and see where a uniform integer falls. Here are three of a triad's eight
patterns, at p = 1/2::

    uniform      0              1/3     1/2     2/3     3/4       1  (times CERTAIN)
    signs - + +  |------- side 0 --------|--- side 1 ----|- side 2 |
    signs - - -  |--- side 0 ----|---- side 1 ---|---- side 2 -----|
    signs + + +  |------------------ no side ----------------------|
    interval     |       0       |   1   |   2   |   3   |    4    |

The cuts of all the patterns together divide the range into a few *intervals*, and within one
interval each pattern has a single outcome. On short cycles the kernels therefore find the interval
first, which does not need the signs, and then read the outcome from a table of the two.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numba import uint64

from fast.kernel import Run
from fast.support.compiling import inlined, specialised_inline, unlikely
from fast.support.random_streams import CERTAIN, UNIFORM_BITS
from fast.support.structs import Bytes, Int32s, Struct, UInt64s
from refimpl.arrays import Array
from refimpl.rules import Rule, is_frustrated, signs_in

MAX_LOOKUP_K = 4  # up to this length, outcomes are tabulated by interval and pattern
# Beyond this length there are too many patterns. The number of negative links then takes the
# pattern's place, so the rule must treat all links of one sign alike.
MAX_PATTERN_K = 12

_GUIDE_BITS = 10  # a guide table has an entry for each value of a uniform integer's top bits
_ROUNDING_MARGIN = 2.0**-46  # keeps a sum of rounded thresholds from passing CERTAIN
_FLIPPED = -(2**31)  # the sign bit of an outcome


class Intervals(Struct):
    """The intervals of the uniform integer, within each of which every pattern has one outcome.

    They index the rows of a table that the caller keeps. `guide` finds the row with no search,
    which is known as the guide table method.
    """

    ends: UInt64s  # the first integer past each interval
    row_length: int
    # By the top bits, where the row starts. If those bits span several intervals, it is -1 minus
    # the number of the first.
    guide: Int32s


class ProposalTable(Struct):
    """What a rule proposes for each pattern."""

    thresholds: UInt64s  # by pattern and side; on long cycles by negative links and sign
    active: Bytes  # by pattern, whether any link can be proposed
    active_means_frustrated: bool  # whether the active patterns are exactly the frustrated ones

    # The rest is filled in up to MAX_LOOKUP_K. The arrays go by interval and pattern.
    intervals: Intervals
    sides: Bytes  # the side that is proposed, or k for none
    outcomes: Int32s  # byte i holds side i's new `is_negative`; the sign bit is set after a flip


@lru_cache(maxsize=64)
def proposal_table(rule: Rule, k: int) -> ProposalTable:
    """Tabulate a rule's proposals for cycles of length k."""
    if k <= MAX_PATTERN_K:
        patterns = [list(signs_in(pattern, k)) for pattern in range(2**k)]
    else:
        patterns = [[1] * (k - negatives) + [-1] * negatives for negatives in range(k + 1)]
    thresholds = np.array([as_thresholds(rule.proposal(signs)) for signs in patterns], np.uint64)
    active = thresholds.any(axis=1)
    fields = {
        # On long cycles the first side stands for the positive links, the last for the negative.
        "thresholds": thresholds if k <= MAX_PATTERN_K else thresholds[:, [0, -1]],
        "active": active,
        "active_means_frustrated": active.tolist() == [is_frustrated(each) for each in patterns],
    }
    if k > MAX_LOOKUP_K:
        return ProposalTable(**fields, intervals=Intervals())
    intervals, sides = split_into_intervals(thresholds, row_length=2**k)
    new_patterns = np.arange(2**k) ^ (1 << sides)
    outcomes = sum((new_patterns >> side & 1) << (8 * side) for side in range(k))
    outcomes += np.where(sides < k, _FLIPPED, 0)
    return ProposalTable(**fields, intervals=intervals, sides=sides, outcomes=outcomes)


def as_thresholds(probabilities: Sequence[float]) -> list[int]:
    """Round the probabilities of exclusive events to thresholds. A possible event stays so."""
    scale = CERTAIN * (1 - _ROUNDING_MARGIN) / max(sum(probabilities), 1)
    return [max(int(each * scale), 1) if each > 0 else 0 for each in probabilities]


def may_reject(rule: Rule) -> bool:
    """Return whether the rule's acceptance depends on the change in frustration."""
    return type(rule).acceptance is not Rule.acceptance


def split_into_intervals(thresholds: Array, row_length: int) -> tuple[Intervals, Array]:
    """Find the intervals, given the thresholds by pattern and side.

    Also return the side that is proposed, by interval and pattern, with k for none.
    """
    cuts = np.cumsum(thresholds, axis=1)
    ends = np.unique(np.append(cuts[cuts > 0], np.uint64(CERTAIN)))
    per_entry = 2 ** (UNIFORM_BITS - _GUIDE_BITS)  # this many integers share their top bits
    lowest = np.arange(2**_GUIDE_BITS, dtype=np.uint64) * per_entry
    first = np.searchsorted(ends, lowest, side="right")
    last = np.searchsorted(ends, lowest + (per_entry - 1), side="right")
    guide = np.where(first == last, row_length * first, -1 - first)
    sides = (cuts < ends[:, None, None]).sum(axis=2)
    return Intervals(ends=ends, row_length=row_length, guide=guide), sides


@inlined
def row_of(intervals: Intervals, guide: Array, uniform: Any) -> int:
    """Return where the row of a uniform integer's interval starts.

    `guide` is `intervals.guide`, which the caller loads once, outside its loop.
    """
    start = guide[uniform >> uint64(UNIFORM_BITS - _GUIDE_BITS)]
    if unlikely(start < 0):
        interval = -1 - start
        while uniform >= intervals.ends[interval]:
            interval += 1
        return interval * intervals.row_length
    return start


@specialised_inline
def pattern_of(cycle_links: Array, first: int, k: int, is_negative: Array) -> int:
    """Return the pattern of the cycle ``cycle_links[first : first + k]``."""
    base = 2 if k <= MAX_PATTERN_K else 1  # in base 1, the digits add up to the negative links
    pattern = 0
    for side in range(k - 1, -1, -1):
        pattern = base * pattern + is_negative[cycle_links[first + side]]
    return pattern


@inlined
def threshold_of(thresholds: Array, pattern: int, k: int, side: int, is_negative: int) -> Any:
    """Return the threshold for proposing one side of a cycle, given that side's sign."""
    return thresholds[pattern * k + side if k <= MAX_PATTERN_K else 2 * pattern + is_negative]


@inlined
def proposed_side(thresholds: Array, cycle_links: Array, first: int, run: Run, uniform: Any) -> int:
    """Return the side of a cycle that a uniform integer proposes, or k if it proposes none."""
    k, is_negative = run.k, run.is_negative
    pattern = pattern_of(cycle_links, first, k, is_negative)
    total, passed = np.uint64(0), 0
    for side in range(k):
        total += threshold_of(thresholds, pattern, k, side, is_negative[cycle_links[first + side]])
        passed += uniform >= total
    return passed
