"""The kernel for the triads of a complete graph, under a rule that accepts every proposed flip.

It makes every attempt, and keeps no count of the frustrated triads. Instead it looks about once per
unit of time whether the run has frozen, and if so sets the clock back to the last flip.
"""

from typing import Any

from numba import uint32

from fast.attempts import (
    BLOCK,
    Block,
    attempt_by_table,
    count_time,
    new_block,
    trace_proposal,
)
from fast.complete.bit_matrix import (
    BitMatrix,
    count_degrees,
    count_third_nodes,
    negative_bit,
    new_matrix,
    next_node,
    pack_matrix,
    sample_matrix,
)
from fast.complete.links import CompleteKernel, find_clusters, is_two_factions
from fast.complete.positions import Positions, ends_of, positions_in, triad_at
from fast.kernel import Run, Workspace, end_run
from fast.orders import RANDOM, Order, begin_block, begin_order, new_order, pick_block
from fast.rule_tables import ProposalTable, proposal_table
from fast.support.compiling import STEPS_PER_CALL, helper, inlined
from fast.support.random_streams import (
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import Int32s

# Up to this size, three nodes take at most 33 of a draw's 64 bits, and the rest decide the flip.
ONE_DRAW_NODES = 2**11
_QUIET_TIME = 2  # after this time without a flip, it is worth searching for an active triad
_EXTRA_ATTEMPTS = 8  # between two looks, so that a tiny graph does not spend its time on them


class TriadWorkspace(Workspace):
    """A block of picked triads, and a bit matrix for the census and for searches."""

    rule: ProposalTable
    order: Order
    positions: Positions  # empty in the random order
    draws_twice: bool
    corners: Int32s  # the first node of each picked triad, then all the second, then the third
    block: Block
    matrix: BitMatrix
    last_search: int  # the attempt at which the last search for an active triad was made

    def begin(self, run: Run) -> None:
        """Take up a new run. With fewer than three nodes it is frozen from the start."""
        self.last_search, run.frozen = 0, self.matrix.nodes < 3
        begin_order(self.order, run.links * (self.matrix.nodes - 2) // 3)

    def advance(self, run: Run, until: int) -> bool:
        """Make about one attempt per link, and then look whether the run has frozen."""
        matrix = self.matrix
        if matrix.node == 0:  # no search is under way
            _make_every_attempt(self, run, min(until, run.attempts + run.links + _EXTRA_ATTEMPTS))
            if self.rule.active_means_frustrated:
                # A complete graph has no frustrated triad if and only if it is two factions.
                if is_two_factions(run, 0):
                    end_run(run, True)
                return run.frozen or run.attempts == until
            # A user's rule may freeze in other states, and only a search of all triads can tell.
            quiet_attempts = run.attempts - max(run.last_flip, self.last_search)
            if quiet_attempts <= _QUIET_TIME * run.links and run.attempts != until:
                return False
            pack_matrix(matrix, run)
            count_degrees(matrix)
            self.last_search = run.attempts
        if _has_active_triad(self, matrix.node):
            matrix.node = 0
            return run.attempts == until
        if not next_node(matrix, run):
            end_run(run, True)
        return run.frozen

    def sample(self, run: Run) -> bool:
        """Count the triads with the bit matrix, one node in each call."""
        if self.matrix.node == 0:
            pack_matrix(self.matrix, run)
        return sample_matrix(self.matrix, run)

    def finish(self, run: Run) -> None:
        """Find the clusters and the factions."""
        find_clusters(run)


class TriadKernel(CompleteKernel):
    """A complete graph at k = 3, under a rule that accepts every flip that it proposes."""

    def workspace(self) -> TriadWorkspace:
        """Allocate one thread's workspace."""
        return TriadWorkspace(
            rule=proposal_table(self.rule, 3),
            order=new_order(self.update, self.cycles),
            positions=Positions() if self.update == "random" else positions_in(self.nodes),
            draws_twice=self.nodes > ONE_DRAW_NODES,
            corners=3 * BLOCK,
            block=new_block(3),
            matrix=new_matrix(self.nodes),
        )


@inlined
def _make_every_attempt(workspace: TriadWorkspace, run: Run, until: int) -> None:
    block = workspace.block
    while run.attempts < until and run.steps < STEPS_PER_CALL:
        begin_block(workspace.order, block, run, until)
        if workspace.order.update == RANDOM:
            _pick_triads(workspace, run)
        else:
            _pick_triads_in_order(workspace, run)
        trace_proposal(block, workspace.rule, run)
        attempt_by_table(block, workspace.rule, run, 3)
        count_time(block, run)


@helper
def _has_active_triad(workspace: TriadWorkspace, u: int) -> bool:
    """Return whether the rule can act on any triad that has a link from u to a later node."""
    matrix, active = workspace.matrix, workspace.rule.active
    for v in range(u + 1, matrix.nodes):
        neither, one, both = count_third_nodes(matrix, u, v)
        own = negative_bit(matrix, u, v)  # bit 0 of the pattern; the other two links are above it
        if neither * active[own] + one * active[0b010 + own] + both * active[0b110 + own]:
            return True
    return False


@inlined
def _before_row(u: Any, nodes: int) -> Any:
    """Return the number that gives `link_between(u, v)` when a later node v is added to it."""
    return uint32(uint32(u * uint32(2 * nodes - 3 - u)) >> 1) - 1


@helper
def _pick_triads_in_order(workspace: TriadWorkspace, run: Run) -> None:
    """Write the links of the triads whose turn it is to the block."""
    order, block, positions = workspace.order, workspace.block, workspace.positions
    pick_block(order, block, run)
    for i in range(block.size):
        low, last_link = triad_at(positions, order.picks[i])
        middle, high = ends_of(positions, last_link)
        before_row = positions.before_row[low]
        block.links[3 * i], block.links[3 * i + 1] = before_row + middle, before_row + high
        block.links[3 * i + 2] = last_link


@helper
def _pick_triads(workspace: TriadWorkspace, run: Run) -> None:
    """Pick three random nodes for each attempt of the block, and write the links between them."""
    corners, block, nodes = workspace.corners, workspace.block, workspace.matrix.nodes
    state, draws_twice = load_state(run.stream), workspace.draws_twice
    for i in range(block.size):
        bits, state = next_bits(state)
        corners[i], bits = integer_below(bits, nodes)
        corners[BLOCK + i], bits = integer_below(bits, nodes - 1)
        corners[2 * BLOCK + i], bits = integer_below(bits, nodes - 2)
        if draws_twice:
            bits, state = next_bits(state)
        block.uniforms[i] = as_uniform(bits)
    store_state(run.stream, state)
    # This loop is apart, and in 32 bits, so that it compiles to vector instructions.
    for i in range(block.size):
        a, b, c = uint32(corners[i]), uint32(corners[BLOCK + i]), uint32(corners[2 * BLOCK + i])
        # b was drawn among the nodes other than a, and c among those other than both.
        c = uint32(c + (c >= b))
        b, c = uint32(b + (b >= a)), uint32(c + (c >= a))
        low, high = min(a, b, c), max(a, b, c)
        middle = uint32(a ^ b ^ c ^ low ^ high)  # the lowest and the highest cancel
        block.links[3 * i] = _before_row(low, nodes) + middle
        block.links[3 * i + 1] = _before_row(low, nodes) + high
        block.links[3 * i + 2] = _before_row(middle, nodes) + high
