"""A complete graph at any k, with no list of its cycles, under a rule that always repairs.

k distinct nodes drawn in order are a uniform k-cycle. The k-cycles of a complete graph span all
its cycles for odd k, and all those of even length for even k. So it is frozen just when it is two
factions or, for even k, would be with every sign reversed.
"""

import math
from functools import lru_cache

import numpy as np
from numba import uint64

from fast.attempts import BLOCK, Block, attempt_block, new_block, size_block
from fast.complete.links import CompleteKernel, finish_complete, is_split, link_between
from fast.graph.cycles import list_cycles
from fast.kernel import Run, Workspace, end_run
from fast.observables import add_census, count_negative_links
from fast.rule_tables import ProposalTable, proposal_table
from fast.support.compiling import STEPS_PER_CALL, helper
from fast.support.random_streams import (
    CENSUS,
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

CENSUS_CYCLES = 10**5  # a census of more cycles counts this many random ones


class LongCycleWorkspace(Workspace):
    rule: ProposalTable
    block: Block
    order: Int32s  # of the nodes
    few_cycles: Int32s  # all of them, unless the census is estimated
    estimates: bool
    census_order: Int32s
    census_stream: UInt64s
    counted: int  # the cycles of an estimate so far

    def begin(self, run: Run) -> None:
        reset_forest(self.order)
        reset_forest(self.census_order)
        derive_stream(run.key, CENSUS, self.census_stream)
        run.frozen = run.k > len(self.order)

    def advance(self, run: Run, until: int) -> bool:
        stop = min(until, run.attempts + run.links + 16)
        while run.attempts < stop and run.steps < STEPS_PER_CALL:
            size_block(self.block, run, stop)
            _pick(self.order, run.k, self.block, self.block.size, run.stream)
            attempt_block(self.block, self.rule, run)
        if is_split(run, 0) or (run.k % 2 == 0 and is_split(run, 1)):
            end_run(run, True)
        return run.frozen or run.attempts == until

    def sample(self, run: Run) -> bool:
        links, cycles = self.few_cycles, len(self.few_cycles) // run.k
        if self.estimates:
            links, cycles = self.block.links, min(BLOCK, CENSUS_CYCLES - self.counted)
            _pick(self.census_order, run.k, self.block, cycles, self.census_stream)
            self.counted = (self.counted + cycles) % CENSUS_CYCLES
        add_census(links, cycles, run.is_negative, run.census)
        run.steps += cycles * run.k
        if not self.counted:
            run.negative, run.steps = (
                count_negative_links(run.is_negative, run.links),
                run.steps + run.links,
            )
        return not self.counted

    def finish(self, run: Run) -> None:
        finish_complete(run)


class LongCycleKernel(CompleteKernel):
    def __init__(self, rule: Rule, nodes: int, k: int) -> None:
        super().__init__(rule, nodes, k)
        self.census_is_estimated = self.cycles > CENSUS_CYCLES

    def workspace(self, sampled: bool) -> LongCycleWorkspace:
        listed = sampled and self.cycles and not self.census_is_estimated
        return LongCycleWorkspace(
            rule=proposal_table(self.rule, self.k),
            block=new_block(self.k),
            order=self.nodes,
            few_cycles=_few_cycles(self.nodes, self.k) if listed else 0,
            estimates=self.census_is_estimated,
            census_order=self.nodes,
            census_stream=4,
        )


@lru_cache(maxsize=4)
def _few_cycles(nodes: int, k: int) -> Array:
    return list_cycles(np.transpose(np.triu_indices(nodes, 1)), nodes, k, math.inf)


@helper
def _pick(order: Array, k: int, block: Block, size: int, stream: Array) -> None:
    """For each cycle of a block, shuffle k nodes to the front of `order`."""
    nodes, state, bits = len(order), load_state(stream), uint64(0)
    for cycle in range(size):
        for i in range(k):
            if not i & 1:  # a draw serves two nodes, since there are at most 2^16
                bits, state = next_bits(state)
            j, bits = integer_below(bits, nodes - i)
            order[i], order[i + j] = order[i + j], order[i]
        previous = order[k - 1]
        for i in range(k):
            block.links[cycle * k + i], previous = link_between(previous, order[i], nodes), order[i]
        bits, state = next_bits(state)
        block.uniforms[cycle] = bits >> uint64(1)
    store_state(stream, state)
