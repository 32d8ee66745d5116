"""tau, sigma and the fractal dimensions, from the blocks of a sweep's largest size."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Size, Undefined, log, resampled_means
from triadyn.scaling.fits import Fit, collapse, power_law
from triadyn.scaling.interpolation import usable, value_at

# The fit windows are fixed rules, the same for every model.
SMALLEST_CLUSTER = 16
LARGEST_CLUSTER_OVER = 32  # tau and sigma stop this far below the mean largest cluster
BOX_SIDES = (1, 10)
SMALLEST_DISC, SIZE_OVER_LARGEST_DISC = 4, 8
MIN_BLOCKS = 5


@dataclass(frozen=True)
class Profile:
    """The logarithm of a quantity against x (a cluster size or a radius)."""

    size: Size
    x: Array
    by_p: Array  # over replicas, p and x
    at_p_c: Array  # over replicas and x; NaN where it cannot be had

    def inside(self, low: float, high: float) -> Array:
        return (self.x >= low) & (self.x <= high) & np.isfinite(self.at_p_c[0])

    def power_law(self, low: float, high: float, name: str) -> Fit:
        chosen = self.inside(low, high)
        if chosen.sum() < 3:
            raise Undefined(
                f"size {self.size.size} has fewer than 3 points in the window of {name}: "
                "a larger size is needed"
            )
        fit = power_law(self.x[chosen], self.at_p_c[:, chosen], name)
        return Fit(
            fit.replicas,
            fit.chi_square,
            fit.dof,
            fit.drift,
            f"{fit.window} at size {self.size.size}",
        )


def cluster_profile(
    size: Size, table: pd.DataFrame, p_c: Array, rng: np.random.Generator
) -> Profile:
    """n_s, averaged over the bins 2^(j-1) < s <= 2^j."""
    if (table := table[table["size"] == size.size]).empty:
        raise Undefined(f"no clusters are stored at size {size.size}")
    table = table.assign(bin=np.ceil(np.log2(table["s"].to_numpy(float))).astype(int))
    counts = table.pivot_table("count", ["p", "block"], "bin", aggfunc="sum", fill_value=0)
    top = 2.0 ** counts.columns.to_numpy()
    bottom = np.floor(top / 2)

    def density(means: Array) -> Array:
        return means / means.sum(axis=1, keepdims=True) / (top - bottom)

    return _profile(size, np.sqrt((bottom + 0.5) * (top + 0.5)), counts, density, p_c, rng)


def mass_profile(
    size: Size, table: pd.DataFrame, kind: str, p_c: Array, rng: np.random.Generator
) -> Profile:
    """The mean mass of a `kind` of region, "box" or "disc"."""
    columns = [f"{kind}_mass", "boxes" if kind == "box" else "discs"]
    table = table[table["size"] == size.size]
    sums = table.pivot_table(columns, ["p", "block"], "r", aggfunc="sum", fill_value=0)
    if sums.empty:
        raise Undefined(
            "it needs the masses that a sweep stores on a whole triangular or square torus"
        )
    radii = sums[columns[0]].columns.to_numpy(float)
    return _profile(
        size, radii, sums[columns], lambda means: np.divide(*np.hsplit(means, 2)), p_c, rng
    )


def cluster_window(size: Size, p_c: Array) -> tuple[float, float]:
    largest = size.links_at(p_c[0]) * np.exp(value_at(size, log(size.quantities["p_inf"]), p_c)[0])
    return SMALLEST_CLUSTER, largest / LARGEST_CLUSTER_OVER


def cluster_ratios(profile: Profile, p_c: Array) -> tuple[Array, Array, Array]:
    """p, s and log(n_s(p) / n_s(p_c)) in tau's window, where the ratio is within a factor e."""
    ratio = profile.by_p - profile.at_p_c[:, None, :]
    p, s = np.meshgrid(profile.size.p, profile.x, indexing="ij")
    chosen = usable(ratio) & profile.inside(*cluster_window(profile.size, p_c))
    near = (np.abs(ratio[0]) <= 1) | ~chosen.any(axis=0)
    chosen &= near.all(axis=1)[:, None]
    return p[chosen], s[chosen], ratio[:, chosen]


def sigma(profile: Profile, p_c: Array) -> Fit:
    """From the collapse of equation (7) of the paper."""
    p, s, ratio = cluster_ratios(profile, p_c)
    return collapse(p - p_c[:, None], s, ratio, "s")


def _profile(
    size: Size,
    x: Array,
    blocks: pd.DataFrame,
    statistic: Callable[[Array], Array],
    p_c: Array,
    rng: np.random.Generator,
) -> Profile:
    by_p = np.full((len(p_c), len(size.p), len(x)), np.nan)
    for p, point in blocks.groupby("p"):
        if p in size.p and len(point) >= MIN_BLOCKS:
            with np.errstate(all="ignore"):
                means = resampled_means(point.to_numpy(float), len(p_c) - 1, rng)
                by_p[:, list(size.p).index(p)] = log(statistic(means))
    by_p[~np.isfinite(by_p)] = np.nan
    at_p_c = np.full((len(p_c), len(x)), np.nan)
    for i in range(len(x)):
        try:
            at_p_c[:, i] = value_at(size, by_p[..., i], p_c)
        except Undefined:
            continue
    if np.isnan(at_p_c).all():
        raise Undefined(
            f"it needs {MIN_BLOCKS} blocks of runs at each near-critical point: add runs"
        )
    return Profile(size, x, by_p, at_p_c)
