"""The exact Markov chain of the orders that go in sweeps: sequential, shuffled and synchronous.

In these orders the next attempt depends on how far the sweep has come, so the signs alone are a
Markov chain only from one sweep to the next. Its matrix S is nearly dense, and too large to store.
We therefore only ever apply it to a distribution, attempt by attempt, and solve with an iterative
method that needs no more than that. States and distributions are those of `refimpl.chain`.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cached_property

import networkx as nx
import numpy as np

from refimpl import chain, orders
from refimpl.arrays import Array
from refimpl.cycles import Cycle
from refimpl.exact import TOLERANCE, TOO_STIFF, Absorption, long_run_average, solve_iteratively
from refimpl.rules import Rule, proposal_table

# A shuffled sweep keeps a distribution for each set of cycles or links that may have been visited.
MAX_SHUFFLED_BITS = 20  # the links, plus the cycles or links that the rule picks from
MAX_SYNCHRONOUS_LINKS = 16  # a step has 4^links terms

# For each link that an attempt may flip: its bit, and the probability of that flip in every state.
Attempt = list[tuple[int, Array]]


def check_size(update: str, links: int, choices: int) -> None:
    """Refuse a graph that is too large for this order. `choices` counts what the rule picks."""
    if update == "shuffled" and links + choices > MAX_SHUFFLED_BITS:
        raise ValueError(
            f"in the shuffled order, the links and the attempts of one sweep may together number "
            f"at most {MAX_SHUFFLED_BITS} for the exact chain, not {links + choices}: simulate it "
            "instead"
        )
    if update == "synchronous" and links > MAX_SYNCHRONOUS_LINKS:
        raise ValueError(
            f"in the synchronous order, the exact chain takes at most {MAX_SYNCHRONOUS_LINKS} "
            f"links, and this graph has {links}: simulate it instead"
        )


class SweepChain:
    """The chain of one rule on one graph, in an order that goes in sweeps.

    Inside, a distribution is an array with an axis of length 2 for each link. A flip then reverses
    one axis, and a probability that depends on few links is a small array that numpy broadcasts.
    """

    def __init__(self, graph: nx.Graph, cycles: Sequence[Cycle], rule: Rule, update: str) -> None:
        self.update, self.links = update, len(graph.edges)
        check_size(update, self.links, len(cycles) if rule.picks_cycles else self.links)
        self._shape = (2,) * self.links
        numbers = orders.node_numbers(graph)
        rows = chain.as_rows(graph, orders.cycles_in_order(graph, cycles, numbers))
        accepted = [self._acceptance(link, rows, rule) for link in range(self.links)]
        if rule.picks_cycles:
            proposals = [self._proposals(row, rule) for row in rows]
        else:
            bit = {frozenset(link): i for i, link in enumerate(graph.edges)}
            in_order = orders.links_in_order(graph, numbers)
            proposals = [[(bit[frozenset(link)], np.ones(()))] for link in in_order]
        self._attempts: list[Attempt] = [
            [(link, proposed * accepted[link]) for link, proposed in each] for each in proposals
        ]
        self.frozen = ~self._any_flip(proposals)  # no link can be proposed
        self.stopped = ~self._any_flip(self._attempts)  # no link can flip

    @property
    def work_per_attempt(self) -> float:
        """About how many multiplications an attempt takes."""
        states = 2.0**self.links
        if self.update == "synchronous":
            return states**2 / max(self.links, 1)
        flips = max(map(len, self._attempts), default=0)
        sets_of_visits = 2 ** len(self._attempts) if self.update == "shuffled" else 1
        return 2.0 * (flips + 1) * states * sets_of_visits

    def _is_negative(self, link: int) -> Array:
        """Return a link's bit in every state. The last axis belongs to the lowest bit."""
        return np.arange(2).reshape((2,) + (1,) * link)

    def _acceptance(self, link: int, rows: list[list[int]], rule: Rule) -> Array:
        through = [row for row in rows if link in row]
        table = np.array([rule.acceptance(len(through) - 2 * n) for n in range(len(through) + 1)])
        if (table == 1).all():
            return np.ones(())
        return np.asarray(table[sum(sum(map(self._is_negative, row)) % 2 for row in through)])

    def _proposals(self, row: list[int], rule: Rule) -> Attempt:
        table = np.transpose(proposal_table(rule, len(row)))  # by side and pattern
        pattern = sum(self._is_negative(link) << side for side, link in enumerate(row))
        return [(link, table[side][pattern]) for side, link in enumerate(row)]

    def _any_flip(self, attempts: list[Attempt]) -> Array:
        found = np.zeros(self._shape, bool)
        for attempt in attempts:
            for _, probability in attempt:
                found |= probability > 0
        return found.ravel()

    def _apply(self, attempt: Attempt, before: Array, backwards: bool) -> Array:
        """Apply one attempt's matrix to distributions, or its transpose if going `backwards`."""
        staying = 1 - sum(probability for _, probability in attempt)
        # The probabilities of a certain flip may add up to 1 only within rounding.
        after = before * np.where(staying > 1e-15, staying, 0)
        for link, probability in attempt:
            if backwards:
                after += probability * np.flip(before, -1 - link)
            else:
                after += np.flip(probability * before, -1 - link)
        return after

    def sweep(self, start: Array, backwards: bool = False) -> Iterator[Array]:
        """Yield the distribution after each attempt of one sweep.

        Going `backwards` applies the transposed matrices in reverse. It takes a function of the
        state after the sweep, and ends with its expected value for each state before the sweep.
        The synchronous order, whose rules never stop, has no use for that and does not offer it.
        """
        if not self._attempts:
            return
        if self.update == "synchronous":
            yield from [start] * (self.links - 1)  # nothing changes until the step is complete
            yield self._synchronous_step(start)
        elif self.update == "shuffled":
            yield from self._shuffled_sweep(start.reshape(self._shape), backwards)
        else:
            distribution = start.reshape(self._shape)
            for attempt in reversed(self._attempts) if backwards else self._attempts:
                distribution = self._apply(attempt, distribution, backwards)
                yield distribution.ravel()

    def _shuffled_sweep(self, start: Array, backwards: bool) -> Iterator[Array]:
        """Average over all orders, by following the joint distribution of signs and visits."""
        count = len(self._attempts)
        visited, joint = np.zeros(1, np.int64), start[None]  # each set of visits is a set of bits
        for made in range(count):
            sets = np.flatnonzero(np.bitwise_count(np.arange(2**count)) == made + 1)
            grown = np.zeros((len(sets), *self._shape))
            for position, attempt in enumerate(self._attempts):
                is_due = (visited >> position) & 1 == 0
                targets = np.searchsorted(sets, visited[is_due] | 1 << position)
                grown[targets] += self._apply(attempt, joint[is_due], backwards)
            visited, joint = sets, grown / (count - made)
            yield joint.sum(axis=0).ravel()

    def _synchronous_step(self, start: Array) -> Array:
        """Update all links at once.

        Given the old state, the new signs are independent. So the probability of a new state is
        that of its high bits times that of its low bits, and the step is a product of two matrices.
        """
        high, low = self._halves
        return np.asarray((high * start) @ low.T).ravel()

    @cached_property
    def _halves(self) -> tuple[Array, Array]:
        middle = self.links // 2
        return self._new_bits(range(middle, self.links)), self._new_bits(range(middle))

    def _new_bits(self, links: range) -> Array:
        """Return at [t, s] the probability that a step from state s gives these links bits t."""
        flipping = dict(attempt[0] for attempt in self._attempts)
        table = np.ones((1, 2**self.links))
        for link in links:
            flips = flipping[link]
            negative = np.where(self._is_negative(link), 1 - flips, flips)
            negative = np.broadcast_to(negative, self._shape).ravel()
            table = np.concatenate([table * (1 - negative), table * negative])
        return table

    def after_a_sweep(self, start: Array, backwards: bool = False) -> Array:
        """Apply the matrix S of a whole sweep."""
        last = deque(self.sweep(start, backwards), maxlen=1)
        return last[0] if last else start  # a sweep of a graph with no cycle is empty

    def evolve(self, start: Array) -> Iterator[Array]:
        """Yield the distribution after 0, 1, 2, ... attempts."""
        yield start
        while True:
            sweep = self.sweep(start) if self._attempts else [start]
            for distribution in sweep:
                yield distribution
            start = distribution

    def closure(self, states: Array, backwards: bool = False) -> Array:
        """Mark the states that sweeps can lead to from these, or `backwards`, that lead to them."""
        while True:
            grown = states | (self.after_a_sweep(states.astype(float), backwards) > 0)
            if (grown == states).all():
                return states
            states = grown

    def solve(self, start: Array) -> Absorption:
        """Find where and when the chain is absorbed, as `refimpl.exact.solve` does.

        Let d_m be the distribution over transient states after m sweeps, so d_m = d_0 S^m. With the
        fundamental matrix N = (1 - S)^-1, the sums of d_m times 1, m + 1 and (m + 1)(m + 2) / 2 are
        d_0 N, d_0 N^2 and d_0 N^3. A run that freezes at attempt j of the next sweep has made
        m n + j attempts, where n is the length of a sweep. So one more sweep, applied to each of
        those sums, gives the moments of the time.
        """
        transient = self.closure(self.stopped, backwards=True) & ~self.stopped

        def times_fundamental(b: Array) -> Array:
            return solve_iteratively(lambda x: x - transient * self.after_a_sweep(x), b)

        once = times_fundamental(start * transient)
        arrivals = (start + self.after_a_sweep(once)).clip(min=0)
        if not math.isclose(arrivals[~transient].sum(), 1, abs_tol=TOLERANCE):
            raise ValueError(TOO_STIFF)
        reached = self.closure(start > 0)
        can_fail_to_freeze = (reached & ~transient & ~self.frozen).any()
        freezes = float(arrivals[self.frozen].sum()) if can_fail_to_freeze else 1.0
        jams = float(arrivals[self.stopped & ~self.frozen].sum())

        mean = variance = math.nan
        if freezes > 0:
            twice = times_fundamental(once)
            by_m, by_m_squared = twice - once, 2 * times_fundamental(twice) - 3 * twice + once
            n, j = len(self._attempts), 1 + np.arange(len(self._attempts))
            plain, with_m, with_m_squared = map(self._freezing, (once, by_m, by_m_squared))
            mean = float((n * with_m + j * plain).sum()) / freezes
            square = (n**2 * with_m_squared + 2 * n * j * with_m + j**2 * plain).sum() / freezes
            variance = max(float(square) - mean**2, 0)
        frozen = np.flatnonzero(self.frozen)
        return Absorption(frozen, arrivals[frozen], freezes, jams, mean, variance)

    def long_run_average(self, start: Array) -> Array:
        """Return the distribution averaged over a very long time, and so over all turns."""
        between_sweeps = long_run_average(self.after_a_sweep, start)
        if self.update == "synchronous" or not self._attempts:
            return between_sweeps
        return np.asarray(sum(self.sweep(between_sweeps))) / len(self._attempts)

    def _freezing(self, transient: Array) -> Array:
        """Return the weight that freezes at each attempt of a sweep."""
        return np.diff([0, *(each[self.frozen].sum() for each in self.sweep(transient))])
