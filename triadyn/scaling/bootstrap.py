"""The measured quantities at each size and p, with their bootstrap replicates.

The bootstrap draws as many runs as there are, with replacement, and computes the result again from
this resample. The spread over many resamples estimates the error of the result.

Throughout this package, an array of *replicates* has the result from the actual runs at index 0 of
its first axis, and the results from the resamples after it. So ``values[0]`` is the estimate, and
``values[1:]`` gives its error. Arithmetic on such arrays propagates errors and their correlations.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.engines.estimates import Estimate, binder, estimate, link_fraction, susceptibility

MIN_RUNS = 10  # a point with fewer frozen runs is left out
MIN_FINITE_FRACTION = 0.9  # an estimate needs more than this fraction of its replicates finite
ROUNDING = 1e-12  # a smaller difference is put down to rounding
TIME_AVERAGES = ("stationary_negative_fraction", "stationary_frustrated_fraction")
TOO_NOISY = "the data are too noisy: more runs are needed"

_ONE_SIGMA_PERCENTILES = (15.87, 84.13)  # of a normal distribution


class Undefined(Exception):
    """The data cannot give the quantity that was asked for. The message says why."""


@dataclass(frozen=True)
class SizeData:
    """The measurements at one size, for each value of p.

    Attributes
    ----------
    size : int
        The size L.
    over : str
        The name of the option that p stands for.
    p, links, runs : ndarray
        The values of p in rising order, and the mean number of links and the number of runs there.
    quantities : mapping of str to ndarray
        Each measured quantity, such as "p_inf" or "binder", indexed by replicate and by p.
    """

    size: int
    over: str
    p: Array
    links: Array
    runs: Array
    quantities: Mapping[str, Array]

    def links_at(self, p: float) -> float:
        """Interpolate the number of links, which varies if p stands for `keep` or `degree`."""
        return float(np.interp(p, self.p, self.links))

    @property
    def log_gap(self) -> Array:
        """The replicates of log(2/3 - U), or NaN where P_inf does not vary.

        The Binder cumulant U approaches 2/3 in the percolating phase, and bends sharply near p_c.
        The logarithm of its gap to 2/3 is nearly linear in p there, so we fit that instead.
        """
        gap = 2 / 3 - self.quantities["binder"]
        return log(np.where(gap > ROUNDING, gap, np.nan))


def log(values: Array) -> Array:
    """Take the logarithm, without a warning where it is infinite or NaN."""
    with np.errstate(all="ignore"):
        return np.log(values)


def resampled_means(rows: Array, resamples: int, rng: np.random.Generator) -> Array:
    """Return the replicates of the mean of each column, from resampling the rows."""
    n = len(rows)
    totals = [rows.sum(axis=0)]
    for _ in range(resamples):
        times_drawn = np.bincount(rng.integers(n, size=n), minlength=n)
        totals.append(times_drawn @ rows)
    return np.array(totals) / n


def error(replicates: Array) -> Array:
    """Return the standard error, as half the width of the central 68% of the resamples.

    Unlike the standard deviation, this is not moved by a few outlying resamples.
    """
    low, high = np.percentile(replicates[1:], _ONE_SIGMA_PERCENTILES, axis=0)
    return np.asarray((high - low) / 2)


def estimate_of(replicates: Array) -> Estimate:
    """Return the value with its error, or raise `Undefined` if too many resamples gave none."""
    finite = np.isfinite(replicates)
    if finite[0] and finite.mean() > MIN_FINITE_FRACTION:
        found = estimate(replicates[0], float(error(replicates[finite])))
        if found is not None:
            return found
    raise Undefined(TOO_NOISY)


def usable(replicates: Array) -> Array:
    """Return a mask of the points that a weighted fit can use.

    At those, all the replicates are finite, and they vary, so that the weight is finite too.
    """
    finite = np.isfinite(replicates).all(axis=0)
    return finite & (np.where(finite, replicates, 0).std(axis=0) > ROUNDING)


def measure(
    runs: pd.DataFrame, over: str, resamples: int, rng: np.random.Generator
) -> tuple[list[SizeData], list[str]]:
    """Measure and resample the frozen runs at every point.

    Return the data of each size in rising order, and notes on the runs that were left out.
    """
    by_size = []
    left_out: dict[str, list[str]] = {}  # the points, by reason
    for size, runs_of_size in runs.groupby("size"):
        frozen_by_p = {}
        for p, point in runs_of_size.groupby("p"):
            if reason := _reason_to_leave_out(point):
                left_out.setdefault(reason, []).append(f"size {size} at {over} = {p:g}")
            else:
                frozen_by_p[p] = point[point["frozen"]]
        if frozen_by_p:
            by_size.append(_measure_size(int(size), over, frozen_by_p, resamples, rng))

    notes = []
    for reason, (first, *others) in left_out.items():
        which = f"{first} and {len(others)} more points are" if others else f"{first} is"
        notes.append(f"{which} left out: {reason}")
    if jammed := runs["jammed"].sum():
        notes.append(f"{jammed:,} of the runs jammed, and count in no mean")
    return by_size, notes


def _reason_to_leave_out(point: pd.DataFrame) -> str | None:
    # A jammed run would never have frozen, so unlike a run that was cut off it biases nothing.
    if not (point["frozen"] | point["jammed"]).all():
        return "runs were cut off unfrozen, so any that froze are a biased sample; raise `max_time`"
    if point["frozen"].sum() < MIN_RUNS:
        return f"fewer than {MIN_RUNS} runs count"
    return None


def _measure_size(
    size: int,
    over: str,
    runs_by_p: Mapping[float, pd.DataFrame],
    resamples: int,
    rng: np.random.Generator,
) -> SizeData:
    points = runs_by_p.values()
    measured = [_measure_point(point, resamples, rng) for point in points]
    quantities = {name: np.column_stack([each[name] for each in measured]) for name in measured[0]}
    return SizeData(
        size=size,
        over=over,
        p=np.array(list(runs_by_p)),
        links=np.array([point["links"].mean() for point in points]),
        runs=np.array([len(point) for point in points]),
        quantities=quantities,
    )


def _measure_point(
    point: pd.DataFrame, resamples: int, rng: np.random.Generator
) -> dict[str, Array]:
    """Return the replicates of every quantity that the columns of these runs allow."""
    columns = _columns_to_average(point)
    rows = np.column_stack(list(columns.values())).astype(float)
    mean = dict(zip(columns, resampled_means(rows, resamples, rng).T, strict=True))

    with np.errstate(all="ignore"):
        chi = susceptibility(point["links"].mean(), mean["p_inf"], mean["p_inf^2"])
        if np.ptp(columns["p_inf"]) == 0:  # rounding must not leave a tiny variance
            chi = np.zeros_like(chi)
        quantities = {
            "p_inf": mean["p_inf"],
            "binder": binder(mean["p_inf^2"], mean["p_inf^4"]),
            "susceptibility": chi,
        }
        for name in (*TIME_AVERAGES, "negative_fraction", "time"):
            if name in mean:
                quantities[name] = mean[name]
        if "time" in mean:  # the spread is the standard deviation over the mean
            relative_variance = mean["time^2"] / mean["time"] ** 2 - 1
            quantities["time_spread"] = np.sqrt(np.maximum(relative_variance, 0))
        if "clusters" in mean:  # equation (8) of the paper, with and without the largest cluster
            quantities["m2"] = mean["sum_squares"] / mean["clusters"]
            without_largest = mean["sum_squares"] - mean["largest^2"]
            quantities["m2_finite"] = without_largest / (mean["clusters"] - 1)
    return quantities


def _columns_to_average(point: pd.DataFrame) -> dict[str, Array]:
    """Return the values for each run. Every quantity is a function of their means."""
    p_inf = link_fraction(point, "largest")
    columns = {"p_inf": p_inf, "p_inf^2": p_inf**2, "p_inf^4": p_inf**4}
    if "negative" in point:
        columns["negative_fraction"] = link_fraction(point, "negative")
    if "time" in point:
        columns["time"] = point["time"]
        columns["time^2"] = point["time"] ** 2.0
    if "clusters" in point and "sum_squares" in point:
        columns["clusters"] = point["clusters"]
        columns["sum_squares"] = point["sum_squares"]
        columns["largest^2"] = point["largest"] ** 2.0
    return columns | {name: point[name] for name in TIME_AVERAGES if name in point}
