"""The idle attempts between a lattice's flips, drawn with their exact law.

While n of the F faces are frustrated, the idle attempts that go with r flips are negative
binomial: Poisson with the mean Gamma(r) (F - n) / n. Poisson counts add up, so a *stretch* of many
values of n, its *levels*, takes one gamma draw for each and a single Poisson draw.
"""

import numpy as np

from fast.support.compiling import helper
from fast.support.distributions import binomial, gamma, poisson
from fast.support.random_streams import derive_stream
from fast.support.structs import Floats, Int64s, Struct, UInt64s
from refimpl.arrays import Array

LEVELS = 512  # the most in a stretch


class Clock(Struct):
    """The timing of a run's latest stretch."""

    key: UInt64s  # the root of the streams of all its stretches
    stretch_key: UInt64s
    stream: UInt64s
    levels: int
    flips_by: Int64s  # those of the run, by the start of each level and by the end
    means_by: Floats  # likewise, the mean of the stretch's idle attempts
    idle_before: int  # those of the run
    idle_after: int


def new_clock(flips_by: Array) -> Clock:
    return Clock(key=4, stretch_key=4, stream=4, flips_by=flips_by, means_by=np.zeros(LEVELS + 1))


@helper
def time_stage(clock: Clock, levels: int, walkers: int, faces: int) -> None:
    """Time the flips in `clock.flips_by`, made with `walkers`, `walkers` - 2, ... walkers."""
    flips_by, mean = clock.flips_by, 0.0
    derive_stream(clock.key, flips_by[0], clock.stretch_key)
    derive_stream(clock.stretch_key, 0, clock.stream)
    for level in range(levels):
        n = walkers - 2 * level
        mean += gamma(flips_by[level + 1] - flips_by[level], clock.stream) * ((faces - n) / n)
        clock.means_by[level + 1] = mean
    clock.levels, clock.idle_before = levels, clock.idle_after
    clock.idle_after += poisson(mean, clock.stream)


@helper
def flips_by_attempt(clock: Clock, attempt: int) -> int:
    """The run's flips by an attempt of the stretch, short of its last.

    The idle attempts are shared out given their total, by halving the levels and then the flips
    of one. Each halving has its own stream, so every call sees the same history.
    """
    flips_by, means_by, stream = clock.flips_by, clock.means_by, clock.stream
    first, stop, before, after = 0, clock.levels, clock.idle_before, clock.idle_after
    low, high = flips_by[first], flips_by[stop]
    while high - low > 1:
        level = (first + stop) >> 1
        middle = flips_by[level] if level > first else (low + high) >> 1
        derive_stream(clock.stretch_key, middle, stream)
        if level > first:
            early, late = means_by[level] - means_by[first], means_by[stop] - means_by[level]
        else:
            early, late = gamma(middle - low, stream), gamma(high - middle, stream)
        idle = before + (binomial(after - before, early / (early + late), stream) if early else 0)
        if attempt < middle + idle:
            stop, high, after = max(level, first + 1), middle, idle
        else:
            first, low, before = level, middle, idle
    return low
