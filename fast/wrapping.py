"""In how many directions a cluster wraps around a torus. This mirrors `refimpl.wrapping`.

The *seams* of a torus are where its opposite edges are joined. Only the links that cross them are
looked at, so that wrapping costs little beside the search for clusters. A kernel's `finish` does::

    cut_seams(...)           # the negative links across the seams are made positive
    find_clusters(...)       # this now finds the *pieces* of the clusters, none of which wraps
    close_seams(seams, run)  # the links are put back, and join the pieces

The last step is the union-find with displacements of Newman and Ziff, Phys. Rev. E 64, 016706
(2001), with the pieces as its elements. Think of the torus as repeated periodically. A link's
*displacement* says by how many periods it leads from one copy to another along each axis, and each
piece keeps its displacement from its parent. A link within one tree closes a loop, which wraps if
the displacements around it do not add up to zero.
"""

import numpy as np

from fast.kernel import Run
from fast.support.compiling import compiled_without_allocation, helper, inlined
from fast.support.pointers import address_of, call_at
from fast.support.structs import Int32s, Int64s, Struct
from fast.support.union_find import find_root, join
from refimpl.arrays import Array
from refimpl.lattices import Lattice

Vector = tuple[int, int, int]

# A link across a seam is a row of its number, its two nodes, and its displacement (dx, dy, dz).
_LINK, _U, _V, _DISPLACEMENT, SEAM_ROW = 0, 1, 2, 3, 6
NO_SEAMS = np.empty((0, SEAM_ROW), np.int32)


class Seams(Struct):
    """The struct holds the links across the seams, and one thread's working memory for them."""

    rows: Int32s  # the rows of `seam_links`, one after another
    cut: Int64s  # where in `rows` each negative link of the run in progress begins
    count: int  # the number of those links
    close: int  # the address of `_close`, which is compiled only if there are seams

    piece_at: Int32s  # the number of a piece, stored at the node that is its root
    parent: Int32s  # a union-find forest of the pieces
    from_parent: Int64s  # for each piece, its displacement from its parent
    loop_pieces: Int32s  # for each loop that wraps, a piece that it passes through
    loop_sums: Int64s  # for each such loop, the sum of its displacements


def seam_links(lattice: Lattice) -> Array:
    """Return a row for each link across a seam. Links are numbered as in `Lattice.tile`."""
    is_at_edge = np.ones(lattice.extent[::-1], bool)
    is_at_edge[(slice(-1),) * is_at_edge.ndim] = False  # links lead only towards higher coordinates
    cells = np.flatnonzero(is_at_edge)
    origins = np.array(lattice.coordinates(cells))
    rows = []
    for number, shape in enumerate(lattice.link_shapes):
        start, end = (origins + np.array([*corner, 0][:3])[:, None] for corner in shape)
        links = cells * len(lattice.link_shapes) + number
        displacement = _copy_at(lattice, *end) - _copy_at(lattice, *start)
        columns = np.vstack([links, lattice.site(*start), lattice.site(*end), displacement])
        rows.append(columns.T[displacement.any(axis=0)])
    return np.concatenate(rows).astype(np.int32)


