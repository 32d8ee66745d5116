"""The p or temperature under which a log is likeliest."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from triadyn.crosscheck.logs.replay import Replay
from triadyn.engines.estimates import Estimate

Replayer = Callable[[float, int], Replay]  # at this value, so many flips
_IMPOSSIBLE, _STEP = 1e300, 2e-3


def likeliest_p(replay: Replayer, flips: int) -> Estimate | None:
    """Each flip's probability is linear in p, so two replays give it at every p."""
    if not (low := replay(0.25, flips)).is_possible:
        return None
    slope = 2 * (replay(0.75, flips).chances - low.chances)

    def chances(p: float) -> np.ndarray:
        return (low.chances + (p - 0.25) * slope).clip(min=1e-300)

    p = _minimum(lambda p: -float(np.log(chances(p)).sum()), 1e-6)
    information = float(np.sum((slope / chances(p)) ** 2))
    return Estimate(p, information**-0.5) if information > 4 else None


def likeliest_temperature(replay: Replayer, near: float, head: int, flips: int) -> Estimate | None:
    """Sought on the first `head` flips, and refined on them all by a step of Newton's."""

    def value(place: float) -> float:
        return float(near * 400 ** (place - 0.5))

    def cost(place: float, count: int = head) -> float:
        found = replay(value(place), count)
        return -float(found.likelihoods().sum()) if found.is_possible else _IMPOSSIBLE

    if cost(1) == _IMPOSSIBLE:
        return None
    place = _minimum(cost, _STEP / 5)
    below, at, above = (cost(place + side * _STEP, flips) for side in (-1, 0, 1))
    if max(below, at, above) == _IMPOSSIBLE or (bend := (below - 2 * at + above) / _STEP**2) < 25:
        return None
    place = min(max(place - (above - below) / (2 * _STEP) / bend, 0), 1)
    return Estimate(value(place), value(place + bend**-0.5) - value(place))


def _minimum(cost: Callable[[float], float], tolerance: float) -> float:
    with np.errstate(all="ignore"):
        return float(optimize.minimize_scalar(cost, bounds=(0, 1), options={"xatol": tolerance}).x)
