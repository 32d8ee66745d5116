"""The dynamics as a Markov chain on all 2^M states of a graph with M links.

A state is a number whose bit i is 1 if link i is negative, with the links in the order of
``graph.edges``. A distribution is an array with a probability for each state.
"""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse

from refimpl import exact
from refimpl.arrays import Array
from refimpl.cycles import Cycle, links_of
from refimpl.rules import Rule, proposal_table

MAX_LINKS = 21  # enough for the complete graph on 7 nodes


def check_size(links: int) -> None:
    """Refuse a graph that has too many states."""
    if links > MAX_LINKS:
        count = links if links < 10**100 else "far more"  # Python refuses to print a huge integer
        raise ValueError(
            f"the exact chain takes at most {MAX_LINKS} links, and this graph has {count}: "
            "simulate it instead"
        )


def as_rows(graph: nx.Graph, cycles: list[Cycle]) -> list[list[int]]:
    """Return each cycle as the numbers of its links, which are their bits in a state."""
    bit = {frozenset(link): i for i, link in enumerate(graph.edges)}
    return [[bit[frozenset(link)] for link in links_of(cycle)] for cycle in cycles]


class RandomChain:
    """The chain of one rule on one graph, in the random order.

    It has the methods of `refimpl.sweep_chain.SweepChain`. Every attempt is like every other here,
    so one attempt takes the place of a sweep.
    """

    def __init__(self, graph: nx.Graph, cycles: list[Cycle], rule: Rule) -> None:
        self.flips, self.frozen = transitions(graph, cycles, rule)
        leaving = self.flips.sum(axis=1)
        self.stopped = leaving == 0
        self.work_per_attempt = self.flips.nnz  # about the number of multiplications
        self._staying = np.maximum(1 - leaving, 0)

    def after_a_sweep(self, start: Array) -> Array:
        """Return the distribution after one attempt."""
        return np.asarray(self._staying * start + self.flips.T @ start)

    def evolve(self, start: Array) -> Iterator[Array]:
        """Yield the distribution after 0, 1, 2, ... attempts."""
        while True:
            yield start
            start = self.after_a_sweep(start)

    def solve(self, start: Array) -> exact.Absorption:
        """Find where and when the chain is absorbed."""
        return exact.solve(self.flips, self.frozen, start)

    def long_run_average(self, start: Array) -> Array:
        """Return the distribution averaged over a very long time."""
        return exact.long_run_average(self.after_a_sweep, start)


def transitions(graph: nx.Graph, cycles: list[Cycle], rule: Rule) -> tuple[sparse.csr_array, Array]:
    """Return the matrix of flips, and for each state whether it is frozen.

    The entry [s, t] is the probability that one attempt turns the state s into another state t. The
    diagonal is left empty: what a row lacks to 1 is the probability of an idle attempt.
    """
    links, rows = len(graph.edges), as_rows(graph, cycles)
    states = np.arange(2**links, dtype=np.int32)
    flips = _proposals(states, links, rows, rule)
    frozen = flips.sum(axis=0) == 0
    for i in range(links):
        through = [row for row in rows if i in row]
        # If n of the cycles through the link are frustrated, its flip adds len(through) - 2 n.
        accepted = np.array(
            [rule.acceptance(len(through) - 2 * n) for n in range(len(through) + 1)]
        )
        if (accepted < 1).any():
            flips[i] *= accepted[count_frustrated(states, through)]
    # The row of a state has one entry for each link, at the state with that bit toggled.
    targets = states[:, None] ^ (1 << np.arange(links, dtype=np.int32))
    row_starts = links * np.arange(len(states) + 1, dtype=np.int32)
    matrix = sparse.csr_array(
        (flips.T.ravel(), targets.ravel(), row_starts), shape=(len(states),) * 2
    )
    matrix.eliminate_zeros()
    return matrix, frozen


def _proposals(states: Array, links: int, rows: list[list[int]], rule: Rule) -> Array:
    """Return at [i, s] the probability that an attempt in the state s proposes the link i."""
    if not rule.picks_cycles:
        return np.full((links, len(states)), 1 / max(links, 1))
    proposed = np.zeros((links, len(states)))
    if not rows:
        return proposed
    table = np.transpose(proposal_table(rule, len(rows[0]))) / len(rows)  # by side and pattern
    for row in rows:
        pattern = sum((states >> i & 1) << side for side, i in enumerate(row))
        for side, i in enumerate(row):
            proposed[i] += table[side][pattern]
    return proposed


def count_frustrated(states: Array, rows: list[list[int]]) -> Array:
    """Return for each state how many of these cycles are frustrated in it."""
    count = np.zeros(len(states), np.int16)
    for row in rows:
        negatives = np.bitwise_count(states & sum(1 << i for i in row))
        count += negatives % 2
    return count


def random_start(links: int, positive: float) -> Array:
    """Return the distribution in which each link is positive independently of the others."""
    negatives = np.bitwise_count(np.arange(2**links))
    return np.asarray((1 - positive) ** negatives * positive ** (links - negatives), dtype=float)


def given_start(graph: nx.Graph) -> Array:
    """Return the distribution in which the graph's own signs are certain."""
    signs = [sign for _, _, sign in graph.edges(data="sign")]
    start = np.zeros(2 ** len(signs))
    start[sum(1 << i for i, sign in enumerate(signs) if sign < 0)] = 1
    return start


def largest_clusters(graph: nx.Graph, states: Array) -> Array:
    """Return the size of the largest cluster of negative links in each state.

    Sets of links are held as bits, like the states, so that all states are handled at once.
    """
    links = list(graph.edges)
    touching = [
        sum(1 << j for j, other in enumerate(links) if {*link} & {*other}) for link in links
    ]
    left, largest = states.astype(np.int32), np.zeros(len(states), np.uint8)
    while left.any():
        cluster = left & -left  # this isolates the lowest bit, from which the cluster is grown
        before = np.zeros_like(left)
        while (cluster != before).any():
            before = cluster.copy()
            for i, neighbours in enumerate(touching):
                has_link = cluster >> i & 1
                cluster |= (has_link * neighbours) & left
        largest = np.maximum(largest, np.bitwise_count(cluster))
        left ^= cluster
    return largest.astype(np.int64)
