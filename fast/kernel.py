"""What `driver` asks of a kernel, and the state of a run that they share."""

import inspect
from abc import ABC, abstractmethod
from typing import Any

from numba import extending

from fast.support.compiling import NO_ALLOCATION, inlined
from fast.support.structs import Bytes, Int32s, Int64s, Struct, StructType, UInt64s
from refimpl.arrays import Array


class Run(Struct):
    """The run in progress."""

    index: int  # its place in the batch
    k: int
    links: int
    cycles: int  # of a listed graph; a complete one can have more than 2^63
    frozen: bool
    jammed: bool
    attempts: int  # once frozen or jammed, those up to the last flip
    flips: int
    last_flip: int  # the attempt that made it
    negative: int
    two_factions: bool
    sector: int  # -1 where there is none
    steps: int  # the work of this compiled call
    is_negative: Bytes  # its start before `begin`, and its end after `finish`
    key: UInt64s  # the root of its streams
    stream: UInt64s  # that of its flips
    census: Int64s
    traced: int  # how many flips to note in `trace`
    trace: Int64s  # k + 1 numbers a flip: the cycle's links, then the flipped one
    parent: Int32s  # a forest whose trees are the clusters
    weight: Int32s  # each negative link weighs on one of its ends


class Workspace(Struct, ABC):
    """A kernel's room for run after run. Its methods are compiled.

    Where a run is paused has no effect on its course. A method that returns False has more to do,
    and is called again; it adds its work to `run.steps`.
    """

    @abstractmethod
    def begin(self, run: Run) -> None: ...

    @abstractmethod
    def advance(self, run: Run, until: int) -> bool:
        """Go on to the attempt `until`, or until frozen or jammed."""

    @abstractmethod
    def sample(self, run: Run) -> bool:
        """Count the negative links, and add the cycles with 0, 1, ..., k of them to the census."""

    @abstractmethod
    def finish(self, run: Run) -> None:
        """Leave the signs, their forest, the factions and the sector in `run`."""


def _compile_method(name: str) -> None:
    """Let compiled code call it, on whichever process it is given."""

    def choose(self: StructType, *arguments: Any) -> Any:
        return getattr(self.struct, name)

    choose.__signature__ = inspect.signature(getattr(Workspace, name))  # type: ignore[attr-defined]
    extending.overload_method(StructType, name, jit_options=NO_ALLOCATION, strict=False)(choose)


for _name in Workspace.__abstractmethods__:
    _compile_method(_name)


class Kernel(ABC):
    """What the runs of one rule on one graph share. Threads may use it at once."""

    nodes: int  # the most of any run
    links: int
    k: int
    census_is_estimated = False

    @abstractmethod
    def workspace(self, sampled: bool) -> Workspace:
        """Room for one thread's runs; `sampled` if it will be asked for a census."""

    def as_links(self, trace: Array) -> Array:
        """A trace in link numbers, if the process noted something cheaper."""
        return trace


@inlined
def end(run: Run, frozen: bool) -> None:
    """The run is found to be frozen, or else jammed. It has been since its last flip."""
    run.frozen, run.jammed, run.attempts = frozen, not frozen, run.last_flip
