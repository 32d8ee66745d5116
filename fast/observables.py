"""Measurements of a state: its negative links, its census of cycles, and its clusters.

They mirror `refimpl.balance.census` and `refimpl.clusters`.
"""

import numpy as np

from fast.support.compiling import compiled, helper, specialised_inline
from fast.support.union_find import components
from refimpl.arrays import Array


@helper
def count_negative_links(is_negative: Array, links: int) -> int:
    """Count the negative links among the first `links`."""
    negative = 0
    for link in range(links):
        negative += is_negative[link]
    return negative


@specialised_inline
def count_negatives(cycle_links: Array, first: int, k: int, is_negative: Array) -> int:
    """Count the negative links of the cycle ``cycle_links[first : first + k]``."""
    negatives = 0
    for side in range(k):
        negatives += is_negative[cycle_links[first + side]]
    return negatives


@helper
def add_census(cycle_links: Array, cycles: int, is_negative: Array, counts: Array) -> None:
    """Add 1 to ``counts[j]`` for each cycle that has j negative links."""
    k = len(counts) - 1
    for cycle in range(cycles):
        counts[count_negatives(cycle_links, cycle * k, k, is_negative)] += 1


@compiled
def _census(cycle_links: Array, cycles: int, is_negative: Array, counts: Array) -> None:
    add_census(cycle_links, cycles, is_negative, counts)


def census(cycles: Array, is_negative: Array) -> Array:
    """Count the cycles with 0, 1, ..., k negative links. Each cycle is a row of link numbers."""
    counts = np.zeros(cycles.shape[1] + 1, np.int64)
    _census(cycles.ravel(), len(cycles), is_negative, counts)
    return counts


@helper
def measure_clusters(parent: Array, links_at: Array) -> tuple[int, int, int, int]:
    """Measure the clusters of negative links, given as a union-find forest of their nodes.

    On entry, each negative link is counted in `links_at` at one node of its cluster. On return, the
    size of each cluster stands at its root, and all other entries are 0.

    Returns
    -------
    tuple
        The number of negative links, the size of the largest cluster, the number of clusters, and
        the sum of their squared sizes.
    """
    total = largest = clusters = squares = 0
    for node in range(len(parent) - 1, -1, -1):  # children come before their parents
        carried, above = links_at[node], parent[node]
        links_at[node] = 0
        links_at[above] += carried
    for node in range(len(parent)):
        size = links_at[node]
        total += size
        largest = max(largest, size)
        clusters += size > 0
        squares += size * size
    return total, largest, clusters, squares


def cluster_sizes(negative_ends: Array, nodes: int) -> Array:
    """Return the number of links in each cluster, given the two nodes of each negative link."""
    sizes = np.bincount(components(negative_ends, nodes)[negative_ends[:, 0]])
    return sizes[sizes > 0]


def in_largest_cluster(negative_ends: Array, nodes: int) -> Array:
    """Return for each negative link whether it lies in the largest cluster."""
    cluster = components(negative_ends, nodes)[negative_ends[:, 0]]
    return cluster == np.bincount(cluster, minlength=1).argmax()
