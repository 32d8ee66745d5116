"""Rejection-free (kinetic) Monte Carlo, which mirrors `refimpl.algorithms.rejection_free`.

A cycle is *active* if the rule can propose one of its links; under the local rule, these are the
frustrated cycles. We keep a list of them, and jump over the attempts that pick any other cycle with
one geometric draw. A rule that may reject a flip still does so here, after the pick.
"""

from fast.graph.acceptance import Acceptance, acceptance_threshold, can_reject, flip_and_update
from fast.graph.cycle_index import CycleIndex
from fast.kernel import Run, trace_flip
from fast.rule_tables import ProposalTable, pattern_of, proposed_side
from fast.support.compiling import STEPS_PER_CALL, helper, inlined
from fast.support.distributions import GeometricWait, draw_wait
from fast.support.random_streams import (
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    second_uniform,
    store_state,
)
from fast.support.structs import Int32s, Struct

_STEPS_PER_PICK = 4  # beside those for the cycle's links


class ActiveList(Struct):
    """The active cycles, and the rule that acts on them."""

    rule: ProposalTable
    acceptance: Acceptance
    count: int
    cycles: Int32s  # the first `count` entries are the active cycles, in no particular order
    slots: Int32s  # by cycle, its index in `cycles`, or -1 if it is not active
    wait: GeometricWait
    picks_without_flip: int  # when these outnumber the cycles, the run may be jammed


@inlined
def _is_active(graph: CycleIndex, active: ActiveList, cycle: int, run: Run) -> int:
    return active.rule.active[pattern_of(graph.cycle_links, cycle * run.k, run.k, run.is_negative)]


@helper
def list_active(graph: CycleIndex, active: ActiveList, run: Run, limit: int) -> None:
    """Make the list anew. If more than `limit` cycles are active, stop at ``limit + 1``."""
    count = cycle = 0
    while cycle < run.cycles and count <= limit:
        is_active = _is_active(graph, active, cycle, run)
        active.cycles[count] = cycle  # an inactive cycle is overwritten by the next
        active.slots[cycle] = is_active * (count + 1) - 1  # `count` if it is active, and else -1
        count += is_active
        cycle += 1
    active.count, active.wait.due, active.picks_without_flip = count, 0, 0
    run.steps += cycle * run.k


@inlined
def _update_list(graph: CycleIndex, active: ActiveList, link: int, run: Run) -> None:
    """Add or remove each cycle through a link that has just flipped.

    A cycle that enters the list is appended. One that leaves it is replaced by the last entry.
    Which of the two happens is unpredictable, so both are written as the same assignments: an
    entering cycle is "moved" to the end, where it already is.
    """
    cycles, slots, count = active.cycles, active.slots, active.count
    for i in range(graph.starts[link], graph.starts[link + 1]):
        cycle = graph.through[i]
        slot = slots[cycle]
        enters = slot < 0
        if active.rule.active_means_frustrated or _is_active(graph, active, cycle, run) == enters:
            cycles[count] = cycle
            moved = cycles[count - 1 + enters]  # this cycle if it enters, and else the last one
            place = slot + enters * (count + 1)  # `count` if it enters, and else its own slot
            cycles[place], slots[moved] = moved, place
            slots[cycle] = enters * (count + 1) - 1
            count += 2 * enters - 1
    active.count = count
    run.steps += graph.starts[link + 1] - graph.starts[link]


@helper
def skip_idle_attempts(
    graph: CycleIndex, active: ActiveList, run: Run, until: int, limit: int
) -> None:
    """Work towards the attempt `until`, picking among the active cycles only.

    Stop early if none is active, if more than `limit` are, or if the run seems to be jammed.
    """
    cycle_links, k, wait, acceptance = graph.cycle_links, run.k, active.wait, active.acceptance
    state, may_reject = load_state(run.stream), can_reject(acceptance)
    while (
        0 < active.count <= limit
        and active.picks_without_flip <= run.cycles
        and run.steps < STEPS_PER_CALL
    ):
        # Count the time up to the next attempt that picks an active cycle.
        state = draw_wait(wait, active.count / run.cycles, run.attempts, state)
        run.attempts = min(wait.due, until)
        if wait.due > until:
            break
        active.picks_without_flip += 1
        run.steps += _STEPS_PER_PICK + k

        # Pick that cycle, and let the rule propose one of its links.
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, active.count)
        first, uniform = active.cycles[slot] * k, as_uniform(bits)
        side = proposed_side(active.rule.thresholds, cycle_links, first, run, uniform)
        link = cycle_links[first + min(side, k - 1)]
        if side == k or (
            may_reject and second_uniform(uniform) >= acceptance_threshold(acceptance, link)
        ):
            continue

        # Flip the link.
        if run.flips < run.traced:
            trace_flip(run, cycle_links, first, side)
        if may_reject:
            flip_and_update(graph, acceptance, link, run)
        else:
            run.is_negative[link] ^= 1
        _update_list(graph, active, link, run)
        run.flips, run.last_flip, active.picks_without_flip = run.flips + 1, run.attempts, 0
    store_state(run.stream, state)
