"""How many k-cycles a graph has, and how much memory their listing takes, without listing them."""

import math

import numpy as np

from refimpl.arrays import Array
from triadyn.common.memory import copies_in_memory

_FEW_CYCLES = 10**4  # their memory is too small to be worth an estimate
_SMALL_LISTING = 2**25  # bytes; an ensemble lists many such graphs, so they go unchecked
_MAX_WALKS, _MAX_STEPS = 2**17, 2**20


def listing_bytes(links: int, cycles: int, k: int) -> int:
    """Return the peak memory of a search for cycles.

    Triangles go straight into an array. Longer cycles come from igraph as tuples of Python ints.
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
    """Cap a number of cycles at the most that a search can return: each costs it 2k steps."""
    return int(min(cycles, budget / (2 * k)))


def estimate_cycles(ends: Array, nodes: int, k: int) -> int:
    """Return about how many k-cycles a graph has, erring on the high side."""
    bound = _upper_bound(ends, k)
    if bound <= _FEW_CYCLES:
        return bound
    if k == 3:
        from fast.graph.triangles import Triangles

        return Triangles(ends, nodes).count
    weights = _closed_walk_weights(ends, nodes, k, min(_MAX_WALKS, _MAX_STEPS // k + 1, bound // 4))
    closed_paths = weights.mean() + 2 * weights.std() / math.sqrt(len(weights))
    return min(bound, math.ceil(closed_paths / (2 * k)))


def _upper_bound(ends: Array, k: int) -> int:
    """Bound the cycles by the number of links and, for k > 3, by the largest degree."""
    links = len(ends)
    if k == 3 or not links:
        return math.isqrt(8 * links**3) // 6
    return links * (int(np.bincount(ends.ravel()).max()) - 1) ** (k - 2) // k


def _closed_walk_weights(ends: Array, nodes: int, k: int, walks: int) -> Array:
    """Sample self-avoiding walks of k nodes, by Rosenbluth's method.

    A walk that closes into a cycle has the inverse of its probability as its weight, and any other
    has 0. The mean weight therefore estimates the number of closed paths, which is 2k a cycle.
    """
    rng = np.random.default_rng(0)  # a model is accepted or refused alike every time
    u, v = ends.astype(np.int64).T
    arcs = np.sort(np.concatenate([u * nodes + v, v * nodes + u]))  # each link in both directions
    starts = np.searchsorted(arcs, np.arange(nodes + 1) * nodes)

    def place_of(tails: Array, heads: Array) -> Array:
        return np.searchsorted(arcs, tails * nodes + heads).clip(max=len(arcs) - 1)

    paths = np.stack(np.divmod(rng.choice(arcs, walks), nodes))  # a column for each walk
    weights = np.full(walks, float(len(arcs)))
    for _ in range(k - 2):
        previous, last = paths[-2:]
        choices = starts[last + 1] - starts[last] - 1
        step = starts[last] + rng.integers(choices.clip(min=1))
        step += (step >= place_of(last, previous)) & (choices > 0)  # never straight back
        following = arcs[step] % nodes
        alive = (paths != following).all(axis=0)
        paths = np.vstack([paths, following])[:, alive]
        weights = (weights * choices)[alive].clip(max=1e100)
    closed = arcs[place_of(paths[-1], paths[0])] == paths[-1] * nodes + paths[0]
    return np.pad(weights[closed], (0, walks - closed.sum()))
