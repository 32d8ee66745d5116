"""Rules that weigh a flip, on a complete graph at k = 3: a link's *field* is a popcount.

An attempt of such a rule comes down to picking a link, and flipping it with a chance that depends
on its frustrated triads alone. If it takes many of them, as under the constrained rule, then late
in a run most links are far from flipping. Attempts on all but the `candidates` are then skipped.
"""

from itertools import product

import numpy as np
from numba import int64, uint64

from fast.attempts import Block, count_time, new_block, size_block
from fast.complete.bit_matrix import (
    LEAST_WIDTH,
    BitMatrix,
    count_frustrated,
    frustrated_through,
    is_balanced,
    negative_bit,
    new_matrix,
    next_node,
    pack_matrix,
    sample_matrix,
    toggle,
)
from fast.complete.candidates import Candidates, has_flipped, list_candidates, new_candidates, sift
from fast.complete.links import CompleteKernel, finish_complete, link_between
from fast.kernel import Run, Workspace, end_run, trace_link
from fast.rule_tables import as_thresholds
from fast.support.compiling import STEPS_PER_CALL, helper, specialised
from fast.support.distributions import draw_wait
from fast.support.random_streams import integer_below, load_state, next_bits, store_state
from fast.support.structs import UInt64s
from refimpl.rules import Rule, is_frustrated

_QUIET = 8  # attempts a link without a flip, before it is worth searching for a possible one
_BUSY, _LISTING, _SKIPPING = range(3)


class FieldWorkspace(Workspace):
    matrix: BitMatrix
    chances: UInt64s  # that a picked link flips, by its frustrated triads
    picks_cycles: bool  # else a run never ends
    block: Block  # of links, each as its two nodes
    candidates: Candidates
    mode: int
    busy_until: int
    searching: bool  # for a link that can flip
    searched: int  # the attempt of the last search

    def begin(self, run: Run) -> None:
        pack_matrix(self.matrix, run)
        self.mode, self.busy_until, self.searched = _BUSY, 0, 0
        run.frozen = self.picks_cycles and is_balanced(self.matrix)

    def advance(self, run: Run, until: int) -> bool:
        if not self.picks_cycles:
            _attempt_each(self, run, until)
            return run.attempts == until
        if self.searching:
            _search(self, run)
            return not self.searching and (run.frozen or run.jammed or run.attempts == until)
        if self.mode == _LISTING:
            if not list_candidates(self.candidates, self.matrix, run):
                self.mode, self.busy_until = _BUSY, run.attempts + (run.links >> 2) + 32
            elif not self.matrix.node:
                self.mode = _SKIPPING
            return False
        if self.mode == _SKIPPING:
            self.mode = _SKIPPING if _skip_idle(self, run, until) else _LISTING
        else:
            _attempt_each(self, run, min(until, self.busy_until))
            self.mode = _LISTING if run.attempts == self.busy_until else _BUSY
        quiet = run.attempts - max(run.last_flip, self.searched) > _QUIET * run.links
        if self.mode == _SKIPPING and not self.candidates.count:
            end_run(run, is_balanced(self.matrix))
        elif quiet or run.attempts == until:
            self.searching, self.searched = True, run.attempts
        return run.frozen or run.jammed

    def sample(self, run: Run) -> bool:
        return sample_matrix(self.matrix, run)

    def finish(self, run: Run) -> None:
        link = 0
        for u in range(self.matrix.nodes):
            for v in range(u + 1, self.matrix.nodes):
                run.is_negative[link], link = negative_bit(self.matrix, u, v), link + 1
        finish_complete(run)


class FieldKernel(CompleteKernel):
    @staticmethod
    def suits(rule: Rule) -> bool:
        """Whether the rule picks links, or proposes each link of a frustrated triad alike."""
        return not rule.picks_cycles or all(
            rule.proposal(signs) == [rule.proposal((-1, 1, 1))[0] * is_frustrated(signs)] * 3
            for signs in product((1, -1), repeat=3)
        )

    def __init__(self, rule: Rule, nodes: int) -> None:
        super().__init__(rule, nodes)
        triads = nodes - 2  # through a link
        chances = np.array([rule.acceptance(triads - 2 * some) for some in range(triads + 1)])
        if rule.picks_cycles:
            chances *= sum(rule.proposal((-1, 1, 1))) * np.linspace(0, 1, triads + 1)
        self._chances = np.array([as_thresholds([chance])[0] for chance in chances], np.uint64)

    def workspace(self, sampled: bool) -> FieldWorkspace:
        return FieldWorkspace(
            matrix=new_matrix(self.nodes),
            chances=self._chances,
            picks_cycles=self.rule.picks_cycles,
            block=new_block(2),
            candidates=new_candidates(self.nodes, least=int(np.argmax(self._chances > 0))),
        )


