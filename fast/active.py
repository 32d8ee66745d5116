"""Skipping idle attempts, with a list of the *active* cycles: those that can propose a link."""

import math
from typing import Any

from numba import uint64

from fast.compiled import STEPS_A_CALL, helper, inlined
from fast.listed import Listed, is_frustrated
from fast.process import Run
from fast.rule import Proposals, chance_of, chance_to_accept, kind_of, note_flip, proposed_side
from fast.streams import draw, load, scale, store, unit
from fast.structs import Numbers, Struct, Words


class Active(Struct):
    rule: Proposals
    acceptance: Words  # empty if the rule accepts all that it proposes
    listed: Numbers
    count: int
    slots: Numbers  # where each cycle stands in the list, or -1
    due: int  # the next attempt to pick from the list, if that is already drawn
    refused: int  # picks since the last flip


@inlined
def is_active(graph: Listed, active: Active, cycle: int, run: Run) -> int:
    return active.rule.active[kind_of(graph.cycles, cycle * run.k, run.k, run.hostile)]


@helper
def list_active(graph: Listed, active: Active, run: Run) -> None:
    count = 0
    for cycle in range(run.cycles):
        found = is_active(graph, active, cycle, run)
        active.listed[count], active.slots[cycle] = cycle, found * (count + 1) - 1
        count += found
    active.count, active.due, active.refused = count, 0, 0
    run.steps += run.cycles * run.k


@inlined
def _chance_to_accept(graph: Listed, active: Active, link: int, run: Run) -> Any:
    change = 0
    for i in range(graph.starts[link], graph.starts[link + 1]):
        cycle = graph.through[i]
        if active.rule.by_parity:
            change += 1 - 2 * (active.slots[cycle] >= 0)
        else:
            change += 1 - 2 * is_frustrated(graph, cycle, run)
    return chance_to_accept(active.acceptance, change)


@helper
def can_move(graph: Listed, active: Active, run: Run) -> bool:
    """Whether some active cycle can propose a flip that can be accepted."""
    hostile, links, k = run.hostile, graph.cycles, run.k
    if not len(active.acceptance):
        return True
    for link in range(run.links):
        run.steps += 1 + graph.starts[link + 1] - graph.starts[link]
        if not _chance_to_accept(graph, active, link, run):
            continue
        for i in range(graph.starts[link], graph.starts[link + 1]):
            first, side = graph.through[i] * k, 0
            while links[first + side] != link:
                side += 1
            kind = kind_of(links, first, k, hostile)
            if chance_of(active.rule.chances, kind, k, side, hostile[link]):
                return True
    return False


@inlined
def wait_for(count: int, cycles: int, state: Any) -> Any:
    """The attempts up to the next that picks one of `count` cycles, and the stream's state."""
    bits, state = draw(state)
    if 4 * count < cycles:
        return 1 + int(math.log(1 - unit(bits)) / math.log1p(-count / cycles)), state
    attempts = 1
    while scale(bits, cycles)[0] >= count:  # cheaper than two logarithms
        bits, state = draw(state)
        attempts += 1
    return attempts, state


@inlined
def _flip(graph: Listed, active: Active, link: int, run: Run) -> None:
    """Flip a link and mend the list, without a branch on its contents."""
    listed, slots, count = active.listed, active.slots, active.count
    run.hostile[link] ^= 1
    for i in range(graph.starts[link], graph.starts[link + 1]):
        cycle = graph.through[i]
        slot = slots[cycle]
        enters = slot < 0
        if active.rule.by_parity or is_active(graph, active, cycle, run) == enters:
            listed[count] = cycle
            moved, place = listed[count - 1 + enters], slot + enters * (count + 1)
            listed[place], slots[moved] = moved, place
            slots[cycle] = enters * (count + 1) - 1
            count += 2 * enters - 1
    active.count = count


@helper
def skip_idle(graph: Listed, active: Active, run: Run, until: int, most: int) -> None:
    """Go on to the attempt `until`, while 1 to `most` cycles are active and flips are made."""
    links, k, state = graph.cycles, run.k, load(run.stream)
    while 0 < active.count <= most and active.refused <= run.cycles and run.steps < STEPS_A_CALL:
        if active.due <= run.attempts:
            wait, state = wait_for(active.count, run.cycles, state)
            active.due = run.attempts + wait
        if active.due > until:
            run.attempts = until
            break
        run.attempts, active.refused, run.steps = active.due, active.refused + 1, run.steps + 4 + k
        bits, state = draw(state)
        slot, bits = scale(bits, active.count)
        first = active.listed[slot] * k
        side = proposed_side(active.rule.chances, links, first, run, bits >> uint64(1))
        if side == k:
            continue
        link = links[first + side]
        run.steps += graph.starts[link + 1] - graph.starts[link]
        if len(active.acceptance):
            bits, state = draw(state)
            if bits >> uint64(1) >= _chance_to_accept(graph, active, link, run):
                continue
        if run.flips < run.traced:
            note_flip(run, links, first, side)
        _flip(graph, active, link, run)
        run.flips, run.last_flip, active.refused = run.flips + 1, run.attempts, 0
    store(run.stream, state)
