"""The value of p at which the curves of different sizes cross.

By equation (3) of the paper, the Binder cumulant U at p_c does not depend on the size. On the
percolating side a larger size has the larger U, and just beyond p_c it has the smaller. The same
holds for the other `measurements.RATIOS`, so U below stands for whichever one the data use.

We find the crossing in two steps. The measured points first give a rough position, and show whether
the crossing is more than noise. Smooth curves through the points near it then give the precise
position.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Undefined, error, estimate_of, usable
from triadyn.scaling.fits import Fit
from triadyn.scaling.interpolation import critical_window, local_curve
from triadyn.scaling.measurements import RATIOS, SizeData

_MIN_EVIDENCE = 3  # the standard errors by which two curves must differ, on each side of a crossing
_NEWTON_STEPS = 20
_NEWTON_TOLERANCE = 1e-9  # a replicate whose last step is larger has not converged
_TINY = 1e-9  # prevents a division by zero


class _Crossing(NamedTuple):
    p_c: Array  # the replicates of the position
    value: Array  # the replicates of the common value of the dimensionless quantity there
    chi_square: float  # of the sizes' values around that common one


def pairwise(by_size: Sequence[SizeData]) -> pd.DataFrame:
    """Tabulate the crossing of each pair of sizes, or the reason why there is none."""
    name = by_size[0].ratio
    rows = []
    for small, large in combinations(by_size, 2):
        row: dict[str, object] = {"small": small.size, "large": large.size}
        try:
            crossing = _refine([small, large], _rough_crossing(small, large))
            p_c = estimate_of(crossing.p_c)
            common = estimate_of(small.before_transformation(crossing.value))
        except Undefined as reason:
            row["reason"] = str(reason)
        else:
            row |= {"p_c": p_c.value, "p_c_error": p_c.error}
            row |= {name: common.value, f"{name}_error": common.error}
        rows.append(row)
    columns = ["small", "large", "p_c", "p_c_error", name, f"{name}_error", "reason"]
    return pd.DataFrame(rows, columns=columns)


def overall(by_size: Sequence[SizeData], pairs: pd.DataFrame) -> Fit:
    """Find the p at which the curves of all sizes come closest to one value.

    `pairs` is the table from `pairwise`. The median of its crossings is the first guess, and a size
    is used only if it has points on both sides of that.
    """
    if len(by_size) < 2:
        raise Undefined("a crossing needs at least two sizes")
    if pairs["p_c"].isna().all():
        smallest_with_largest = pairs.iloc[len(by_size) - 2]
        raise Undefined(smallest_with_largest["reason"])
    guess = float(pairs["p_c"].median())
    used = []
    for data in by_size:
        with suppress(Undefined):
            critical_window(data, guess)  # raises unless there are points on both sides
            used.append(data)
    if len(used) < 2:
        raise Undefined("the pairs of sizes have no crossing in common")

    crossing = _refine(used, guess)
    drift = np.nan  # the change in p_c when the smallest size is left out
    if len(used) > 2:
        with suppress(Undefined):
            drift = _refine(used[1:], crossing.p_c[0]).p_c[0] - crossing.p_c[0]
    return Fit(
        crossing.p_c,
        chi_square=crossing.chi_square,
        dof=len(used) - 2,
        drift=drift,
        window=f"size {used[0].size} to {used[-1].size}",
    )


def _rough_crossing(small: SizeData, large: SizeData) -> float:
    """Find where the larger size's U falls below the smaller's, coming from the percolating side.

    The direction matters. Further on, U dips and climbs back, and the curves cross again in the
    opposite sense, where nothing is critical.
    """
    p, excess = _excess_of_larger(small, large)

    # Noise makes the excess change sign many times, so we use its cumulative sum. That sum peaks
    # at the crossing, and makes its deepest fall below an earlier maximum right after it.
    total = np.cumsum(excess)
    end_of_fall = int(np.argmin(total - np.maximum.accumulate(total))) + 1
    first_after = int(total[:end_of_fall].argmax()) + 1

    # Both of these run outwards from the crossing, and should be positive.
    before = excess[:first_after][::-1]
    after = -excess[first_after:end_of_fall]
    if len(after) == 0 or min(_evidence(before), _evidence(after)) < _MIN_EVIDENCE:
        curves = RATIOS[small.ratio].plural
        raise Undefined(f"no crossing of the {curves} stands out from the noise in this range")

    # Interpolate linearly between the two points next to the crossing.
    above = max(before[0], 0)
    below = max(after[0], _TINY)
    return float((p[first_after - 1] * below + p[first_after] * above) / (above + below))


def _excess_of_larger(small: SizeData, large: SizeData) -> tuple[Array, Array]:
    """Return values of p, and by how many standard errors the larger size's U exceeds the other's.

    The values are the larger size's points within the smaller's range, starting from the
    percolating side.
    """
    of_small = usable(small.dimensionless)
    of_large = usable(large.dimensionless)
    if of_small.sum() < 2 or of_large.sum() < 2:
        raise Undefined(
            f"no crossing, as fewer than two values of {small.over} have runs with variance"
        )
    small_p = small.p[of_small]
    of_large &= (large.p >= small_p[0]) & (large.p <= small_p[-1])
    p = large.p[of_large]
    if len(p) < 2:
        raise Undefined(f"no crossing, as the sizes share no range of {small.over}")

    small_values = np.interp(p, small_p, small.dimensionless[0, of_small])
    small_error = np.interp(p, small_p, error(small.dimensionless[:, of_small]))
    large_values = large.dimensionless[:, of_large]
    excess = (small_values - large_values[0]) / np.hypot(small_error, error(large_values))
    order_parameter = np.abs(large.order_parameter[0, of_large])
    if order_parameter[0] < order_parameter[-1]:  # the percolating side is that of large p
        return p[::-1], excess[::-1]
    return p, excess


def _evidence(excess: Array) -> float:
    """Combine the first n excesses into one z-score, and return the largest over all n."""
    counts = np.arange(1, len(excess) + 1)
    return float((np.cumsum(excess) / np.sqrt(counts)).max())


def _refine(by_size: Sequence[SizeData], guess: float) -> _Crossing:
    """Find the p near `guess` at which smooth curves through the points come closest together.

    It minimises chi-square, the weighted sum of the curves' squared distances from their weighted
    mean. The derivative of that in p is proportional to the sum over the sizes of

        weight * (slope - mean slope) * curve(p).

    Each weight is one over the variance of that curve among the resamples. We hold the factor
    before curve(p) fixed, and find the root by Newton's method, for all replicates at once.
    """
    low = max(data.p[0] for data in by_size)
    high = min(data.p[-1] for data in by_size)
    for _ in range(2):  # the second round fits the curves around the first one's answer
        curves = [local_curve(data, data.dimensionless, guess) for data in by_size]
        p = np.full(len(by_size[0].dimensionless), guess)
        weight = np.array([curve(p)[1:].var() ** -1 for curve in curves])
        slope = np.array([curve.slope(p)[0] for curve in curves])
        factor = weight * (slope - weight @ slope / weight.sum())
        for _ in range(_NEWTON_STEPS):
            with np.errstate(all="ignore"):
                gradient = factor @ [curve(p) for curve in curves]
                step = gradient / (factor @ [curve.slope(p) for curve in curves])
            # A resample may cross outside the measured range, but by no more than its width.
            p = np.clip(p - step, 2 * low - high, 2 * high - low)
        has_converged = np.abs(step) < _NEWTON_TOLERANCE
        p[~has_converged] = np.nan
        if not low <= p[0] <= high:
            raise Undefined("no crossing that the smoothed curves confirm; add runs")
        guess = p[0]
    values = np.array([curve(p) for curve in curves])
    common = weight @ values / weight.sum()
    return _Crossing(p, common, float(weight @ (values[:, 0] - common[0]) ** 2))
