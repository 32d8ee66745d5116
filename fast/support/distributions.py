"""Draws from standard distributions, for skipping idle attempts and unlinked pairs of nodes.

They use our own streams, and they are exact however large their arguments are: a run on a large
lattice makes more than 10^12 attempts.

References
----------
G. Marsaglia and W. W. Tsang (2000), "The ziggurat method for generating random variables" and
"A simple method for generating gamma variables".
D. E. Knuth, The Art of Computer Programming, volume 2, section 3.4.1.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import int64, uint64

from fast.support.compiling import helper, inlined
from fast.support.random_streams import load_state, next_bits, store_state, unit_interval
from fast.support.structs import Struct
from refimpl.arrays import Array

# The ziggurat method covers the curve exp(-x^2 / 2), or exp(-x), with horizontal layers of equal
# area. The lowest layer includes the tail of the curve.
_LAYERS = 256
_LAYER_AREA = 0.00492867323397465
_TAIL_START = 3.6541528853610088
_EXPONENTIAL_LAYER_AREA = 0.003949659822581557
_EXPONENTIAL_TAIL_START = 7.69711747013105

_SQUEEZE = 0.0331  # Marsaglia and Tsang's bound, which accepts most gamma draws with no logarithm


def _layer_widths(
    curve: Callable[[float], float], inverse: Callable[[float], float], area: float, tail: float
) -> Array:
    """Return how far each layer of a ziggurat reaches from x = 0, from the bottom up."""
    widths = [area / curve(tail), tail]
    while len(widths) < _LAYERS:
        widths.append(inverse(area / widths[-1] + curve(widths[-1])))
    return np.array([*widths, 0.0])


_WIDTHS = _layer_widths(
    lambda x: math.exp(-(x**2) / 2), lambda y: math.sqrt(-2 * math.log(y)), _LAYER_AREA, _TAIL_START
)
_HEIGHTS = np.exp(-(_WIDTHS**2) / 2)
_EXPONENTIAL_WIDTHS = _layer_widths(
    lambda x: math.exp(-x), lambda y: -math.log(y), _EXPONENTIAL_LAYER_AREA, _EXPONENTIAL_TAIL_START
)
_EXPONENTIAL_HEIGHTS = np.exp(-_EXPONENTIAL_WIDTHS)


@inlined
def normal(state: Any) -> Any:
    """Return a standard normal number and the stream's next state, by the ziggurat method."""
    while True:
        # The low bits pick a layer, and the top 53 a position across it, from -1 to 1.
        bits, state = next_bits(state)
        layer = int64(bits & uint64(_LAYERS - 1))
        x = (int64(bits) >> 11) * 2.0**-52 * _WIDTHS[layer]
        if abs(x) < _WIDTHS[layer + 1]:  # the layer lies wholly under the curve here
            return x, state
        while layer == 0:  # sample the tail by rejection from an exponential
            bits, state = next_bits(state)
            beyond = -math.log(1 - unit_interval(bits)) / _TAIL_START
            bits, state = next_bits(state)
            if unit_interval(bits) < math.exp(-beyond * beyond / 2):
                return math.copysign(_TAIL_START + beyond, x), state
        bits, state = next_bits(state)
        low, high = _HEIGHTS[layer], _HEIGHTS[layer + 1]
        if low + unit_interval(bits) * (high - low) < math.exp(-x * x / 2):
            return x, state


@inlined
def exponential(state: Any) -> Any:
    """Return an exponential number of mean 1 and the next state, faster than a logarithm would."""
    passed = 0.0
    while True:
        bits, state = next_bits(state)
        layer = int64(bits & uint64(_LAYERS - 1))
        x = unit_interval(bits) * _EXPONENTIAL_WIDTHS[layer]
        if x < _EXPONENTIAL_WIDTHS[layer + 1]:
            return passed + x, state
        if layer == 0:  # the tail has the same shape as the whole curve
            passed += _EXPONENTIAL_TAIL_START
            continue
        bits, state = next_bits(state)
        low, high = _EXPONENTIAL_HEIGHTS[layer], _EXPONENTIAL_HEIGHTS[layer + 1]
        if low + unit_interval(bits) * (high - low) < math.exp(-x):
            return passed + x, state


@helper
def gamma(shape: int, stream: Array) -> float:
    """Draw the sum of `shape` exponential waiting times, by the method of Marsaglia and Tsang."""
    state = load_state(stream)
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        x, state = normal(state)
        bits, state = next_bits(state)
        u, y, square = 1 - unit_interval(bits), c * x, x * x
        growth = y * (3 + y * (3 + y))  # (1 + y)^3 - 1, accurate for the tiny y of a large shape
        if y > -1 and (
            u < 1 - _SQUEEZE * square * square
            or math.log(u) < square / 2 + d * (3 * math.log1p(y) - growth)
        ):
            store_state(stream, state)
            return d * (1 + y) * (1 + y) * (1 + y)


@helper
def binomial(trials: int, probability: float, stream: Array) -> int:
    """Draw how many of `trials` uniform points in [0, 1) lie below `probability`.

    The point of a given rank has a beta distribution, which is a ratio of gamma draws. Each step
    places the point whose rank is nearest the expected answer. That settles all the points on one
    side of it, and leaves a smaller problem on the other side.
    """
    below = 0
    while trials:
        rank = min(int(trials * probability) + 1, trials)
        early = gamma(rank, stream)
        point = early / (early + gamma(trials + 1 - rank, stream))
        if point < probability or probability >= 1:
            below, trials = below + rank, trials - rank
            probability = (probability - point) / (1 - point)
        else:
            trials, probability = rank - 1, probability / point
    return below


@helper
def poisson(mean: float, stream: Array) -> int:
    """Draw how many events of a Poisson process with rate 1 happen by the time `mean`.

    Each step leaps over about as many events as are still expected. When a leap overshoots, the
    events inside it are uniform, so a binomial draw counts those that came in time.
    """
    events = 0
    while True:
        leap = int(mean) + 1
        duration = gamma(leap, stream)
        if duration > mean:
            return events + binomial(leap - 1, mean / duration, stream)
        events, mean = events + leap, mean - duration


class GeometricWait(Struct):
    """The wait for the next attempt that succeeds, when each succeeds with some probability."""

    due: int  # the number of the attempt that will succeed
    probability: float  # the probability that was last used
    scale: float  # 1 / log(1 - probability), kept to save a logarithm


@inlined
def draw_wait(wait: GeometricWait, probability: float, now: int, state: Any) -> Any:
    """Set `wait.due` to the first success after the attempt `now`, and return the next state.

    A wait that is still pending is kept. So pausing a run to measure it does not change its course.
    """
    if wait.due > now:
        return state
    if probability != wait.probability:
        wait.probability, wait.scale = probability, 1 / math.log1p(-probability)
    bits, state = next_bits(state)
    wait.due = now + 1 + int(math.log(1 - unit_interval(bits)) * wait.scale)
    return state
