"""Making every attempt, with no branch on the signs, for rules that accept all they propose.

Cycles are drawn a block ahead, so that their loads overlap. Every link of a picked cycle is then
written, flipped or not, so that no address waits for a sign.
"""

from numba import int64

from fast.compiled import helper, inlined, specialised
from fast.process import Run
from fast.rule import chance_of, kind_of, note_flip, proposed_side
from fast.structs import Numbers, Struct, Words
from refimpl.record import Array

BLOCK = 128  # attempts


class Block(Struct):
    links: Numbers  # of each cycle picked
    tickets: Words


def new_block(k: int) -> Block:
    return Block(links=BLOCK * k, tickets=BLOCK)


@helper
def attempt_block(block: Block, size: int, chances: Array, run: Run) -> None:
    """Make the first `size` attempts of a block."""
    k = run.k
    if run.flips < run.traced:  # of a block of one; the next overwrites it, unless it flips
        note_flip(
            run, block.links, 0, proposed_side(chances, block.links, 0, run, block.tickets[0])
        )
    if k == 3:
        _attempt_each(block, size, 3, chances, run.hostile)
    elif k == 4:
        _attempt_each(block, size, 4, chances, run.hostile)
    else:
        _attempt_each(block, size, k, chances, run.hostile)
    count_flips(block.tickets, size, run)
    run.steps += size * k


@specialised
def _attempt_each(block: Block, size: int, k: int, chances: Array, hostile: Array) -> None:
    links, tickets = block.links, block.tickets
    for i in range(size):
        ticket, kind = tickets[i], kind_of(links, i * k, k, hostile)
        for side in range(k):
            link = links[i * k + side]
            chance = chance_of(chances, kind, k, side, hostile[link])
            hostile[link] ^= ticket < chance
            ticket -= chance  # once it has won, it wraps around to above every chance
        tickets[i] = ticket


@inlined
def block_size(run: Run, until: int) -> int:
    return 1 if run.traced else min(BLOCK, until - run.attempts)


@helper
def count_flips(tickets: Array, size: int, run: Run) -> None:
    """Move the run on by a block of attempts, whose tickets have wrapped around if they won."""
    flips, last = 0, size
    for i in range(size):
        flips += int64(tickets[i]) < 0
    if flips:
        while int64(tickets[last - 1]) >= 0:
            last -= 1
        run.last_flip = run.attempts + last
    run.attempts, run.flips = run.attempts + size, run.flips + flips
