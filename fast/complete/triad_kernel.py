"""Any rule that accepts all it proposes, on a complete graph at k = 3, with no list of triads."""

from typing import Any

from numba import uint32, uint64

from fast.attempts import (
    BLOCK,
    Block,
    attempt_by_table,
    count_time,
    new_block,
    size_block,
    trace_proposal,
)
from fast.complete.bit_matrix import (
    BitMatrix,
    count_degrees,
    negative_bit,
    new_matrix,
    next_node,
    pack_matrix,
    sample_matrix,
    third_nodes,
)
from fast.complete.links import CompleteKernel, finish_complete, is_split
from fast.kernel import Run, Workspace, end_run
from fast.rule_tables import ProposalTable, proposal_table
from fast.support.compiling import STEPS_PER_CALL, helper, inlined
from fast.support.random_streams import integer_below, load_state, next_bits, store_state
from fast.support.structs import Int32s

_QUIET = 2  # attempts a link without a flip, before it is worth searching for an active triad
ONE_DRAW_NODES = 2**11  # up to here, a draw has enough bits for three nodes and a ticket


class TriadWorkspace(Workspace):
    rule: ProposalTable
    draws_twice: bool
    corners: Int32s  # for a block: the first of each triad, then the second, then the third
    block: Block
    matrix: BitMatrix  # for a census or a search
    searched: int  # the attempt of the last search

    def begin(self, run: Run) -> None:
        self.searched, run.frozen = 0, self.matrix.nodes < 3

    def advance(self, run: Run, until: int) -> bool:
        matrix, block = self.matrix, self.block
        if not matrix.node:  # no search is under way
            stop = min(until, run.attempts + run.links + 8)
            while run.attempts < stop and run.steps < STEPS_PER_CALL:
                size_block(block, run, stop)
                _pick(self, run)
                trace_proposal(block, self.rule, run)
                attempt_by_table(block, self.rule, run, 3)
                count_time(block, run)
            if self.rule.active_means_frustrated and is_split(run, 0):
                end_run(run, True)
            quiet = run.attempts - max(run.last_flip, self.searched) > _QUIET * run.links
            if self.rule.active_means_frustrated or not (quiet or run.attempts == until):
                return run.frozen or run.attempts == until
            pack_matrix(matrix, run)
            count_degrees(matrix)
            self.searched = run.attempts
        if _has_active_triad(self, matrix.node):
            matrix.node = 0
            return run.attempts == until
        if not next_node(matrix, run):
            end_run(run, True)
        return run.frozen

    def sample(self, run: Run) -> bool:
        if not self.matrix.node:
            pack_matrix(self.matrix, run)
        return sample_matrix(self.matrix, run)

    def finish(self, run: Run) -> None:
        finish_complete(run)


class TriadKernel(CompleteKernel):
    def workspace(self, sampled: bool) -> TriadWorkspace:
        matrix, rule = new_matrix(self.nodes), proposal_table(self.rule, 3)
        return TriadWorkspace(
            rule=rule,
            draws_twice=self.nodes > ONE_DRAW_NODES,
            corners=3 * BLOCK,
            block=new_block(3),
            matrix=matrix,
        )


@helper
def _has_active_triad(workspace: TriadWorkspace, u: int) -> bool:
    """Among those with a link from `u` to a later node."""
    matrix, active = workspace.matrix, workspace.rule.active
    for v in range(u + 1, matrix.nodes):
        (neither, one, both), own = third_nodes(matrix, u, v), negative_bit(matrix, u, v)
        if neither * active[own] + one * active[own + 0b010] + both * active[own + 0b110]:
            return True
    return False


@inlined
def _before_row(u: Any, nodes: int) -> Any:
    """Adding v to it gives `complete.link_between`. In 32 bits, so that more fit in a vector."""
    return uint32(uint32(u * uint32(2 * nodes - 3 - u)) >> 1) - 1


@helper
def _pick(workspace: TriadWorkspace, run: Run) -> None:
    corners, block, nodes = workspace.corners, workspace.block, workspace.matrix.nodes
    state, draws_twice = load_state(run.stream), workspace.draws_twice
    for i in range(block.size):
        bits, state = next_bits(state)
        corners[i], bits = integer_below(bits, nodes)
        corners[BLOCK + i], bits = integer_below(bits, nodes - 1)
        corners[2 * BLOCK + i], bits = integer_below(bits, nodes - 2)
        if draws_twice:
            bits, state = next_bits(state)
        block.uniforms[i] = bits >> uint64(1)
    store_state(run.stream, state)
    for i in range(block.size):  # it compiles to vector code
        a, b, c = uint32(corners[i]), uint32(corners[BLOCK + i]), uint32(corners[2 * BLOCK + i])
        c = uint32(c + (c >= b))
        b, c = uint32(b + (b >= a)), uint32(c + (c >= a))
        low, high = min(a, b, c), max(a, b, c)
        middle = uint32(a ^ b ^ c ^ low ^ high)
        block.links[3 * i] = _before_row(low, nodes) + middle
        block.links[3 * i + 1] = _before_row(low, nodes) + high
        block.links[3 * i + 2] = _before_row(middle, nodes) + high
