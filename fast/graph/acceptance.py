"""For rules that weigh a flip: what flipping each link would change, kept up as links flip.

A refusal then costs one look, and such rules refuse most of what they propose.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numba import uint64

from fast.attempts import Block
from fast.graph.cycle_index import CycleIndex, ListedKernel, is_frustrated
from fast.kernel import Run
from fast.rule_tables import (
    ProposalTable,
    as_thresholds,
    pattern_of,
    proposed_side,
    row_of,
    threshold_of,
)
from fast.support.compiling import helper, inlined, unlikely
from fast.support.random_streams import CERTAIN
from fast.support.structs import Int32s, Struct, UInt64s
from refimpl.arrays import Array
from refimpl.rules import Rule


class Acceptance(Struct):
    acceptance: UInt64s  # by change; 0 is in the middle
    changes: Int32s  # for each link, its balanced cycles less its frustrated ones
    # The other links of each cycle in `Listed.through`, in its order.
    others: Int32s


def new_acceptance(kernel: ListedKernel) -> Acceptance:
    acceptance = _acceptances(kernel.rule, 1 << kernel.most_cycles_a_link().bit_length())
    others = kernel.cycles * kernel.k * (kernel.k - 1)
    return Acceptance(acceptance=acceptance, changes=kernel.links, others=others)


@lru_cache(maxsize=64)  # the graphs of an ensemble share a few powers of 2
def _acceptances(rule: Rule, reach: int) -> Array:
    return np.array(
        [as_thresholds([rule.acceptance(c)])[0] for c in range(-reach, reach + 1)], np.uint64
    )


@helper
def count_changes(graph: CycleIndex, acceptance: Acceptance, run: Run) -> None:
    """At the start of a run."""
    links, k, found = graph.cycles, run.k, 0
    for link in range(run.links):
        acceptance.changes[link] = 0
        for i in range(graph.starts[link], graph.starts[link + 1] if graph.is_new else 0):
            for at in range(k * graph.through[i], k * graph.through[i] + k):
                if links[at] != link:
                    acceptance.others[found], found = links[at], found + 1
    for cycle in range(run.cycles):
        change = 1 - 2 * is_frustrated(graph, cycle, run)
        for side in range(k):
            acceptance.changes[links[cycle * k + side]] += change


@inlined
def acceptance_threshold(acceptance: Acceptance, link: int) -> Any:
    return acceptance.acceptance[(len(acceptance.acceptance) >> 1) + acceptance.changes[link]]


@inlined
def second_uniform(uniform: Any) -> Any:
    """A second ticket: multiplying spreads any range of the first evenly over all of them."""
    return uniform * uint64(0x9E3779B97F4A7C15) >> uint64(1)


@inlined
def flip_and_update(graph: CycleIndex, acceptance: Acceptance, link: int, run: Run) -> None:
    is_negative, changes, others, beside = (
        run.is_negative,
        acceptance.changes,
        acceptance.others,
        run.k - 1,
    )
    own = is_negative[link] = is_negative[link] ^ 1
    changes[link] = -changes[link]
    at, stop = beside * graph.starts[link], beside * graph.starts[link + 1]
    run.steps += stop - at
    while at < stop:
        one, other, frustrated = others[at], others[at + 1], own
        for i in range(at + 2, at + beside):  # none on a triangle
            frustrated ^= is_negative[others[i]]
        change = 2 - 4 * (frustrated ^ is_negative[one] ^ is_negative[other])
        changes[one] += change
        changes[other] += change
        for i in range(at + 2, at + beside):
            changes[others[i]] += change
        at += beside


@helper
def attempt_with_acceptance(
    graph: CycleIndex, acceptance: Acceptance, rule: ProposalTable, block: Block, run: Run
) -> None:
    """Make the attempts of a block."""
    links, is_negative, k = block.links, run.is_negative, run.k
    guide, sides = rule.intervals.guide, rule.sides
    for i in range(block.size):
        uniform, first = block.uniforms[i], block.firsts[i]
        if k == 3:
            kind = pattern_of(links, first, 3, is_negative)
            side = sides[row_of(rule.intervals, guide, uniform) + kind]
        else:
            side = proposed_side(rule.thresholds, links, first, run, uniform)
        link = links[first + min(side, k - 1)]
        # One branch, which is seldom taken: a ticket that proposes nothing can win nothing.
        uniform = second_uniform(uniform) | uint64(k - 1 - side) & uint64(CERTAIN)
        made = uniform < acceptance_threshold(acceptance, link)
        block.outcomes[i] = -made
        if unlikely(made):
            flip_and_update(graph, acceptance, link, run)


@helper
def can_move(graph: CycleIndex, acceptance: Acceptance, rule: ProposalTable, run: Run) -> bool:
    """Whether some cycle can propose a flip that can be accepted."""
    is_negative, links, k = run.is_negative, graph.cycles, run.k
    for cycle in range(run.cycles):
        kind = pattern_of(links, cycle * k, k, is_negative)
        run.steps += k
        for side in range(k * rule.active[kind]):
            link = links[cycle * k + side]
            proposed = threshold_of(rule.thresholds, kind, k, side, is_negative[link])
            if proposed and (
                not len(acceptance.acceptance) or acceptance_threshold(acceptance, link)
            ):
                return True
    return False
