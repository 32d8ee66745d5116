"""Every quantity here is an array: its value from the data, then from each resample of them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from refimpl.arrays import Array
from triadyn import Estimate

RESAMPLES = 400
CHAIN_BLOCKS = 30  # each about ten correlation times or more, for the quantities used


class Point(NamedTuple):
    """The states at one size and p."""

    states: int
    share: Array  # of negative links
    twisted: Array
    p_inf: Array
    largest: Array
    binder: Array


Points = dict[tuple[int, float], Point]


def points(states: pd.DataFrame, *, chain: bool, quick: bool = False) -> Points:
    """Runs are resampled one by one, and the correlated states of a `chain` in blocks."""
    found, rng = {}, np.random.default_rng(int(chain))
    resamples = RESAMPLES // 20 if quick else RESAMPLES
    for (size, p), rows in states.groupby(["size", "p"]):
        links = rows["links"].iloc[0]
        p_inf = rows["largest"] / links
        values = np.column_stack(
            [rows["negative"] / links, ~rows["two_factions"], p_inf, p_inf**2, p_inf**4]
        )
        if chain:
            values = np.array([each.mean(axis=0) for each in np.array_split(values, CHAIN_BLOCKS)])
        picks = [np.arange(len(values)), *rng.integers(len(values), size=(resamples, len(values)))]
        share, twisted, first, second, fourth = np.transpose(
            [values[pick].mean(axis=0) for pick in picks]
        )
        binder = 1 - fourth / (3 * second**2)
        found[size, p] = Point(len(rows), share, twisted, first, first * links, binder)
    return found


def with_error(quantity: Array) -> Estimate:
    """The error is unknown if the quantity is undefined in over a twentieth of the resamples."""
    defined = quantity[1:][np.isfinite(quantity[1:])]
    known = np.isfinite(quantity[0]) and len(defined) >= 0.95 * (len(quantity) - 1)
    return Estimate(float(quantity[0]), float(defined.std()) if known else None)


def line(x: Sequence[Array | float], y: Sequence[Array]) -> tuple[Array, Array]:
    """The slope and the intercept of a line, weighted by the errors of y."""
    xs, ys = np.broadcast_arrays(np.reshape(x, (len(y), -1)), y)  # type: ignore[arg-type]
    weights = 1 / np.nanvar(ys, axis=1)
    x_mean, y_mean = (np.average(each, axis=0, weights=weights) for each in (xs, ys))
    slope = weights @ ((xs - x_mean) * (ys - y_mean)) / (weights @ (xs - x_mean) ** 2)
    return slope, y_mean - slope * x_mean


def exponent(quantity: Mapping[float, Array] | Mapping[int, Array], at: Sequence[float]) -> Array:
    """The slope of a log-log fit."""
    return line(list(np.log(at)), [np.log(quantity[each]) for each in at])[0]  # type: ignore[index]


def interpolate(x: Sequence[Array], y: Sequence[Array], at: Array | float) -> Array:
    """By a monotone cubic, in each resample; NaN outside the range of x."""
    found = []
    for xs, ys, place in zip(np.transpose(x), np.transpose(y), at + 0 * x[0], strict=True):
        xs, order = np.unique(xs, return_index=True)
        found.append(PchipInterpolator(xs, ys[order], extrapolate=False)(place))
    return np.array(found)
