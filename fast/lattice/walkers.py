"""The lattice's hot loop. Frustrated faces walk at random and annihilate in pairs.

A walker's face stays as it is until the walker leaves it or is annihilated. So its next move is
drawn as it arrives, and a flip finds both its faces at once. Only flips are made here; `clock`
adds the idle attempts between them.
"""

import math

from numba import int32, int64, uint64

from fast.kernel import Run
from fast.lattice.clock import LEVELS
from fast.lattice.faces import FRUSTRATED
from fast.rule_tables import Intervals, row_of
from fast.support.compiling import helper, inlined, unlikely
from fast.support.random_streams import integer_below, load_state, next_bits, store_state
from fast.support.structs import Bytes, Int32s, Int64s, Struct, UInt64s
from refimpl.arrays import Array

MAX_CACHED_FACES = 2**13  # up to here, all of a walk fits in the fastest caches


class Walk(Struct):
    intervals: Intervals
    table: Int64s  # see `faces.move_table`
    faces: Bytes
    walkers: Int32s  # the frustrated faces
    count: int
    moves: Int64s  # the next move of each
    slots: Int32s  # where each face stands among the walkers
    # With few walkers, an annihilation is rare enough to search for its partner. That spares
    # each flip a write to `slots`, which is four times the size of `faces`.
    few: int
    stream: UInt64s
    flips: int
    flips_by: Int64s  # see `walk_on`


def new_walk(intervals: Intervals, table: Array, faces: int) -> Walk:
    few = int(4 * math.sqrt(faces)) if faces > MAX_CACHED_FACES else 0
    lists = dict.fromkeys(["faces", "walkers", "moves", "slots"], faces)
    return Walk(intervals=intervals, table=table, few=few, stream=4, flips_by=LEVELS + 1, **lists)


@helper
def find_walkers(walk: Walk, run: Run) -> None:
    faces, count, state = walk.faces, 0, load_state(run.stream)
    for face in range(len(faces)):
        walk.walkers[count], walk.slots[face] = face, count
        count += faces[face] & FRUSTRATED != 0
    for slot in range(count):
        bits, state = next_bits(state)
        face, row = (
            walk.walkers[slot],
            row_of(walk.intervals, walk.intervals.guide, bits >> uint64(1)),
        )
        walk.moves[slot] = walk.table[row + faces[face]] + face
    store_state(walk.stream, state)
    walk.count, walk.flips = count, 0


@helper
def walk_on(walk: Walk, until: int, run: Run) -> int:
    """Flip until `until` flips are made in all, or no walker is left, or `flips_by` is full.

    A *level* ends with each annihilation. Returns the levels begun, and leaves in `flips_by` the
    flips made by the start of each and by the end. A trace gets each flip's face and its change.
    """
    level, walk.flips_by[0] = 0, walk.flips
    while walk.count and walk.flips < until and level < LEVELS:
        met = False
        while walk.flips < until and not met:
            flips = until - walk.flips
            if walk.flips < run.traced:
                flips, slot = 1, integer_below(next_bits(load_state(walk.stream))[0], walk.count)[0]
                face, first = walk.walkers[slot], walk.flips * (run.k + 1)
                run.trace[first] = face
                run.trace[first + 1] = (walk.faces[face] ^ walk.moves[slot] >> 32) & 15
            met = _diffuse(walk, flips)
        level += 1
        walk.flips_by[level] = walk.flips
    run.steps += walk.flips - walk.flips_by[0] + 8 * level
    return level


@inlined
def _diffuse(walk: Walk, flips: int) -> bool:
    """Make that many flips, or fewer if two walkers meet. Returns whether they did."""
    faces, walkers, moves, count = walk.faces, walk.walkers, walk.moves, walk.count
    table, guide, slots = walk.table, walk.intervals.guide, walk.slots
    state, crowded = load_state(walk.stream), count > walk.few
    stop = state[3] + uint64(flips)  # the stream counts its draws
    while True:
        bits, state = next_bits(state)
        slot, bits = integer_below(bits, count)
        face, move = walkers[slot], moves[slot]
        neighbour = move & 0xFFFFFFFF
        byte = (faces[neighbour] ^ move >> 40) & 255
        faces[face], faces[neighbour] = move >> 32, byte
        if unlikely(not byte & FRUSTRATED):
            break
        row = row_of(walk.intervals, guide, bits >> uint64(1))
        walkers[slot], moves[slot] = neighbour, table[row + byte] + neighbour
        if crowded:
            slots[neighbour] = slot
        if state[3] == stop:
            break
    walk.flips += int64(state[3] - walk.stream[3])
    store_state(walk.stream, state)
    if byte & FRUSTRATED:
        return False
    _remove(walk, slot)
    _remove(walk, walk.slots[neighbour] if crowded else _search(walk, neighbour))
    return True


@inlined
def _remove(walk: Walk, slot: int) -> None:
    last = walk.count = walk.count - 1
    face = walk.walkers[slot] = walk.walkers[last]
    walk.moves[slot], walk.slots[face] = walk.moves[last], slot


@helper
def _search(walk: Walk, face: int) -> int:
    slot = int32(0)
    for i in range(int32(walk.count)):  # no early exit, so that it compiles to vector code
        slot = int32(slot | (i if int32(walk.walkers[i]) == int32(face) else int32(0)))
    return int64(slot)
