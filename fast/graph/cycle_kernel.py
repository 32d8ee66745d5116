"""Any rule that picks cycles, on any graph whose cycles are listed.

While many cycles are active it makes every attempt. While few are, it lists them and skips the
idle attempts. Both have the law of the model, so it is free to change between them.
"""

from numba import uint64

from fast.attempts import (
    Block,
    attempt_block,
    count_flips,
    look_up,
    new_block,
    note_block,
    size_block,
)
from fast.graph.acceptance import Scales, can_move, count_changes, new_scales, weigh_each
from fast.graph.cycle_index import ListedKernel, ListedProcess, prepare
from fast.graph.rejection_free import Active, list_active, skip_idle
from fast.intervals import row_of
from fast.kernel import Run, end
from fast.rule_tables import Proposals, proposals, weighs
from fast.support.compiling import STEPS_A_CALL, helper
from fast.support.random_streams import draw, load, scale, store
from fast.support.structs import prefetch
from fast.support.waits import Wait

CACHED_TRIANGLES = 2**15


class GraphProcess(ListedProcess):
    active: Active
    block: Block
    cached: int  # this many triangles fit in the cache
    busy: float
    few: int  # with more active cycles than this, it is busy
    busy_until: int  # an attempt

    def begin(self, run: Run) -> None:
        prepare(self.graph, run)
        cost = 6 + self.graph.cycles_a_flip  # of a pick from the list, in attempts
        if len(self.active.scales.acceptance):
            count_changes(self.graph, self.active.scales, run)
            cost = 8.0  # most are refused
        self.few = int(run.cycles * (1 / cost if self.busy < 0 else self.busy))
        _review(self, run)

    def advance(self, run: Run, until: int) -> bool:
        graph, active = self.graph, self.active
        if run.attempts < self.busy_until:
            _attempt_each(self, run, min(until, self.busy_until))
            if run.attempts == self.busy_until:
                _review(self, run)
        else:
            skip_idle(graph, active, run, until, 2 * self.few)
            if active.count > 2 * self.few:
                _review(self, run)
        if not active.count:
            end(run, True)
        elif run.attempts == until or active.refused > run.cycles:
            active.refused = 0
            if not can_move(graph, active.scales, active.rule, run):
                list_active(graph, active, run, 0)
                end(run, active.count == 0)
        return run.frozen or run.jammed or run.attempts == until


class GraphKernel(ListedKernel):
    busy = -1.0  # the active share above which every attempt is made; if negative, the cheaper

    def process(self, sampled: bool) -> GraphProcess:
        graph = self.listed()
        active = Active(
            rule=proposals(self.rule, self.k),
            scales=new_scales(self) if weighs(self.rule) else Scales(),
            listed=self.cycles + 1,
            slots=self.cycles,
            wait=Wait(),
        )
        block = new_block(self.k, graph.cycles)
        return GraphProcess(
            graph=graph, active=active, block=block, cached=CACHED_TRIANGLES, busy=self.busy
        )


@helper
def _review(process: GraphProcess, run: Run) -> None:
    """Choose how to go on. A busy spell is long enough to pay for the next review."""
    list_active(process.graph, process.active, run, process.few)
    spell = min(max(run.attempts >> 1, 2 * run.cycles + 16), 32 * run.cycles + 2**20)
    process.busy_until = run.attempts + spell * (process.active.count > process.few)
    if run.last_flip + run.cycles < run.attempts:  # it may be jammed
        process.active.refused = run.cycles + 1


@helper
def _attempt_each(process: GraphProcess, run: Run, until: int) -> None:
    graph, active, block = process.graph, process.active, process.block
    while run.attempts < until and run.steps < STEPS_A_CALL:
        size_block(block, run, until)
        if len(active.scales.acceptance):
            _pick(block, run)
            note_block(block, active.rule, run)
            weigh_each(graph, active.scales, active.rule, block, run)
            count_flips(block, run)
        elif run.k == 3 and run.cycles <= process.cached:
            _pick_and_attempt(block, active.rule, run)
        else:
            _pick(block, run)
            attempt_block(block, active.rule, run)


@helper
def _pick_and_attempt(block: Block, rule: Proposals, run: Run) -> None:
    """The same attempts on triangles, in one loop: those in the cache need not be drawn ahead."""
    links, is_negative, outcomes, guide = (
        block.links,
        run.is_negative,
        rule.outcomes,
        rule.bands.guide,
    )
    state, cycles = load(run.stream), run.cycles
    if run.traced:  # a look ahead, since `state` is stored over it
        _pick(block, run)
        note_block(block, rule, run)
    for i in range(block.size):
        bits, state = draw(state)
        cycle, bits = scale(bits, cycles)
        row = row_of(rule.bands, guide, bits >> uint64(1))
        block.flipped[i] = look_up(outcomes, row, is_negative, links, 3 * cycle, 3)
    store(run.stream, state)
    count_flips(block, run)


@helper
def _pick(block: Block, run: Run) -> None:
    state, cycles, k = load(run.stream), run.cycles, run.k
    for i in range(block.size):
        bits, state = draw(state)
        cycle, bits = scale(bits, cycles)
        block.firsts[i], block.tickets[i] = cycle * k, bits >> uint64(1)
        prefetch(block.links, cycle * k)
    store(run.stream, state)
