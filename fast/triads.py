"""Any rule that accepts all it proposes, on a complete graph at k = 3, with no list of triads."""

from numba import uint64

from fast.attempts import BLOCK, block_size, count_flips
from fast.compiled import STEPS_A_CALL, helper
from fast.complete import CompleteKernel, link_between
from fast.matrix import (
    Matrix,
    begin_matrix,
    count_degrees,
    finish_matrix,
    is_balanced,
    is_negative,
    new_matrix,
    next_node,
    sample_matrix,
    third_nodes,
    toggle,
)
from fast.process import Process, Run, end
from fast.rule import Proposals, proposals
from fast.streams import draw, load, scale, store
from fast.structs import Numbers, Words

_QUIET = 2  # attempts a link without a flip, before it is worth searching for an active triad


class TriadProcess(Process):
    matrix: Matrix
    rule: Proposals
    corners: Numbers  # of a block of triads: a, b, c and a again
    tickets: Words
    searched: int  # the attempt of the last search

    def begin(self, run: Run) -> None:
        begin_matrix(self.matrix, run)
        self.searched, run.frozen = 0, self.matrix.nodes < 3

    def advance(self, run: Run, until: int) -> bool:
        matrix = self.matrix
        if not matrix.node:  # no search is under way
            stop = min(until, run.attempts + (run.links >> 1) + 8)
            while run.attempts < stop and run.steps < STEPS_A_CALL:
                _attempt_block(self, run, block_size(run, stop))
            if self.rule.by_parity and is_balanced(matrix):
                end(run, True)
            quiet = run.attempts - max(run.last_flip, self.searched) > _QUIET * run.links
            if self.rule.by_parity or not (quiet or run.attempts == until):
                return run.frozen or run.attempts == until
            count_degrees(matrix)
            self.searched = run.attempts
        if _has_active_triad(self, matrix.node):
            matrix.node = 0
            return run.attempts == until
        if not next_node(matrix, run):
            end(run, True)
        return run.frozen

    def sample(self, run: Run) -> bool:
        return sample_matrix(self.matrix, run)

    def finish(self, run: Run) -> None:
        finish_matrix(self.matrix, run)


class TriadKernel(CompleteKernel):
    def process(self, sampled: bool) -> TriadProcess:
        matrix, rule = new_matrix(self.nodes), proposals(self.rule, 3)
        return TriadProcess(matrix=matrix, rule=rule, corners=4 * BLOCK, tickets=BLOCK)


@helper
def _has_active_triad(process: TriadProcess, u: int) -> bool:
    """Among those with a link from `u` to a later node."""
    matrix, active = process.matrix, process.rule.active
    for v in range(u + 1, matrix.nodes):
        (neither, one, both), own = third_nodes(matrix, u, v), is_negative(matrix, u, v)
        if neither * active[own] + one * active[own + 0b010] + both * active[own + 0b110]:
            return True
    return False


@helper
def _pick(process: TriadProcess, size: int, run: Run) -> None:
    corners, nodes, state = process.corners, process.matrix.nodes, load(run.stream)
    for i in range(size):
        bits, state = draw(state)
        a, bits = scale(bits, nodes)
        b, bits = scale(bits, nodes - 1)
        c, bits = scale(bits, nodes - 2)
        c += c >= b
        corners[4 * i] = corners[4 * i + 3] = a
        corners[4 * i + 1], corners[4 * i + 2] = b + (b >= a), c + (c >= a)
        bits, state = draw(state)
        process.tickets[i] = bits >> uint64(1)
    store(run.stream, state)


@helper
def _attempt_block(process: TriadProcess, run: Run, size: int) -> None:
    matrix, chances, corners, side = process.matrix, process.rule.chances, process.corners, 0
    _pick(process, size, run)
    for i in range(size):
        ticket = process.tickets[i]
        a, b, c = corners[4 * i], corners[4 * i + 1], corners[4 * i + 2]
        kind = is_negative(matrix, a, b) + 2 * is_negative(matrix, b, c)
        first = 3 * (kind + 4 * is_negative(matrix, c, a))
        cut = chances[first] + chances[first + 1]
        side = (ticket >= chances[first]) + (ticket >= cut)
        process.tickets[i] = ticket = ticket - cut - chances[first + 2]
        toggle(matrix, corners[4 * i + side], corners[4 * i + side + 1], ticket >> uint64(63))
    if run.flips < run.traced:  # of a block of one; the next overwrites it, unless it flips
        for column in range(4):
            i = column if column < 3 else side
            link = link_between(corners[i], corners[i + 1], matrix.nodes)
            run.trace[4 * run.flips + column] = link
    count_flips(process.tickets, size, run)
    run.steps += 3 * size
