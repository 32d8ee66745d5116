"""The idle attempts between a lattice's flips, drawn with their exact law.

While n of the F faces are frustrated, the idle attempts that go with r flips are negative
binomial: Poisson with the mean Gamma(r) (F - n) / n. Poisson counts add up, so a stretch of many
values of n takes one gamma draw for each and a single Poisson draw.
"""

from functools import cached_property

import numpy as np

from fast.compiled import compiled
from fast.streams import NamedStreams
from refimpl.record import Array


@compiled
def _weigh(gammas: Array, walkers: int, faces: int) -> float:
    """Turn each level's gamma draw into its Poisson mean, in place, and return their sum."""
    total = 0.0
    for level in range(len(gammas)):
        n = walkers - 2 * level
        gammas[level] *= (faces - n) / n
        total += gammas[level]
    return total


class Stretch:
    """The timing of consecutive flips, made with `walkers`, `walkers` - 2, ... walkers."""

    def __init__(
        self, flips_by_level: Array, walkers: int, faces: int, rng: np.random.Generator
    ) -> None:
        self._flips_by_level = flips_by_level
        self._means = flips_by_level.astype(float)
        rng.standard_gamma(self._means, out=self._means)  # in place: there can be millions
        self._mean = _weigh(self._means, walkers, faces)
        self.idle = int(rng.poisson(self._mean))
        self._name = rng.bit_generator.random_raw()

    def flips_by(self, attempt: int) -> int:
        """How many of the flips fall in the first `attempt` attempts, short of the last one.

        The idle attempts are shared out given their total, by halving. Each halving has its own
        named stream, so every call sees the same history, whatever was asked before.
        """
        level = int(np.searchsorted(self._level_ends, attempt, side="right"))
        begins = int(self._level_ends[level - 1]) if level else 0
        done, flips = int(self._flips_by_level[:level].sum()), int(self._flips_by_level[level])
        idle = int(self._level_ends[level]) - begins - flips
        while flips > 1:
            rng, half = self._streams(f"{self._name}/{done}/{flips}"), flips // 2
            early = int(rng.binomial(idle, rng.beta(half, flips - half)))
            if attempt < begins + half + early:
                flips, idle = half, early
            else:
                begins, done = begins + half + early, done + half
                flips, idle = flips - half, idle - early
        return done

    @cached_property
    def _streams(self) -> NamedStreams:
        return NamedStreams()

    @cached_property
    def _level_ends(self) -> Array:
        shares = self._means / (self._mean or 1.0)
        idle = self._streams(str(self._name)).multinomial(self.idle, shares)
        return np.cumsum(self._flips_by_level + idle)
