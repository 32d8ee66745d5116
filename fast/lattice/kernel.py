"""A whole torus at its own k, under a rule that always repairs. No idle attempt is simulated.

A scout makes flips and times them afterwards. When it has passed the attempt at which the run
must pause, a follower repeats its flips up to there. A run that goes straight to its frozen state
needs no follower.
"""

import numpy as np

from fast.kernel import Kernel, Run, Workspace
from fast.lattice.clock import Clock, flips_by_attempt, new_clock, time_stage
from fast.lattice.faces import SIDE_BITS, count_faces, face_tables, move_table, pack, unpack
from fast.lattice.torus import Loops, Shape, face_links, grow_forest, loops_of, sector_of, shape_of
from fast.lattice.walkers import Walk, find_walkers, new_walk, walk_on
from fast.rule_tables import proposal_table, split_into_intervals
from fast.support.compiling import helper
from fast.support.random_streams import CLOCK, derive_stream
from fast.support.structs import Bytes, Int32s
from refimpl.arrays import Array
from refimpl.lattices import Torus
from refimpl.rules import Rule

FLIPS_PER_STAGE = 2**20  # at most
_STEPS_A_PAUSE = 1000


class LatticeWorkspace(Workspace):
    shape: Shape
    places: Bytes
    loops: Loops
    flips_a_stretch: int
    scout: Walk
    follower: Walk
    following: bool
    clock: Clock
    pairs: Int32s  # room for `grow_forest`

    def begin(self, run: Run) -> None:
        _set_out(self, self.scout, run)
        self.following, self.clock.idle_after = False, 0
        derive_stream(run.key, CLOCK, self.clock.key)

    def advance(self, run: Run, until: int) -> bool:
        scout, follower, clock = self.scout, self.follower, self.clock
        walkers, scouted = scout.count, scout.flips + clock.idle_after
        if walkers and scouted < until:
            levels = walk_on(scout, scout.flips + self.flips_a_stretch, run)
            time_stage(clock, levels, walkers, len(scout.faces))
            return False
        if scouted <= until:
            run.attempts, run.flips, run.frozen = scouted, scout.flips, walkers == 0
            return True
        if run.attempts != until:
            run.attempts, run.flips = until, flips_by_attempt(clock, until)
            run.steps += _STEPS_A_PAUSE
        if not self.following:
            self.following = True
            _set_out(self, follower, run)
        walk_on(follower, min(run.flips, follower.flips + self.flips_a_stretch), run)
        return follower.flips == run.flips

    def sample(self, run: Run) -> bool:
        walk = self.scout if self.scout.flips == run.flips else self.follower
        run.negative = count_faces(walk.faces, run.census)
        run.steps += len(walk.faces)
        return True

    def finish(self, run: Run) -> None:
        walk = self.scout if self.scout.flips == run.flips else self.follower
        unpack(walk.faces, run.k, run.is_negative)
        grow_forest(self.shape, run, self.pairs)
        if run.frozen:
            run.sector = sector_of(run.is_negative, self.loops)
        run.two_factions = run.sector == 0


@helper
def _set_out(workspace: LatticeWorkspace, walk: Walk, run: Run) -> None:
    pack(run.is_negative, workspace.places, workspace.shape, walk.faces)
    find_walkers(walk, run)


class LatticeKernel(Kernel):
    def __init__(self, rule: Rule, torus: Torus) -> None:
        self.nodes, self.links, self.k = torus.sites, torus.links, torus.k
        self._torus, self._loops = torus, loops_of(torus)
        self._places, crossings = face_tables(torus)
        self._bands, chosen = split_into_intervals(
            proposal_table(rule, torus.k).thresholds, row_length=256
        )
        self._table = move_table(crossings, chosen)

    def workspace(self, sampled: bool) -> LatticeWorkspace:
        scout = new_walk(self._bands, self._table, self._torus.faces)
        return LatticeWorkspace(
            shape=shape_of(self._torus),
            places=self._places,
            loops=self._loops,
            # A run with a short time limit overshoots by little.
            flips_a_stretch=min(FLIPS_PER_STAGE, 64 * self._torus.faces),
            scout=scout,
            follower=new_walk(self._bands, self._table, self._torus.faces),
            clock=new_clock(scout.flips_by),
            pairs=8 * self._torus.width + 1024,
        )

    def as_links(self, trace: Array) -> Array:
        side_with = np.zeros(16, np.int64)
        side_with[list(SIDE_BITS)] = range(4)
        cycles = face_links(self._torus)[trace[:, 0]]
        return np.column_stack([cycles, cycles[np.arange(len(trace)), side_with[trace[:, 1]]]])
