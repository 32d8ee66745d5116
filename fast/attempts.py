"""Making every attempt, with no branch on the signs, for rules that accept all they propose.

Cycles are drawn a block ahead, so that their loads overlap. Every link of a picked cycle is then
written, flipped or not, so that no address waits for a sign.
"""

import numpy as np
from numba import int32, uint64

from fast.intervals import row_of
from fast.kernel import Run
from fast.rule_tables import ProposalTable, pattern_of, proposed_side, threshold_of, trace_flip
from fast.support.compiling import helper, inlined, specialised, specialised_inline
from fast.support.structs import Int32s, Int64s, Struct, UInt64s
from refimpl.arrays import Array

BLOCK = 256  # attempts


class Block(Struct):
    size: int
    links: Int32s  # holds the cycles picked
    firsts: Int64s  # where each starts in it
    uniforms: UInt64s
    flipped: Int32s  # negative for an attempt that has


def new_block(k: int, listed: Array | None = None) -> Block:
    """For cycles that are `listed`, or else are written one after another."""
    links = BLOCK * k if listed is None else listed
    return Block(links=links, firsts=k * np.arange(BLOCK), uniforms=BLOCK, flipped=BLOCK)


@inlined
def size_block(block: Block, run: Run, until: int) -> None:
    block.size = 1 if run.traced else min(BLOCK, until - run.attempts)


@helper
def trace_proposal(block: Block, rule: ProposalTable, run: Run) -> None:
    """Before a block of one is made. The next overwrites its row of the trace, unless it flips."""
    if run.flips < run.traced:
        side = proposed_side(rule.chances, block.links, block.firsts[0], run, block.uniforms[0])
        trace_flip(run, block.links, block.firsts[0], side)


@helper
def attempt_block(block: Block, rule: ProposalTable, run: Run) -> None:
    trace_proposal(block, rule, run)
    if run.k == 3:
        look_up_each(block, rule, run, 3)
    elif run.k == 4:
        look_up_each(block, rule, run, 4)
    else:
        _work_out_each(block, rule, run)
    count_flips(block, run)


@specialised
def look_up_each(block: Block, rule: ProposalTable, run: Run, k: int) -> None:
    links, is_negative, outcomes, guide = (
        block.links,
        run.is_negative,
        rule.outcomes,
        rule.intervals.guide,
    )
    for i in range(block.size):
        row = row_of(rule.intervals, guide, block.uniforms[i])
        block.flipped[i] = look_up(outcomes, row, is_negative, links, block.firsts[i], k)


@specialised_inline
def look_up(outcomes: Array, row: int, is_negative: Array, links: Array, first: int, k: int) -> int:
    """Make an attempt at k = 3 or 4. Returns its outcome."""
    a, b, c, d = links[first], links[first + 1], links[first + 2], links[first + k - 1]
    kind = is_negative[a] + 2 * (
        is_negative[b] + 2 * (is_negative[c] + 2 * is_negative[d] * (k - 3))
    )
    outcome = outcomes[row + kind]
    is_negative[a], is_negative[b], is_negative[c] = outcome, outcome >> 8, outcome >> 16
    if k == 4:
        is_negative[d] = outcome >> 24 & 1
    return outcome


@helper
def _work_out_each(block: Block, rule: ProposalTable, run: Run) -> None:
    links, is_negative, k = block.links, run.is_negative, run.k
    for i in range(block.size):
        uniform, first = block.uniforms[i], block.firsts[i]
        kind = pattern_of(links, first, k, is_negative)
        for side in range(k):
            link = links[first + side]
            chance = threshold_of(rule.chances, kind, k, side, is_negative[link])
            is_negative[link] ^= uniform < chance
            uniform -= chance  # once it has won, it wraps around to above every chance
        block.flipped[i] = uniform >> uint64(32)


@helper
def count_flips(block: Block, run: Run) -> None:
    """Move the run on by a block that is made."""
    flips, last = int32(0), block.size
    for i in range(block.size):
        flips = int32(flips + (int32(block.flipped[i]) < 0))
    if flips:
        while block.flipped[last - 1] >= 0:
            last -= 1
        run.last_flip = run.attempts + last
    run.attempts, run.flips = run.attempts + block.size, run.flips + flips
    run.steps += block.size * run.k
