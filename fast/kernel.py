"""The interface between the driver and a kernel.

A `Kernel` holds the tables for one rule on one graph, and is shared by all threads. Each thread
asks it for a `Workspace`, which holds the kernel's working arrays and has its compiled methods. The
driver takes a run through those methods, and both sides keep the run's state in a `Run`.
"""

from abc import ABC, abstractmethod

from fast.support.compiling import helper, inlined
from fast.support.structs import Bytes, Int32s, Int64s, Struct, UInt64s, compile_method
from refimpl.arrays import Array
from refimpl.rules import Rule


class Run(Struct):
    """The state of the run in progress, and what is measured of it."""

    number: int
    index: int  # the run's position in its batch
    k: int
    links: int
    cycles: int  # set only where cycles are listed; a complete graph can have more than 2^63
    is_negative: Bytes  # 1 for each negative link; up to date before `begin` and after `finish`
    key: UInt64s  # the parent of the run's random streams
    stream: UInt64s  # the stream that decides its flips

    attempts: int  # so far; once it is frozen or jammed, up to and including its last flip
    flips: int
    last_flip: int  # the number of the attempt that made the latest flip, for `end_run`
    frozen: bool  # no link can be proposed
    jammed: bool  # links can be proposed, but the rule rejects them all
    steps: int  # the processor's work in this compiled call, see `STEPS_PER_CALL`

    # These are written by `sample`.
    negative: int  # the number of negative links
    census: Int64s  # the number of cycles with 0, 1, ..., k negative links

    # These are written by `finish`.
    two_factions: bool
    sector: int  # as in `refimpl.balance.sector`, with -1 for None
    wraps: int  # as in `refimpl.wrapping.wraps`; it stays 0 on a graph that is no torus
    parent: Int32s  # a union-find forest whose trees are the clusters
    links_at: Int32s  # by node; each negative link is counted at one node of its cluster

    # The tests replay a run's flips in the reference. For that, the kernel writes a row of k + 2
    # numbers for each flip: the links of the cycle that was picked, the link that flipped, and
    # unless the order is random, the number of the attempt.
    trace: Int64s
    traced: int  # the number of rows of `trace`, which is 0 in normal use


class Workspace(Struct, ABC):
    """One thread's working memory for a kernel, which it reuses for run after run.

    The methods are compiled. Those that return a flag do a limited amount of work, add it to
    `run.steps`, and return False if they must be called again. Pausing a run in this way, or at
    some attempt to sample it, never changes its course.
    """

    @abstractmethod
    def begin(self, run: Run) -> None:
        """Take up a new run, whose starting signs are in `run.is_negative`."""

    @abstractmethod
    def advance(self, run: Run, until: int) -> bool:
        """Work towards the attempt `until`. Return True once there, or frozen, or jammed."""

    @abstractmethod
    def sample(self, run: Run) -> bool:
        """Set `run.negative`, and add to `run.census`, which starts at 0. Return True once done."""

    @abstractmethod
    def finish(self, run: Run) -> None:
        """Write the final signs, the clusters, `wraps`, the factions and the sector to `run`."""


for _name in Workspace.__abstractmethods__:
    compile_method(getattr(Workspace, _name))


class Kernel(ABC):
    """The tables that all runs of one rule on one graph share. Threads may use it at once."""

    rule: Rule
    nodes: int  # if each run has its own graph, this and `links` are the most that it may have
    links: int
    k: int
    census_is_estimated = False  # whether the census counts only a random sample of the cycles

    @abstractmethod
    def workspace(self) -> Workspace:
        """Allocate one thread's workspace."""

    def as_links(self, trace: Array) -> Array:
        """Translate a trace into link numbers, for a kernel that writes it in terms of its own."""
        return trace


@inlined
def end_run(run: Run, frozen: bool) -> None:
    """Mark the run as frozen, or else as jammed.

    A kernel may notice this some idle attempts late, so the clock goes back to the last flip.
    """
    run.frozen, run.jammed, run.attempts = frozen, not frozen, run.last_flip


@inlined
def trace_row(run: Run, flip: int) -> int:
    """Return the index in the trace at which the row of a flip starts."""
    return flip * (run.k + 2)


@helper
def trace_flip(run: Run, cycle_links: Array, first: int, side: int) -> None:
    """Write the cycle ``cycle_links[first : first + k]`` and one of its links to the trace."""
    for each in range(run.k):
        run.trace[trace_row(run, run.flips) + each] = cycle_links[first + each]
    trace_link(run, cycle_links[first + min(side, run.k - 1)])


@inlined
def trace_link(run: Run, link: int) -> None:
    """Write the link of the next flip to the trace, if there is one."""
    if run.flips < run.traced:
        run.trace[trace_row(run, run.flips) + run.k] = link


@inlined
def trace_attempt(run: Run) -> None:
    """Write the number of the coming attempt to the next row of the trace, if there is one."""
    if run.flips < run.traced:
        run.trace[trace_row(run, run.flips) + run.k + 1] = run.attempts + 1
