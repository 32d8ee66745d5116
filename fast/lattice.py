"""The dynamics on a whole lattice at its own k, with no idle attempt simulated."""

from collections.abc import Callable

import numpy as np

from fast import torus as arrays
from fast.clock import Stretch
from fast.compiled import compiled
from fast.driver import Process
from fast.faces import SIDE_BITS, face_tables, negative_sides, pack, unpack
from fast.streams import new_stream
from fast.walkers import find_walkers, walk
from refimpl.lattices import Torus
from refimpl.record import Array

_FLIPS_A_CALL = 2**22  # a fraction of a second
_NO_TRACE = np.empty(0, np.int64)


class Lattice:
    """What all runs on one lattice share."""

    def __init__(self, torus: Torus) -> None:
        self.torus = torus
        self.shape = torus.width, torus.height, torus.twist
        self.sizes = torus.sites, torus.links, torus.faces, torus.k
        self.places, self.moves = face_tables(torus)
        self.loops = arrays.loop_links(torus)
        # Most runs take one call, and a run with a short time limit overshoots by little.
        self.flips_a_call = min(_FLIPS_A_CALL, 64 * torus.faces)


class _Flips:
    """The sequence of flips that follows from a start and a stream."""

    def __init__(
        self, lattice: Lattice, start: Array, p: float, stream: Array, record: bool
    ) -> None:
        self.moves, self.p, self.stream = lattice.moves, p, stream.copy()
        self.faces = pack(start, lattice.places, *lattice.shape)
        self.walkers, self.slots, self.count = find_walkers(self.faces)
        self.made = 0
        self.trace = [_NO_TRACE] if record else None

    def make(self, most: int) -> Array:
        trace = _NO_TRACE if self.trace is None else np.empty(most, np.int64)
        state = self.faces, self.walkers, self.slots, self.count
        by_level, made, self.count = walk(*state, self.moves, self.p, self.stream, most, trace)
        self.made += made
        if self.trace is not None:
            self.trace.append(trace[:made])
        return by_level


class LatticeProcess(Process):
    """A scout makes flips and times them afterwards.

    When it has passed the attempt at which the run must pause, a follower repeats its flips up
    to there. A run that goes straight to its frozen state needs no follower.
    """

    def __init__(
        self,
        lattice: Lattice,
        start: Array,
        p: float,
        rng: np.random.Generator,
        record: bool = False,
    ) -> None:
        self.nodes, self.links, self.cycles, self.k = lattice.sizes
        self._lattice, self._rng = lattice, rng
        self._origin = lattice, start, p, new_stream(rng), record
        self._scout = _Flips(*self._origin)
        self._follower: _Flips | None = None
        self._scouted = 0  # attempts
        self._before_stretch = 0, 0  # attempts and flips

    def advance(self, until: int, heartbeat: Callable[[], None]) -> None:
        scout = self._scout
        while scout.count and self._scouted < until:
            heartbeat()
            walkers, made = scout.count, scout.made
            by_level = scout.make(self._lattice.flips_a_call)
            self._stretch = Stretch(by_level, walkers, self.cycles, self._rng)
            self._before_stretch = self._scouted, made
            self._scouted += scout.made - made + self._stretch.idle
        state = scout if self._scouted <= until else self._follow(until, heartbeat)
        self.attempts, self.flips = min(until, self._scouted), state.made
        self.frozen = not state.count
        self._faces, self.hostile = state.faces, unpack(state.faces, self.nodes)
        if state.trace is not None:
            self.trace = [self._as_links(np.concatenate(state.trace))]
        if self.frozen:  # the cluster search can use the room
            scout.walkers = scout.slots = _NO_TRACE

    def _follow(self, until: int, heartbeat: Callable[[], None]) -> _Flips:
        attempts, flips = self._before_stretch
        flips += self._stretch.flips_by(until - attempts)
        follower = self._follower = self._follower or _Flips(*self._origin)
        while follower.made < flips:
            heartbeat()
            follower.make(min(self._lattice.flips_a_call, flips - follower.made))
        return follower

    def _as_links(self, trace: Array) -> Array:
        side_with = np.zeros(16, np.int64)
        side_with[list(SIDE_BITS)] = range(4)
        cycles = arrays.face_links(self._lattice.torus)[trace >> 8]
        return np.column_stack([cycles, cycles[np.arange(len(trace)), side_with[trace & 15]]])

    def census(self) -> Array:
        negatives = np.array([sum(negative_sides(bits, self.k)) for bits in range(16)], np.uint8)
        return np.bincount(negatives[self._faces & 15], minlength=self.k + 1)

    def hostile_ends(self) -> Array:
        return arrays.hostile_ends(self.hostile, *self._lattice.shape)

    def balance(self) -> tuple[bool, int | None]:
        sector = _sector(self.hostile, *self._lattice.loops) if self.frozen else None
        return sector == 0, sector


@compiled
def _sector(hostile: Array, along: Array, across: Array) -> int:
    sector = 0
    for link in along:
        sector ^= hostile[link]
    for link in across:
        sector ^= 2 * hostile[link]
    return sector
