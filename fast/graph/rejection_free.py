"""Skipping idle attempts, with a list of the *active* cycles: those that can propose a link."""

from numba import uint64

from fast.graph.acceptance import Acceptance, acceptance_threshold, flip_and_update, second_uniform
from fast.graph.cycle_index import CycleIndex
from fast.kernel import Run, trace_flip
from fast.rule_tables import ProposalTable, pattern_of, proposed_side
from fast.support.compiling import STEPS_PER_CALL, helper, inlined
from fast.support.distributions import GeometricWait, draw_wait
from fast.support.random_streams import integer_below, load_state, next_bits, store_state
from fast.support.structs import Int32s, Struct


class ActiveList(Struct):
    rule: ProposalTable
    acceptance: Acceptance  # empty if the rule accepts all that it proposes
    listed: Int32s
    count: int
    slots: Int32s  # where each cycle stands in the list, or -1
    wait: GeometricWait
    refused: int  # picks since the last flip


@inlined
def _is_active(graph: CycleIndex, active: ActiveList, cycle: int, run: Run) -> int:
    return active.rule.active[pattern_of(graph.cycles, cycle * run.k, run.k, run.is_negative)]


@helper
def list_active(graph: CycleIndex, active: ActiveList, run: Run, most: int) -> None:
    """Gives up, with a count of `most` + 1, if there are more."""
    count = cycle = 0
    while cycle < run.cycles and count <= most:
        found = _is_active(graph, active, cycle, run)
        active.listed[count], active.slots[cycle] = cycle, found * (count + 1) - 1
        count, cycle = count + found, cycle + 1
    active.count, active.wait.due, active.refused = count, 0, 0
    run.steps += cycle * run.k


@inlined
def _mend_list(graph: CycleIndex, active: ActiveList, link: int, run: Run) -> None:
    """After the link has flipped; without a branch on the list's contents."""
    listed, slots, count = active.listed, active.slots, active.count
    for i in range(graph.starts[link], graph.starts[link + 1]):
        cycle = graph.through[i]
        slot = slots[cycle]
        enters = slot < 0
        if active.rule.active_means_frustrated or _is_active(graph, active, cycle, run) == enters:
            listed[count] = cycle
            moved, place = listed[count - 1 + enters], slot + enters * (count + 1)
            listed[place], slots[moved] = moved, place
            slots[cycle] = enters * (count + 1) - 1
            count += 2 * enters - 1
    active.count = count
    run.steps += graph.starts[link + 1] - graph.starts[link]


@helper
def skip_idle(graph: CycleIndex, active: ActiveList, run: Run, until: int, most: int) -> None:
    """Go on to the attempt `until`, while 1 to `most` cycles are active and flips are made."""
    links, k, wait, state = graph.cycles, run.k, active.wait, load_state(run.stream)
    may_reject = len(active.acceptance.acceptance) > 0
    while 0 < active.count <= most and active.refused <= run.cycles and run.steps < STEPS_PER_CALL:
        state = draw_wait(wait, active.count / run.cycles, run.attempts, state)
        run.attempts = min(wait.due, until)
        if wait.due > until:
            break
        active.refused, run.steps = active.refused + 1, run.steps + 4 + k
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, active.count)
        first, uniform = active.listed[slot] * k, bits >> uint64(1)
        side = proposed_side(active.rule.thresholds, links, first, run, uniform)
        link = links[first + min(side, k - 1)]
        if side == k or (
            may_reject and second_uniform(uniform) >= acceptance_threshold(active.acceptance, link)
        ):
            continue
        if run.flips < run.traced:
            trace_flip(run, links, first, side)
        if may_reject:
            flip_and_update(graph, active.acceptance, link, run)
        else:
            run.is_negative[link] ^= 1
        _mend_list(graph, active, link, run)
        run.flips, run.last_flip, active.refused = run.flips + 1, run.attempts, 0
    store_state(run.stream, state)