@helper
def _attempt_each(workspace: FieldWorkspace, run: Run, until: int) -> None:
    matrix, block = workspace.matrix, workspace.block
    while run.attempts < until and run.steps < STEPS_PER_CALL:
        size_block(block, run, until)
        ends, nodes, state = block.links, matrix.nodes, load_state(run.stream)
        for i in range(block.size):
            bits, state = next_bits(state)
            u, bits = integer_below(bits, nodes)
            v, bits = integer_below(bits, nodes - 1)
            ends[2 * i], ends[2 * i + 1], block.uniforms[i] = u, v + (v >= u), bits >> uint64(1)
        store_state(run.stream, state)
        if matrix.width == LEAST_WIDTH:
            _attempt_block(workspace, block, LEAST_WIDTH)
        else:
            _attempt_block(workspace, block, matrix.width)
        if block.outcomes[0]:
            _note_flip(workspace, run, ends[0], ends[1], block.uniforms[0])
        count_time(block, run)
        run.steps += block.size * matrix.width


@specialised
def _attempt_block(workspace: FieldWorkspace, block: Block, width: int) -> None:
    words, nodes, ends = workspace.matrix.words, workspace.matrix.nodes, block.links
    for i in range(block.size):
        u, v = ends[2 * i], ends[2 * i + 1]
        chance = workspace.chances[frustrated_through(words, width, nodes, u, v)]
        made = block.uniforms[i] < chance
        block.outcomes[i] = -made
        toggle(words, width, u, v, made)


@helper
def _skip_idle(workspace: FieldWorkspace, run: Run, until: int) -> bool:
    """Go on for a while among the candidates. Returns whether their list still holds."""
    matrix, candidates, state, holds = (
        workspace.matrix,
        workspace.candidates,
        load_state(run.stream),
        True,
    )
    stop = min(until, run.attempts + _QUIET * run.links)
    while holds and candidates.count and run.steps < STEPS_PER_CALL:
        state = draw_wait(candidates.wait, candidates.count / run.links, run.attempts, state)
        run.attempts, run.steps = min(candidates.wait.due, stop), run.steps + 8 + matrix.width
        if candidates.wait.due > stop:
            break
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, candidates.count)
        u, v = candidates.ends[2 * slot], candidates.ends[2 * slot + 1]
        frustrated = count_frustrated(matrix, u, v)
        if bits >> uint64(1) < workspace.chances[frustrated]:
            toggle(matrix.words, matrix.width, u, v, 1)
            _note_flip(workspace, run, u, v, bits >> uint64(1))
            run.flips, run.last_flip = run.flips + 1, run.attempts
            frustrated, holds = matrix.nodes - 2 - frustrated, has_flipped(candidates, u, v)
        sift(candidates, slot, frustrated)
    store_state(run.stream, state)
    return holds


@helper
def _search(workspace: FieldWorkspace, run: Run) -> None:
    """Look at one more node's links, and end the run if none of them all can flip."""
    matrix, u = workspace.matrix, workspace.matrix.node
    for v in range(u + 1, matrix.nodes):
        if workspace.chances[count_frustrated(matrix, u, v)]:
            workspace.searching, matrix.node = False, 0
            return
    if not next_node(matrix, run):
        workspace.searching = False
        end_run(run, is_balanced(matrix))


@helper
def _note_flip(workspace: FieldWorkspace, run: Run, u: int, v: int, uniform: int) -> None:
    """After a flip. The ticket chooses the triad that was picked, among those now balanced."""
    if run.flips >= run.traced:
        return
    matrix, nodes = workspace.matrix, workspace.matrix.nodes
    trace_link(run, link_between(u, v, nodes))
    if workspace.picks_cycles:
        rank, w = int64(uniform) % (nodes - 2 - count_frustrated(matrix, u, v)), -1
        while rank >= 0:
            w += 1
            odd = (
                negative_bit(matrix, u, v) ^ negative_bit(matrix, u, w) ^ negative_bit(matrix, v, w)
            )
            rank -= w != u and w != v and not odd
        for side, (one, other) in enumerate(((u, v), (v, w), (w, u))):
            run.trace[4 * run.flips + side] = link_between(one, other, nodes)
