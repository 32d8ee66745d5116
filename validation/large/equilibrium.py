"""The control: frozen triangular states drawn with their Ising weight, by Swendsen-Wang updates.

A frozen state has the weight x^(number of negative links), with x from `wall_weight`. An update
puts a bond on each positive link with probability 1 - x. It then draws uniformly among all the
frozen states in which the bonded links are positive. In the usual algorithm, that means giving each
cluster of bonded sites a random spin.

The torus adds one thing. It is closed along two *seams*, one in each direction, and a frozen state
may be antiperiodic across either of them: the links that cross that seam have the opposite sign to
what the spins give. A set of seams is written as two bits, and the *twist* of a state is the set of
its antiperiodic seams. The update draws the twist too, among those that leave every loop of bonds
positive, so all four twists, or sectors, come with their true weights.

To do so, the union-find keeps for each site the seams that its path to the root crosses an odd
number of times.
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

_SEAM_SETS = 4  # none, either seam, or both


class SwendsenWang:
    """A Markov chain over the frozen states of a triangular torus, which starts all positive.

    It needs p >= 1/3, where the coupling is ferromagnetic.
    """

    def __init__(self, size: int, p: float, rng: np.random.Generator) -> None:
        torus = Torus.named("triangular", size)
        self.sites = torus.sites
        self.ends = link_ends(torus)
        self.is_negative = np.zeros(torus.links, np.bool_)
        self.twist = 0
        self._seams = _seams_of_links(torus)
        self._bond_probability = 1 - wall_weight(p)
        self._rng = rng

    def update(self) -> None:
        """Replace the state by the next one of the chain."""
        uniform = self._rng.random(len(self.is_negative), np.float32)
        bonds = np.flatnonzero((uniform < self._bond_probability) & ~self.is_negative)
        roots, crossed, has_loop = _find_clusters(bonds, self.ends, self._seams, self.sites)
        # A loop of bonds would become negative if it crossed an odd number of antiperiodic seams.
        allowed = [
            twist
            for twist in range(_SEAM_SETS)
            if not any(_parity(twist & loop) for loop in np.flatnonzero(has_loop))
        ]
        self.twist = allowed[self._rng.integers(len(allowed))]
        spins = self._rng.integers(2, size=self.sites, dtype=np.uint8)
        _set_signs(self.is_negative, self.ends, self._seams, spins[roots], crossed, self.twist)

    def sample(self, updates: int) -> pd.DataFrame:
        """Make updates, and return a table of runs with a row for each. The rows are correlated."""
        rows = []
        for _ in range(updates):
            self.update()
            sizes = cluster_sizes(np.compress(self.is_negative, self.ends, axis=0), self.sites)
            rows.append((len(self.is_negative), sizes.sum(), sizes.max(initial=0), self.twist == 0))
        return pd.DataFrame(rows, columns=["links", "negative", "largest", "two_factions"])


def _seams_of_links(torus: Torus) -> Array:
    """Return for each link the set of seams that it crosses."""
    y, x = np.divmod(np.arange(torus.sites), torus.width)

    def crossed_by_step(dx: int, dy: int) -> Array:
        upwards = (y + dy) // torus.height
        # `torus.twist` is no set of seams, but the shift in x on going over the top row.
        sideways = (x + dx + upwards * torus.twist) // torus.width % 2
        return 2 * upwards + sideways

    seams = [crossed_by_step(*start) ^ crossed_by_step(*end) for start, end in torus.link_shapes]
    return np.stack(seams, axis=1).ravel().astype(np.uint8)


@numba.njit(inline="always")
def _parity(seams: Any) -> Any:
    """Return 1 if the set has exactly one of the two seams, and 0 otherwise."""
    return (seams ^ seams >> 1) & 1


@numba.njit(inline="always")
def _find_root(parent: Array, crossed: Array, site: Any) -> tuple[Any, Any]:
    """Return a site's root and the seams crossed on the way there, and halve the path.

    `crossed` holds the seams between each site and its parent.
    """
    on_the_way = 0
    while parent[site] != site:
        above = parent[site]
        crossed[site] ^= crossed[above]
        parent[site] = parent[above]
        on_the_way ^= crossed[site]
        site = parent[site]
    return site, on_the_way


@numba.njit(nogil=True)
def _find_clusters(
    bonds: Array, ends: Array, seams: Array, sites: int
) -> tuple[Array, Array, Array]:
    """Join the sites along the bonded links.

    The results are each site's root, the seams between the site and its root, and for each set of
    seams whether a bond closed a loop that crosses just those an odd number of times.
    """
    parent = np.arange(sites, dtype=np.uint32)
    crossed = np.zeros(sites, np.uint8)
    has_loop = np.zeros(_SEAM_SETS, np.bool_)
    for link in bonds:
        u, to_u = _find_root(parent, crossed, np.uint32(ends[link, 0]))
        v, to_v = _find_root(parent, crossed, np.uint32(ends[link, 1]))
        between_roots = to_u ^ to_v ^ seams[link]
        if u == v:
            has_loop[between_roots] = True
        else:
            parent[max(u, v)] = min(u, v)
            crossed[max(u, v)] = between_roots
    # No parent has a higher number than its child, so one pass points every site to its root.
    for site in range(sites):
        crossed[site] ^= crossed[parent[site]]
        parent[site] = parent[parent[site]]
    return parent, crossed, has_loop


@numba.njit(nogil=True)
def _set_signs(
    is_negative: Array, ends: Array, seams: Array, spins: Array, crossed: Array, twist: int
) -> None:
    """Set each link's sign from the spins (0 or 1) of the roots of its two ends.

    A link is negative if those spins differ, and changes sign again for each antiperiodic seam on
    the path from one root through the link to the other.
    """
    for link in range(len(ends)):
        u, v = np.uint32(ends[link, 0]), np.uint32(ends[link, 1])
        between_roots = crossed[u] ^ crossed[v] ^ seams[link]
        is_negative[link] = spins[u] ^ spins[v] ^ _parity(between_roots & twist)
