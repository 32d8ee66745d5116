"""The measured quantities with their bootstrap resamples, and fits that act on all resamples.

Every array here is a resampled quantity, as `validation.uncertainty` describes.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from refimpl.arrays import Array
from refimpl.theory.ising import P_C
from validation.uncertainty import resampled_means

RESAMPLES = 400
QUICK_RESAMPLES = 20
CHAIN_BLOCKS = 30  # each is about ten correlation times long or more, for the quantities used


class Point(NamedTuple):
    """The averages over the states at one size and p."""

    states: int  # how many there are
    negative_fraction: Array
    twisted: Array  # the fraction of the states that have no two factions
    p_inf: Array
    largest: Array  # the number of links in the largest cluster
    binder: Array


Points = dict[tuple[int, float], Point]  # by size and p


def resample(states: pd.DataFrame, *, correlated: bool, quick: bool = False) -> Points:
    """Average a table of states at each size and p, and bootstrap the averages.

    Independent runs are resampled one by one, and the `correlated` states of a Markov chain in
    blocks. The two use different seeds, so that their resamples are independent of each other.
    """
    rng = np.random.default_rng(1 if correlated else 0)
    resamples = QUICK_RESAMPLES if quick else RESAMPLES
    points = {}
    for (size, p), rows in states.groupby(["size", "p"]):
        links = rows["links"].iloc[0]
        p_inf = rows["largest"] / links
        values = np.column_stack(
            [rows["negative"] / links, ~rows["two_factions"], p_inf, p_inf**2, p_inf**4]
        )
        if correlated:
            blocks = np.array_split(values, CHAIN_BLOCKS)
            values = np.array([block.mean(axis=0) for block in blocks])
        negative, twisted, first, second, fourth = resampled_means(values, resamples, rng)
        binder = 1 - fourth / (3 * second**2)
        points[size, p] = Point(len(rows), negative, twisted, first, first * links, binder)
    return points


def at_size(points: Points, size: int) -> dict[float, Point]:
    """Select the points of one size, by p."""
    return {p: point for (its_size, p), point in points.items() if its_size == size}


def at_p_c(points: Points) -> dict[int, Point]:
    """Select the points at p_c, by size."""
    return {size: point for (size, p), point in points.items() if p == P_C}


def fit_line(x: Array, y: Array) -> tuple[Array, Array]:
    """Return the slope and the intercept of a least-squares line, weighted by the errors of y.

    `y` has a resampled quantity in each row. `x` has the same, or one exact number for each row.
    """
    x = np.broadcast_to(np.reshape(x, (len(y), -1)), y.shape)
    weights = 1 / np.nanvar(y, axis=1)
    x_mean = np.average(x, axis=0, weights=weights)
    y_mean = np.average(y, axis=0, weights=weights)
    slope = weights @ ((x - x_mean) * (y - y_mean)) / (weights @ (x - x_mean) ** 2)
    return slope, y_mean - slope * x_mean


def exponent(quantity: Mapping[Any, Array], at: Sequence[float]) -> Array:
    """Return the slope of a log-log fit of a quantity against its keys, over the keys in `at`."""
    slope, _ = fit_line(np.log(at), np.log([quantity[key] for key in at]))
    return slope


def interpolate(x: Sequence[Array], y: Sequence[Array], at: Array | float) -> Array:
    """Interpolate y(x) by a monotone cubic, in each resample. It is NaN outside the range of x."""
    targets = np.broadcast_to(at, x[0].shape)
    found = []
    for xs, ys, target in zip(np.transpose(x), np.transpose(y), targets, strict=True):
        increasing, order = np.unique(xs, return_index=True)
        found.append(PchipInterpolator(increasing, ys[order], extrapolate=False)(target))
    return np.array(found)
