"""Any rule that picks cycles, on any graph whose cycles are listed.

While many cycles are active it makes every attempt. While few are, it lists them and skips the
idle attempts. Both have the law of the model, so it is free to change between them.
"""

from numba import uint64

from fast.attempts import (
    Block,
    attempt_block,
    count_time,
    flip_by_table,
    new_block,
    size_block,
    trace_proposal,
)
from fast.graph.acceptance import (
    Acceptance,
    attempt_with_acceptance,
    can_move,
    count_changes,
    new_acceptance,
)
from fast.graph.cycle_index import ListedKernel, ListedWorkspace, prepare
from fast.graph.rejection_free import ActiveList, list_active, skip_idle
from fast.kernel import Run, end_run
from fast.rule_tables import ProposalTable, may_reject, proposal_table, row_of
from fast.support.compiling import STEPS_PER_CALL, helper
from fast.support.distributions import GeometricWait
from fast.support.random_streams import integer_below, load_state, next_bits, store_state
from fast.support.structs import prefetch

MAX_CACHED_TRIANGLES = 2**15


class CycleWorkspace(ListedWorkspace):
    active: ActiveList
    block: Block
    cached: int  # this many triangles fit in the cache
    busy: float
    few: int  # with more active cycles than this, it is busy
    busy_until: int  # an attempt

    def begin(self, run: Run) -> None:
        prepare(self.graph, run)
        cost = 6 + self.graph.cycles_a_flip  # of a pick from the list, in attempts
        if len(self.active.acceptance.acceptance):
            count_changes(self.graph, self.active.acceptance, run)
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
            end_run(run, True)
        elif run.attempts == until or active.refused > run.cycles:
            active.refused = 0
            if not can_move(graph, active.acceptance, active.rule, run):
                list_active(graph, active, run, 0)
                end_run(run, active.count == 0)
        return run.frozen or run.jammed or run.attempts == until


class CycleKernel(ListedKernel):
    busy = -1.0  # the active share above which every attempt is made; if negative, the cheaper

    def workspace(self, sampled: bool) -> CycleWorkspace:
        graph = self.listed()
        active = ActiveList(
            rule=proposal_table(self.rule, self.k),
            acceptance=new_acceptance(self) if may_reject(self.rule) else Acceptance(),
            listed=self.cycles + 1,
            slots=self.cycles,
            wait=GeometricWait(),
        )
        block = new_block(self.k, graph.cycles)
        return CycleWorkspace(
            graph=graph, active=active, block=block, cached=MAX_CACHED_TRIANGLES, busy=self.busy
        )


@helper
def _review(workspace: CycleWorkspace, run: Run) -> None:
    """Choose how to go on. A busy spell is long enough to pay for the next review."""
    list_active(workspace.graph, workspace.active, run, workspace.few)
    spell = min(max(run.attempts >> 1, 2 * run.cycles + 16), 32 * run.cycles + 2**20)
    workspace.busy_until = run.attempts + spell * (workspace.active.count > workspace.few)
    if run.last_flip + run.cycles < run.attempts:  # it may be jammed
        workspace.active.refused = run.cycles + 1


@helper
def _attempt_each(workspace: CycleWorkspace, run: Run, until: int) -> None:
    graph, active, block = workspace.graph, workspace.active, workspace.block
    while run.attempts < until and run.steps < STEPS_PER_CALL:
        size_block(block, run, until)
        if len(active.acceptance.acceptance):
            _pick(block, run)
            trace_proposal(block, active.rule, run)
            attempt_with_acceptance(graph, active.acceptance, active.rule, block, run)
            count_time(block, run)
        elif run.k == 3 and run.cycles <= workspace.cached:
            _pick_and_attempt(block, active.rule, run)
        else:
            _pick(block, run)
            attempt_block(block, active.rule, run)


@helper
def _pick_and_attempt(block: Block, rule: ProposalTable, run: Run) -> None:
    """The same attempts on triangles, in one loop: those in the cache need not be drawn ahead."""
    links, is_negative, outcomes, guide = (
        block.links,
        run.is_negative,
        rule.outcomes,
        rule.intervals.guide,
    )
    state, cycles = load_state(run.stream), run.cycles
    if run.traced:  # a look ahead, since `state` is stored over it
        _pick(block, run)
        trace_proposal(block, rule, run)
    for i in range(block.size):
        bits, state = next_bits(state)
        cycle, bits = integer_below(bits, cycles)
        row = row_of(rule.intervals, guide, bits >> uint64(1))
        block.outcomes[i] = flip_by_table(outcomes, row, is_negative, links, 3 * cycle, 3)
    store_state(run.stream, state)
    count_time(block, run)


@helper
def _pick(block: Block, run: Run) -> None:
    state, cycles, k = load_state(run.stream), run.cycles, run.k
    for i in range(block.size):
        bits, state = next_bits(state)
        cycle, bits = integer_below(bits, cycles)
        block.firsts[i], block.uniforms[i] = cycle * k, bits >> uint64(1)
        prefetch(block.links, cycle * k)
    store_state(run.stream, state)
