"""The dynamics as a Markov chain on all 2^M states. Bit i of a state is 1 if link i is negative."""

import networkx as nx
import numpy as np
from scipy import sparse

from refimpl.cycles import Cycle, links_of
from refimpl.record import Array
from refimpl.rule import chance_to_flip_negative, is_frustrated

MAX_LINKS = 21  # the complete graph on 7 nodes


def check_size(links: int) -> None:
    if links > MAX_LINKS:
        raise ValueError(
            f"the exact chain takes at most {MAX_LINKS} links, and this graph has {links}: "
            "simulate it instead"
        )


def transitions(graph: nx.Graph, cycles: list[Cycle], k: int, p: float) -> sparse.csr_array:
    """At [s, t]: the probability that one attempt flips a link and turns state s into t."""
    bit = {frozenset(link): i for i, link in enumerate(graph.edges)}
    states = np.arange(2 ** len(bit), dtype=np.int32)
    # The chance of a given positive link (column 0) or negative link (column 1) of a picked cycle.
    chance = np.zeros((k + 1, 2))
    for negatives in filter(is_frustrated, range(k + 1)):
        negative = chance_to_flip_negative(negatives, k, p)
        chance[negatives] = (1 - negative) / max(k - negatives, 1), negative / negatives
    masks = [sum(1 << bit[frozenset(link)] for link in links_of(cycle)) for cycle in cycles]
    flips = np.zeros((len(states), len(bit)))
    for i in range(len(bit)):
        is_negative, total = (states >> i & 1).astype(np.uint8), np.zeros(len(states))
        for mask in masks:
            if mask >> i & 1:
                total += chance.ravel()[2 * np.bitwise_count(states & mask) + is_negative]
        flips[:, i] = total / max(len(cycles), 1)
    targets = states[:, None] ^ (1 << np.arange(len(bit), dtype=np.int32))
    row_starts = len(bit) * np.arange(len(states) + 1, dtype=np.int32)
    matrix = sparse.csr_array(
        (flips.ravel(), targets.ravel(), row_starts), shape=(len(states),) * 2
    )
    matrix.eliminate_zeros()
    return matrix


def random_start(links: int, positive: float) -> Array:
    """The probability of each state when links are positive independently."""
    negatives = np.bitwise_count(np.arange(2**links))
    return np.asarray((1 - positive) ** negatives * positive ** (links - negatives), dtype=float)


def given_start(graph: nx.Graph) -> Array:
    start = np.zeros(2 ** len(graph.edges))
    start[sum((sign < 0) << i for i, (*_, sign) in enumerate(graph.edges(data="sign")))] = 1
    return start


def spread(matrix: sparse.sparray, seeds: Array) -> Array:
    """The states that are among `seeds`, or have a path of nonzero entries to one of them."""
    while True:
        grown = seeds | (matrix @ seeds.astype(float) > 0)
        if (grown == seeds).all():
            return seeds
        seeds = grown


def largest_clusters(graph: nx.Graph, states: Array) -> Array:
    """The size of the largest cluster of each state."""
    links = list(graph.edges)
    touching = [
        sum(1 << j for j, other in enumerate(links) if {*link} & {*other}) for link in links
    ]
    left, largest = states.astype(np.int32), np.zeros(len(states), np.uint8)
    while left.any():
        cluster, before = left & -left, np.zeros_like(left)  # grow from the lowest link left
        while (cluster != before).any():
            before = cluster.copy()
            for i, neighbours in enumerate(touching):
                cluster |= (cluster >> i & 1) * neighbours & left
        largest = np.maximum(largest, np.bitwise_count(cluster))
        left ^= cluster
    return largest.astype(np.int64)
