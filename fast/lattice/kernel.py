"""The lattice kernel as the driver sees it.

Flips are made first and timed afterwards, in *stages* of many flips. So when a run must stop at a
given attempt, for a sample or at its time limit, the kernel finds out only once it is past that
attempt. It therefore keeps two copies of the lattice. The *leader* makes the flips. The *follower*
has the same start and the same random stream, and repeats the leader's flips up to the attempt that
is wanted. A run that goes straight to its frozen state never needs the follower.
"""

import numpy as np

from fast.kernel import Kernel, Run, Workspace
from fast.lattice.clock import Clock, flips_by_attempt, new_clock, time_stage
from fast.lattice.faces import (
    BYTE_VALUES,
    SIDE_BITS,
    count_faces,
    face_tables,
    move_table,
    pack_faces,
    unpack_faces,
)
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
from fast.lattice.walkers import Walk, find_walkers, move_walkers, new_walk
from fast.rule_tables import proposal_table, split_into_intervals
from fast.support.compiling import helper, inlined
from fast.support.random_streams import CLOCK, derive_stream
from fast.support.structs import Bytes, Int32s
from fast.wrapping import Seams, close_seams, cut_seams, new_seams, seam_links
from refimpl.arrays import Array
from refimpl.lattices import Torus
from refimpl.rules import Rule

# A stage is limited by both of these. The second keeps the leader from running far past a short
# time limit on a small lattice.
FLIPS_PER_STAGE = 2**20
_FLIPS_PER_STAGE_AND_FACE = 64
_STEPS_PER_SEARCH = 1000  # roughly the work of `flips_by_attempt`


class LatticeWorkspace(Workspace):
    """The two copies of the lattice, and the clock."""

    shape: Shape
    neighbourhoods: Bytes
    loops: Loops
    seams: Seams
    flips_per_stage: int
    leader: Walk
    follower: Walk
    follower_has_started: bool
    clock: Clock
    pairs: Int32s  # a buffer for `find_clusters`

    def begin(self, run: Run) -> None:
        """Put the leader on the starting state, and reset the clock."""
        _start_walk(self, self.leader, run)
        self.follower_has_started, self.clock.idle_after = False, 0
        derive_stream(run.key, CLOCK, self.clock.key)

    def advance(self, run: Run, until: int) -> bool:
        """Move the leader on by a stage, or if it is past `until`, the follower."""
        leader, follower, clock = self.leader, self.follower, self.clock
        walkers, leader_attempts = leader.count, leader.flips + clock.idle_after
        if walkers and leader_attempts < until:
            levels = move_walkers(leader, leader.flips + self.flips_per_stage, run)
            time_stage(clock, levels, walkers, len(leader.faces))
            return False
        if leader_attempts <= until:  # it is frozen, or it has stopped exactly at `until`
            run.attempts, run.flips, run.frozen = leader_attempts, leader.flips, walkers == 0
            return True
        if run.attempts != until:
            run.attempts, run.flips = until, flips_by_attempt(clock, until)
            run.steps += _STEPS_PER_SEARCH
        if not self.follower_has_started:
            self.follower_has_started = True
            _start_walk(self, follower, run)
        move_walkers(follower, min(run.flips, follower.flips + self.flips_per_stage), run)
        return follower.flips == run.flips

    def sample(self, run: Run) -> bool:
        """Count the faces by their negative links."""
        faces = _current_walk(self, run).faces
        run.negative = count_faces(faces, run.census)
        run.steps += len(faces)
        return True

    def finish(self, run: Run) -> None:
        """Measure the final state. A frozen torus is two factions only in sector 0."""
        unpack_faces(_current_walk(self, run).faces, run.k, run.is_negative)
        cut_seams(self.seams, run)
        find_clusters(self.shape, run, self.pairs)
        close_seams(self.seams, run)
        if run.frozen:
            run.sector = sector_of(run.is_negative, self.loops)
        run.two_factions = run.sector == 0


@helper
def _start_walk(workspace: LatticeWorkspace, walk: Walk, run: Run) -> None:
    pack_faces(run.is_negative, workspace.neighbourhoods, workspace.shape, walk.faces)
    find_walkers(walk, run)


@inlined
def _current_walk(workspace: LatticeWorkspace, run: Run) -> Walk:
    """Return the copy of the lattice that holds the run's present state."""
    return workspace.leader if workspace.leader.flips == run.flips else workspace.follower


class LatticeKernel(Kernel):
    """A whole torus with its faces as the cycles, under the local rule in random order."""

    def __init__(self, rule: Rule, torus: Torus) -> None:
        self.rule = rule
        self.nodes, self.links, self.k = torus.sites, torus.links, torus.k
        self._torus, self._loops = torus, loops_of(torus)
        self._seam_links = seam_links(torus)
        self._neighbourhoods, crossings = face_tables(torus)
        thresholds = proposal_table(rule, torus.k).thresholds
        self._intervals, sides = split_into_intervals(thresholds, row_length=BYTE_VALUES)
        self._move_table = move_table(crossings, sides)

    def workspace(self) -> LatticeWorkspace:
        """Allocate one thread's workspace."""
        faces = self._torus.faces
        leader = new_walk(self._intervals, self._move_table, faces)
        return LatticeWorkspace(
            shape=shape_of(self._torus),
            neighbourhoods=self._neighbourhoods,
            loops=self._loops,
            seams=new_seams([self._seam_links], self.nodes),
            flips_per_stage=min(FLIPS_PER_STAGE, _FLIPS_PER_STAGE_AND_FACE * faces),
            leader=leader,
            follower=new_walk(self._intervals, self._move_table, faces),
            clock=new_clock(leader.flips_by),
            pairs=pairs_buffer_length(self._torus),
        )

    def as_links(self, trace: Array) -> Array:
        """Translate the trace, in which a flip is a face and the bits that changed in its byte."""
        side_with_bits = np.zeros(max(SIDE_BITS) + 1, np.int64)
        side_with_bits[list(SIDE_BITS)] = range(len(SIDE_BITS))
        cycles = face_links(self._torus)[trace[:, 0]]
        flipped = cycles[np.arange(len(trace)), side_with_bits[trace[:, 1]]]
        return np.column_stack([cycles, flipped, trace[:, -1]])
