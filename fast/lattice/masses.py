"""Masses of negative links in boxes and discs on a lattice, for fractal dimensions.

A region is a list of row segments (region number, direction, dy, first dx, length), so running
sums along the rows weigh it in a time that grows with its height, not its area.
"""

from functools import lru_cache

import numpy as np

from fast.lattice import torus as arrays
from fast.observables import in_largest_cluster
from fast.support.compiling import compiled
from refimpl.arrays import Array
from refimpl.lattices import Torus


@lru_cache(maxsize=16)
def radii(torus: Torus) -> Array:
    """Box sides and disc radii: two an octave, short of the disc meeting itself."""
    spaced = np.unique(np.round(2 ** np.arange(0, 16, 0.5)).astype(np.int64))
    return spaced[spaced < torus.position(0, torus.height)[1] / 2]


def box_mass(torus: Torus, is_negative: Array, corners: Array) -> Array:
    """For each side r, the negative links in boxes at the sites `corners`, summed.

    As in the paper, a box is a triangle or a square with r links a side, its border included.
    """
    sums = _row_sums(is_negative, torus.width, torus.height)
    return _weigh(sums, torus.twist, _boxes(torus), corners, len(radii(torus)))


def cluster_mass(torus: Torus, is_negative: Array, picks: Array) -> Array | None:
    """For each r, the largest cluster's links within r of some of its own links, summed.

    Each of `picks`, in [0, 1), chooses one centre. Distances are straight lines between the
    links' midpoints. None if there is no cluster.
    """
    ends = arrays.negative_ends(is_negative, torus.width, torus.height, torus.twist)
    members = np.flatnonzero(is_negative)[in_largest_cluster(ends, torus.sites)]
    if not len(members):
        return None
    cluster = np.zeros_like(is_negative)
    cluster[members] = True
    sums = _row_sums(cluster, torus.width, torus.height)
    sites, directions = np.divmod(
        members[(picks * len(members)).astype(int)], len(torus.link_shapes)
    )
    masses = [
        _weigh(sums, torus.twist, discs, sites[directions == direction], len(radii(torus)))
        for direction, discs in enumerate(_discs(torus))
    ]
    return np.sum(masses, axis=0)


@lru_cache(maxsize=16)
def _boxes(torus: Torus) -> Array:
    segments = []
    for region, r in enumerate(radii(torus)):
        if torus.kind == "triangular":
            segments += [(region, way, dy, 0, r - dy) for way in range(3) for dy in range(r)]
        else:
            segments += [(region, 0, dy, 0, r) for dy in range(r + 1)]
            segments += [(region, 1, dy, 0, r + 1) for dy in range(r)]
    return np.array(segments, np.int64).reshape(-1, 5)


@lru_cache(maxsize=16)
def _discs(torus: Torus) -> list[Array]:
    """The discs around a link, for each of its directions."""
    midpoints = np.mean(torus.link_shapes, axis=1)
    discs = []
    for centre in midpoints:
        segments = []
        for region, r in enumerate(radii(torus)):
            for direction, (shift_x, shift_y) in enumerate(midpoints - centre):
                dy = np.arange(-2 * r - 1, 2 * r + 2)
                x, y = torus.position(shift_x, dy + shift_y)
                room = r * r + 1e-6 - y * y  # a link at exactly r counts
                half = np.sqrt(np.maximum(room, 0))
                first, last = np.ceil(-half - x), np.floor(half - x)
                rows = np.broadcast_arrays(region, direction, dy, first, last - first + 1)
                segments += np.column_stack(rows)[(room > 0) & (last >= first)].tolist()
        discs.append(np.array(segments, np.int64).reshape(-1, 5))
    return discs


@compiled
def _row_sums(chosen: Array, width: int, height: int) -> Array:
    """At [y, x, direction]: how many chosen links the first x sites of row y own."""
    links = chosen.reshape(height, width, -1)
    sums = np.zeros((height, width + 1, links.shape[2]), np.int32)
    for y in range(height):
        for direction in range(links.shape[2]):
            total = 0
            for x in range(width):
                total += links[y, x, direction]
                sums[y, x + 1, direction] = total
    return sums


@compiled
def _weigh(sums: Array, twist: int, segments: Array, origins: Array, regions: int) -> Array:
    height, width = sums.shape[0], sums.shape[1] - 1
    masses = np.zeros(regions, np.int64)
    for origin in origins:
        origin_y, origin_x = divmod(origin, width)
        for i in range(len(segments)):
            direction, y, x = segments[i, 1], origin_y + segments[i, 2], origin_x + segments[i, 3]
            if y >= height:
                y, x = y - height, x + twist
            elif y < 0:
                y, x = y + height, x - twist
            while x < 0:
                x += width
            while x >= width:
                x -= width
            end_run, mass = x + segments[i, 4], -sums[y, x, direction]
            if end_run > width:
                end_run, mass = end_run - width, mass + sums[y, width, direction]
            masses[segments[i, 0]] += mass + sums[y, end_run, direction]
    return masses
