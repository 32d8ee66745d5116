"""The lattice kernel as the driver sees it: the walkers on a whole triangular or square torus."""

import numpy as np

from fast.kernel import Kernel, Run
from fast.lattice.faces import (
    BYTE_VALUES,
    SIDE_BITS,
    count_faces,
    face_tables,
    move_table,
    pack_faces,
    unpack_faces,
)
from fast.lattice.stages import WalkerWorkspace, current_walk, start_walks, walker_fields
from fast.lattice.torus import (
    Loops,
    Shape,
    face_links,
    find_clusters,
    loops_of,
    pairs_buffer_length,
    sector_of,
    shape_of,
)
from fast.lattice.walkers import Walk, side_table, walk_fields
from fast.support.structs import Bytes, Int32s, Int64s
from fast.wrapping import Seams, close_seams, cut_seams, new_seams, seam_links
from refimpl.arrays import Array
from refimpl.lattices import Torus
from refimpl.rules import Rule


class TorusWalk(Walk):
    """A walk on a torus, where a face's byte also says at which offsets its neighbours lie."""

    move_table: Int64s

    def move_from(self, face: int, state: int, row: int) -> int:
        """Look up the whole move at once."""
        return self.move_table[row + state] + face


class LatticeWorkspace(WalkerWorkspace):
    """The two copies of the faces, and the geometry of the torus."""

    leader: TorusWalk
    follower: TorusWalk
    shape: Shape
    neighbourhoods: Bytes
    loops: Loops
    seams: Seams
    seam_links: int
    pairs: Int32s  # a buffer for `find_clusters`

    def begin(self, run: Run) -> None:
        """Write the byte of each face from the signs, and start the walk."""
        run.cycles = len(self.leader.faces)
        pack_faces(run.is_negative, self.neighbourhoods, self.shape, self.leader.faces)
        start_walks(self, run.cycles, run)

    def sample(self, run: Run) -> bool:
        """Count the faces by their negative links."""
        faces = current_walk(self, run).faces
        run.negative = count_faces(faces, run.census)
        run.steps += len(faces)
        return True

    def finish(self, run: Run) -> None:
        """Measure the final state. A frozen torus is two factions only in sector 0."""
        unpack_faces(current_walk(self, run).faces, run.k, run.is_negative)
        cut_seams(self.seams, self.seam_links, run)
        find_clusters(self.shape, run, self.pairs)
        close_seams(self.seams, run)
        if run.frozen:
            run.sector = sector_of(run.is_negative, self.loops)
        run.two_factions = run.sector == 0


class LatticeKernel(Kernel):
    """A whole torus with its faces as the cycles, under the local rule in random order."""

    def __init__(self, rule: Rule, torus: Torus) -> None:
        self.rule = rule
        self.nodes, self.links, self.k = torus.sites, torus.links, torus.k
        self._torus, self._loops = torus, loops_of(torus)
        self._seam_links = seam_links(torus)
        self._neighbourhoods, crossings = face_tables(torus)
        self._intervals, sides = side_table(rule, torus.k, row_length=BYTE_VALUES)
        self._move_table = move_table(crossings, sides)

    def workspace(self) -> LatticeWorkspace:
        """Allocate one thread's workspace."""
        fields = walk_fields(self._intervals, self._torus.faces)
        walks = (TorusWalk(**fields, outside=-1, move_table=self._move_table) for _ in range(2))
        return LatticeWorkspace(
            **walker_fields(*walks),
            shape=shape_of(self._torus),
            neighbourhoods=self._neighbourhoods,
            loops=self._loops,
            seams=new_seams(self._seam_links, self.nodes),
            seam_links=len(self._seam_links),
            pairs=pairs_buffer_length(self._torus),
        )

    def as_links(self, trace: Array) -> Array:
        """Translate the trace, in which a flip is a face and the bits that changed in its byte."""
        side_with_bits = np.zeros(max(SIDE_BITS) + 1, np.int64)
        side_with_bits[list(SIDE_BITS)] = range(len(SIDE_BITS))
        cycles = face_links(self._torus)[trace[:, 0]]
        flipped = cycles[np.arange(len(trace)), side_with_bits[trace[:, 1]]]
        return np.column_stack([cycles, flipped, trace[:, -1]])
