"""Estimate how many k-cycles a graph has, so that a listing too large for the memory is refused.

Triangles are counted exactly without being stored. Longer cycles are estimated by Rosenbluth
sampling of self-avoiding walks.
"""

import math

import numpy as np

from refimpl.arrays import Array
from triadyn.common.memory import copies_in_memory

FEW_CYCLES = 10**4  # their memory is too small to be worth an estimate
_SMALL_LISTING = 2**25  # bytes; an ensemble lists many such graphs, so they go unchecked
# An estimate samples at most this many random walks, with about this many steps in all.
_MAX_WALKS = 2**17
_MAX_STEPS = 2**20
_CYCLES_PER_WALK = 4  # there is at most one walk for this many cycles of the upper bound
_MAX_WEIGHT = 1e100  # far beyond any memory, and small enough that its square is a float
_STANDARD_ERRORS_ADDED = 2  # to the estimate, so that it is seldom too low


def listing_bytes(links: int, cycles: int, k: int) -> int:
    """Return the peak memory of a search for cycles.

    Triangles go straight into an array. Longer cycles come from igraph as tuples of Python ints.
    The coefficients are the bytes per link and per cycle.
    """
    if k == 3:
        return 32 * links + 12 * cycles
    return 300 * links + (60 + 64 * k) * cycles


def check_listing_fits(ends: Array, nodes: int, k: int, budget: float) -> None:
    """Refuse to list cycles that the memory cannot hold."""
    if listing_bytes(len(ends), _upper_bound(ends, k), k) > _SMALL_LISTING:
        what = f"listing the {k}-cycles of a graph with {len(ends):,} links"
        cycles = within_budget(estimate_cycles(ends, nodes, k), k, budget)
        copies_in_memory(what, listing_bytes(len(ends), cycles, k))


def within_budget(cycles: int, k: int, budget: float) -> int:
    """Cap a number of cycles at what a search of `budget` steps can find, at 2k steps each."""
    return int(min(cycles, budget / (2 * k)))


def estimate_cycles(ends: Array, nodes: int, k: int) -> int:
    """Return about how many k-cycles a graph has, erring on the high side."""
    bound = _upper_bound(ends, k)
    if bound <= FEW_CYCLES:
        return bound
    if k == 3:
        from fast.graph.triangles import count_triangles

        return count_triangles(ends, nodes)
    walks = min(_MAX_WALKS, _MAX_STEPS // k + 1, bound // _CYCLES_PER_WALK)
    weights = _closed_walk_weights(ends, nodes, k, walks)
    closed_paths = weights.mean() + _STANDARD_ERRORS_ADDED * weights.std() / math.sqrt(walks)
    return min(bound, math.ceil(closed_paths / (2 * k)))


def _upper_bound(ends: Array, k: int) -> int:
    """Return a number of k-cycles that the graph cannot exceed.

    A graph of M links has at most (2M)^(3/2) / 6 triangles. A longer cycle can start on any of its
    k links, and then has fewer choices than the largest degree for each of k - 2 further nodes.
    """
    links = len(ends)
    if k == 3 or not links:
        return math.isqrt(8 * links**3) // 6
    largest_degree = int(np.bincount(ends.ravel()).max())
    return links * (largest_degree - 1) ** (k - 2) // k


def _closed_walk_weights(ends: Array, nodes: int, k: int, walks: int) -> Array:
    """Sample self-avoiding walks of k nodes, by Rosenbluth's method.

    A walk that closes into a cycle has the inverse of its probability as its weight, and any other
    has 0. The mean weight therefore estimates the number of closed paths, which is 2k per cycle
    (k starting nodes and two directions).
    """
    rng = np.random.default_rng(0)  # a model is accepted or refused alike every time
    u, v = ends.astype(np.int64).T
    # An arc is a link with a direction, encoded as tail * nodes + head. After sorting, the arcs
    # that leave node n are arcs[first_arc[n] : first_arc[n + 1]].
    arcs = np.sort(np.concatenate([u * nodes + v, v * nodes + u]))
    first_arc = np.searchsorted(arcs, np.arange(nodes + 1) * nodes)

    def arc_index(tails: Array, heads: Array) -> Array:
        """Return the index of each arc, or some other valid index if the arc does not exist."""
        return np.searchsorted(arcs, tails * nodes + heads).clip(max=len(arcs) - 1)

    paths = np.stack(np.divmod(rng.choice(arcs, walks), nodes))  # a column for each walk
    weights = np.full(walks, float(len(arcs)))
    for _ in range(k - 2):
        previous, last = paths[-2:]
        # Choose among the arcs that leave the last node, skipping the one that leads straight back.
        # At a dead end that arc is taken after all, and the walk is then dropped.
        choices = first_arc[last + 1] - first_arc[last] - 1
        chosen = first_arc[last] + rng.integers(choices.clip(min=1))
        chosen += (chosen >= arc_index(last, previous)) & (choices > 0)
        following = arcs[chosen] % nodes
        avoids_itself = (paths != following).all(axis=0)
        paths = np.vstack([paths, following])[:, avoids_itself]
        weights = (weights * choices)[avoids_itself].clip(max=_MAX_WEIGHT)
    is_closed = arcs[arc_index(paths[-1], paths[0])] == paths[-1] * nodes + paths[0]
    return np.pad(weights[is_closed], (0, walks - is_closed.sum()))
