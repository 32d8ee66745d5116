"""The bootstrap. Along the first axis of every array, 0 is the data and the rest are resamples."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refimpl.record import Array
from triadyn.running.estimates import Estimate, binder, estimate, share, susceptibility

MIN_RUNS = 10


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
    """The points of one size: for each quantity, an array over replicas and rising p."""

    size: int
    links: float
    p: Array
    runs: Array
    quantities: Mapping[str, Array]

    @property
    def gap(self) -> Array:
        """log(2/3 - U). It is close to linear in p around p_c, where U itself bends sharply."""
        gap = 2 / 3 - self.quantities["binder"]
        return log(np.where(gap > 1e-12, gap, np.nan))


def by_size(
    runs: pd.DataFrame, resamples: int, rng: np.random.Generator
) -> tuple[list[Size], list[str]]:
    """Resample every point. Also returns notes on the points that are left out."""
    sizes = []
    dropped: dict[str, list[str]] = {}
    for size, of_size in runs.groupby("size"):
        points = {}
        for p, point in of_size.groupby("p"):
            if fault := _fault(point):
                dropped.setdefault(fault, []).append(f"size {size} at p {p:g}")
            else:
                points[p] = len(point), _quantities(point, resamples, rng)
        if points:
            counts, found = zip(*points.values(), strict=True)
            stacked = {name: np.column_stack([each[name] for each in found]) for name in found[0]}
            links = float(of_size["links"].mean())
            sizes.append(Size(int(size), links, np.array(list(points)), np.array(counts), stacked))
    return sizes, [
        f"{len(at)} points are left out, first {at[0]}: {why}" for why, at in dropped.items()
    ]


def _fault(point: pd.DataFrame) -> str | None:
    if "frozen" in point and not point["frozen"].all():
        return "some runs are unfrozen, and the rest are a biased sample"
    return f"they have fewer than {MIN_RUNS} runs" if len(point) < MIN_RUNS else None


def _quantities(point: pd.DataFrame, resamples: int, rng: np.random.Generator) -> dict[str, Array]:
    p_inf = share(point, "largest")
    columns = {"first": p_inf, "second": p_inf**2, "fourth": p_inf**4}
    if "negative" in point:
        columns["negative"] = share(point, "negative")
    if "time" in point:
        columns |= {"time": point["time"], "time_squared": point["time"] ** 2.0}
    if {"clusters", "sum_squares"} <= set(point):
        columns |= {name: point[name] for name in ("clusters", "sum_squares")}
        columns["largest_squared"] = point["largest"] ** 2.0
    rows = np.column_stack(list(columns.values())).astype(float)
    mean = dict(zip(columns, resampled_means(rows, resamples, rng).T, strict=True))
    varies = point["largest"].nunique() > 1
    with np.errstate(all="ignore"):
        found = {
            "p_inf": mean["first"],
            "binder": binder(mean["second"], mean["fourth"]),
            "susceptibility": varies
            * susceptibility(point["links"].mean(), mean["first"], mean["second"]),
        }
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
