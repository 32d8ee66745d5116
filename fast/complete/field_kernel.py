"""The kernel for the thermal rules and the constrained rule on the triads of a complete graph.

Under these rules, the fate of a link depends only on the number f of frustrated triads among its
N - 2. (Its sign times its local field is N - 2 - 2f.) The bit matrix gives f by a popcount.

The heat bath and the Metropolis rule pick a link. The constrained rule picks a triad and then one
of its links. In the random order, that is the same as picking a link and then one of its triads,
which is frustrated with the probability f / (N - 2). So an attempt is always: pick a link, and flip
it with a probability that depends on f.

Late in a run of the constrained rule, few links can flip. The kernel then lists the `candidates`,
and skips the attempts on all other links, as in rejection-free Monte Carlo.
"""

from itertools import product

import numpy as np
from numba import int64

from fast.attempts import Block, count_time, new_block
from fast.complete.bit_matrix import (
    MIN_WIDTH,
    BitMatrix,
    count_frustrated,
    flip_if,
    frustrated_through,
    is_balanced,
    negative_bit,
    new_matrix,
    next_node,
    pack_matrix,
    sample_matrix,
    unpack_matrix,
)
from fast.complete.candidates import (
    Candidates,
    count_flip,
    drop_if_far,
    list_candidates,
    new_candidates,
)
from fast.complete.links import CompleteKernel, find_clusters, link_between
from fast.complete.positions import Positions, ends_of, positions_in
from fast.kernel import Run, Workspace, end_run, trace_link, trace_row
from fast.orders import (
    RANDOM,
    SEQUENTIAL,
    SYNCHRONOUS,
    Order,
    begin_block,
    begin_order,
    begins_synchronous_step,
    new_order,
    next_pick,
    pick_block,
)
from fast.rule_tables import as_thresholds
from fast.support.compiling import STEPS_PER_CALL, helper, specialised
from fast.support.distributions import draw_wait
from fast.support.random_streams import (
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import UInt64s, copy
from refimpl.rules import Rule, is_frustrated

_QUIET_TIME = 8  # after this time without a flip, it is worth searching for a link that can flip
_STEPS_PER_PICK = 8  # beside those for the popcount
# The kernel makes every attempt, or lists the candidates, or picks among them.
_PLAIN, _LISTING, _SKIPPING = range(3)


class FieldWorkspace(Workspace):
    """The bit matrix, and the state of the kernel's three modes."""

    matrix: BitMatrix
    thresholds: UInt64s  # for flipping a picked link, by its number of frustrated triads
    picks_cycles: bool  # a rule that picks links never freezes, and needs only the plain mode
    block: Block  # it holds the two nodes of each picked link
    order: Order
    positions: Positions  # empty in the random order
    words_before_step: UInt64s  # the snapshot from which a synchronous step is decided
    candidates: Candidates
    mode: int
    plain_until: int  # the attempt at which the plain mode next gives way to listing
    is_searching: bool  # whether a search for a link that can flip is under way
    last_search: int  # the attempt at which the last such search began

    def begin(self, run: Run) -> None:
        """Write the starting signs to the matrix."""
        pack_matrix(self.matrix, run)
        begin_order(self.order, run.links)
        self.mode, self.plain_until, self.last_search = _PLAIN, 0, 0
        run.frozen = self.picks_cycles and is_balanced(self.matrix)

    def advance(self, run: Run, until: int) -> bool:
        """Do the next piece of work of the present mode."""
        if not self.picks_cycles:
            _make_every_attempt(self, run, until)
            return run.attempts == until
        if self.is_searching:
            _search_for_a_flip(self, run)
            return not self.is_searching and (run.frozen or run.jammed or run.attempts == until)
        if self.mode == _LISTING:
            if not list_candidates(self.candidates, self.matrix, run):
                # There are too many. Try again after a quarter of a unit of time, and a little more
                # so that a tiny graph does not spend all its time on listing.
                self.mode, self.plain_until = _PLAIN, run.attempts + (run.links >> 2) + 32
            elif self.matrix.node == 0:
                self.mode = _SKIPPING
            return False

        if self.mode == _SKIPPING:
            self.mode = _SKIPPING if _skip_idle_attempts(self, run, until) else _LISTING
        else:
            _make_every_attempt(self, run, min(until, self.plain_until))
            self.mode = _LISTING if run.attempts == self.plain_until else _PLAIN

        quiet_attempts = run.attempts - max(run.last_flip, self.last_search)
        if self.mode == _SKIPPING and not self.candidates.count:
            end_run(run, is_balanced(self.matrix))
        elif quiet_attempts > _QUIET_TIME * run.links or run.attempts == until:
            self.is_searching, self.last_search = True, run.attempts
        return run.frozen or run.jammed

    def sample(self, run: Run) -> bool:
        """Count the triads, one node in each call."""
        return sample_matrix(self.matrix, run)

    def finish(self, run: Run) -> None:
        """Write the final signs, and find the clusters and the factions."""
        unpack_matrix(self.matrix, run)
        find_clusters(run)


class FieldKernel(CompleteKernel):
    """A complete graph at k = 3, under a rule that depends only on a link's local field."""

    @staticmethod
    def suits(rule: Rule, update: str) -> bool:
        """Return whether an attempt comes down to picking a link and looking at its field."""
        if not rule.picks_cycles:
            return True
        if update != "random":
            return False
        each_link = rule.proposal((-1, 1, 1))[0]
        return all(
            rule.proposal(signs) == [each_link if is_frustrated(signs) else 0] * 3
            for signs in product((1, -1), repeat=3)
        )

    def __init__(self, rule: Rule, nodes: int, update: str = "random") -> None:
        super().__init__(rule, nodes, update=update)
        triads = nodes - 2  # through one link
        probabilities = np.array([rule.acceptance(triads - 2 * f) for f in range(triads + 1)])
        if rule.picks_cycles:  # the triad that is picked is frustrated in f of N - 2 cases
            probabilities *= sum(rule.proposal((-1, 1, 1))) * np.linspace(0, 1, triads + 1)
        self._thresholds = np.array([as_thresholds([each])[0] for each in probabilities], np.uint64)

    def workspace(self) -> FieldWorkspace:
        """Allocate one thread's workspace."""
        fewest_frustrated_to_flip = int(np.argmax(self._thresholds > 0))
        matrix = new_matrix(self.nodes)
        return FieldWorkspace(
            matrix=matrix,
            order=new_order(self.update, self.links),
            positions=Positions() if self.update == "random" else positions_in(self.nodes),
            words_before_step=len(matrix.words) if self.update == "synchronous" else 0,
            thresholds=self._thresholds,
            picks_cycles=self.rule.picks_cycles,
            block=new_block(2),
            candidates=new_candidates(self.nodes, fewest_frustrated_to_flip),
        )


@helper
def _make_every_attempt(workspace: FieldWorkspace, run: Run, until: int) -> None:
    """Make attempts block by block, up to the attempt `until`."""
    matrix, block = workspace.matrix, workspace.block
    while run.attempts < until and run.steps < STEPS_PER_CALL:
        if begins_synchronous_step(workspace.order):
            copy(matrix.words, 0, workspace.words_before_step, 0, len(matrix.words))
        begin_block(workspace.order, block, run, until)
        if matrix.width == MIN_WIDTH:  # as a constant, the width lets the compiler unroll a loop
            _attempt_block(workspace, run, MIN_WIDTH)
        else:
            _attempt_block(workspace, run, matrix.width)
        if block.outcomes[0]:
            _trace_flip(workspace, run, block.links[0], block.links[1], block.uniforms[0])
        count_time(block, run)
        run.steps += block.size * matrix.width


@specialised
def _attempt_block(workspace: FieldWorkspace, run: Run, width: int) -> None:
    """Pick a block of links, and flip each with the probability that its field gives."""
    order, block, positions = workspace.order, workspace.block, workspace.positions
    words, nodes, ends = workspace.matrix.words, workspace.matrix.nodes, block.links
    seen = workspace.words_before_step if order.update == SYNCHRONOUS else words

    if order.update == SEQUENTIAL and not run.traced:
        # Each attempt has to wait for the one before, with which it shares a node. Picking in the
        # same loop fills that wait, and gives the very same run as the code below.
        turn, count, state = order.turn, order.count, load_state(run.stream)
        for i in range(block.size):
            bits, state = next_bits(state)
            link, uniform, turn = next_pick(SEQUENTIAL, order.permutation, count, turn, bits)
            u, v = ends_of(positions, link)
            accepted = uniform < workspace.thresholds[frustrated_through(words, width, nodes, u, v)]
            block.outcomes[i] = -accepted
            flip_if(words, width, u, v, accepted)
        order.turn = turn
        store_state(run.stream, state)
        return

    _pick_links(workspace, run)
    for i in range(block.size):
        u, v = ends[2 * i], ends[2 * i + 1]
        threshold = workspace.thresholds[frustrated_through(seen, width, nodes, u, v)]
        accepted = block.uniforms[i] < threshold
        block.outcomes[i] = -accepted
        flip_if(words, width, u, v, accepted)


@helper
def _pick_links(workspace: FieldWorkspace, run: Run) -> None:
    """Write the two nodes of a link for each attempt of the block."""
    order, block, ends = workspace.order, workspace.block, workspace.block.links
    if order.update != RANDOM:
        pick_block(order, block, run)
        for i in range(block.size):
            ends[2 * i], ends[2 * i + 1] = ends_of(workspace.positions, order.picks[i])
        return
    nodes, state = workspace.matrix.nodes, load_state(run.stream)
    for i in range(block.size):
        bits, state = next_bits(state)
        u, bits = integer_below(bits, nodes)
        v, bits = integer_below(bits, nodes - 1)
        ends[2 * i], ends[2 * i + 1] = u, v + (v >= u)  # v skips over u
        block.uniforms[i] = as_uniform(bits)
    store_state(run.stream, state)


@helper
def _skip_idle_attempts(workspace: FieldWorkspace, run: Run, until: int) -> bool:
    """Pick among the candidates only, for a while. Return whether their list is still valid."""
    matrix, candidates, wait = workspace.matrix, workspace.candidates, workspace.candidates.wait
    state, is_valid = load_state(run.stream), True
    stop = min(until, run.attempts + _QUIET_TIME * run.links)
    while is_valid and candidates.count and run.steps < STEPS_PER_CALL:
        state = draw_wait(wait, candidates.count / run.links, run.attempts, state)
        run.attempts = min(wait.due, stop)
        run.steps += _STEPS_PER_PICK + matrix.width
        if wait.due > stop:
            break
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, candidates.count)
        u, v = candidates.ends[2 * slot], candidates.ends[2 * slot + 1]
        frustrated = count_frustrated(matrix, u, v)
        if as_uniform(bits) < workspace.thresholds[frustrated]:
            flip_if(matrix.words, matrix.width, u, v, 1)
            _trace_flip(workspace, run, u, v, as_uniform(bits))
            run.flips, run.last_flip = run.flips + 1, run.attempts
            frustrated = matrix.nodes - 2 - frustrated  # the balanced triads are now frustrated
            is_valid = count_flip(candidates, u, v)
        drop_if_far(candidates, slot, frustrated)
    store_state(run.stream, state)
    return is_valid


