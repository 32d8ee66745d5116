"""The idle attempts between the walkers' flips, drawn from their exact distribution.

While n of the F faces are frustrated, an attempt flips a link with the probability n / F. The
number of idle attempts that come with r flips is then negative binomial. That is the same as a
Poisson number whose mean is itself random, namely G (F - n) / n, where G is gamma distributed with
the shape r.

Poisson numbers add up to a Poisson number. So to time a stage of the walk, we need one gamma draw
for each of its levels, that is, for each value of n, and a single Poisson draw for the whole stage.
"""

import numpy as np

from fast.support.compiling import helper
from fast.support.distributions import binomial, gamma, poisson
from fast.support.random_streams import STREAM_WORDS, derive_stream
from fast.support.structs import Floats, Int64s, Struct, UInt64s
from refimpl.arrays import Array

MAX_LEVELS = 512  # in one stage


class Clock(Struct):
    """The timing of a run's latest stage."""

    key: UInt64s  # the parent of the keys of all the run's stages
    stage_key: UInt64s  # the parent of this stage's streams
    stream: UInt64s
    levels: int
    flips_by: Int64s  # at i, the run's flips before level i; the walk writes this
    walkers_in: Int64s  # at i, the number of walkers during level i; and this too
    means_by: Floats  # at i, the Poisson mean of the stage's idle attempts before level i
    idle_before: int  # the run's idle attempts before this stage
    idle_after: int  # and by its end


def new_clock(flips_by: Array, walkers_in: Array) -> Clock:
    """Allocate a clock that reads the levels of a walk from these two arrays."""
    return Clock(
        key=STREAM_WORDS,
        stage_key=STREAM_WORDS,
        stream=STREAM_WORDS,
        flips_by=flips_by,
        walkers_in=walkers_in,
        means_by=np.zeros(MAX_LEVELS + 1),
    )


@helper
def time_stage(clock: Clock, levels: int, faces: int) -> None:
    """Draw the idle attempts of the stage that the walk has just made."""
    flips_by, mean = clock.flips_by, 0.0
    derive_stream(clock.key, flips_by[0], clock.stage_key)
    derive_stream(clock.stage_key, 0, clock.stream)
    for level in range(levels):
        n = clock.walkers_in[level]
        mean += gamma(flips_by[level + 1] - flips_by[level], clock.stream) * ((faces - n) / n)
        clock.means_by[level + 1] = mean
    clock.levels, clock.idle_before = levels, clock.idle_after
    clock.idle_after += poisson(mean, clock.stream)


@helper
def flips_by_attempt(clock: Clock, attempt: int) -> int:
    """Return how many flips the run had made by an attempt that lies inside the latest stage.

    Only the total of the stage's idle attempts has been drawn so far. Given that total, the number
    in the first part of the stage is binomial. So we bisect: cut the flips in two, divide the idle
    attempts between the parts, and go on in the part that holds the attempt. The cuts fall between
    levels until only one level is left, and then between its flips.

    Each cut has a stream of its own, labelled by its place. Two calls that make the same cut thus
    get the same answer, and all calls see one and the same history.
    """
    flips_by, means_by, stream = clock.flips_by, clock.means_by, clock.stream
    # The part that is left runs over the levels from `first` to `stop`. At its two ends, the run
    # has made `low` and `high` flips, and `idle_low` and `idle_high` idle attempts.
    first, stop = 0, clock.levels
    low, high = flips_by[first], flips_by[stop]
    idle_low, idle_high = clock.idle_before, clock.idle_after
    while high - low > 1:
        level = (first + stop) >> 1
        between_levels = level > first
        middle = flips_by[level] if between_levels else (low + high) >> 1
        derive_stream(clock.stage_key, middle, stream)
        if between_levels:
            early, late = means_by[level] - means_by[first], means_by[stop] - means_by[level]
        else:
            early, late = gamma(middle - low, stream), gamma(high - middle, stream)
        idle_middle = idle_low
        if early:  # it is 0 if every face is frustrated
            idle_middle += binomial(idle_high - idle_low, early / (early + late), stream)
        if attempt < middle + idle_middle:
            stop, high, idle_high = max(level, first + 1), middle, idle_middle
        else:
            first, low, idle_low = level, middle, idle_middle
    return low
