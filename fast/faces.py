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

from fast.compiled import helper
from fast.torus import Shape, corner, sides
from refimpl.lattices import Torus
from refimpl.record import Array

FRUSTRATED = 8
SIDE_BITS = (1 | FRUSTRATED, 2 | FRUSTRATED, 4 | FRUSTRATED, FRUSTRATED)  # toggled by a flip
ROW, MOVES = 8, 4  # see `move_table`


class FaceTables(NamedTuple):
    places: Array  # each face's byte when all links are positive
    # By place and side: offset to the neighbour << 16 | bits to toggle in it << 8 | in the face.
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
            crossings[..., shape, side] = (
                offset << 16 | SIDE_BITS[other_side] << 8 | SIDE_BITS[side]
            )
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


def move_table(crossings: Array, chances: Array) -> Array:
    """A `ROW` for each byte: cuts of a 64-bit draw, and from `MOVES` on the moves they part.

    A move is a crossing whose low byte is what the face becomes.
    """
    table = np.full((len(crossings), 16, ROW), -1, np.int64)
    for bits in range(FRUSTRATED, 16):
        kind = bits & 7 | (bits.bit_count() & 1) << 3
        if kind < len(chances):
            possible = np.flatnonzero(chances[kind])
            faces = np.arange(len(crossings))[:, None] << 4 | bits
            table[:, bits, : len(possible) - 1] = 2 * np.cumsum(chances[kind, possible])[:-1]
            table[:, bits, MOVES : MOVES + len(possible)] = crossings[:, possible] ^ faces
    return table.view(np.uint64).ravel()


@helper
def pack(hostile: Array, places: Array, shape: Shape, faces: Array) -> None:
    """Write the byte of every face."""
    width, height, twist, k = shape.width, shape.height, shape.twist, shape.k
    for y in range(height):
        for x in range(width):
            site, right, above = corner(x, y, width, height, twist)
            if k == 3:
                a, b, c = hostile[3 * site], hostile[3 * site + 1], hostile[3 * site + 2]
                d, e, face = hostile[3 * above], hostile[3 * right + 1], 2 * site
                faces[face] = places[face] | a | b << 1 | c << 2 | (a ^ b ^ c) << 3
                faces[face + 1] = places[face + 1] | c | d << 1 | e << 2 | (c ^ d ^ e) << 3
            else:
                a, b = hostile[2 * site], hostile[2 * site + 1]
                c, d = hostile[2 * above], hostile[2 * right + 1]
                faces[site] = places[site] | a | b << 1 | c << 2 | (a ^ b ^ c ^ d) << 3


@helper
def unpack(faces: Array, k: int, hostile: Array) -> None:
    """Write whether each link is negative. A site's first face holds all the links it owns."""
    if k == 3:
        for site in range(len(faces) >> 1):
            byte, first = faces[2 * site], 3 * site
            hostile[first], hostile[first + 1] = byte & 1, byte >> 1 & 1
            hostile[first + 2] = byte >> 2 & 1
    else:
        for site in range(len(faces)):
            hostile[2 * site], hostile[2 * site + 1] = faces[site] & 1, faces[site] >> 1 & 1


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
