"""Test whether the freezing time and the twisted states change at the percolation threshold.

A frozen state is *twisted* if a loop around the torus has an odd number of negative links, so that
the nodes cannot be split into two factions. The fraction of twisted states and the freezing time
are two indicators of a transition: each drops as p rises. On a lattice of size L an indicator falls
through a fixed level at some p(L), which tends to that indicator's own transition as L grows.

The Binder cumulant U marks the percolation threshold in the same way. It passes two levels, and the
distance between those two values of p is the width of its fall, which tends to zero. So we plot the
distance of an indicator's p(L) from the middle of U's fall against that width, and extrapolate to
zero width. The limit is zero if there is only one transition. The method needs no exponent.

The arrays here are resampled quantities, as `validation.uncertainty` describes.
"""

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn import Estimate
from validation.uncertainty import resampled_means, with_error

SMALLEST_SIZE = 257  # smaller lattices do not pass every level within the range of p
RESAMPLES = 400

BINDER_HIGH, BINDER_LOW = 0.55, 0.3
TWISTED_LEVEL = 1 / 2
TIME_LEVEL = 3 / 4  # relative to the time at the lowest p
_LABELS = {
    "binder_high": f"U falls to {BINDER_HIGH}",
    "binder_low": f"U falls to {BINDER_LOW}",
    "twisted": "the twisted fraction falls to 1/2",
    "time": "T falls to 3/4 of its value at 0.462",
}

# For each size, the p at which each of the events in `_LABELS` happens.
TransitionPoints = dict[int, dict[str, Array]]


def transition_points(runs: pd.DataFrame) -> TransitionPoints:
    """Find the p at which U and each indicator fall through their levels, for each size."""
    rng = np.random.default_rng(1)
    found = {}
    for size, of_size in runs[runs["size"] >= SMALLEST_SIZE].groupby("size"):
        ps = np.unique(of_size["p"])
        by_p = [_resampled_quantities(point, rng) for _, point in of_size.groupby("p")]
        binder, twisted, time = np.stack(by_p, axis=-1)
        found[size] = {
            "binder_high": falls_to(BINDER_HIGH, ps, binder),
            "binder_low": falls_to(BINDER_LOW, ps, binder),
            "twisted": falls_to(TWISTED_LEVEL, ps, twisted),
            "time": falls_to(TIME_LEVEL, ps, time / time[:, :1]),
        }
    return found


def _resampled_quantities(runs: pd.DataFrame, rng: np.random.Generator) -> Array:
    """Return U, the twisted fraction and the freezing time of the runs at one size and p."""
    p_inf = runs["largest"] / runs["links"]
    is_twisted = runs["sector"] > 0
    rows = np.column_stack([p_inf**2, p_inf**4, is_twisted, runs["time"]])
    second, fourth, twisted, time = resampled_means(rows, RESAMPLES, rng)
    return np.array([1 - fourth / (3 * second**2), twisted, time])


def falls_to(level: float, ps: Array, curves: Array) -> Array:
    """Find the p at which each row of `curves` first falls through a level, by interpolation."""
    after = (curves < level).argmax(axis=1)  # 0 if a curve starts below the level, or stays above
    if not after.all():
        raise ValueError(f"a curve does not fall through {level} within the range of p")
    before = after - 1
    rows = np.arange(len(curves))
    high, low = curves[rows, before], curves[rows, after]
    return ps[before] + (ps[after] - ps[before]) * (high - level) / (high - low)


def table(points: TransitionPoints) -> pd.DataFrame:
    """Tabulate the transition points, with one row per size."""
    return pd.DataFrame(
        {"L": size} | {_LABELS[name]: with_error(p) for name, p in of_size.items()}
        for size, of_size in points.items()
    )


def differences(points: TransitionPoints) -> dict[str, Estimate]:
    """Extrapolate each indicator's distance from the percolation threshold to infinite size."""

    def by_resample_and_size(name: str) -> Array:
        return np.transpose([of_size[name] for of_size in points.values()])

    start, end = by_resample_and_size("binder_high"), by_resample_and_size("binder_low")
    widths = end - start
    found = {}
    for name in ("twisted", "time"):
        distances = by_resample_and_size(name) - (start + end) / 2
        weights = 1 / distances.std(axis=0)
        intercepts = [
            np.polyfit(x, y, 1, w=weights)[1] for x, y in zip(widths, distances, strict=True)
        ]
        label = f"p where {_LABELS[name]}, minus the percolation threshold, as L grows"
        found[label] = with_error(np.array(intercepts))
    return found
