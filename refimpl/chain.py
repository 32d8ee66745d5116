"""The dynamics as a Markov chain on all 2^M states. Bit i of a state is 1 if link i is negative."""

import networkx as nx
import numpy as np
from scipy import sparse

from refimpl.arrays import Array
from refimpl.cycles import Cycle, links_of
from refimpl.rules import Rule, proposal_table

MAX_LINKS = 21  # the complete graph on 7 nodes


def check_size(links: int) -> None:
    if links > MAX_LINKS:
        raise ValueError(
            f"the exact chain takes at most {MAX_LINKS} links, and this graph has {links}: "
            "simulate it instead"
        )


def as_rows(graph: nx.Graph, cycles: list[Cycle]) -> list[list[int]]:
    """Each cycle as the numbers of its links."""
    bit = {frozenset(link): i for i, link in enumerate(graph.edges)}
    return [[bit[frozenset(link)] for link in links_of(cycle)] for cycle in cycles]


def transitions(graph: nx.Graph, cycles: list[Cycle], rule: Rule) -> tuple[sparse.csr_array, Array]:
    """The chain, and for each state whether it is frozen.

    At [s, t] stands the probability that one attempt flips a link and turns state s into t.
    """
    links, rows = len(graph.edges), as_rows(graph, cycles)
    states = np.arange(2**links, dtype=np.int32)
    flips = _proposals(states, links, rows, rule)
    frozen = flips.sum(axis=0) == 0
    for i in range(links):
        through = [row for row in rows if i in row]
        accepted = np.array(
            [rule.acceptance(len(through) - 2 * n) for n in range(len(through) + 1)]
        )
        if (accepted < 1).any():
            flips[i] *= accepted[count_frustrated(states, through)]
    targets = states[:, None] ^ (1 << np.arange(links, dtype=np.int32))
    row_starts = links * np.arange(len(states) + 1, dtype=np.int32)
    matrix = sparse.csr_array(
        (flips.T.ravel(), targets.ravel(), row_starts), shape=(len(states),) * 2
    )
    matrix.eliminate_zeros()
    return matrix, frozen


def _proposals(states: Array, links: int, rows: list[list[int]], rule: Rule) -> Array:
    """At [i, s]: the probability that an attempt in state s proposes link i."""
    if not rule.picks_cycles:
        return np.full((links, len(states)), 1 / max(links, 1))
    proposed = np.zeros((links, len(states)))
    table = np.transpose(proposal_table(rule, len(rows[0]))) / len(rows) if rows else ()
    for row in rows:
        pattern = sum((states >> i & 1) << side for side, i in enumerate(row))
        for side, i in enumerate(row):
            proposed[i] += table[side][pattern]
    return proposed


def count_frustrated(states: Array, rows: list[list[int]]) -> Array:
    """For each state, how many of the cycles are frustrated."""
    count = np.zeros(len(states), np.int16)
    for row in rows:
        count += np.bitwise_count(states & sum(1 << i for i in row)) & 1
    return count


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
