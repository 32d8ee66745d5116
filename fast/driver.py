"""One run of any kernel, from its start to its record: the mirror of `refimpl.dynamics`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fast.clusters import cluster_sizes
from refimpl.record import Array, attempts_by

STEPS_A_CALL = 2**22  # links and cycles touched between heartbeats: a fraction of a second
_NO_TRACE = np.empty((0, 0), np.int64)


class Sample(NamedTuple):
    """The state at one time of a time series."""

    time: float
    negative: int
    census: Sequence[int]  # cycles with 0, 1, ..., k negative links
    estimated: bool = False  # the census counts a random sample of the cycles


@dataclass(slots=True)
class Run:
    """How a run ended: frozen, or cut off by its time limit."""

    cycles: int
    frozen: bool
    attempts: int  # idle ones too; up to the last flip if frozen, else up to the limit
    flips: int
    hostile: Array  # for each link, whether it is negative
    cluster_sizes: Array
    two_factions: bool
    sector: int | None
    series: list[Sample]
    trace: Array | None = None  # if asked for, a row a flip: the cycle's links, the flipped one
    ends: Array | None = None  # the links' nodes, if the run drew its own graph

    @property
    def links(self) -> int:
        return len(self.hostile)

    @property
    def time(self) -> float:
        """Attempts per link, the paper's unit."""
        return self.attempts / self.links if self.attempts else 0.0


class Process(ABC):
    """A run in progress. Where it is paused has no effect on its course."""

    nodes: int
    links: int
    cycles: int
    k: int
    hostile: Array
    attempts = 0  # once frozen, those up to the last flip
    flips = 0
    frozen = False
    census_is_estimated = False
    trace: list[Array] | None = None  # pieces of `Run.trace`, while recording

    @abstractmethod
    def advance(self, until: int, heartbeat: Callable[[], None]) -> None:
        """Go on to the attempt `until`, or until frozen, calling `heartbeat` now and then."""

    @abstractmethod
    def census(self) -> Array:
        """How many cycles have 0, 1, ..., k negative links."""

    @abstractmethod
    def hostile_ends(self) -> Array:
        """The nodes of each negative link."""

    @abstractmethod
    def balance(self) -> tuple[bool, int | None]:
        """Whether there are two factions, and the torus sector where there is one."""

    def trace_buffer(self, max_flips: int) -> Array:
        """Where a kernel notes its flips; empty unless recording."""
        return _NO_TRACE if self.trace is None else np.empty((max_flips, self.k + 1), np.int64)

    def count_flips(self, flips: int, buffer: Array) -> None:
        self.flips += flips
        if self.trace is not None:
            self.trace.append(buffer[:flips].copy())


def simulate(
    process: Process,
    *,
    max_time: float = math.inf,
    times: Sequence[float] = (),
    heartbeat: Callable[[], None] = lambda: None,
) -> Run:
    """Run until frozen or `max_time`. `heartbeat` may raise to stop the run."""
    series = []
    for time in times:
        if time <= max_time:
            process.advance(attempts_by(time, process.links), heartbeat)
            negative = int(np.count_nonzero(process.hostile))
            census = process.census().tolist()
            series.append(Sample(time, negative, census, process.census_is_estimated))
    process.advance(attempts_by(max_time, process.links), heartbeat)
    two_factions, sector = process.balance()
    return Run(
        cycles=process.cycles,
        frozen=process.frozen,
        attempts=process.attempts,
        flips=process.flips,
        hostile=process.hostile,
        cluster_sizes=cluster_sizes(process.hostile_ends(), process.nodes),
        two_factions=two_factions,
        sector=sector,
        series=series,
        trace=None if process.trace is None else np.concatenate(process.trace),
    )
