"""Gamma, binomial and Poisson draws from a kernel's own streams, exact at any magnitude."""

import math
from typing import Any

import numpy as np
from numba import int64, uint64

from fast.support.compiling import helper, inlined
from fast.support.random_streams import load_state, next_bits, store_state, unit_interval
from refimpl.arrays import Array

# The ziggurat of Marsaglia and Tsang (2000): 256 layers of equal area under exp(-x^2 / 2).
_LAYERS, _TAIL, _AREA = 256, 3.6541528853610088, 0.00492867323397465


def _half_widths() -> Array:
    widths = [_AREA / math.exp(-(_TAIL**2) / 2), _TAIL]
    while len(widths) < _LAYERS:
        widths.append(
            math.sqrt(-2 * math.log(_AREA / widths[-1] + math.exp(-(widths[-1] ** 2) / 2)))
        )
    return np.array([*widths, 0.0])


_WIDTHS = _half_widths()
_HEIGHTS = np.exp(-(_WIDTHS**2) / 2)


@inlined
def normal(state: Any) -> Any:
    """A standard normal number, and the stream's next state."""
    while True:
        bits, state = next_bits(state)
        layer = int64(bits & uint64(_LAYERS - 1))
        x = (int64(bits) >> 11) * 2.0**-52 * _WIDTHS[layer]
        if abs(x) < _WIDTHS[layer + 1]:
            return x, state
        while layer == 0:
            bits, state = next_bits(state)
            beyond = -math.log(1 - unit_interval(bits)) / _TAIL
            bits, state = next_bits(state)
            if unit_interval(bits) < math.exp(-beyond * beyond / 2):
                return math.copysign(_TAIL + beyond, x), state
        bits, state = next_bits(state)
        low, high = _HEIGHTS[layer], _HEIGHTS[layer + 1]
        if low + unit_interval(bits) * (high - low) < math.exp(-x * x / 2):
            return x, state


@helper
def gamma(shape: int, stream: Array) -> float:
    """The sum of `shape` exponential waits, by the method of Marsaglia and Tsang."""
    state, d = load_state(stream), shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        x, state = normal(state)
        bits, state = next_bits(state)
        u, y, square = 1 - unit_interval(bits), c * x, x * x
        growth = y * (3 + y * (3 + y))  # (1 + y)^3 - 1
        if y > -1 and (
            u < 1 - 0.0331 * square * square
            or math.log(u) < square / 2 + d * (3 * math.log1p(y) - growth)
        ):
            store_state(stream, state)
            return d * (1 + y) * (1 + y) * (1 + y)


@helper
def binomial(trials: int, chance: float, stream: Array) -> int:
    """How many of `trials` uniform points lie below `chance`. Each step places a point of about
    that rank, which settles all those on one side of it (Knuth, section 3.4.1)."""
    below = 0
    while trials:
        rank = min(int(trials * chance) + 1, trials)
        early = gamma(rank, stream)
        point = early / (early + gamma(trials + 1 - rank, stream))
        if point < chance or chance >= 1:
            below, trials = below + rank, trials - rank
            chance = (chance - point) / (1 - point)
        else:
            trials, chance = rank - 1, chance / point
    return below


@helper
def poisson(mean: float, stream: Array) -> int:
    """The arrivals by the time `mean`, in leaps of about as many as are still expected."""
    arrivals = 0
    while True:
        leap = int(mean) + 1
        taken = gamma(leap, stream)
        if taken > mean:
            return arrivals + binomial(leap - 1, mean / taken, stream)
        arrivals, mean = arrivals + leap, mean - taken
