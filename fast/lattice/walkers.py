"""The lattice's hot loop, in which the frustrated faces walk at random and annihilate in pairs.

A walker's face cannot change until the walker leaves it or is annihilated, because any flip of one
of its links does one or the other. So the walker's next move can be drawn as soon as it arrives.
When it is picked later, both faces of the flip are known at once, with no table to wait for.

Only flips are made here. `clock` adds the idle attempts between them.
"""

import math

from numba import int32, int64, uint64

from fast.kernel import Run, trace_row
from fast.lattice.clock import MAX_LEVELS
from fast.lattice.faces import FRUSTRATED, NEIGHBOUR_MASK, NEIGHBOUR_SHIFT, OWN_SHIFT, STATE_BITS
from fast.rule_tables import Intervals, row_of
from fast.support.compiling import helper, inlined, unlikely
from fast.support.random_streams import (
    STREAM_WORDS,
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import Bytes, Int32s, Int64s, Struct, UInt64s
from refimpl.arrays import Array

MAX_CACHED_FACES = 2**13  # up to this size, a whole walk fits in the processor's fastest caches
_SEARCH_FACTOR = 4  # a search pays below this many times sqrt(faces) walkers
_STEPS_PER_LEVEL = 8
_DRAWS = 3  # the word of a stream's state that counts its draws


class Walk(Struct):
    """One copy of the lattice, with the list of its walkers."""

    intervals: Intervals
    move_table: Int64s
    faces: Bytes
    count: int  # the number of walkers
    walkers: Int32s  # by slot in the list, the walker's face
    moves: Int64s  # by slot, the walker's next move
    # An annihilation must find the slot of the walker that was hit. `slots` gives it by face, but
    # on a large lattice keeping it up to date costs a cache miss for each flip. With `search_below`
    # walkers or fewer, annihilations are so rare that it is cheaper to search the list.
    slots: Int32s
    search_below: int
    stream: UInt64s
    flips: int
    flips_by: Int64s  # see `move_walkers`


def new_walk(intervals: Intervals, move_table: Array, faces: int) -> Walk:
    """Allocate a walk on a lattice with this many faces."""
    return Walk(
        intervals=intervals,
        move_table=move_table,
        faces=faces,
        walkers=faces,
        moves=faces,
        slots=faces,
        search_below=int(_SEARCH_FACTOR * math.sqrt(faces)) if faces > MAX_CACHED_FACES else 0,
        stream=STREAM_WORDS,
        flips_by=MAX_LEVELS + 1,
    )


@helper
def find_walkers(walk: Walk, run: Run) -> None:
    """List the frustrated faces of the starting state, and draw the first move of each."""
    faces, count, state = walk.faces, 0, load_state(run.stream)
    for face in range(len(faces)):  # a balanced face is overwritten by the next
        walk.walkers[count], walk.slots[face] = face, count
        count += faces[face] & FRUSTRATED != 0
    for slot in range(count):
        bits, state = next_bits(state)
        face = walk.walkers[slot]
        row = row_of(walk.intervals, walk.intervals.guide, as_uniform(bits))
        walk.moves[slot] = walk.move_table[row + faces[face]] + face
    store_state(walk.stream, state)
    walk.count, walk.flips = count, 0


@helper
def move_walkers(walk: Walk, until: int, run: Run) -> int:
    """Make one stage of flips, and return the number of its levels.

    A *level* is a series of flips with the same number of walkers, so it ends with an annihilation.
    The stage ends when the walk has made `until` flips in all, when no walker is left, or after
    `MAX_LEVELS` levels. ``walk.flips_by[i]`` is then the number of flips made before level i.
    """
    level, walk.flips_by[0] = 0, walk.flips
    while walk.count and walk.flips < until and level < MAX_LEVELS:
        annihilated = False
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
    run.trace[first + 1] = (walk.faces[face] ^ walk.moves[slot] >> OWN_SHIFT) & STATE_BITS


@inlined
def _flip_until_annihilation(walk: Walk, flips: int) -> bool:
    """Make this many flips, but stop early if two walkers meet. Return whether they did."""
    faces, walkers, moves, count = walk.faces, walk.walkers, walk.moves, walk.count
    table, guide, slots = walk.move_table, walk.intervals.guide, walk.slots
    state, keeps_slots = load_state(walk.stream), count > walk.search_below
    last_draw = state[_DRAWS] + uint64(flips)  # a flip takes one draw, so the stream counts both
    while True:
        # Pick a walker.
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, count)
        face, move = walkers[slot], moves[slot]
        # Flip the link that it crosses, in the bytes of both faces.
        neighbour = move & NEIGHBOUR_MASK
        byte = (faces[neighbour] ^ move >> NEIGHBOUR_SHIFT) & 0xFF
        faces[face], faces[neighbour] = move >> OWN_SHIFT, byte
        if unlikely(not byte & FRUSTRATED):  # another walker was there
            break
        # Draw its next move, from the bits that picking it left over.
        row = row_of(walk.intervals, guide, as_uniform(bits))
        walkers[slot], moves[slot] = neighbour, table[row + byte] + neighbour
        if keeps_slots:
            slots[neighbour] = slot
        if state[_DRAWS] == last_draw:
            break
    walk.flips += int64(state[_DRAWS] - walk.stream[_DRAWS])
    store_state(walk.stream, state)
    if byte & FRUSTRATED:
        return False
    _remove_walker(walk, slot)
    _remove_walker(walk, walk.slots[neighbour] if keeps_slots else _search_slot(walk, neighbour))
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
    for i in range(int32(walk.count)):  # with no early exit, it compiles to vector instructions
        slot = int32(slot | (i if int32(walk.walkers[i]) == int32(face) else int32(0)))
    return int64(slot)
