"""The lattice's hot loop. Frustrated faces walk at random and annihilate in pairs.

Only flips are made here; `clock` adds the idle attempts between them.
"""

import math
from typing import Any

import numpy as np
from numba import int64, uint64

from fast.compiled import compiled, inlined
from fast.faces import CHOICES, FRUSTRATED, TICKETS
from fast.streams import draw, load, scale, store
from refimpl.record import Array


@compiled
def find_walkers(faces: Array) -> tuple[Array, Array, int]:
    """A list of the frustrated faces, where each stands in it, and its length."""
    walkers, slots = np.empty(len(faces), np.uint32), np.empty(len(faces), np.uint32)
    count = uint64(0)
    for face in range(len(faces)):
        walkers[count], slots[face] = face, count
        count += uint64(faces[face] & FRUSTRATED != 0)
    return walkers, slots, int64(count)


@inlined
def _search(walkers: Array, count: Any, face: Any) -> Any:
    slot = np.uint32(0)
    for i in range(np.uint32(count)):  # no early exit, so that it compiles to vector code
        slot = np.uint32(slot | (i if walkers[i] == np.uint32(face) else np.uint32(0)))
    return uint64(slot)


@compiled
def walk(
    faces: Array,
    walkers: Array,
    slots: Array,
    count: int,
    moves: Array,
    p: float,
    stream: Array,
    max_flips: int,
    trace: Array,
) -> tuple[Array, int, int]:
    """Make up to `max_flips` flips among `count` walkers.

    Returns the flips made with count, count - 2, ... walkers, their sum, and the walkers left.
    A `trace` that is not empty receives ``face << 8 | bits toggled`` for each flip.
    """
    flips_by_level = np.empty(min(count // 2, max_flips), np.int32)
    # With few walkers, an annihilation is rare enough to search for its partner. That spares
    # each flip a write to `slots`, which is four times the size of `faces`.
    few = uint64(4 * math.sqrt(len(faces)))
    heads = uint64(p * 2.0**63)
    recording = len(trace) > 0
    state, n, flips, level = load(stream), uint64(count), 0, 0
    slot = neighbour = uint64(0)
    while n and flips < max_flips:
        crowded, flips_before, met = n > few, flips, False
        while flips < max_flips:
            bits, state = draw(state)
            slot, bits = scale(bits, n)
            ticket, bits = scale(bits, uint64(TICKETS))
            choice = ticket + ticket + uint64(bits >> uint64(1) < heads)
            face = uint64(walkers[slot])
            byte = uint64(faces[face])
            move = moves[byte * uint64(CHOICES) + choice]
            neighbour = face + uint64(move >> 16)
            other = faces[neighbour]
            faces[face] = byte ^ uint64(move)
            faces[neighbour] = other ^ (move >> 8)
            if recording:
                trace[flips] = int64(face) << 8 | move & 255
            flips += 1
            if other & FRUSTRATED:
                met = True
                break
            walkers[slot] = neighbour
            if crowded:
                slots[neighbour] = slot
        flips_by_level[level] = flips - flips_before
        level += 1
        if met:
            n -= uint64(1)
            walkers[slot], slots[walkers[n]] = walkers[n], slot
            slot = uint64(slots[neighbour]) if crowded else _search(walkers, n, neighbour)
            n -= uint64(1)
            walkers[slot], slots[walkers[n]] = walkers[n], slot
    store(stream, state)
    return flips_by_level[:level], flips, int64(n)
