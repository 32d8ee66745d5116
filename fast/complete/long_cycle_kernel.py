"""The kernel for a complete graph at k > 3, under the local rule.

It draws k distinct nodes in order, which gives a uniform k-cycle, and makes every attempt.

To see whether a run is frozen, it need not look at the k-cycles. For odd k, every cycle of a
complete graph is a sum of k-cycles, so all of them are balanced only if there are two factions. For
even k, the sums are all the cycles of even length. Those are also balanced in a state that would be
two factions if every sign were reversed.
"""

import math
from functools import lru_cache

import numpy as np
from numba import uint64

from fast.attempts import BLOCK, Block, attempt_block, new_block, size_block
from fast.complete.links import CompleteKernel, find_clusters, is_two_factions, link_between
from fast.graph.cycles import list_cycles
from fast.kernel import Run, Workspace, end_run
from fast.observables import add_census, count_negative_links
from fast.rule_tables import ProposalTable, proposal_table
from fast.support.compiling import STEPS_PER_CALL, helper
from fast.support.random_streams import (
    CENSUS,
    STREAM_WORDS,
    as_uniform,
    derive_stream,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import Int32s, UInt64s
from fast.support.union_find import reset_forest
from refimpl.arrays import Array
from refimpl.rules import Rule

CENSUS_CYCLES = 10**5  # with more cycles than this, a census counts this many random ones
_EXTRA_ATTEMPTS = 16  # between two looks for a frozen state, beside one attempt per link


class LongCycleWorkspace(Workspace):
    """A block of picked cycles, and what a census needs."""

    rule: ProposalTable
    block: Block
    node_order: Int32s  # a permutation of the nodes, whose front is shuffled to pick a cycle

    all_cycles: Int32s  # listed only if a census counts them all
    census_is_estimated: bool
    # An estimate has its own permutation and stream, so that it does not change the run.
    census_order: Int32s
    census_stream: UInt64s
    counted: int  # the cycles counted so far for the estimate in progress

    def begin(self, run: Run) -> None:
        """Take up a new run. With fewer than k nodes it is frozen from the start."""
        reset_forest(self.node_order)  # this writes 0, 1, 2, ...
        reset_forest(self.census_order)
        derive_stream(run.key, CENSUS, self.census_stream)
        run.frozen = run.k > len(self.node_order)

    def advance(self, run: Run, until: int) -> bool:
        """Make about one attempt per link, and then look whether the run has frozen."""
        stop = min(until, run.attempts + run.links + _EXTRA_ATTEMPTS)
        while run.attempts < stop and run.steps < STEPS_PER_CALL:
            size_block(self.block, run, stop)
            _pick_cycles(self.node_order, run.k, self.block, self.block.size, run.stream)
            attempt_block(self.block, self.rule, run)
        if is_two_factions(run, 0) or (run.k % 2 == 0 and is_two_factions(run, 1)):
            end_run(run, True)
        return run.frozen or run.attempts == until

    def sample(self, run: Run) -> bool:
        """Count all cycles, or for an estimate one more block of random ones."""
        cycle_links, cycles = self.all_cycles, len(self.all_cycles) // run.k
        if self.census_is_estimated:
            cycle_links, cycles = self.block.links, min(BLOCK, CENSUS_CYCLES - self.counted)
            _pick_cycles(self.census_order, run.k, self.block, cycles, self.census_stream)
            self.counted = (self.counted + cycles) % CENSUS_CYCLES
        add_census(cycle_links, cycles, run.is_negative, run.census)
        run.steps += cycles * run.k
        if self.counted:
            return False
        run.negative = count_negative_links(run.is_negative, run.links)
        run.steps += run.links
        return True

    def finish(self, run: Run) -> None:
        """Find the clusters and the factions."""
        find_clusters(run)


class LongCycleKernel(CompleteKernel):
    """A complete graph at any k, under the local rule in random order."""

    def __init__(self, rule: Rule, nodes: int, k: int) -> None:
        super().__init__(rule, nodes, k)
        self.census_is_estimated = self.cycles > CENSUS_CYCLES

    def workspace(self) -> LongCycleWorkspace:
        """Allocate one thread's workspace."""
        needs_list = self.cycles and not self.census_is_estimated
        return LongCycleWorkspace(
            rule=proposal_table(self.rule, self.k),
            block=new_block(self.k),
            node_order=self.nodes,
            all_cycles=_all_cycles(self.nodes, self.k) if needs_list else 0,
            census_is_estimated=self.census_is_estimated,
            census_order=self.nodes,
            census_stream=STREAM_WORDS,
        )


@lru_cache(maxsize=4)
def _all_cycles(nodes: int, k: int) -> Array:
    return list_cycles(np.transpose(np.triu_indices(nodes, 1)), nodes, k, math.inf)


@helper
def _pick_cycles(order: Array, k: int, block: Block, size: int, stream: Array) -> None:
    """Pick `size` cycles, each by the first k steps of a Fisher-Yates shuffle of the nodes."""
    nodes, state, bits = len(order), load_state(stream), uint64(0)
    for cycle in range(size):
        for i in range(k):
            if not i & 1:  # one draw serves two nodes, as 32-bit link numbers allow only 2^16
                bits, state = next_bits(state)
            j, bits = integer_below(bits, nodes - i)
            order[i], order[i + j] = order[i + j], order[i]
        previous = order[k - 1]
        for i in range(k):
            block.links[cycle * k + i] = link_between(previous, order[i], nodes)
            previous = order[i]
        bits, state = next_bits(state)
        block.uniforms[cycle] = as_uniform(bits)
    store_state(stream, state)
