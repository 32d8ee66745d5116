"""The exponents that describe the clusters at one size: tau, sigma and the fractal dimension.

Each comes from a *profile*, which is a quantity as a function of a cluster size s or a length r:

- "clusters" is the distribution n_s of cluster sizes. It gives tau and sigma, by equation (7).
- "box" is the *mass*, or number of negative links, in a box of side r that is placed at random.
  This is the paper's box counting, equation (9).
- "disc" is the mass of the largest cluster within a distance r of one of its own links. It gives
  the fractal dimension d_f.

A sweep stores these only as sums over blocks of runs, so here the bootstrap resamples the blocks.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Undefined, log, resampled_means, usable
from triadyn.scaling.exponents import log_quantity
from triadyn.scaling.fits import Fit, collapse, power_law
from triadyn.scaling.interpolation import value_at
from triadyn.scaling.measurements import SizeData

KINDS = ("clusters", "box", "disc")

# A power law holds only well above the lattice spacing and well below the size of the system. The
# limits of the fits are fixed rules, the same for every model, so that they cannot be tuned.
_SMALLEST_CLUSTER = 16
_LARGEST_CLUSTER_DIVISOR = 32  # the fit ends at the mean largest cluster, divided by this
_BOX_SIDES = (1, 10)
_SMALLEST_RADIUS = 4
_LARGEST_RADIUS_DIVISOR = 8  # the fit ends at the size L, divided by this

_MIN_BLOCKS = 5  # at one value of p
_MIN_FITTED_POINTS = 3
_MAX_LOG_RATIO = 1  # the collapse for sigma uses n_s only within a factor e of its value at p_c


@dataclass(frozen=True)
class Profile:
    """The logarithm of a quantity at one size, as a function of x. It is NaN where unknown."""

    kind: str  # one of KINDS
    data: SizeData  # the other measurements at this size
    x: Array  # the cluster sizes s, or the lengths r
    by_p: Array  # indexed by replicate, by p and by x
    at_p_c: Array  # indexed by replicate and by x
    p_c: Array  # the replicates of the threshold

    def is_known(self) -> Array:
        """Return a mask of the values of x at which the quantity is known at p_c."""
        return np.isfinite(self.at_p_c[0])

    def is_fitted(self) -> Array:
        """Return a mask of the values of x that the fits use."""
        low, high = self._limits()
        return (self.x >= low) & (self.x <= high) & self.is_known()

    def power_law(self) -> Fit:
        """Fit the exponent with which the quantity at p_c grows with x."""
        x_name = "s" if self.kind == "clusters" else "r"
        fitted = self.is_fitted()
        if fitted.sum() < _MIN_FITTED_POINTS:
            raise Undefined(
                f"size {self.data.size} has fewer than {_MIN_FITTED_POINTS} points in the window "
                f"of {x_name}: a larger size is needed"
            )
        fit = power_law(self.x[fitted], self.at_p_c[:, fitted], x_name)
        return replace(fit, window=f"{fit.window} at size {self.data.size}")

    def _limits(self) -> tuple[float, float]:
        if self.kind == "box":
            return _BOX_SIDES
        if self.kind == "disc":
            return _SMALLEST_RADIUS, self.data.size / _LARGEST_RADIUS_DIVISOR
        p_inf = np.exp(log_quantity(self.data, self.p_c, "p_inf")[0])
        largest_cluster = self.data.links_at(self.p_c[0]) * p_inf
        return _SMALLEST_CLUSTER, largest_cluster / _LARGEST_CLUSTER_DIVISOR


def cluster_profile(
    data: SizeData, clusters: pd.DataFrame, p_c: Array, rng: np.random.Generator
) -> Profile:
    """Measure n_s in the logarithmic bins 2^(j-1) < s <= 2^j, from `Sweep.clusters`."""
    clusters = clusters[clusters["size"] == data.size]
    if clusters.empty:
        raise Undefined(f"no clusters are stored at size {data.size}")
    clusters = clusters.assign(bin=np.ceil(np.log2(clusters["s"].to_numpy(float))).astype(int))
    counts = clusters.pivot_table("count", ["p", "block"], "bin", aggfunc="sum", fill_value=0)
    top = 2.0 ** counts.columns.to_numpy()
    bottom = np.floor(top / 2)
    # A bin holds the integers bottom + 1 to top, so its edges lie half a unit above those limits.
    centres = np.sqrt((bottom + 0.5) * (top + 0.5))

    def density(mean_counts: Array) -> Array:
        return mean_counts / mean_counts.sum(axis=1, keepdims=True) / (top - bottom)

    return _resample_profile("clusters", data, centres, counts, density, p_c, rng)


def mass_profile(
    data: SizeData, masses: pd.DataFrame, kind: str, p_c: Array, rng: np.random.Generator
) -> Profile:
    """Measure the mean mass of a "box" or of a "disc", from `Sweep.masses`."""
    columns = ["box_mass", "boxes"] if kind == "box" else ["disc_mass", "discs"]
    masses = masses[masses["size"] == data.size]
    sums = masses.pivot_table(columns, ["p", "block"], "r", aggfunc="sum", fill_value=0)
    if sums.empty:
        raise Undefined(
            "it needs the masses that a sweep stores on a whole triangular or square torus"
        )
    lengths = sums[columns[0]].columns.to_numpy(float)

    def mass_per_region(means: Array) -> Array:
        total_mass, regions = np.hsplit(means, 2)
        return total_mass / regions

    return _resample_profile(kind, data, lengths, sums[columns], mass_per_region, p_c, rng)


def cluster_ratios(profile: Profile) -> tuple[Array, Array, Array]:
    """Return p, s and the replicates of log(n_s(p) / n_s(p_c)), for the points that give sigma.

    The values of s are those that give tau. A value of p is used only if the ratio is near 1 for
    all of them, because further out a cubic no longer describes the scaling function.
    """
    log_ratio = profile.by_p - profile.at_p_c[:, None, :]
    p, s = np.meshgrid(profile.data.p, profile.x, indexing="ij")
    chosen = usable(log_ratio) & profile.is_fitted()  # indexed by p and by s
    is_near = np.abs(log_ratio[0]) <= _MAX_LOG_RATIO
    is_unused_bin = ~chosen.any(axis=0)
    chosen &= (is_near | is_unused_bin).all(axis=1)[:, None]
    return p[chosen], s[chosen], log_ratio[:, chosen]


def cluster_collapse(profile: Profile) -> Fit:
    """Fit sigma: by equation (7), n_s(p) / n_s(p_c) depends only on (p - p_c) s^sigma."""
    p, s, log_ratio = cluster_ratios(profile)
    return collapse(p - profile.p_c[:, None], s, log_ratio, "s")


def _resample_profile(
    kind: str,
    data: SizeData,
    x: Array,
    blocks: pd.DataFrame,
    statistic: Callable[[Array], Array],
    p_c: Array,
    rng: np.random.Generator,
) -> Profile:
    """Resample the blocks at each p, and interpolate the result to p_c.

    `blocks` has a row for each p and block. `statistic` turns the means of its columns into the
    quantity at each x.
    """
    replicates = len(p_c)
    by_p = np.full((replicates, len(data.p), len(x)), np.nan)
    for p, point in blocks.groupby("p"):
        if p in data.p and len(point) >= _MIN_BLOCKS:
            with np.errstate(all="ignore"):
                means = resampled_means(point.to_numpy(float), replicates - 1, rng)
                by_p[:, list(data.p).index(p)] = log(statistic(means))
    by_p[~np.isfinite(by_p)] = np.nan

    at_p_c = np.full((replicates, len(x)), np.nan)
    for i in range(len(x)):
        with suppress(Undefined):
            at_p_c[:, i] = value_at(data, by_p[..., i], p_c)
    if np.isnan(at_p_c).all():
        raise Undefined(
            f"it needs {_MIN_BLOCKS} blocks of runs at each near-critical point: add runs"
        )
    return Profile(kind, data, x, by_p, at_p_c, p_c)
