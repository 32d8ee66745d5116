"""The kernel for any rule that picks a cycle, on any graph whose cycles are listed.

It has two methods. While many cycles are *active*, which under the local rule means frustrated, it
makes every attempt. While few are, it lists them and skips the idle attempts. Both give exactly
the model's distribution of runs, so the kernel may change between them at any time. The second
method assumes random picks, so in any other order the kernel makes every attempt.
"""

from fast.attempts import (
    Block,
    attempt_block,
    count_time,
    flip_by_table,
    new_block,
    trace_proposal,
)
from fast.graph.acceptance import (
    Acceptance,
    attempt_with_acceptance,
    can_move,
    can_reject,
    count_changes,
    new_acceptance,
)
from fast.graph.cycle_index import ListedKernel, ListedWorkspace, load_graph
from fast.graph.rejection_free import ActiveList, list_active, skip_idle_attempts
from fast.kernel import Run, end_run
from fast.orders import (
    RANDOM,
    SEQUENTIAL,
    Order,
    begin_block,
    begin_order,
    new_order,
    next_pick,
    pick_block,
)
from fast.rule_tables import ProposalTable, may_reject, proposal_table, row_of
from fast.support.compiling import STEPS_PER_CALL, helper, specialised
from fast.support.distributions import GeometricWait
from fast.support.random_streams import (
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import prefetch

MAX_CACHED_TRIANGLES = 2**15  # this many fit in the processor's cache

# The cost of a rejection-free step, in plain attempts. A rule that accepts every flip also pays for
# each cycle whose place in the list it updates. One that may reject seldom gets that far.
_COST_OF_A_PICK = 6
_COST_OF_A_PICK_WITH_REJECTIONS = 8.0


class CycleWorkspace(ListedWorkspace):
    """The state of both methods, and of the choice between them."""

    active: ActiveList
    block: Block
    max_cached_triangles: int
    break_even: float  # see `CycleKernel`
    list_limit: int  # with more active cycles than this, making every attempt is cheaper
    plain_until: int  # every attempt is made up to this one, and then the method is chosen again

    def begin(self, run: Run) -> None:
        """Load the run's graph, and choose the method to start with."""
        load_graph(self.graph, run)
        begin_order(self.order, run.cycles)
        cost = _COST_OF_A_PICK + self.graph.cycles_per_flip
        if can_reject(self.active.acceptance):
            count_changes(self.graph, self.active.acceptance, run)
            cost = _COST_OF_A_PICK_WITH_REJECTIONS
        self.list_limit = int(run.cycles * (1 / cost if self.break_even < 0 else self.break_even))
        _choose_method(self, run)

    def advance(self, run: Run, until: int) -> bool:
        """Go on with the present method, and then see whether the run has frozen or jammed."""
        graph, active = self.graph, self.active
        if run.attempts < self.plain_until:
            _make_every_attempt(self, run, min(until, self.plain_until))
            if run.attempts == self.plain_until:
                _choose_method(self, run)
        else:
            # The list may grow to twice the limit, so that the method does not change to and fro.
            skip_idle_attempts(graph, active, run, until, 2 * self.list_limit)
            if active.count > 2 * self.list_limit:
                _choose_method(self, run)

        if not active.count:
            end_run(run, True)
        elif run.attempts == until or active.picks_without_flip > run.cycles:
            active.picks_without_flip = 0
            if not can_move(graph, active.acceptance, active.rule, run):
                # The run is jammed if some cycle is active, and the first one found is enough.
                list_active(graph, active, run, 0)
                end_run(run, active.count == 0)
        return run.frozen or run.jammed or run.attempts == until


class CycleKernel(ListedKernel):
    """Any rule that picks a cycle, on a graph with listed cycles."""

    # The fraction of active cycles above which every attempt is made. The tests set it, to force
    # one method. A negative value leaves it to the costs of the two methods.
    break_even = -1.0

    def workspace(self) -> CycleWorkspace:
        """Allocate one thread's workspace."""
        active = ActiveList(
            rule=proposal_table(self.rule, self.k),
            acceptance=new_acceptance(self) if may_reject(self.rule) else Acceptance(),
            cycles=self.cycles + 1,
            slots=self.cycles,
            wait=GeometricWait(),
        )
        return CycleWorkspace(
            **self.shared_fields(),
            order=new_order(self.update, self.cycles),
            active=active,
            block=new_block(self.k, self._graph.cycle_links),
            max_cached_triangles=MAX_CACHED_TRIANGLES,
            break_even=self.break_even if self.update == "random" else 0,
        )


@helper
def _choose_method(workspace: CycleWorkspace, run: Run) -> None:
    """List the active cycles, and if there are too many, plan a spell of plain attempts."""
    list_active(workspace.graph, workspace.active, run, workspace.list_limit)
    workspace.plain_until = run.attempts
    if workspace.active.count > workspace.list_limit:
        # A spell lasts half as long as the run so far. It is always long enough to pay for the
        # listing that follows it, and never so long that a frozen run goes on for much longer.
        shortest, longest = 2 * run.cycles + 16, 32 * run.cycles + 2**20
        workspace.plain_until += min(max(run.attempts >> 1, shortest), longest)
    if run.last_flip + run.cycles < run.attempts:  # it may be jammed, so make `advance` look
        workspace.active.picks_without_flip = run.cycles + 1


@helper
def _make_every_attempt(workspace: CycleWorkspace, run: Run, until: int) -> None:
    """Make attempts block by block, up to the attempt `until`."""
    graph, active, block = workspace.graph, workspace.active, workspace.block
    order = workspace.order
    # A sequential order reads the triangles in a row, which the processor loads ahead by itself.
    is_cached = run.cycles <= workspace.max_cached_triangles or order.update == SEQUENTIAL
    while run.attempts < until and run.steps < STEPS_PER_CALL:
        begin_block(order, block, run, until)
        if can_reject(active.acceptance):
            _pick_cycles(order, block, run)
            trace_proposal(block, active.rule, run)
            attempt_with_acceptance(graph, active.acceptance, active.rule, block, run)
            count_time(block, run)
        elif run.k > 3 or not is_cached or run.traced:
            _pick_cycles(order, block, run)
            attempt_block(block, active.rule, run)
        elif order.update == RANDOM:  # as a constant, the order costs nothing in the loop
            _pick_and_attempt(order, RANDOM, block, active.rule, run)
        else:
            _pick_and_attempt(order, order.update, block, active.rule, run)


@helper
def _pick_cycles(order: Order, block: Block, run: Run) -> None:
    """Pick a cycle for each attempt of the block, and start loading its links."""
    pick_block(order, block, run)
    for i in range(block.size):
        block.firsts[i] = first = order.picks[i] * run.k
        prefetch(block.links, first)


@specialised
def _pick_and_attempt(
    order: Order, update: int, block: Block, rule: ProposalTable, run: Run
) -> None:
    """Do what `_pick_cycles` and `attempt_block` do, for triangles, in a single loop.

    That is faster when the triangles are in the cache already, and gives the very same run.
    """
    links, is_negative = block.links, run.is_negative
    outcomes, guide = rule.outcomes, rule.intervals.guide
    permutation, count, turn = order.permutation, order.count, order.turn
    state = load_state(run.stream)
    for i in range(block.size):
        bits, state = next_bits(state)
        cycle, uniform, turn = next_pick(update, permutation, count, turn, bits)
        row = row_of(rule.intervals, guide, uniform)
        block.outcomes[i] = flip_by_table(outcomes, row, is_negative, links, 3 * cycle, 3)
    order.turn = turn
    store_state(run.stream, state)
    count_time(block, run)