@helper
def _search_for_a_flip(workspace: FieldWorkspace, run: Run) -> None:
    """Look at the next node's links. If no link of any node can flip, end the run."""
    matrix, u = workspace.matrix, workspace.matrix.node
    for v in range(u + 1, matrix.nodes):
        if workspace.thresholds[count_frustrated(matrix, u, v)]:
            workspace.is_searching, matrix.node = False, 0
            return
    if not next_node(matrix, run):
        workspace.is_searching = False
        end_run(run, is_balanced(matrix))


@helper
def _trace_flip(workspace: FieldWorkspace, run: Run, u: int, v: int, uniform: int) -> None:
    """Write a flip that has just been made to the trace, if there is one.

    The kernel never picks a triad, but the reference needs one to replay the flip. So the uniform
    integer chooses one of the triads that the flip has just balanced.
    """
    if run.flips >= run.traced:
        return
    matrix, nodes = workspace.matrix, workspace.matrix.nodes
    trace_link(run, link_between(u, v, nodes))
    if workspace.picks_cycles:
        to_skip, w = int64(uniform) % (nodes - 2 - count_frustrated(matrix, u, v)), -1
        while to_skip >= 0:
            w += 1
            others = negative_bit(matrix, u, w) ^ negative_bit(matrix, v, w)
            if w != u and w != v and others == negative_bit(matrix, u, v):
                to_skip -= 1
        for side, (one, other) in enumerate(((u, v), (v, w), (w, u))):
            run.trace[trace_row(run, run.flips) + side] = link_between(one, other, nodes)
