"""A rule of `refimpl` as tables, and their use on one cycle.

A cycle is k consecutive link numbers of a flat array, in order around it. Chances are whole
numbers out of `CERTAIN`, to compare with a *ticket*: a random number below it.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fast.intervals import CERTAIN, MAX_LOOKUP_K, Intervals, split_into_intervals
from fast.kernel import Run
from fast.support.compiling import helper, inlined, specialised_inline
from fast.support.structs import Bytes, Int32s, Struct, UInt64s
from refimpl.arrays import Array
from refimpl.rules import Rule

MAX_PATTERN_K = 12  # on longer cycles, links of one sign must be equally likely


class ProposalTable(Struct):
    """`Rule.proposal`, by the *kind* of a cycle: a bit for each negative link, or on long cycles
    their number."""

    chances: UInt64s  # k for each kind, one a link; on long cycles 2, one a sign
    active: Bytes  # for each kind, whether any link can be proposed
    by_parity: bool  # the active cycles are just the frustrated ones
    intervals: Intervals  # on short cycles
    sides: Bytes  # by band and kind
    outcomes: Int32s  # likewise: a byte for each new sign, and negative if one has flipped


@lru_cache(maxsize=64)
def proposal_table(rule: Rule, k: int) -> ProposalTable:
    if k <= MAX_PATTERN_K:
        kinds = [[-1 if bits >> side & 1 else 1 for side in range(k)] for bits in range(2**k)]
    else:
        kinds = [[1] * (k - negatives) + [-1] * negatives for negatives in range(k + 1)]
    chances = np.array([as_thresholds(rule.proposal(signs)) for signs in kinds], np.uint64)
    active = chances.any(axis=1)
    by_parity = active.tolist() == [signs.count(-1) % 2 == 1 for signs in kinds]
    columns = chances if k <= MAX_PATTERN_K else chances[:, [0, -1]]
    table = {"chances": columns, "active": active, "by_parity": by_parity}
    if k > MAX_LOOKUP_K:
        return ProposalTable(**table, intervals=Intervals())
    intervals, sides = split_into_intervals(chances, row=2**k)
    after = np.arange(2**k) ^ 1 << sides
    outcomes = sum((after >> side & 1) << 8 * side for side in range(k)) - 2**31 * (sides < k)
    return ProposalTable(**table, intervals=intervals, sides=sides, outcomes=outcomes)


def as_thresholds(chances: Sequence[float]) -> list[int]:
    """None that is positive rounds to 0, and rounding cannot take their sum past `CERTAIN`."""
    unit = CERTAIN * (1 - 2.0**-46) / max(sum(chances), 1)
    return [max(int(chance * unit), int(chance > 0)) for chance in chances]


def may_reject(rule: Rule) -> bool:
    """Whether a proposed flip may be refused, for what it does to the other cycles."""
    return type(rule).acceptance is not Rule.acceptance


@specialised_inline
def pattern_of(links: Array, first: int, k: int, is_negative: Array) -> int:
    kind, weight = 0, 2 if k <= MAX_PATTERN_K else 1
    for side in range(k - 1, -1, -1):
        kind = weight * kind + is_negative[links[first + side]]
    return kind


@inlined
def threshold_of(chances: Array, kind: int, k: int, side: int, negative: int) -> Any:
    return chances[kind * k + side if k <= MAX_PATTERN_K else 2 * kind + negative]


@inlined
def proposed_side(chances: Array, links: Array, first: int, run: Run, uniform: Any) -> int:
    """Which of the cycle's links the ticket proposes; k if none."""
    k, is_negative = run.k, run.is_negative
    kind, total, chosen = pattern_of(links, first, k, is_negative), np.uint64(0), 0
    for side in range(k):
        total += threshold_of(chances, kind, k, side, is_negative[links[first + side]])
        chosen += uniform >= total
    return chosen


@helper
def trace_flip(run: Run, links: Array, first: int, side: int) -> None:
    """Write the next row of the trace."""
    for each in range(run.k):
        run.trace[run.flips * (run.k + 1) + each] = links[first + each]
    trace_link(run, links[first + min(side, run.k - 1)])


@inlined
def trace_link(run: Run, link: int) -> None:
    if run.flips < run.traced:
        run.trace[run.flips * (run.k + 1) + run.k] = link
