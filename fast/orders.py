"""Which cycle or link each attempt picks. This mirrors `refimpl.orders.picks`.

An order deals only in the positions 0, 1, ..., count - 1, and a kernel translates a position into
its own cycle or link. A shuffled sweep is a Fisher-Yates shuffle, made one swap for each attempt.
"""

from typing import Any

import numpy as np

from fast.attempts import BLOCK, Block, size_block
from fast.kernel import Run, trace_attempt
from fast.support.compiling import helper, inlined, unlikely
from fast.support.random_streams import (
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import Int32s, Int64s, Struct, prefetch
from refimpl.arrays import Array

RANDOM, SEQUENTIAL, SHUFFLED, SYNCHRONOUS = range(4)
_BY_NAME = {
    "random": RANDOM,
    "sequential": SEQUENTIAL,
    "shuffled": SHUFFLED,
    "synchronous": SYNCHRONOUS,
}


class Order(Struct):
    """An order of update, and how far the run has come in it."""

    update: int
    count: int  # the number of cycles or links to pick from
    turn: int  # how many attempts of the present sweep have been picked
    picks: Int64s  # the position that each attempt of the block picks
    permutation: Int32s  # for the shuffled order; its first `turn` entries are this sweep's picks
    swaps: int  # made since `permutation` was 0, 1, 2, ...


def new_order(update: str, count: int) -> Order:
    """Allocate one thread's order, for runs with at most `count` cycles or links to pick from."""
    permutation = np.arange(count if update == "shuffled" else 0, dtype=np.int32)
    return Order(update=_BY_NAME[update], picks=BLOCK, permutation=permutation)


@helper
def begin_order(order: Order, count: int) -> None:
    """Start the first sweep of a new run.

    The permutation is sorted again, so that a run does not depend on the runs before it. After a
    short run that is quick: the swaps have touched only the front, and the places from which the
    entries at the front came.
    """
    front = min(order.swaps, order.count)
    for place in range(front):
        entry = order.permutation[place]
        if entry >= front:
            order.permutation[entry] = entry
        order.permutation[place] = place
    order.count, order.turn, order.swaps = count, 0, 0


@inlined
def begins_synchronous_step(order: Order) -> bool:
    """Return whether a kernel must now take the snapshot from which the next step is decided."""
    return order.update == SYNCHRONOUS and order.turn == 0


@inlined
def begin_block(order: Order, block: Block, run: Run, until: int) -> None:
    """Set the size of the next block. In the synchronous order it stays within one step."""
    size_block(block, run, until)
    if order.update == SYNCHRONOUS:
        block.size = min(block.size, order.count - order.turn)
    if order.update == SHUFFLED:
        order.swaps += block.size
    trace_attempt(run)


@inlined
def _draw_place(update: int, count: int, turn: int, bits: Any) -> Any:
    """Return the place in the list that an attempt takes its pick from, and its uniform integer."""
    if update == RANDOM:
        place, bits = integer_below(bits, count)
    elif update == SHUFFLED:  # the entries that this sweep has not yet visited are at the back
        place, bits = integer_below(bits, count - turn)
        place += turn
    else:
        place = turn
    return place, as_uniform(bits)


@inlined
def _swap_to_the_front(permutation: Array, place: int, turn: int) -> int:
    """Move an entry to the visited part of the permutation, and return it."""
    pick = permutation[place]
    permutation[place], permutation[turn] = permutation[turn], pick
    return pick


@inlined
def _next_turn(turn: int, count: int) -> int:
    return 0 if unlikely(turn + 1 == count) else turn + 1


@inlined
def next_pick(update: int, permutation: Array, count: int, turn: int, bits: Any) -> Any:
    """Return the position that one attempt picks, its uniform integer, and the next turn.

    The order's fields come as separate arguments, so that a hot loop can keep them in registers.
    """
    pick, uniform = _draw_place(update, count, turn, bits)
    if update == SHUFFLED:
        pick = _swap_to_the_front(permutation, pick, turn)
    return pick, uniform, turn if update == RANDOM else _next_turn(turn, count)


@helper
def pick_block(order: Order, block: Block, run: Run) -> None:
    """Do `next_pick` for a whole block, and write to `order.picks` and `block.uniforms`.

    The swaps of a shuffle come in a second loop, so that their loads from memory can overlap.
    """
    update, permutation, count, turn = order.update, order.permutation, order.count, order.turn
    picks, uniforms, state = order.picks, block.uniforms, load_state(run.stream)
    for i in range(block.size):
        bits, state = next_bits(state)
        picks[i], uniforms[i] = _draw_place(update, count, turn, bits)
        if update == SHUFFLED:
            prefetch(permutation, picks[i])
        turn = _next_turn(turn, count)
    store_state(run.stream, state)
    if update == SHUFFLED:
        turn = order.turn
        for i in range(block.size):
            picks[i] = _swap_to_the_front(permutation, picks[i], turn)
            turn = _next_turn(turn, count)
    order.turn = turn
