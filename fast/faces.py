"""One byte for each face of a lattice, and the table of what the rule does to it.

Bits 0 to 2 say whether the face's first three links (see `torus.sides`) are negative, and bit 3
whether it is frustrated; a square's fourth link follows from those. Bits 4 to 7 are the face's
*place*: faces of one place reach their neighbours by the same offsets, so the torus's seams cost
no branch.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import uint64

from fast.compiled import compiled
from fast.torus import right_and_above, sides
from refimpl.lattices import Torus
from refimpl.record import Array
from refimpl.rules.local import chance_to_flip_negative

FRUSTRATED = 8
TICKETS = 6  # shared evenly among 1, 2 or 3 candidate links
CHOICES = 16  # room for a coin and a ticket
SIDE_BITS = (1 | FRUSTRATED, 2 | FRUSTRATED, 4 | FRUSTRATED, FRUSTRATED)  # toggled by a flip


class FaceTables(NamedTuple):
    places: Array  # each face's byte when all links are positive
    # At ``byte * CHOICES + 2 * ticket + coin``, where the coin is 1 with probability p:
    # offset to the neighbour << 16 | bits to toggle in it << 8 | bits to toggle in the face.
    moves: Array


def negative_sides(byte: int, k: int) -> list[int]:
    """For each link of a face, 1 if it is negative."""
    return [byte & 1, byte >> 1 & 1, byte >> 2 & 1, (byte & 15).bit_count() & 1][:k]


@lru_cache(maxsize=8)
def face_tables(torus: Torus) -> FaceTables:
    shapes = len(torus.face_shapes)
    # Only the first and the last row differ from the second.
    y, x = np.meshgrid([0, 1, torus.height - 1], np.arange(torus.width), indexing="ij")
    crossings = np.empty((3, torus.width, shapes, torus.k), np.int64)
    for shape in range(shapes):
        for side in range(torus.k):
            dx, dy, other_shape, other_side = _across(torus, shape, side)
            offset = shapes * (torus.site(x + dx, y + dy) - torus.site(x, y)) + other_shape - shape
            crossings[..., shape, side] = (
                offset << 16 | SIDE_BITS[other_side] << 8 | SIDE_BITS[side]
            )
    distinct, place = np.unique(crossings.reshape(-1, torus.k), axis=0, return_inverse=True)
    rows = (place << 4).astype(np.uint8).reshape(3, -1)
    moves = distinct[:, _sides_chosen(torus.k)].ravel()
    return FaceTables(np.repeat(rows, [1, torus.height - 2, 1], axis=0).ravel(), moves)


def _across(torus: Torus, shape: int, side: int) -> tuple[int, int, int, int]:
    """The face beyond one side of a face: its owner's offset, its shape, and the side it is."""
    x, y, direction = sides(torus, torus.face_shapes[shape])[side]
    return next(
        (x - other_x, y - other_y, other_shape, other_side)
        for other_shape, face in enumerate(torus.face_shapes)
        for other_side, (other_x, other_y, other_direction) in enumerate(sides(torus, face))
        if other_direction == direction and (other_shape, other_side) != (shape, side)
    )


def _sides_chosen(k: int) -> Array:
    """The side that is flipped, by the face's four low bits and the choice."""
    chosen = np.zeros((16, CHOICES), np.int64)
    for bits in range(FRUSTRATED, 16):
        negative = negative_sides(bits, k)
        for coin in (0, 1):
            # The rule with a coin that has already fallen is the rule at p = 0 or p = 1.
            wanted = chance_to_flip_negative(sum(negative), k, coin)
            candidates = [side for side in range(k) if negative[side] == wanted]
            chosen[bits, coin : 2 * TICKETS : 2] = np.resize(candidates, TICKETS)
    return chosen


@compiled
def pack(hostile: Array, places: Array, width: int, height: int, twist: int) -> Array:
    """The byte of every face."""
    faces = places.copy()
    triangular = len(faces) > width * height
    one, two, three = uint64(1), uint64(2), uint64(3)
    for y in range(height):
        for x in range(width):
            site = uint64(y * width + x)
            right, above = right_and_above(x, y, width, height, twist)
            if triangular:
                first = three * site
                a, b, c = hostile[first], hostile[first + one], hostile[first + two]
                d, e = hostile[three * right + one], hostile[three * above]
                faces[two * site] |= a | b << 1 | c << 2 | (a ^ b ^ c) << 3
                faces[two * site + one] |= c | d << 1 | e << 2 | (c ^ d ^ e) << 3
            else:
                a, b = hostile[two * site], hostile[two * site + one]
                c, d = hostile[two * right + one], hostile[two * above]
                faces[site] |= a | b << 1 | c << 2 | (a ^ b ^ c ^ d) << 3
    return faces


@compiled
def unpack(faces: Array, sites: int) -> Array:
    """Whether each link is negative. A site's first face holds all the links that it owns."""
    shapes = len(faces) // sites
    hostile = np.empty((sites, shapes + 1), np.bool_)
    for site in range(sites):
        byte = faces[site * shapes]
        hostile[site, 0], hostile[site, 1] = byte & 1, byte & 2
        if shapes == 2:
            hostile[site, 2] = byte & 4
    return hostile.reshape(-1)
