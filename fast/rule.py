"""The rule on one cycle of any length, given as a row of link numbers."""

from functools import lru_cache
from typing import Any

import numpy as np
from numba import uint32, uint64

from fast.compiled import compiled, inlined
from fast.streams import draw, scale, unit
from refimpl.record import Array
from refimpl.rules.local import chance_to_flip_negative


@lru_cache
def chances(k: int, p: float) -> Array:
    """`refimpl.rule.chance_to_flip_negative`, by the number of negative links."""
    return np.array([chance_to_flip_negative(negatives, k, p) for negatives in range(k + 1)])


@inlined
def count_negatives(cycles: Array, row: Any, hostile: Array) -> int:
    negatives = 0
    for side in range(cycles.shape[1]):
        negatives += hostile[uint32(cycles[row, side])]
    return negatives


@inlined
def choose_link(
    cycles: Array, row: Any, hostile: Array, negatives: int, chance: Array, state: Any
) -> Any:
    """The link that repairs a frustrated cycle, and the stream's next state."""
    k = cycles.shape[1]
    coin, state = draw(state)
    wanted = unit(coin) < chance[uint32(negatives)]
    ticket, state = draw(state)
    rank, _ = scale(ticket, uint64(negatives if wanted else k - negatives))
    seen = chosen = uint64(0)
    for side in range(k):  # counts the sides that come before the candidate of that rank
        seen += uint64(hostile[uint32(cycles[row, side])] == wanted)
        chosen += uint64(seen <= rank)
    return uint32(cycles[row, chosen]), state


@inlined
def note_flip(trace: Array, flips: int, cycles: Array, row: Any, link: Any) -> None:
    if len(trace):
        for side in range(cycles.shape[1]):
            trace[flips, side] = cycles[row, side]
        trace[flips, cycles.shape[1]] = link


@compiled
def census(cycles: Array, hostile: Array) -> Array:
    counts = np.zeros(cycles.shape[1] + 1, np.int64)
    for row in range(len(cycles)):
        counts[count_negatives(cycles, row, hostile)] += 1
    return counts
