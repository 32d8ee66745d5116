"""Skipping idle attempts, with a list of the *active* cycles: those that can propose a link."""

from numba import uint64

from fast.graph.acceptance import Scales, chance_to_accept, flip_weighed, respread
from fast.graph.cycle_index import Listed
from fast.kernel import Run
from fast.rule_tables import Proposals, kind_of, note_flip, proposed_side
from fast.support.compiling import STEPS_A_CALL, helper, inlined
from fast.support.random_streams import draw, load, scale, store
from fast.support.structs import Numbers, Struct
from fast.support.waits import Wait, draw_wait


class Active(Struct):
    rule: Proposals
    scales: Scales  # empty if the rule accepts all that it proposes
    listed: Numbers
    count: int
    slots: Numbers  # where each cycle stands in the list, or -1
    wait: Wait
    refused: int  # picks since the last flip


@inlined
def _is_active(graph: Listed, active: Active, cycle: int, run: Run) -> int:
    return active.rule.active[kind_of(graph.cycles, cycle * run.k, run.k, run.is_negative)]


@helper
def list_active(graph: Listed, active: Active, run: Run, most: int) -> None:
    """Gives up, with a count of `most` + 1, if there are more."""
    count = cycle = 0
    while cycle < run.cycles and count <= most:
        found = _is_active(graph, active, cycle, run)
        active.listed[count], active.slots[cycle] = cycle, found * (count + 1) - 1
        count, cycle = count + found, cycle + 1
    active.count, active.wait.due, active.refused = count, 0, 0
    run.steps += cycle * run.k


@inlined
def _mend_list(graph: Listed, active: Active, link: int, run: Run) -> None:
    """After the link has flipped; without a branch on the list's contents."""
    listed, slots, count = active.listed, active.slots, active.count
    for i in range(graph.starts[link], graph.starts[link + 1]):
        cycle = graph.through[i]
        slot = slots[cycle]
        enters = slot < 0
        if active.rule.by_parity or _is_active(graph, active, cycle, run) == enters:
            listed[count] = cycle
            moved, place = listed[count - 1 + enters], slot + enters * (count + 1)
            listed[place], slots[moved] = moved, place
            slots[cycle] = enters * (count + 1) - 1
            count += 2 * enters - 1
    active.count = count
    run.steps += graph.starts[link + 1] - graph.starts[link]


@helper
def skip_idle(graph: Listed, active: Active, run: Run, until: int, most: int) -> None:
    """Go on to the attempt `until`, while 1 to `most` cycles are active and flips are made."""
    links, k, wait, state = graph.cycles, run.k, active.wait, load(run.stream)
    weighs = len(active.scales.acceptance) > 0
    while 0 < active.count <= most and active.refused <= run.cycles and run.steps < STEPS_A_CALL:
        state = draw_wait(wait, active.count / run.cycles, run.attempts, state)
        run.attempts = min(wait.due, until)
        if wait.due > until:
            break
        active.refused, run.steps = active.refused + 1, run.steps + 4 + k
        bits, state = draw(state)
        slot, bits = scale(bits, active.count)
        first, ticket = active.listed[slot] * k, bits >> uint64(1)
        side = proposed_side(active.rule.chances, links, first, run, ticket)
        link = links[first + min(side, k - 1)]
        if side == k or (weighs and respread(ticket) >= chance_to_accept(active.scales, link)):
            continue
        if run.flips < run.traced:
            note_flip(run, links, first, side)
        if weighs:
            flip_weighed(graph, active.scales, link, run)
        else:
            run.is_negative[link] ^= 1
        _mend_list(graph, active, link, run)
        run.flips, run.last_flip, active.refused = run.flips + 1, run.attempts, 0
    store(run.stream, state)
