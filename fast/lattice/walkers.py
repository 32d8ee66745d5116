"""The hot loop, in which the frustrated faces walk at random and annihilate in pairs.

A walker's face cannot change until the walker leaves it or is annihilated, because any flip of one
of its links does one or the other. So the walker's next move can be drawn as soon as it arrives.
When it is picked later, both faces of the flip are known at once, with no table to wait for.

A face's *state* is a few bits. Bit 0 says whether it is frustrated, and bit i + 1 whether its side
i is negative. A *move* is one 64-bit word that holds all that a flip needs::

    bits     63 to 48                 47 to 32                  31 to 0
             the bits to toggle in    the new state of the      the number of the face
             the face it enters       face that it leaves       that it enters

For example, a triangle whose side 0 alone is negative has the state 0011. Flipping that side makes
it 0000. If the link is side 1 of the neighbour, the bits to toggle there are 0101.

Only flips are made here. `clock` adds the idle attempts between them.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numba import int32, int64, uint64

from fast.kernel import Run, trace_row
from fast.lattice.clock import MAX_LEVELS
from fast.rule_tables import Intervals, proposal_table, row_of, split_into_intervals
from fast.support.compiling import helper, inlined, unlikely
from fast.support.random_streams import (
    STREAM_WORDS,
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import Bytes, Int32s, Int64s, Struct, UInt64s, compile_method
from refimpl.arrays import Array
from refimpl.rules import Rule

FRUSTRATED = 1
# Where the fields of a move lie.
NEIGHBOUR_MASK = 0xFFFFFFFF
OWN_SHIFT = 32
NEIGHBOUR_SHIFT = 48
_STATE_MASK = 0xFFFF

MAX_CACHED_FACES = 2**13  # up to this size, a whole walk fits in the processor's fastest caches
_SEARCH_FACTOR = 4  # searching is faster below this many times sqrt(faces) walkers
_STEPS_PER_LEVEL = 8
_DRAWS = 3  # the word of a stream's state that counts its draws


class Walk(Struct):
    """A walk holds one copy of the faces, and the list of the walkers on them.

    A walker's *slot* is its index in that list.
    """

    intervals: Intervals  # the rule's probabilities, as `fast.rule_tables` explains
    faces: Bytes  # the state of each face; a subclass may take a wider type
    outside: int  # a walker that enters this face disappears; -1 if there is no such face
    count: int  # the number of walkers
    walkers: Int32s  # the face of the walker in each slot
    moves: Int64s  # the next move of the walker in each slot
    # An annihilation must find the slot of the walker that was hit. `slots` gives it by face, but
    # on a large lattice keeping it up to date costs a cache miss for each flip. With `search_below`
    # walkers or fewer, annihilations are so rare that it is cheaper to search the list.
    slots: Int32s
    search_below: int
    stream: UInt64s
    flips: int
    flips_by: Int64s  # this array and the next are explained in `move_walkers`
    walkers_in: Int64s

    def move_from(self, face: int, state: int, row: int) -> int:
        """Return the next move of the walker on a face that is in the given state.

        `row` carries the random choice. It is the start of the row of the rule's table that a
        uniform random integer has selected, through `fast.rule_tables.row_of`.
        """
        raise NotImplementedError


compile_method(Walk.move_from, inline=True)


def walk_fields(intervals: Intervals, faces: int) -> dict[str, Any]:
    """Return the fields that every new `Walk` needs, for up to this many faces."""
    return {
        "intervals": intervals,
        **dict.fromkeys(["faces", "walkers", "moves", "slots"], faces),
        "search_below": int(_SEARCH_FACTOR * math.sqrt(faces)) if faces > MAX_CACHED_FACES else 0,
        "stream": STREAM_WORDS,
        "flips_by": MAX_LEVELS + 1,
        "walkers_in": MAX_LEVELS,
    }


@lru_cache(maxsize=16)
def side_table(rule: Rule, k: int, row_length: int) -> tuple[Intervals, Array]:
    """Return the rule's intervals, and a table of the side that a walker crosses.

    The table has a row for each interval of the uniform random integer, and a column for each
    pattern of signs. `fast.rule_tables` explains both.
    """
    intervals, sides = split_into_intervals(proposal_table(rule, k).thresholds, row_length)
    # Rounding leaves a tiny last interval in which no side is proposed. A walker must move, so that
    # interval goes to the last side that is possible.
    last_possible = np.where(sides < k, sides, 0).max(axis=0)
    return intervals, np.minimum(sides, last_possible).astype(np.uint8)


@helper
def find_walkers(walk: Walk, faces_in_use: int, run: Run) -> None:
    """List the frustrated faces of the starting state, and draw the first move of each."""
    faces, count, state = walk.faces, 0, load_state(run.stream)
    for face in range(faces_in_use):  # a balanced face is overwritten by the next
        walk.walkers[count], walk.slots[face] = face, count
        count += faces[face] & FRUSTRATED
    for slot in range(count):
        bits, state = next_bits(state)
        face = walk.walkers[slot]
        row = row_of(walk.intervals, walk.intervals.guide, as_uniform(bits))
        walk.moves[slot] = walk.move_from(face, faces[face], row)
    store_state(walk.stream, state)
    walk.count, walk.flips = count, 0


@helper
def move_walkers(walk: Walk, until: int, run: Run) -> int:
    """Make one stage of flips, and return the number of its levels.

    A *level* is a series of flips with the same number of walkers, so it ends when some vanish.
    The stage ends when the walk has made `until` flips in all, when no walker is left, or after
    `MAX_LEVELS` levels. ``walk.flips_by[i]`` is then the number of flips made before level i, and
    ``walk.walkers_in[i]`` the number of walkers during it.
    """
    level, walk.flips_by[0] = 0, walk.flips
    while walk.count and walk.flips < until and level < MAX_LEVELS:
        walk.walkers_in[level], annihilated = walk.count, False
        while walk.flips < until and not annihilated:
            flips = until - walk.flips
            if walk.flips < run.traced:
                flips = 1
                _trace_next_flip(walk, run)
            annihilated = _flip_until_annihilation(walk, flips)
        level += 1
        walk.flips_by[level] = walk.flips
    run.steps += walk.flips - walk.flips_by[0] + _STEPS_PER_LEVEL * level
    return level


@inlined
def _trace_next_flip(walk: Walk, run: Run) -> None:
    """Peek at the stream, and write the face that flips next and the bits that change in it."""
    bits = next_bits(load_state(walk.stream))[0]
    slot = integer_below(bits, walk.count)[0]
    face, first = walk.walkers[slot], trace_row(run, walk.flips)
    run.trace[first] = face
    run.trace[first + 1] = (walk.faces[face] ^ walk.moves[slot] >> OWN_SHIFT) & _STATE_MASK


@inlined
def _flip_until_annihilation(walk: Walk, flips: int) -> bool:
    """Make this many flips, but stop early if a walker vanishes. Return whether one did."""
    faces, walkers, moves, count = walk.faces, walk.walkers, walk.moves, walk.count
    guide, slots = walk.intervals.guide, walk.slots
    state, keeps_slots = load_state(walk.stream), count > walk.search_below
    # Each flip takes one random draw, so the stream's count of draws also counts the flips.
    last_draw = state[_DRAWS] + uint64(flips)
    while True:
        # Pick a walker.
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, count)
        face, move = walkers[slot], moves[slot]
        # Flip the link that it crosses, in the states of both faces.
        neighbour = move & NEIGHBOUR_MASK
        entered = faces[neighbour] ^ move >> NEIGHBOUR_SHIFT  # the neighbour's new state
        faces[face], faces[neighbour] = move >> OWN_SHIFT, entered
        if unlikely(not entered & FRUSTRATED):  # another walker was there, or it is the outside
            break
        # Draw its next move, from the random bits that were not used up in picking it.
        row = row_of(walk.intervals, guide, as_uniform(bits))
        walkers[slot], moves[slot] = neighbour, walk.move_from(neighbour, entered, row)
        if keeps_slots:
            slots[neighbour] = slot
        if state[_DRAWS] == last_draw:
            break
    walk.flips += int64(state[_DRAWS] - walk.stream[_DRAWS])
    store_state(walk.stream, state)
    if entered & FRUSTRATED:
        return False
    _remove_walker(walk, slot)
    if neighbour != walk.outside:
        other = walk.slots[neighbour] if keeps_slots else _search_slot(walk, neighbour)
        _remove_walker(walk, other)
    return True


@inlined
def _remove_walker(walk: Walk, slot: int) -> None:
    """Remove a walker by moving the last one of the list into its slot."""
    walk.count -= 1
    face = walk.walkers[walk.count]
    walk.walkers[slot], walk.moves[slot] = face, walk.moves[walk.count]
    walk.slots[face] = slot


@helper
def _search_slot(walk: Walk, face: int) -> int:
    """Return the slot of the walker on a face."""
    slot = int32(0)
    # Exactly one slot matches. With no early exit, the loop compiles to vector instructions.
    for i in range(int32(walk.count)):
        slot = int32(slot | (i if int32(walk.walkers[i]) == int32(face) else int32(0)))
    return int64(slot)
