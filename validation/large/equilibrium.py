"""The control: frozen triangular states drawn with their Ising weight, by Swendsen-Wang updates.

An update ties each positive link with probability 1 - x, and then draws uniformly among all the
frozen states in which the tied links are positive. That includes the twisted sectors, so the four
come with their true weights.

A site has three bits: its faction, and whether a path to it has crossed either seam of the torus.
A twist is a choice of seams whose links change sign.
"""

from typing import Any

import numba
import numpy as np
import pandas as pd

from fast.lattice.torus import link_ends
from fast.observables import cluster_sizes
from refimpl.arrays import Array
from refimpl.lattices import Torus
from refimpl.theory.ising import wall_weight


class Chain:
    """For p >= 1/3, where the coupling is ferromagnetic. It starts all positive."""

    def __init__(self, size: int, p: float, rng: np.random.Generator) -> None:
        torus = Torus.named("triangular", size)
        self.sites, self.ends, self.seams = torus.sites, link_ends(torus), _seams(torus)
        self.is_negative, self.twist = np.zeros(torus.links, np.bool_), 0
        self._tie, self._rng = 1 - wall_weight(p), rng

    def update(self) -> None:
        tied = (self._rng.random(len(self.is_negative), np.float32) < self._tie) & ~self.is_negative
        root, crossed, windings = _join(np.flatnonzero(tied), self.ends, self.seams, self.sites)
        allowed = [t for t in range(4) if not any(_odd(t & w) for w in np.flatnonzero(windings))]
        self.twist = allowed[self._rng.integers(len(allowed))]
        coins = self._rng.integers(2, size=self.sites, dtype=np.uint8)
        _redraw(self.is_negative, self.ends, self.seams, coins[root], crossed, self.twist)

    def sample(self, updates: int) -> pd.DataFrame:
        """A row an update, with the columns of a table of runs. The rows are correlated."""
        rows = []
        for _ in range(updates):
            self.update()
            sizes = cluster_sizes(np.compress(self.is_negative, self.ends, axis=0), self.sites)
            rows.append((len(self.is_negative), sizes.sum(), sizes.max(initial=0), self.twist == 0))
        return pd.DataFrame(rows, columns=["links", "negative", "largest", "two_factions"])


def _seams(torus: Torus) -> Array:
    """For each link, a bit for either seam that it crosses."""
    y, x = np.divmod(np.arange(torus.sites), torus.width)

    def copy_of_torus(dx: int, dy: int) -> Array:
        up = (y + dy) // torus.height
        return 2 * up + (x + dx + up * torus.twist) // torus.width % 2

    crossings = [copy_of_torus(*start) ^ copy_of_torus(*end) for start, end in torus.link_shapes]
    return np.stack(crossings, axis=1).ravel().astype(np.uint8)


@numba.njit(inline="always")
def _odd(bits: Any) -> Any:
    return (bits ^ bits >> 1) & 1


@numba.njit(inline="always")
def _find(parent: Array, crossed: Array, site: Any) -> tuple[Any, Any]:
    """The root of a site, and the seams crossed on the way there."""
    path = 0
    while parent[site] != site:
        above = parent[site]
        crossed[site] ^= crossed[above]
        parent[site] = parent[above]
        path ^= crossed[site]
        site = parent[site]
    return site, path


@numba.njit(nogil=True)
def _join(tied: Array, ends: Array, seams: Array, sites: int) -> tuple[Array, Array, Array]:
    """Each site's root and the seams between them; and which ways tied loops wind, modulo 2."""
    parent, crossed = np.arange(sites, dtype=np.uint32), np.zeros(sites, np.uint8)
    windings = np.zeros(4, np.bool_)
    for link in tied:
        u, to_u = _find(parent, crossed, np.uint32(ends[link, 0]))
        v, to_v = _find(parent, crossed, np.uint32(ends[link, 1]))
        if u == v:
            windings[to_u ^ to_v ^ seams[link]] = True
        else:
            parent[max(u, v)], crossed[max(u, v)] = min(u, v), to_u ^ to_v ^ seams[link]
    for site in range(sites):  # a parent is never higher than its child, so one pass does it
        crossed[site] ^= crossed[parent[site]]
        parent[site] = parent[parent[site]]
    return parent, crossed, windings


@numba.njit(nogil=True)
def _redraw(
    is_negative: Array, ends: Array, seams: Array, coins: Array, crossed: Array, twist: int
) -> None:
    for link in range(len(ends)):
        u, v = np.uint32(ends[link, 0]), np.uint32(ends[link, 1])
        is_negative[link] = (
            coins[u] ^ coins[v] ^ _odd((crossed[u] ^ crossed[v] ^ seams[link]) & twist)
        )
