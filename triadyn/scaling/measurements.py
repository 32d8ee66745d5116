"""The measured quantities at each size and p.

Each is an array of *replicates*: row 0 comes from the runs, and the others from their `bootstrap`
resamples.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.engines.estimates import binder, link_fraction, susceptibility
from triadyn.scaling.bootstrap import ROUNDING, log, resampled_means
from triadyn.scaling.findings import DataDescription

MIN_RUNS = 10  # a point with fewer frozen runs is left out
TIME_AVERAGES = ("stationary_negative_fraction", "stationary_frustrated_fraction")


class Ratio(NamedTuple):
    """How the text refers to a dimensionless ratio."""

    symbol: str
    plural: str
    needs: str  # what the table of runs must have


# These quantities do not depend on the size at p_c, so the curves of all sizes cross there.
RATIOS = {
    "wrapping_fraction": Ratio("W", "wrapping probabilities", "the column wraps"),
    "moment_ratio": Ratio(
        "R", "moment ratios", "sizes that count nodes, and the column sum_squares"
    ),
    "binder": Ratio("U", "Binder cumulants", "an order parameter"),
}


@dataclass(frozen=True)
class SizeData:
    """The measurements at one size, for each value of p.

    Attributes
    ----------
    size : int
        The size L.
    description : DataDescription
        What is known about all the runs, such as the option that p stands for.
    p, links, runs : ndarray
        The values of p in rising order, and the mean number of links and the number of runs there.
    quantities : mapping of str to ndarray
        Each measured quantity, such as "p_inf" or "binder", indexed by replicate and by p.
    rows : sequence of pandas.DataFrame
        The runs at each p.
    ratio : str
        The one of the `RATIOS` that `dimensionless` is made from.
    """

    size: int
    description: DataDescription
    p: Array
    links: Array
    runs: Array
    quantities: Mapping[str, Array]
    rows: Sequence[pd.DataFrame] = ()
    ratio: str = "binder"

    @property
    def over(self) -> str:
        """The name of the option that p stands for."""
        return self.description.over

    @property
    def order_parameter(self) -> Array:
        """The replicates of the mean of P_inf, or of the column that is analysed in its place."""
        return self.quantities[self.description.order_parameter]

    @property
    def values_by_p(self) -> list[Array]:
        """The order parameter of each run, for each p."""
        return [rows["order_parameter"].to_numpy() for rows in self.rows]

    @property
    def widest_point(self) -> int:
        """The index of the p at which the order parameter varies most from run to run."""
        return int(np.argmax([values.var() for values in self.values_by_p]))

    @property
    def dimensionless(self) -> Array:
        """The replicates of the ratio, transformed so that it is nearly linear in p around p_c.

        In the percolating phase U approaches 2/3, and we take log(2/3 - U). The other two ratios
        rise from 0 to 1, and we take log((1 - W) / W). The result is NaN where it is infinite.
        """
        ratio = self.quantities[self.ratio]
        if self.ratio == "binder":
            transformed = 2 / 3 - ratio
        elif self.ratio == "wrapping_fraction":
            half_a_run = 0.5 / self.runs  # a resample in which every run wraps then stays finite
            transformed = (1 - ratio + half_a_run) / (ratio + half_a_run)
        else:
            transformed = (1 - ratio) / np.where(ratio > 0, ratio, np.nan)
        return log(np.where(transformed > ROUNDING, transformed, np.nan))

    def before_transformation(self, dimensionless: Array) -> Array:
        """Return the ratio that belongs to values of `dimensionless`."""
        with np.errstate(over="ignore"):
            transformed = np.exp(dimensionless)
        return 2 / 3 - transformed if self.ratio == "binder" else 1 / (1 + transformed)

    def links_at(self, p: float) -> float:
        """Interpolate the number of links, which varies if p stands for `keep` or `degree`."""
        return float(np.interp(p, self.p, self.links))


def measure(
    runs: pd.DataFrame, description: DataDescription, resamples: int, rng: np.random.Generator
) -> tuple[list[SizeData], list[str]]:
    """Measure and resample the runs that count, at every point.

    Return the data of each size in rising order, and notes on the runs that were left out.
    """
    by_size = []
    left_out: dict[str, list[str]] = {}  # the points, by reason
    for size, runs_of_size in runs.groupby("size"):
        counted_by_p = {}
        for p, point in runs_of_size.groupby("p"):
            if reason := _reason_to_leave_out(point):
                left_out.setdefault(reason, []).append(f"size {size} at {description.over} = {p:g}")
            else:
                counted_by_p[p] = point[point["is_used"]]
        if counted_by_p:
            by_size.append(_measure_size(int(size), description, counted_by_p, resamples, rng))

    notes = []
    for reason, (first, *others) in left_out.items():
        which = f"{first} and {len(others)} more points are" if others else f"{first} is"
        notes.append(f"{which} left out: {reason}")
    if description.directions and (without := runs["wraps"].isna().sum()):
        notes.append(f"{without:,} of the runs have no wraps, and count in no wrapping probability")
    if jammed := (runs["jammed"] & ~runs["is_used"]).sum():
        notes.append(f"{jammed:,} of the runs jammed, and count in no mean")
    return by_size, notes


def _reason_to_leave_out(point: pd.DataFrame) -> str | None:
    # A jammed run would never have frozen, so unlike a run that was cut off it biases nothing.
    if not (point["is_used"] | point["jammed"]).all():
        return "runs were cut off unfrozen, so any that froze are a biased sample; raise `max_time`"
    if point["is_used"].sum() < MIN_RUNS:
        return f"fewer than {MIN_RUNS} runs count"
    return None


def _measure_size(
    size: int,
    description: DataDescription,
    runs_by_p: Mapping[float, pd.DataFrame],
    resamples: int,
    rng: np.random.Generator,
) -> SizeData:
    points = list(runs_by_p.values())
    measured = [_measure_point(point, description, resamples, rng) for point in points]
    quantities = {name: np.column_stack([each[name] for each in measured]) for name in measured[0]}
    return SizeData(
        size=size,
        description=description,
        p=np.array(list(runs_by_p)),
        links=np.array([point["links"].mean() for point in points]),
        runs=np.array([len(point) for point in points]),
        quantities=quantities,
        rows=points,
    )


def _measure_point(
    point: pd.DataFrame, description: DataDescription, resamples: int, rng: np.random.Generator
) -> dict[str, Array]:
    """Return the replicates of every quantity that the columns of these runs allow."""
    columns = _columns_to_average(point, description)
    rows = np.column_stack(list(columns.values())).astype(float)
    mean = dict(zip(columns, resampled_means(rows, resamples, rng).T, strict=True))

    with np.errstate(all="ignore"):
        chi = susceptibility(point["links"].mean(), mean["m"], mean["m^2"])
        if np.ptp(columns["m"]) == 0:  # rounding must not leave a tiny variance
            chi = np.zeros_like(chi)
        quantities = {
            description.order_parameter: mean["m"],
            "binder": binder(mean["m^2"], mean["m^4"]),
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
        # On a lattice this ratio is so close to 1 at p_c that rare runs decide it, and the
        # bootstrap underestimates its error.
        if "sum_squares" in mean and description.counts_nodes:
            quantities["moment_ratio"] = mean["largest^2"] / mean["sum_squares"]
        if "has_wraps" in mean:
            # A sweep that was begun by an earlier version has `wraps` for its later runs only.
            # If they are the minority, the Binder cumulant of all the runs is the better guide.
            has_wraps = columns["has_wraps"]
            is_enough = has_wraps.sum() >= max(MIN_RUNS, len(has_wraps) / 2)
            for name in ("wraps_any", "wraps_all", "wrapping_fraction"):
                quantities[name] = mean[name] / (mean["has_wraps"] if is_enough else np.nan)
    return quantities


def _columns_to_average(point: pd.DataFrame, description: DataDescription) -> dict[str, Array]:
    """Return the values for each run. Every quantity is a function of their means."""
    m = point["order_parameter"].to_numpy(float)
    columns = {"m": m, "m^2": m**2, "m^4": m**4}
    if "negative" in point:
        columns["negative_fraction"] = link_fraction(point, "negative")
    if "time" in point:
        columns["time"] = point["time"]
        columns["time^2"] = point["time"] ** 2.0
    if description.is_percolation and "sum_squares" in point:
        if "clusters" in point:
            columns["clusters"] = point["clusters"]
        columns["sum_squares"] = point["sum_squares"]
        columns["largest^2"] = point["largest"] ** 2.0
    if description.directions:
        wraps = point["wraps"].to_numpy(float)
        columns["has_wraps"] = ~np.isnan(wraps)
        columns["wraps_any"] = wraps >= 1
        columns["wraps_all"] = wraps == description.directions
        columns["wrapping_fraction"] = np.nan_to_num(wraps) / description.directions
    return columns | {name: point[name] for name in TIME_AVERAGES if name in point}
