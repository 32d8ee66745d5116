"""A lattice as arrays, numbered as in `refimpl.lattices`: site by site, then shape by shape."""

import numpy as np

from fast.kernel import Run
from fast.support.compiling import compiled, helper, inlined
from fast.support.structs import Int64s, Struct
from fast.support.union_find import join
from refimpl.arrays import Array
from refimpl.cycles import links_of
from refimpl.lattices import Corners, Torus

Placed = tuple[int, int, int]  # a link or a face: its owner's offset (dx, dy), and its shape


class Shape(Struct):
    """A `Torus` for compiled code."""

    width: int
    height: int
    twist: int
    k: int


class Loops(Struct):
    """The `loop_links`, one loop after the other."""

    links: Int64s
    along: int  # how many the first has


def shape_of(torus: Torus) -> Shape:
    return Shape(width=torus.width, height=torus.height, twist=torus.twist, k=torus.k)


def sides(torus: Torus, face: Corners) -> list[Placed]:
    """The links in order around a face shape, those that its own site owns first."""
    around = {frozenset(link) for link in links_of(face)}
    return [
        (dx, dy, direction)
        for dx, dy in ((0, 0), (0, 1), (1, 0))
        for direction, link in enumerate(torus.link_shapes)
        if frozenset((x + dx, y + dy) for x, y in link) in around
    ]


def link_ends(torus: Torus) -> Array:
    """The two sites of every link."""
    return torus.tile(torus.link_shapes)


def face_links(torus: Torus) -> Array:
    """The k links of every face, in the order of `sides`."""
    y, x = np.divmod(np.arange(torus.sites, dtype=np.int32), torus.width)
    columns = [
        len(torus.link_shapes) * torus.site(x + dx, y + dy) + direction
        for face in torus.face_shapes
        for dx, dy, direction in sides(torus, face)
    ]
    return np.stack(columns, axis=1).reshape(-1, torus.k)


def loop_links(torus: Torus) -> tuple[Array, Array]:
    """The links of the two loops of `Torus.loops`."""
    per_site = len(torus.link_shapes)
    along = per_site * np.arange(torus.width)
    upward = per_site * torus.width * np.arange(torus.height) + 1
    return along, np.concatenate([upward, along[: torus.twist]])


def loops_of(torus: Torus) -> Loops:
    return Loops(links=np.concatenate(loop_links(torus)), along=torus.width)


@helper
def sector_of(is_negative: Array, loops: Loops) -> int:
    sector = 0
    for i in range(len(loops.links)):
        sector ^= is_negative[loops.links[i]] << (i >= loops.along)
    return sector


@inlined
def corner(x: int, y: int, width: int, height: int, twist: int) -> tuple[int, int, int]:
    """`Torus.site` of (x, y), (x + 1, y) and (x, y + 1), without a division."""
    site = y * width + x
    wrapped = x + twist if x + twist < width else x + twist - width
    return (
        site,
        site + 1 if x + 1 < width else site - x,
        site + width if y + 1 < height else wrapped,
    )


@helper
def grow_forest(shape: Shape, run: Run, pairs: Array) -> None:
    """Write the run's forest and its weights, with no branch on a sign.

    Links along a row need no search. The others are gathered in `pairs`, and joined afterwards.
    """
    is_negative, parent, links_at = run.is_negative, run.parent, run.links_at
    width, height, twist, per_site, found = shape.width, shape.height, shape.twist, 6 - shape.k, 0
    for first in range(0, len(parent), width):
        root, diagonal = first, 0
        for site in range(first, first + width):
            along, up = is_negative[site * per_site], is_negative[site * per_site + 1]
            parent[site], links_at[site] = root, along + up + diagonal
            root = max(root, (site + 1) & (along - 1))
            diagonal = is_negative[site * per_site + 2] if per_site == 3 else 0
        links_at[first] += diagonal
    for y in range(height):
        for x in range(width):
            site, right, above = corner(x, y, width, height, twist)
            pairs[found], pairs[found + 1] = site, above
            found += 2 * is_negative[site * per_site + 1]
            if per_site == 3:
                pairs[found], pairs[found + 1] = right, above
                found += 2 * is_negative[site * per_site + 2]
        last = y * width + width - 1
        pairs[found], pairs[found + 1] = y * width, last
        found += 2 * is_negative[last * per_site]
        if len(pairs) - found < 4 * width + 4 or y + 1 == height:
            for i in range(0, found, 2):
                join(parent, pairs[i], pairs[i + 1])
            found = 0


@compiled
def negative_ends(is_negative: Array, width: int, height: int, twist: int) -> Array:
    """The two sites of each negative link, with no table of all the links."""
    per_site = len(is_negative) // (width * height)
    ends = np.empty((np.count_nonzero(is_negative) + 1, 2), np.int32)
    found = 0
    for y in range(height):
        for x in range(width):
            site, right, above = corner(x, y, width, height, twist)
            # Writing every link and keeping the negative ones beats a branch that is a coin toss.
            ends[found, 0], ends[found, 1] = site, right
            found += is_negative[site * per_site]
            ends[found, 0], ends[found, 1] = site, above
            found += is_negative[site * per_site + 1]
            if per_site == 3:
                ends[found, 0], ends[found, 1] = right, above
                found += is_negative[site * per_site + 2]
    return ends[:found]
