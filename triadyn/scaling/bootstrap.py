"""The bootstrap. Along the first axis of every array, 0 is the data and the rest are resamples."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.engines.estimates import Estimate, binder, estimate, link_fraction, susceptibility

MIN_RUNS = 10
AVERAGES = ("stationary_negative_fraction", "stationary_frustrated_fraction")


class Undefined(Exception):
    """The data cannot give this quantity; the message says why."""


def resampled_means(rows: Array, resamples: int, rng: np.random.Generator) -> Array:
    """The columns' means, then those of resamples of the rows."""
    n = len(rows)
    counts = (np.bincount(rng.integers(n, size=n), minlength=n) for _ in range(resamples))
    return np.array([rows.sum(axis=0), *(count @ rows for count in counts)]) / n


def error(replicas: Array) -> Array:
    """Half the central 68% interval, which a few wild resamples do not move."""
    return np.asarray(np.diff(np.percentile(replicas[1:], [15.87, 84.13], axis=0), axis=0)[0] / 2)


def estimate_of(replicas: Array) -> Estimate:
    finite = np.isfinite(replicas)
    found = (
        estimate(replicas[0], float(error(replicas[finite])))
        if finite.mean() > 0.9 and finite[0]
        else None
    )
    if found is None:
        raise Undefined("the data are too noisy: more runs are needed")
    return found


def log(values: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.log(values)


@dataclass(frozen=True)
class Size:
    """The points of one size: for each quantity, an array over replicas and rising p.

    Here and in all that follows, p stands for the option that varies. `over` is its name.
    """

    size: int
    over: str
    p: Array
    links: Array
    runs: Array
    quantities: Mapping[str, Array]

    def links_at(self, p: float) -> float:
        return float(np.interp(p, self.p, self.links))

    @property
    def gap(self) -> Array:
        """log(2/3 - U). It is close to linear in p around p_c, where U itself bends sharply."""
        gap = 2 / 3 - self.quantities["binder"]
        return log(np.where(gap > 1e-12, gap, np.nan))


def by_size(
    runs: pd.DataFrame, over: str, resamples: int, rng: np.random.Generator
) -> tuple[list[Size], list[str]]:
    """Resample the frozen runs of every point. Also returns notes on what is left out."""
    sizes = []
    dropped: dict[str, list[str]] = {}
    for size, of_size in runs.groupby("size"):
        points = []
        for p, point in of_size.groupby("p"):
            if fault := _fault(point):
                dropped.setdefault(fault, []).append(f"size {size} at {over} = {p:g}")
                continue
            frozen = point[point["frozen"]]
            quantities = _quantities(frozen, resamples, rng)
            points.append((p, frozen["links"].mean(), len(frozen), quantities))
        if points:
            ps, links, counts, found = zip(*points, strict=True)
            stacked = {name: np.column_stack([each[name] for each in found]) for name in found[0]}
            sizes.append(
                Size(int(size), over, np.array(ps), np.array(links), np.array(counts), stacked)
            )
    notes = [
        f"{at[0]}{f' and {len(at) - 1} more points are' if at[1:] else ' is'} left out: {why}"
        for why, at in dropped.items()
    ]
    if jammed := runs["jammed"].sum():
        notes.append(f"{jammed:,} of the runs jammed, and count in no mean")
    return sizes, notes


def _fault(point: pd.DataFrame) -> str | None:
    """A jammed run has ended, so it takes nothing from the sample of those that freeze."""
    if not (point["frozen"] | point["jammed"]).all():
        return "runs were cut off unfrozen, so any that froze are a biased sample; raise `max_time`"
    return f"fewer than {MIN_RUNS} runs count" if point["frozen"].sum() < MIN_RUNS else None


def _quantities(point: pd.DataFrame, resamples: int, rng: np.random.Generator) -> dict[str, Array]:
    p_inf = link_fraction(point, "largest")
    columns = {"first": p_inf, "second": p_inf**2, "fourth": p_inf**4}
    if "negative" in point:
        columns["negative"] = link_fraction(point, "negative")
    if "time" in point:
        columns |= {"time": point["time"], "time_squared": point["time"] ** 2.0}
    if {"clusters", "sum_squares"} <= set(point):
        columns |= {name: point[name] for name in ("clusters", "sum_squares")}
        columns["largest_squared"] = point["largest"] ** 2.0
    columns |= {name: point[name] for name in AVERAGES if name in point}
    rows = np.column_stack(list(columns.values())).astype(float)
    mean = dict(zip(columns, resampled_means(rows, resamples, rng).T, strict=True))
    varies = np.ptp(p_inf) > 0
    with np.errstate(all="ignore"):
        found = {
            "p_inf": mean["first"],
            "binder": binder(mean["second"], mean["fourth"]),
            "susceptibility": varies
            * susceptibility(point["links"].mean(), mean["first"], mean["second"]),
        }
        found |= {name: mean[name] for name in AVERAGES if name in mean}
        if "negative" in mean:
            found["negative_fraction"] = mean["negative"]
        if "time" in mean:
            found["time"] = mean["time"]
            found["time_spread"] = np.sqrt(
                np.maximum(mean["time_squared"] / mean["time"] ** 2 - 1, 0)
            )
        if "clusters" in mean:  # equation (8) of the paper
            found["m2"] = mean["sum_squares"] / mean["clusters"]
            found["m2_finite"] = (mean["sum_squares"] - mean["largest_squared"]) / (
                mean["clusters"] - 1
            )
    return found
