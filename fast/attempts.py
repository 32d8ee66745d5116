"""Attempts made one by one, idle ones included. This mirrors `refimpl.dynamics.State.evolve`.

When many cycles are frustrated, few attempts are idle and the literal algorithm is the fastest. Two
things slow a processor down on it: waiting for memory, and guessing wrongly at a branch. So a
kernel first picks a whole *block* of cycles, whose links can be loaded side by side. The functions
here then make the attempts with no branch on a sign: every link of a picked cycle is written back,
whether it has flipped or not.
"""

import numpy as np
from numba import int32, uint64

from fast.kernel import Run, trace_flip
from fast.rule_tables import ProposalTable, pattern_of, proposed_side, row_of, threshold_of
from fast.support.compiling import helper, inlined, specialised, specialised_inline
from fast.support.structs import Int32s, Int64s, Struct, UInt64s
from refimpl.arrays import Array

BLOCK = 256  # the number of attempts in a full block


class Block(Struct):
    """The random choices for the next attempts, and afterwards their outcomes.

    Attempt i picks the cycle ``links[firsts[i] : firsts[i] + k]``, and ``uniforms[i]`` decides what
    happens to it. ``outcomes[i]`` is then made negative if a link has flipped.

    Under a rule that picks links, `links` holds the picked links themselves, or on a complete graph
    their two nodes.
    """

    size: int
    links: Int32s
    firsts: Int64s
    uniforms: UInt64s
    outcomes: Int32s


def new_block(k: int, cycle_links: Array | None = None) -> Block:
    """Allocate a block of cycles of length k.

    If the graph's cycles are listed in `cycle_links`, the kernel picks by writing to `firsts`.
    Otherwise it writes the links of the picked cycles to `links`, one cycle after another.
    """
    links = BLOCK * k if cycle_links is None else cycle_links
    return Block(links=links, firsts=k * np.arange(BLOCK), uniforms=BLOCK, outcomes=BLOCK)


@inlined
def size_block(block: Block, run: Run, until: int) -> None:
    """Set the size of the next block. A traced run takes one attempt at a time."""
    block.size = 1 if run.traced else min(BLOCK, until - run.attempts)


@helper
def trace_proposal(block: Block, rule: ProposalTable, run: Run) -> None:
    """Write the cycle and the proposed link of the next attempt to the trace.

    The row is kept only if the link flips; otherwise the following attempt overwrites it.
    """
    if run.flips < run.traced:
        first = block.firsts[0]
        side = proposed_side(rule.thresholds, block.links, first, run, block.uniforms[0])
        trace_flip(run, block.links, first, side)


@helper
def attempt_block(block: Block, rule: ProposalTable, run: Run) -> None:
    """Make a block of attempts, under a rule that accepts every flip that it proposes."""
    trace_proposal(block, rule, run)
    if run.k == 3:
        attempt_by_table(block, rule, run, 3)
    elif run.k == 4:
        attempt_by_table(block, rule, run, 4)
    else:
        _attempt_by_thresholds(block, rule, run)
    count_time(block, run)


@specialised
def attempt_by_table(block: Block, rule: ProposalTable, run: Run, k: int) -> None:
    """Make a block of attempts on cycles of length 3 or 4."""
    links, is_negative = block.links, run.is_negative
    outcomes, guide = rule.outcomes, rule.intervals.guide
    for i in range(block.size):
        row = row_of(rule.intervals, guide, block.uniforms[i])
        block.outcomes[i] = flip_by_table(outcomes, row, is_negative, links, block.firsts[i], k)


@specialised_inline
def flip_by_table(
    outcomes: Array, row: int, is_negative: Array, links: Array, first: int, k: int
) -> int:
    """Give a cycle of length 3 or 4 its new signs from a row of outcomes, and return the outcome.

    `outcomes` is the rule's table. Byte i of an outcome is the new `is_negative` of side i, and the
    outcome is negative if a link has flipped. Storing to a byte keeps only the low 8 bits, so a
    shift is enough to pick out each new sign. A triangle does not use `d`.
    """
    a, b, c, d = links[first], links[first + 1], links[first + 2], links[first + k - 1]
    fourth = is_negative[d] if k == 4 else 0
    pattern = is_negative[a] + 2 * (is_negative[b] + 2 * (is_negative[c] + 2 * fourth))
    outcome = outcomes[row + pattern]
    is_negative[a], is_negative[b], is_negative[c] = outcome, outcome >> 8, outcome >> 16
    if k == 4:
        is_negative[d] = outcome >> 24 & 1  # this byte also holds the outcome's sign bit
    return outcome


@helper
def _attempt_by_thresholds(block: Block, rule: ProposalTable, run: Run) -> None:
    """Make a block of attempts on cycles of any length."""
    links, is_negative, k = block.links, run.is_negative, run.k
    for i in range(block.size):
        uniform, first = block.uniforms[i], block.firsts[i]
        pattern = pattern_of(links, first, k, is_negative)
        for side in range(k):
            link = links[first + side]
            threshold = threshold_of(rule.thresholds, pattern, k, side, is_negative[link])
            is_negative[link] ^= uniform < threshold
            # After a flip this unsigned subtraction wraps around. That sets the top bit, so no
            # later side can flip as well, and the same bit makes the outcome negative.
            uniform -= threshold
        block.outcomes[i] = uniform >> uint64(32)


@helper
def count_time(block: Block, run: Run) -> None:
    """Add the attempts and flips of a finished block to the run."""
    flips = int32(0)  # in 32 bits, the loop compiles to vector instructions
    for i in range(block.size):
        flips = int32(flips + (int32(block.outcomes[i]) < 0))
    if flips:
        last = block.size
        while block.outcomes[last - 1] >= 0:
            last -= 1
        run.last_flip = run.attempts + last
    run.attempts += block.size
    run.flips += flips
    run.steps += block.size * run.k
