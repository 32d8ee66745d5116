"""Rules whose acceptance depends on the change in frustration, on a graph with listed cycles.

This mirrors `refimpl.dynamics.State.acceptance`. A flip frustrates the link's balanced cycles and
balances its frustrated ones, so its *change* is the first number minus the second. At a low
temperature, or late in a run, such rules reject most of what they propose. We therefore keep the
change of every link up to date, so that a rejection costs a single look-up and only an accepted
flip visits the link's cycles.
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
from fast.support.random_streams import CERTAIN, second_uniform
from fast.support.structs import Int32s, Struct, UInt64s
from refimpl.arrays import Array
from refimpl.rules import Rule


class Acceptance(Struct):
    """What decides whether a flip is accepted. It is empty for a rule that accepts every flip."""

    thresholds: UInt64s  # by change, with the change 0 in the middle
    changes: Int32s  # by link
    other_links: Int32s  # for each entry of `CycleIndex.through`, that cycle's other k - 1 links


def new_acceptance(kernel: ListedKernel) -> Acceptance:
    """Allocate one thread's tables."""
    # Rounding up to a power of 2 lets the graphs of an ensemble share a few cached tables.
    largest_change = 1 << kernel.cycles_per_link.bit_length()
    return Acceptance(
        thresholds=_thresholds(kernel.rule, largest_change),
        changes=kernel.links,
        other_links=kernel.cycles * kernel.k * (kernel.k - 1),
    )


@lru_cache(maxsize=64)
def _thresholds(rule: Rule, largest_change: int) -> Array:
    changes = range(-largest_change, largest_change + 1)
    return np.array([as_thresholds([rule.acceptance(change)])[0] for change in changes], np.uint64)


@inlined
def can_reject(acceptance: Acceptance) -> bool:
    """Return whether the rule ever rejects a flip."""
    return len(acceptance.thresholds) > 0


@helper
def count_changes(graph: CycleIndex, acceptance: Acceptance, run: Run) -> None:
    """Compute the change of every link at the start of a run."""
    cycle_links, k = graph.cycle_links, run.k
    if graph.is_new:
        found = 0
        for link in range(run.links):
            for i in range(graph.starts[link], graph.starts[link + 1]):
                for at in range(k * graph.through[i], k * graph.through[i] + k):
                    if cycle_links[at] != link:
                        acceptance.other_links[found] = cycle_links[at]
                        found += 1
    for link in range(run.links):
        acceptance.changes[link] = 0
    for cycle in range(run.cycles):
        change = 1 - 2 * is_frustrated(graph, cycle, run)
        for side in range(k):
            acceptance.changes[cycle_links[cycle * k + side]] += change


@inlined
def threshold_for_change(acceptance: Acceptance, change: int) -> Any:
    """Return the threshold for accepting a flip that makes this change."""
    middle = len(acceptance.thresholds) >> 1
    return acceptance.thresholds[middle + change]


@inlined
def acceptance_threshold(acceptance: Acceptance, link: int) -> Any:
    """Return the threshold for accepting a flip of this link."""
    return threshold_for_change(acceptance, acceptance.changes[link])


@inlined
def flip_and_update(graph: CycleIndex, acceptance: Acceptance, link: int, run: Run) -> None:
    """Flip a link, and update the changes of all links that share a cycle with it."""
    is_negative, changes, others = run.is_negative, acceptance.changes, acceptance.other_links
    own = is_negative[link] = is_negative[link] ^ 1
    changes[link] = -changes[link]
    per_cycle = run.k - 1
    at, stop = per_cycle * graph.starts[link], per_cycle * graph.starts[link + 1]
    run.steps += stop - at
    while at < stop:
        # Every cycle has at least two other links. They are written out, so that a triangle skips
        # both inner loops.
        one, other, parity = others[at], others[at + 1], own
        for i in range(at + 2, at + per_cycle):
            parity ^= is_negative[others[i]]
        is_now_frustrated = parity ^ is_negative[one] ^ is_negative[other]
        step = 2 - 4 * is_now_frustrated  # the cycle's term goes from +1 to -1, or back
        changes[one] += step
        changes[other] += step
        for i in range(at + 2, at + per_cycle):
            changes[others[i]] += step
        at += per_cycle


@helper
def attempt_with_acceptance(
    graph: CycleIndex, acceptance: Acceptance, rule: ProposalTable, block: Block, run: Run
) -> None:
    """Make a block of attempts, under a rule that picks cycles and may reject a flip."""
    links, is_negative, k = block.links, run.is_negative, run.k
    guide, sides = rule.intervals.guide, rule.sides
    for i in range(block.size):
        uniform, first = block.uniforms[i], block.firsts[i]
        if k == 3:
            pattern = pattern_of(links, first, 3, is_negative)
            side = sides[row_of(rule.intervals, guide, uniform) + pattern]
        else:
            side = proposed_side(rule.thresholds, links, first, run, uniform)
        link = links[first + min(side, k - 1)]
        # If no side is proposed, k - 1 - side is -1, whose top bit is set. CERTAIN is just that
        # bit, and it lifts the uniform integer above every threshold, which saves a branch.
        uniform = second_uniform(uniform) | (uint64(k - 1 - side) & uint64(CERTAIN))
        accepted = uniform < acceptance_threshold(acceptance, link)
        block.outcomes[i] = -accepted
        if unlikely(accepted):
            flip_and_update(graph, acceptance, link, run)


@helper
def can_move(graph: CycleIndex, acceptance: Acceptance, rule: ProposalTable, run: Run) -> bool:
    """Return whether any flip can be both proposed and accepted."""
    is_negative, cycle_links, k = run.is_negative, graph.cycle_links, run.k
    for cycle in range(run.cycles):
        pattern = pattern_of(cycle_links, cycle * k, k, is_negative)
        run.steps += k
        if not rule.active[pattern]:
            continue
        for side in range(k):
            link = cycle_links[cycle * k + side]
            proposed = threshold_of(rule.thresholds, pattern, k, side, is_negative[link])
            if proposed and (not can_reject(acceptance) or acceptance_threshold(acceptance, link)):
                return True
    return False
