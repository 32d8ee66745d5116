r"""A triangular or square torus as arrays, numbered as in `refimpl.lattices`.

Each site owns one link in each *direction*, and link ``directions * site + direction`` is::

    above                direction 0 runs from the site to its right neighbour,
      | \                direction 1 from the site to the one above it, and
      1  2               direction 2, on the triangular lattice only,
      |   \              from the right neighbour to the one above.
    site-0-right

Faces are numbered in the same way, by the site that owns them and then by their shape.
"""

import numpy as np

from fast.kernel import Run
from fast.support.compiling import compiled, helper, inlined
from fast.support.structs import Int64s, Struct
from fast.support.union_find import join
from refimpl.arrays import Array
from refimpl.cycles import links_of
from refimpl.lattices import Corners, Torus


class Shape(Struct):
    """The dimensions of a `refimpl.lattices.Torus`, for compiled code."""

    width: int
    height: int
    twist: int
    k: int


class Loops(Struct):
    """The links of the loop along the rows of a torus, followed by those of the loop across."""

    links: Int64s
    along: int  # the length of the first loop


def shape_of(torus: Torus) -> Shape:
    """Return the dimensions of a torus as a struct."""
    return Shape(width=torus.width, height=torus.height, twist=torus.twist, k=torus.k)


def sides_of(torus: Torus, face: Corners) -> list[tuple[int, int, int]]:
    """Return the links around a face, beginning with those that the face's own site owns.

    Each is given as the offset (dx, dy) of the site that owns it, and its direction.
    """
    around = {frozenset(link) for link in links_of(face)}
    return [
        (dx, dy, direction)
        for dx, dy in ((0, 0), (0, 1), (1, 0))
        for direction, link in enumerate(torus.link_shapes)
        if frozenset((x + dx, y + dy) for x, y in link) in around
    ]


def link_ends(torus: Torus) -> Array:
    """Return the two sites of every link."""
    return torus.tile(torus.link_shapes)


def face_links(torus: Torus) -> Array:
    """Return the k links of every face, in the order of `sides_of`."""
    y, x = np.divmod(np.arange(torus.sites, dtype=np.int32), torus.width)
    columns = [
        len(torus.link_shapes) * torus.site(x + dx, y + dy) + direction
        for face in torus.face_shapes
        for dx, dy, direction in sides_of(torus, face)
    ]
    return np.stack(columns, axis=1).reshape(-1, torus.k)


def loop_links(torus: Torus) -> tuple[Array, Array]:
    """Return the links of the two loops of `refimpl.lattices.Torus.loops`."""
    directions = len(torus.link_shapes)
    along = directions * np.arange(torus.width)
    upward = directions * torus.width * np.arange(torus.height) + 1
    return along, np.concatenate([upward, along[: torus.twist]])


def loops_of(torus: Torus) -> Loops:
    """Return the two loops around a torus as a struct."""
    return Loops(links=np.concatenate(loop_links(torus)), along=torus.width)


@helper
def sector_of(is_negative: Array, loops: Loops) -> int:
    """Return the sector of a frozen torus. This mirrors `refimpl.balance.sector`."""
    sector = 0
    for i in range(len(loops.links)):
        bit = 0 if i < loops.along else 1
        sector ^= is_negative[loops.links[i]] << bit
    return sector


@inlined
def site_and_neighbours(
    x: int, y: int, width: int, height: int, twist: int
) -> tuple[int, int, int]:
    """Return the numbers of the sites (x, y), (x + 1, y) and (x, y + 1), using no division."""
    site = y * width + x
    right = site + 1 if x + 1 < width else site - x
    across_the_seam = x + twist if x + twist < width else x + twist - width
    above = site + width if y + 1 < height else across_the_seam
    return site, right, above


@inlined
def _pair_entries_per_row(width: int) -> int:
    """Bound what one row adds to the buffer: two pairs a site, one for the seam, and a spare."""
    return 4 * width + 4


def pairs_buffer_length(torus: Torus) -> int:
    """Return a length for the buffer of `find_clusters`: two rows, or many on a small torus."""
    return 2 * _pair_entries_per_row(torus.width) + 1024


@helper
def find_clusters(shape: Shape, run: Run, pairs: Array) -> None:
    """Write the union-find forest of the negative links to `run.parent` and `run.links_at`.

    A branch on a random sign is mispredicted half of the time, so there is none here.
    """
    is_negative, parent, links_at = run.is_negative, run.parent, run.links_at
    width, height, twist = shape.width, shape.height, shape.twist
    directions = 3 if shape.k == 3 else 2

    # Within a row, a site's root is the first site of its unbroken string of negative links.
    for first in range(0, len(parent), width):
        root, diagonal = first, 0
        for site in range(first, first + width):
            along, up = is_negative[site * directions], is_negative[site * directions + 1]
            parent[site], links_at[site] = root, along + up + diagonal
            # The mask `along - 1` is all ones for a positive link, which starts a new string.
            root = max(root, (site + 1) & (along - 1))
            diagonal = is_negative[site * directions + 2] if directions == 3 else 0
        links_at[first] += diagonal

    # The other links are written to the buffer, where a positive one is overwritten by the next.
    # Whenever the buffer is nearly full, the negative ones in it are joined.
    found = 0
    for y in range(height):
        for x in range(width):
            site, right, above = site_and_neighbours(x, y, width, height, twist)
            pairs[found], pairs[found + 1] = site, above
            found += 2 * is_negative[site * directions + 1]
            if directions == 3:
                pairs[found], pairs[found + 1] = right, above
                found += 2 * is_negative[site * directions + 2]
        last = y * width + width - 1
        pairs[found], pairs[found + 1] = y * width, last
        found += 2 * is_negative[last * directions]
        if len(pairs) - found < _pair_entries_per_row(width) or y + 1 == height:
            for i in range(0, found, 2):
                join(parent, pairs[i], pairs[i + 1])
            found = 0


@compiled
def negative_ends(is_negative: Array, width: int, height: int, twist: int) -> Array:
    """Return the two sites of each negative link, without building the array of all links."""
    directions = len(is_negative) // (width * height)
    ends = np.empty((np.count_nonzero(is_negative) + 1, 2), np.int32)
    found = 0
    for y in range(height):
        for x in range(width):  # as above, a positive link is overwritten by the next
            site, right, above = site_and_neighbours(x, y, width, height, twist)
            ends[found, 0], ends[found, 1] = site, right
            found += is_negative[site * directions]
            ends[found, 0], ends[found, 1] = site, above
            found += is_negative[site * directions + 1]
            if directions == 3:
                ends[found, 0], ends[found, 1] = right, above
                found += is_negative[site * directions + 2]
    return ends[:found]