def _copy_at(lattice: Lattice, x: Array, y: Array, z: Array) -> Array:
    """Return along each axis the number of the periodic copy in which these points lie."""
    up = y // lattice.height  # on a staggered torus, each copy upwards is also shifted sideways
    return np.array([(x + up * lattice.twist) // lattice.width, up, z // lattice.depth])


def seam_links_among(rows: Array, kept: Array, links: int) -> Array:
    """Return the rows for a subgraph, which keeps the links `kept` of a graph with `links` links.

    In the result, a link's number is its index in `kept`.
    """
    renumbered = np.full(links, -1, np.int32)
    renumbered[kept] = np.arange(len(kept))
    rows = rows.copy()
    rows[:, _LINK] = renumbered[rows[:, _LINK]]
    return rows[rows[:, _LINK] >= 0]


def new_seams(rows: Array, nodes: int) -> Seams:
    """Allocate one thread's `Seams`. It shares `rows`, which may be rewritten for each run."""
    most = rows.size // SEAM_ROW
    return Seams(
        rows=rows,
        cut=most,
        close=address_of(_close, Seams, Run) if most else 0,
        piece_at=nodes if most else 0,
        parent=2 * most,
        from_parent=3 * 2 * most,
        loop_pieces=most,
        loop_sums=3 * most,
    )


@helper
def cut_seams(seams: Seams, rows: int, run: Run) -> None:
    """Make the negative links in the first `rows` rows positive, and remember which they were."""
    count = 0
    for row in range(0, SEAM_ROW * rows, SEAM_ROW):
        link = seams.rows[row + _LINK]
        seams.cut[count] = row  # a positive link is overwritten by the next
        count += run.is_negative[link]
        run.is_negative[link] = 0
    seams.count = count


@helper
def close_seams(seams: Seams, run: Run) -> None:
    """Set `run.wraps`, and put the links that were cut back into the signs and the clusters."""
    run.wraps = 0
    if seams.count:
        call_at(seams.close, seams, run)


@compiled_without_allocation
def _close(seams: Seams, run: Run) -> bool:
    """Do the work of `close_seams`. It returns True because `call_at` expects a flag."""
    # Number the pieces that touch a seam. The ends of the cut links are counted from 0, and a piece
    # takes the number of the last end that lies in it. The other numbers stay unused.
    for end in range(2 * seams.count):
        node = seams.rows[seams.cut[end // 2] + _U + end % 2]
        seams.piece_at[find_root(run.parent, node)] = seams.parent[end] = end
        _write(seams.from_parent, end, (0, 0, 0))
    loops = 0
    for i in range(seams.count):
        loops = _join_pieces(seams, run, seams.cut[i], loops)
    run.wraps = _most_directions(seams, loops)
    # Put the cut links back, so that the signs and the clusters are those of the whole torus.
    for i in range(seams.count):
        row = seams.cut[i]
        run.is_negative[seams.rows[row + _LINK]] = 1
        run.links_at[join(run.parent, seams.rows[row + _U], seams.rows[row + _V])] += 1
    return True


@inlined
def _join_pieces(seams: Seams, run: Run, row: int, loops: int) -> int:
    """Join the pieces at the two ends of a link, or record the loop that it closes if that wraps.

    `loops` is the number of loops recorded so far, and its new value is returned.
    """
    rows, at = seams.rows, row + _DISPLACEMENT
    one, (x, y, z) = _locate(seams, seams.piece_at[find_root(run.parent, rows[row + _U])])
    other, (x2, y2, z2) = _locate(seams, seams.piece_at[find_root(run.parent, rows[row + _V])])
    between_roots = x + rows[at] - x2, y + rows[at + 1] - y2, z + rows[at + 2] - z2
    if one != other:
        seams.parent[other] = one
        _write(seams.from_parent, other, between_roots)
    elif _dot(between_roots, between_roots):
        seams.loop_pieces[loops] = one
        _write(seams.loop_sums, loops, between_roots)
        loops += 1
    return loops


@helper
def _locate(seams: Seams, piece: int) -> tuple[int, Vector]:
    """Return the root of a piece and its displacement from it, and halve the path on the way."""
    total = 0, 0, 0
    while seams.parent[piece] != piece:
        above = seams.parent[piece]
        step = _add(_read(seams.from_parent, piece), _read(seams.from_parent, above))
        _write(seams.from_parent, piece, step)
        seams.parent[piece] = seams.parent[above]
        piece, total = seams.parent[piece], _add(total, step)
    return piece, total


@helper
def _most_directions(seams: Seams, loops: int) -> int:
    """Return the largest number of linearly independent sums among the loops of one cluster.

    A cluster's first sum, `along`, gives one direction. A sum that is not parallel to it gives a
    second, and their cross product is `normal`. A sum with a component along that gives a third.
    """
    roots = seams.loop_pieces
    for loop in range(loops):
        roots[loop] = _locate(seams, roots[loop])[0]
    most = 0
    for first in range(loops):
        root, along, normal = roots[first], _read(seams.loop_sums, first), (0, 0, 0)
        if root < 0:  # its cluster has been dealt with
            continue
        for loop in range(first, loops):
            if roots[loop] == root:
                roots[loop], vector = -1, _read(seams.loop_sums, loop)
                if _dot(normal, vector):  # it leaves the plane of two earlier sums
                    return 3
                if not _dot(normal, normal):
                    normal = _cross(along, vector)
        most = max(most, 2 if _dot(normal, normal) else 1)
    return most


@inlined
def _read(vectors: Array, i: int) -> Vector:
    return vectors[3 * i], vectors[3 * i + 1], vectors[3 * i + 2]


@inlined
def _write(vectors: Array, i: int, vector: Vector) -> None:
    vectors[3 * i], vectors[3 * i + 1], vectors[3 * i + 2] = vector


@inlined
def _add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def _dot(a: Vector, b: Vector) -> int:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
