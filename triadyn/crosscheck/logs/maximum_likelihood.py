"""Maximum-likelihood estimates of p and of the temperature, from a log of flips.

The standard error is one over the square root of the observed Fisher information, which is the
curvature of the log-likelihood at its maximum. If the log says too little, there is no estimate.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from refimpl.arrays import Array
from triadyn.crosscheck.logs.replay import Replay
from triadyn.engines.estimates import Estimate

Replayer = Callable[[float, int], Replay]  # takes a value of the option, and a number of flips

_LOW_P, _HIGH_P = 0.25, 0.75  # any two would do that lie strictly between 0 and 1
_P_TOLERANCE = 1e-6
_MIN_P_INFORMATION = 4  # this is an error of 1/2

# The temperature is fitted on a logarithmic scale x. As x goes from 0 to 1, T goes from 1/20 of the
# given temperature to 20 times it.
_TEMPERATURE_RANGE = 400
_STEP = 2e-3  # in x, for the numerical derivatives
_MIN_X_INFORMATION = 25  # this is an error of 1/5 in x
_IMPOSSIBLE = 1e300  # stands for an infinite cost, which the minimiser could not handle


def estimate_p(replay: Replayer, flips: int) -> Estimate | None:
    """Estimate p. Each flip's probability is linear in p, so two replays give it at every p."""
    at_low = replay(_LOW_P, flips)
    if not at_low.is_possible:
        return None
    slope = (replay(_HIGH_P, flips).probabilities - at_low.probabilities) / (_HIGH_P - _LOW_P)

    def probabilities(p: float) -> Array:
        return (at_low.probabilities + (p - _LOW_P) * slope).clip(min=1e-300)

    p = _minimise(lambda p: -float(np.log(probabilities(p)).sum()), _P_TOLERANCE)
    information = float(np.sum((slope / probabilities(p)) ** 2))
    return Estimate(p, information**-0.5) if information > _MIN_P_INFORMATION else None


def estimate_temperature(
    replay: Replayer, given: float, first_flips: int, flips: int
) -> Estimate | None:
    """Estimate T from the `first_flips`, and refine it on all by one step of Newton's method."""

    def temperature(x: float) -> float:
        return float(given * _TEMPERATURE_RANGE ** (x - 0.5))

    def cost(x: float, count: int = first_flips) -> float:
        found = replay(temperature(x), count)
        return -float(found.log_likelihoods().sum()) if found.is_possible else _IMPOSSIBLE

    if cost(1) == _IMPOSSIBLE:  # not even the highest temperature allows these flips
        return None
    x = _minimise(cost, _STEP / 5)
    below, middle, above = cost(x - _STEP, flips), cost(x, flips), cost(x + _STEP, flips)
    if _IMPOSSIBLE in (below, middle, above):
        return None
    slope, information = (above - below) / (2 * _STEP), (below - 2 * middle + above) / _STEP**2
    if information < _MIN_X_INFORMATION:
        return None
    x = min(max(x - slope / information, 0), 1)
    return Estimate(temperature(x), temperature(x + information**-0.5) - temperature(x))


def _minimise(cost: Callable[[float], float], tolerance: float) -> float:
    """Return where between 0 and 1 the cost is lowest, by Brent's method."""
    with np.errstate(all="ignore"):
        return float(optimize.minimize_scalar(cost, bounds=(0, 1), options={"xatol": tolerance}).x)
