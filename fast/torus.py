"""A lattice as arrays, numbered as in `refimpl.lattices`: site by site, then shape by shape."""

from typing import Any

import numpy as np

from fast.compiled import compiled, inlined
from refimpl.cycles import links_of
from refimpl.lattices import Corners, Torus
from refimpl.record import Array

Placed = tuple[int, int, int]  # a link or a face: its owner's offset (dx, dy), and its shape


def sides(torus: Torus, face: Corners) -> list[Placed]:
    """The links around a face shape, those that its own site owns first."""
    around = {frozenset(link) for link in links_of(face)}
    return [
        (dx, dy, direction)
        for dx, dy in ((0, 0), (1, 0), (0, 1))
        for direction, link in enumerate(torus.link_shapes)
        if frozenset((x + dx, y + dy) for x, y in link) in around
    ]


def link_ends(torus: Torus) -> Array:
    """The two sites of every link."""
    y, x = np.divmod(np.arange(torus.sites, dtype=np.int32), torus.width)
    columns = [torus.site(x + dx, y + dy) for link in torus.link_shapes for dx, dy in link]
    return np.stack(columns, axis=1).reshape(-1, 2)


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


@inlined
def right_and_above(x: int, y: int, width: int, height: int, twist: int) -> Any:
    """`Torus.site` of (x + 1, y) and of (x, y + 1), without a division."""
    right = y * width + (x + 1 if x + 1 < width else 0)
    wrapped = x + twist if x + twist < width else x + twist - width
    return np.uint64(right), np.uint64((y + 1) * width + x if y + 1 < height else wrapped)


@compiled
def hostile_ends(hostile: Array, width: int, height: int, twist: int) -> Array:
    """``link_ends(torus)[hostile]``, with no table of all the links."""
    per_site = len(hostile) // (width * height)
    ends = np.empty((np.count_nonzero(hostile) + 1, 2), np.int32)
    found = np.uint64(0)
    for y in range(height):
        for x in range(width):
            site = np.uint64(y * width + x)
            right, above = right_and_above(x, y, width, height, twist)
            first = site * np.uint64(per_site)
            # Writing every link and keeping the negative ones beats a branch that is a coin toss.
            ends[found, 0], ends[found, 1] = site, right
            found += np.uint64(hostile[first])
            ends[found, 0], ends[found, 1] = site, above
            found += np.uint64(hostile[first + np.uint64(1)])
            if per_site == 3:
                ends[found, 0], ends[found, 1] = right, above
                found += np.uint64(hostile[first + np.uint64(2)])
    return ends[:found]
