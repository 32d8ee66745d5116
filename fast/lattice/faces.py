"""One byte for each face of a lattice, and the table of what the rule does to it.

Bits 0 to 2 say whether the face's first three links (see `torus.sides`) are negative, and bit 3
whether it is frustrated; a square's fourth link follows from those. Bits 4 to 7 are the face's
*place*: faces of one place reach their neighbours by the same offsets, so the torus's seams cost
no branch.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import uint8, uint32

from fast.lattice.torus import Shape, corner, sides
from fast.support.compiling import helper
from refimpl.arrays import Array
from refimpl.lattices import Torus

FRUSTRATED = 8
SIDE_BITS = (1 | FRUSTRATED, 2 | FRUSTRATED, 4 | FRUSTRATED, FRUSTRATED)  # toggled by a flip


class FaceTables(NamedTuple):
    places: Array  # each face's byte when all links are positive
    # By place and side: bits to toggle in the neighbour << 40 | in the face << 32, plus its offset.
    crossings: Array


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
            toggles = SIDE_BITS[other_side] << 40 | SIDE_BITS[side] << 32
            crossings[..., shape, side] = toggles + offset
    distinct, place = np.unique(crossings.reshape(-1, torus.k), axis=0, return_inverse=True)
    rows = (place << 4).astype(np.uint8).reshape(3, -1)
    return FaceTables(np.repeat(rows, [1, torus.height - 2, 1], axis=0).ravel(), distinct)


def _across(torus: Torus, shape: int, side: int) -> tuple[int, int, int, int]:
    """The face beyond one side of a face: its owner's offset, its shape, and the side it is."""
    x, y, direction = sides(torus, torus.face_shapes[shape])[side]
    return next(
        (x - other_x, y - other_y, other_shape, other_side)
        for other_shape, face in enumerate(torus.face_shapes)
        for other_side, (other_x, other_y, other_direction) in enumerate(sides(torus, face))
        if other_direction == direction and (other_shape, other_side) != (shape, side)
    )


def move_table(crossings: Array, chosen: Array) -> Array:
    """By band and byte, a walker's crossing, with what its face becomes in place of its toggles.

    `chosen` is the side, by band and kind. Adding a walker's face puts its neighbour in the low
    32 bits.
    """
    k, table = crossings.shape[1], np.zeros((len(chosen), 16, 16), np.int64)
    for bits in range(FRUSTRATED, 16):
        kind = bits & 7 | (bits.bit_count() & 1) << 3
        if kind < 2**k:
            own = chosen[:, kind]
            own = np.minimum(own, own[own < k].max())  # rounding leaves a sliver of idle tickets
            toggles = np.array(SIDE_BITS)[own, None]
            becomes = (np.arange(len(crossings)) << 4 | bits) ^ toggles
            table[:, : len(crossings), bits] = crossings[:, own].T + (becomes - toggles << 32)
    return table


@helper
def pack(is_negative: Array, places: Array, shape: Shape, faces: Array) -> None:
    """Write the byte of every face."""
    width, height, twist, k = shape.width, shape.height, shape.twist, shape.k
    for y in range(height):
        for x in range(width):
            site, right, above = corner(x, y, width, height, twist)
            if k == 3:
                a, b, c = (
                    is_negative[3 * site],
                    is_negative[3 * site + 1],
                    is_negative[3 * site + 2],
                )
                d, e, face = is_negative[3 * above], is_negative[3 * right + 1], 2 * site
                faces[face] = places[face] | a | b << 1 | c << 2 | (a ^ b ^ c) << 3
                faces[face + 1] = places[face + 1] | c | d << 1 | e << 2 | (c ^ d ^ e) << 3
            else:
                a, b = is_negative[2 * site], is_negative[2 * site + 1]
                c, d = is_negative[2 * above], is_negative[2 * right + 1]
                faces[site] = places[site] | a | b << 1 | c << 2 | (a ^ b ^ c ^ d) << 3


@helper
def unpack(faces: Array, k: int, is_negative: Array) -> None:
    """Write whether each link is negative. A site's first face holds all the links it owns."""
    if k == 3:
        for site in range(len(faces) >> 1):
            byte, first = faces[2 * site], 3 * site
            is_negative[first], is_negative[first + 1] = byte & 1, byte >> 1 & 1
            is_negative[first + 2] = byte >> 2 & 1
    else:
        for site in range(len(faces)):
            is_negative[2 * site], is_negative[2 * site + 1] = faces[site] & 1, faces[site] >> 1 & 1


@helper
def count_faces(faces: Array, counts: Array) -> int:
    """Write the census, in passes that compile to vector code. Returns the negative links."""
    sides_negative = 0
    for negatives in range(len(counts)):
        found = uint32(0)
        for face in range(len(faces)):
            byte = faces[face]
            three = (byte & 1) + (byte >> 1 & 1) + (byte >> 2 & 1)
            found = uint32(found + (uint8(three + ((three ^ byte >> 3) & 1)) == uint8(negatives)))
        counts[negatives] = found
        sides_negative += negatives * found
    return sides_negative >> 1
