"""p_c, from where the Binder cumulants of different sizes cross."""

import contextlib
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Size, Undefined, error, estimate_of
from triadyn.scaling.fits import Fit
from triadyn.scaling.interpolation import critical_window, local_curve, usable

_EVIDENCE = 3  # standard errors by which the curves must differ on each side


def pairwise(sizes: Sequence[Size]) -> pd.DataFrame:
    rows = []
    for small, large in combinations(sizes, 2):
        row: dict[str, object] = {"small": small.size, "large": large.size}
        try:
            p_c, gap, _ = _meeting([small, large], _guess(small, large))
            found, cumulant = estimate_of(p_c), estimate_of(2 / 3 - np.exp(gap))
            row |= {"p_c": found.value, "p_c_error": found.error}
            row |= {"binder": cumulant.value, "binder_error": cumulant.error}
        except Undefined as reason:
            row["reason"] = str(reason)
        rows.append(row)
    columns = ["small", "large", "p_c", "p_c_error", "binder", "binder_error", "reason"]
    return pd.DataFrame(rows, columns=columns)


def overall(sizes: Sequence[Size], pairs: pd.DataFrame) -> Fit:
    """The p at which the cumulants of all sizes come closest to one value."""
    if len(sizes) < 2:
        raise Undefined("a crossing needs at least two sizes")
    if pairs["p_c"].isna().all():
        raise Undefined(pairs["reason"].iloc[len(sizes) - 2])
    guess, covering = float(pairs["p_c"].median()), []
    for size in sizes:
        with contextlib.suppress(Undefined):
            critical_window(size, guess)
            covering.append(size)
    if len(covering) < 2:
        raise Undefined("the pairs of sizes have no crossing in common")
    p_c, _, chi_square = _meeting(covering, guess)
    drift = np.nan
    if len(covering) > 2:
        with contextlib.suppress(Undefined):
            drift = _meeting(covering[1:], p_c[0])[0][0] - p_c[0]
    window = f"size {covering[0].size} to {covering[-1].size}"
    return Fit(p_c, chi_square, len(covering) - 2, drift, window)


def _guess(small: Size, large: Size) -> float:
    """Where the larger size's U falls below the smaller's, coming from the percolating side.

    Further on U dips and climbs back, and the curves cross again in the other sense.
    """
    known, chosen, over = usable(small.gap), usable(large.gap), small.over
    if known.sum() < 2 or chosen.sum() < 2:
        raise Undefined(f"no crossing, as fewer than two values of {over} have runs with variance")
    chosen &= (large.p >= small.p[known][0]) & (large.p <= small.p[known][-1])
    p, gap, p_inf = large.p[chosen], large.gap[:, chosen], large.quantities["p_inf"][0, chosen]
    if len(p) < 2:
        raise Undefined(f"no crossing, as the sizes share no range of {over}")
    other = np.interp(p, small.p[known], small.gap[0, known])
    other_error = np.interp(p, small.p[known], error(small.gap[:, known]))
    excess = (other - gap[0]) / np.hypot(other_error, error(gap))
    if p_inf[0] < p_inf[-1]:  # start from the percolating side
        p, excess = p[::-1], excess[::-1]
    # The running sum of the excess peaks at the crossing, and makes its deepest fall after it.
    total = np.cumsum(excess)
    end = int(np.argmin(total - np.maximum.accumulate(total))) + 1
    split = int(total[:end].argmax()) + 1
    sides = excess[:split][::-1], -excess[split:end]
    if split == end or min(map(_evidence, sides)) < _EVIDENCE:
        raise Undefined(
            f"no crossing of the Binder cumulants in this range of {over}; widen it, or add runs"
        )
    before, after = max(excess[split - 1], 0), max(-excess[split], 1e-9)
    return float((p[split - 1] * after + p[split] * before) / (before + after))


def _evidence(excess: Array) -> float:
    """The strongest combined excess of the points next to a crossing."""
    return float((np.cumsum(excess) / np.sqrt(np.arange(1, len(excess) + 1))).max())


def _meeting(sizes: Sequence[Size], guess: float) -> tuple[Array, Array, float]:
    """The replicas of p and of the common log(2/3 - U) where the curves meet, and chi-square."""
    low, high = max(size.p[0] for size in sizes), min(size.p[-1] for size in sizes)
    for _ in range(2):  # the second round centres the windows on the first one's answer
        curves = [local_curve(size, size.gap, guess) for size in sizes]
        p = np.full(len(sizes[0].gap), guess)
        weight = np.array([curve(p)[1:].var() ** -1 for curve in curves])
        lever = np.array([curve.slope(p)[0] for curve in curves])
        lever = weight * (lever - weight @ lever / weight.sum())
        for _ in range(20):  # Newton's method on the gradient of chi-square
            with np.errstate(all="ignore"):
                step = (
                    lever
                    @ [curve(p) for curve in curves]
                    / (lever @ [curve.slope(p) for curve in curves])
                )
            p = np.clip(p - step, 2 * low - high, 2 * high - low)
        p[~(np.abs(step) < 1e-9)] = np.nan
        if not low <= p[0] <= high:
            raise Undefined("no crossing that the smoothed curves confirm; add runs")
        guess = p[0]
    values = np.array([curve(p) for curve in curves])
    common = weight @ values / weight.sum()
    return p, common, float(weight @ (values[:, 0] - common[0]) ** 2)
