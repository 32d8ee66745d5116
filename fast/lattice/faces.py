"""The byte that describes a face of a torus, and the table of a walker's moves.

The package's docstring shows the bits of the byte, and `walkers` those of a move. In the table, a
move's lowest field is not the face that is entered, but the offset to it, which may be negative.
Adding the walker's face to the whole word gives the move itself.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import uint8, uint32

from fast.lattice.torus import Shape, sides_of, site_and_neighbours
from fast.lattice.walkers import FRUSTRATED, NEIGHBOUR_SHIFT, OWN_SHIFT
from fast.support.compiling import helper
from refimpl.arrays import Array
from refimpl.lattices import Torus

BYTE_VALUES = 256
# The bits of a face that are toggled when its side 0, 1, 2 or 3 flips.
SIDE_BITS = (0b0010 | FRUSTRATED, 0b0100 | FRUSTRATED, 0b1000 | FRUSTRATED, FRUSTRATED)

_STATES = 16  # the values of the four bits that change during a run
_NEIGHBOURHOOD_SHIFT = 4


class FaceTables(NamedTuple):
    """The geometry of a torus, in the form that the walkers need."""

    neighbourhoods: Array  # each face's byte when all links are positive
    # By neighbourhood and side, the move across that side, but with the bits to toggle in place of
    # the new byte of the face that is left.
    crossings: Array


@lru_cache(maxsize=8)
def face_tables(torus: Torus) -> FaceTables:
    """Find the neighbours of every face, and sort the faces by the offsets to their neighbours."""
    shapes = len(torus.face_shapes)  # the faces that one site owns: two triangles or one square
    # All rows but the first and the last are like the second, so three rows are enough.
    y, x = np.meshgrid([0, 1, torus.height - 1], np.arange(torus.width), indexing="ij")
    crossings = np.empty((3, torus.width, shapes, torus.k), np.int64)
    for shape in range(shapes):
        for side in range(torus.k):
            dx, dy, other_shape, other_side = _face_across(torus, shape, side)
            offset = shapes * (torus.site(x + dx, y + dy) - torus.site(x, y)) + other_shape - shape
            toggles = SIDE_BITS[other_side] << NEIGHBOUR_SHIFT | SIDE_BITS[side] << OWN_SHIFT
            crossings[..., shape, side] = toggles + offset
    distinct, neighbourhood = np.unique(crossings.reshape(-1, torus.k), axis=0, return_inverse=True)
    rows = (neighbourhood << _NEIGHBOURHOOD_SHIFT).astype(np.uint8).reshape(3, -1)
    return FaceTables(np.repeat(rows, [1, torus.height - 2, 1], axis=0).ravel(), distinct)


def _face_across(torus: Torus, shape: int, side: int) -> tuple[int, int, int, int]:
    """Find the face beyond one side of a face.

    Return the offset (dx, dy) between the sites that own the two, the other face's shape, and the
    number that the shared link has among its sides.
    """
    x, y, direction = sides_of(torus, torus.face_shapes[shape])[side]
    return next(
        (x - other_x, y - other_y, other_shape, other_side)
        for other_shape, face in enumerate(torus.face_shapes)
        for other_side, (other_x, other_y, other_direction) in enumerate(sides_of(torus, face))
        if other_direction == direction and (other_shape, other_side) != (shape, side)
    )


def move_table(crossings: Array, sides: Array) -> Array:
    """Return a walker's move, by the interval of its uniform integer and the byte of its face.

    `sides` is the side that the walker crosses, from `fast.lattice.walkers.side_table`.
    """
    neighbourhoods, k = crossings.shape
    table = np.zeros((len(sides), BYTE_VALUES >> _NEIGHBOURHOOD_SHIFT, _STATES), np.int64)
    for bits in range(FRUSTRATED, _STATES, 2):
        # A frustrated face has an odd number of negative links. These bits hold three of the links
        # and the 1 of FRUSTRATED, so if their number is odd, the fourth link must be negative.
        fourth_is_negative = bits.bit_count() & 1
        pattern = bits >> 1 | fourth_is_negative << 3
        if pattern >= 2**k:  # a triangle has no fourth side, so it never has these bits
            continue
        side = sides[:, pattern]
        toggles = np.array(SIDE_BITS)[side, None]
        new_byte = (np.arange(neighbourhoods) << _NEIGHBOURHOOD_SHIFT | bits) ^ toggles
        # A crossing holds `toggles` in this field, so adding the difference leaves `new_byte`.
        replacement = (new_byte - toggles) << OWN_SHIFT
        table[:, :neighbourhoods, bits] = crossings[:, side].T + replacement
    return table


@helper
def pack_faces(is_negative: Array, neighbourhoods: Array, shape: Shape, faces: Array) -> None:
    """Write the byte of every face from the signs of the links."""
    width, height, twist, k = shape.width, shape.height, shape.twist, shape.k
    for y in range(height):
        for x in range(width):
            site, right, above = site_and_neighbours(x, y, width, height, twist)
            if k == 3:  # the site owns the triangles (a, b, c) and (c, d, e)
                first, face = 3 * site, 2 * site
                a, b, c = is_negative[first], is_negative[first + 1], is_negative[first + 2]
                d, e = is_negative[3 * above], is_negative[3 * right + 1]
                faces[face] = neighbourhoods[face] | c << 3 | b << 2 | a << 1 | a ^ b ^ c
                faces[face + 1] = neighbourhoods[face + 1] | e << 3 | d << 2 | c << 1 | c ^ d ^ e
            else:
                a, b = is_negative[2 * site], is_negative[2 * site + 1]
                c, d = is_negative[2 * above], is_negative[2 * right + 1]
                faces[site] = neighbourhoods[site] | c << 3 | b << 2 | a << 1 | a ^ b ^ c ^ d


@helper
def unpack_faces(faces: Array, k: int, is_negative: Array) -> None:
    """Write the signs of the links. The first face of a site holds all the links that it owns."""
    if k == 3:
        for site in range(len(faces) >> 1):
            byte = faces[2 * site]
            is_negative[3 * site] = byte >> 1 & 1
            is_negative[3 * site + 1] = byte >> 2 & 1
            is_negative[3 * site + 2] = byte >> 3 & 1
    else:
        for site in range(len(faces)):
            is_negative[2 * site] = faces[site] >> 1 & 1
            is_negative[2 * site + 1] = faces[site] >> 2 & 1


@helper
def count_faces(faces: Array, counts: Array) -> int:
    """Count the faces with 0, 1, ..., k negative links, and return the number of negative links.

    A separate pass for each count, in narrow integers, compiles to vector instructions.
    """
    negative_sides = 0
    for negatives in range(len(counts)):
        found = uint32(0)
        for face in range(len(faces)):
            byte = faces[face]
            first_three = (byte >> 1 & 1) + (byte >> 2 & 1) + (byte >> 3 & 1)
            fourth = (first_three ^ byte) & 1  # always 0 on a triangle
            found = uint32(found + (uint8(first_three + fourth) == uint8(negatives)))
        counts[negatives] = found
        negative_sides += negatives * found
    return negative_sides >> 1  # each link is a side of two faces
