"""The part of a kernel that takes the walkers through a run, on a torus or on any flat graph.

Flips are made first and timed afterwards, in *stages* of many flips. So when a run must stop at a
given attempt, for a sample or at its time limit, the kernel finds out only once it is past that
attempt. It therefore keeps two copies of the faces. The *leader* makes the flips. The *follower*
has the same start and the same random stream, and repeats the leader's flips up to the attempt that
is wanted. A run that goes straight to its frozen state never needs the follower.
"""

from typing import Any

from fast.kernel import Run, Workspace
from fast.lattice.clock import Clock, flips_by_attempt, new_clock, time_stage
from fast.lattice.walkers import Walk, find_walkers, move_walkers
from fast.support.compiling import helper, inlined
from fast.support.random_streams import CLOCK, derive_stream
from fast.support.structs import copy

# A stage is limited by both of these. The second keeps the leader from running far past a short
# time limit on a small lattice.
FLIPS_PER_STAGE = 2**20
_FLIPS_PER_STAGE_AND_FACE = 64
_STEPS_PER_SEARCH = 1000  # roughly the work of `flips_by_attempt`


class WalkerWorkspace(Workspace):
    """The workspace holds the two copies of the faces, and the clock.

    A subclass translates between the signs of the links and the states of the faces.
    """

    leader: Walk
    follower: Walk
    follower_has_started: bool
    faces_in_use: int  # the arrays may have room for more
    max_flips_per_stage: int
    clock: Clock

    def advance(self, run: Run, until: int) -> bool:
        """Make one stage of flips, and return True once the run is frozen or at attempt `until`.

        The leader moves until it has passed that attempt, and then the follower moves up to it.
        """
        leader, follower, clock = self.leader, self.follower, self.clock
        flips_per_stage = min(self.max_flips_per_stage, _FLIPS_PER_STAGE_AND_FACE * run.cycles)
        walkers, leader_attempts = leader.count, leader.flips + clock.idle_after
        if walkers and leader_attempts < until:
            levels = move_walkers(leader, leader.flips + flips_per_stage, run)
            time_stage(clock, levels, run.cycles)
            return False
        if leader_attempts <= until:  # it is frozen, or it has stopped exactly at `until`
            run.attempts, run.flips, run.frozen = leader_attempts, leader.flips, walkers == 0
            return True
        if run.attempts != until:  # the follower may need many calls, but this is done only once
            run.attempts, run.flips = until, flips_by_attempt(clock, until)
            run.steps += _STEPS_PER_SEARCH
        if not self.follower_has_started:
            self.follower_has_started = True
            find_walkers(follower, self.faces_in_use, run)
        move_walkers(follower, min(run.flips, follower.flips + flips_per_stage), run)
        return follower.flips == run.flips


def walker_fields(leader: Walk, follower: Walk) -> dict[str, Any]:
    """Return the fields of a new `WalkerWorkspace`."""
    return {
        "leader": leader,
        "follower": follower,
        "max_flips_per_stage": FLIPS_PER_STAGE,
        "clock": new_clock(leader.flips_by, leader.walkers_in),
    }


@helper
def start_walks(workspace: WalkerWorkspace, faces: int, run: Run) -> None:
    """Begin a run. The caller has set `run.cycles`, and the states of the leader's faces."""
    copy(workspace.leader.faces, 0, workspace.follower.faces, 0, faces)
    find_walkers(workspace.leader, faces, run)
    workspace.faces_in_use, workspace.follower_has_started = faces, False
    workspace.clock.idle_after = 0
    derive_stream(run.key, CLOCK, workspace.clock.key)


@inlined
def current_walk(workspace: WalkerWorkspace, run: Run) -> Walk:
    """Return the copy of the faces that holds the run's present state."""
    return workspace.leader if workspace.leader.flips == run.flips else workspace.follower
