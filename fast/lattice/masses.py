"""The *mass* of a region of the torus, which is the number of negative links in it.

A fractal dimension is the exponent with which the mass grows with the region's size. Sweeps record
it for two kinds of region: the paper's boxes, and discs around links of the largest cluster.

A region is stored as a list of row segments, each with the five numbers (index of its size r,
direction of its links, dy, first dx, length). With running sums along the rows, each segment costs
one subtraction, so the work grows with the region's height and not with its area.
"""

from functools import lru_cache

import numpy as np

from fast.lattice.torus import negative_ends
from fast.observables import in_largest_cluster
from fast.support.compiling import compiled
from refimpl.arrays import Array
from refimpl.lattices import Torus

_SEGMENT_FIELDS = 5
_TOLERANCE = 1e-6  # so that rounding does not exclude a link at a distance of exactly r


@lru_cache(maxsize=16)
def radii(torus: Torus) -> Array:
    """Return the sizes r: steps of about sqrt(2), up to where a disc would overlap itself."""
    spaced = np.unique(np.round(2 ** np.arange(0, 16, 0.5)).astype(np.int64))
    height = torus.position(0, torus.height)[1]
    return spaced[spaced < height / 2]


def box_mass(torus: Torus, is_negative: Array, corners: Array) -> Array:
    """Return for each r the total mass of the boxes whose corners are at these sites.

    As in the paper, a box is a triangle or a square with r links a side, its border included.
    """
    sums = _row_sums(is_negative, torus.width, torus.height)
    return _add_up_regions(sums, torus.twist, _boxes(torus), corners, len(radii(torus)))


def cluster_mass(torus: Torus, is_negative: Array, picks: Array) -> Array | None:
    """Return for each r the largest cluster's total mass in discs around some of its own links.

    Each number in `picks` lies in [0, 1), and chooses the centre of one disc. Distances are
    straight lines between the midpoints of links. The result is None if there is no cluster.
    """
    ends = negative_ends(is_negative, torus.width, torus.height, torus.twist)
    members = np.flatnonzero(is_negative)[in_largest_cluster(ends, torus.sites)]
    if not len(members):
        return None
    in_cluster = np.zeros_like(is_negative)
    in_cluster[members] = True
    sums = _row_sums(in_cluster, torus.width, torus.height)
    centres = members[(picks * len(members)).astype(int)]
    sites, directions = np.divmod(centres, len(torus.link_shapes))
    masses = [
        _add_up_regions(sums, torus.twist, discs, sites[directions == direction], len(radii(torus)))
        for direction, discs in enumerate(_discs(torus))
    ]
    return np.sum(masses, axis=0)


@lru_cache(maxsize=16)
def _boxes(torus: Torus) -> Array:
    """Return the segments of the boxes of all sizes."""
    segments = []
    for size, r in enumerate(radii(torus)):
        if torus.kind == "triangular":
            for direction in range(3):
                segments += [(size, direction, dy, 0, r - dy) for dy in range(r)]
        else:
            segments += [(size, 0, dy, 0, r) for dy in range(r + 1)]
            segments += [(size, 1, dy, 0, r + 1) for dy in range(r)]
    return np.array(segments, np.int64).reshape(-1, _SEGMENT_FIELDS)


@lru_cache(maxsize=16)
def _discs(torus: Torus) -> list[Array]:
    """Return the segments of the discs of all sizes, for each direction of the central link."""
    midpoints = np.mean(torus.link_shapes, axis=1)
    discs = []
    for centre in midpoints:
        segments = []
        for size, r in enumerate(radii(torus)):
            for direction, (shift_x, shift_y) in enumerate(midpoints - centre):
                dy = np.arange(-2 * r - 1, 2 * r + 2)  # more rows than the disc can reach
                x, y = torus.position(shift_x, dy + shift_y)
                half_chord_squared = r * r + _TOLERANCE - y * y
                half_chord = np.sqrt(np.maximum(half_chord_squared, 0))
                first, last = np.ceil(-half_chord - x), np.floor(half_chord - x)
                rows = np.broadcast_arrays(size, direction, dy, first, last - first + 1)
                is_inside = (half_chord_squared > 0) & (last >= first)
                segments += np.column_stack(rows)[is_inside].tolist()
        discs.append(np.array(segments, np.int64).reshape(-1, _SEGMENT_FIELDS))
    return discs


@compiled
def _row_sums(is_counted: Array, width: int, height: int) -> Array:
    """Return at [y, x, direction] how many counted links the first x sites of row y own."""
    links = is_counted.reshape(height, width, -1)
    sums = np.zeros((height, width + 1, links.shape[2]), np.int32)
    for y in range(height):
        for direction in range(links.shape[2]):
            total = 0
            for x in range(width):
                total += links[y, x, direction]
                sums[y, x + 1, direction] = total
    return sums


@compiled
def _add_up_regions(sums: Array, twist: int, segments: Array, origins: Array, sizes: int) -> Array:
    """Place the regions at each of the sites `origins`, and return their total mass by size."""
    height, width = sums.shape[0], sums.shape[1] - 1
    masses = np.zeros(sizes, np.int64)
    for origin in origins:
        origin_y, origin_x = divmod(origin, width)
        for i in range(len(segments)):
            size, direction, length = segments[i, 0], segments[i, 1], segments[i, 4]
            y, x = origin_y + segments[i, 2], origin_x + segments[i, 3]
            if y >= height:
                y, x = y - height, x + twist
            elif y < 0:
                y, x = y + height, x - twist
            while x < 0:
                x += width
            while x >= width:
                x -= width
            end, mass = x + length, -sums[y, x, direction]
            if end > width:  # the segment wraps around the torus
                end, mass = end - width, mass + sums[y, width, direction]
            masses[size] += mass + sums[y, end, direction]
    return masses
