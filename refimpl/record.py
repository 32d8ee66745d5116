"""The record of one run, which every engine returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]

NO_LIMIT = 2**62  # attempts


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


def attempts_by(time: float, links: int) -> int:
    """The number of attempts made up to and including a time."""
    attempts = time * links * (1 + 1e-14)  # 0.57 * 100 falls just short of 57
    return math.floor(attempts) if attempts < NO_LIMIT else NO_LIMIT
