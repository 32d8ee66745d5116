"""The dynamics on a complete graph, with no list of its cycles.

k distinct nodes drawn in order are a uniform k-cycle. The k-cycles of a complete graph span all
its cycles for odd k, and all those of even length for even k. So it is frozen just when it is two
factions or, for even k, would be with every sign reversed.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numba import int64, uint64

from fast.compiled import compiled, inlined
from fast.cycles import list_cycles
from fast.driver import STEPS_A_CALL, Process
from fast.rule import census, chances, choose_link, count_negatives, note_flip
from fast.streams import draw, load, new_stream, scale, store
from refimpl.record import Array

CENSUS_CYCLES = 10**5  # a census of more cycles, at k > 3, counts this many random ones


def count_cycles(nodes: int, k: int) -> int:
    return math.perm(nodes, k) // (2 * k)


@compiled
def link_ends(links: Array, nodes: int) -> Array:
    """The nodes of links given in rising order. The numbering is (0, 1), (0, 2), ... (1, 2), ..."""
    ends = np.empty((len(links), 2), np.int32)
    u = row_start = 0
    for i, link in enumerate(links):
        while link >= row_start + nodes - 1 - u:
            row_start += nodes - 1 - u
            u += 1
        ends[i, 0], ends[i, 1] = u, u + 1 + link - row_start
    return ends


@inlined
def _pick(order: Array, cycle: Array, state: Any) -> Any:
    """Shuffle k nodes to the front of `order`, and write their cycle's links to `cycle`."""
    nodes, k = len(order), cycle.shape[1]
    for i in range(k):
        bits, state = draw(state)
        j = uint64(i) + scale(bits, uint64(nodes - i))[0]
        order[i], order[j] = order[j], order[i]
    previous = int64(order[k - 1])
    for i in range(k):
        u, v = min(previous, int64(order[i])), max(previous, int64(order[i]))
        cycle[0, i] = (u * (2 * nodes - u - 3) >> 1) + v - 1
        previous = int64(order[i])
    return state


@compiled
def _splits(hostile: Array, nodes: int, reverse: bool) -> bool:
    """Whether the graph is two factions: node 0's friends, and its enemies."""
    link = nodes - 1
    for u in range(1, nodes):
        for v in range(u + 1, nodes):
            if hostile[link] ^ hostile[u - 1] ^ hostile[v - 1] ^ reverse:
                return False
            link += 1
    return True


@compiled
def _is_frozen(hostile: Array, nodes: int, k: int) -> bool:
    return _splits(hostile, nodes, np.bool_(0)) or (
        k % 2 == 0 and _splits(hostile, nodes, np.bool_(1))
    )


@compiled
def _attempt_each(
    order: Array, k: int, hostile: Array, chance: Array, stream: Array, attempts: int, trace: Array
) -> tuple[int, int]:
    """Make the attempts. Returns the flips, and which attempt made the last of them."""
    cycle = np.empty((1, k), np.int32)
    state, flips, last = load(stream), 0, 0
    for attempt in range(1, attempts + 1):
        state = _pick(order, cycle, state)
        negatives = count_negatives(cycle, 0, hostile)
        if negatives & 1:
            link, state = choose_link(cycle, 0, hostile, negatives, chance, state)
            hostile[link] = not hostile[link]
            note_flip(trace, flips, cycle, 0, link)
            flips, last = flips + 1, attempt
        elif attempt - last == len(hostile) and _is_frozen(hostile, len(order), k):
            break
    store(stream, state)
    return flips, last


@compiled
def _sampled_census(hostile: Array, nodes: int, k: int, stream: Array) -> Array:
    order, cycle = np.arange(nodes, dtype=np.int32), np.empty((1, k), np.int32)
    state, counts = load(stream), np.zeros(k + 1, np.int64)
    for _ in range(CENSUS_CYCLES):
        state = _pick(order, cycle, state)
        counts[count_negatives(cycle, 0, hostile)] += 1
    store(stream, state)
    return counts


def _triad_census(hostile_ends: Array, nodes: int) -> Array:
    """From the negative triangles, the pairs of negative links at a node, and the links."""
    adjacency = np.zeros((nodes, nodes), np.float32)  # its products are whole numbers below 2^24
    adjacency[hostile_ends[:, 0], hostile_ends[:, 1]] = 1
    three = int((adjacency @ adjacency * adjacency).sum(dtype=np.float64))
    degree = np.bincount(hostile_ends.ravel(), minlength=nodes)
    two = int(degree @ (degree - 1)) // 2 - 3 * three
    one = len(hostile_ends) * (nodes - 2) - 2 * two - 3 * three
    return np.array([count_cycles(nodes, 3) - one - two - three, one, two, three])


@lru_cache(maxsize=4)
def _few_cycles(nodes: int, k: int) -> Array:
    return list_cycles(link_ends(np.arange(math.comb(nodes, 2)), nodes), nodes, k, math.inf)


class CompleteProcess(Process):
    def __init__(
        self,
        shape: tuple[int, int],
        start: Array,
        p: float,
        rng: np.random.Generator,
        record: bool = False,
    ) -> None:
        """`shape` is the number of nodes, and k."""
        self.nodes, self.k = shape
        self.links, self.cycles = len(start), count_cycles(*shape)
        self.hostile = start.copy()
        self._rule = self.hostile, chances(self.k, p), new_stream(rng)
        self._census_stream = new_stream(rng)
        self.census_is_estimated = self.k > 3 and self.cycles > CENSUS_CYCLES
        self.trace = [np.empty((0, self.k + 1), np.int64)] if record else None
        self._order = np.arange(self.nodes, dtype=np.int32)
        self.frozen = not self.cycles or _is_frozen(self.hostile, *shape)

    def advance(self, until: int, heartbeat: Callable[[], None]) -> None:
        while not self.frozen and self.attempts < until:
            heartbeat()
            attempts = min(until - self.attempts, STEPS_A_CALL // self.k)
            trace = self.trace_buffer(attempts)
            flips, last = _attempt_each(self._order, self.k, *self._rule, attempts, trace)
            self.count_flips(flips, trace)
            self.frozen = _is_frozen(self.hostile, self.nodes, self.k)
            self.attempts += last if self.frozen else attempts

    def census(self) -> Array:
        if self.census_is_estimated:
            return _sampled_census(self.hostile, self.nodes, self.k, self._census_stream)
        if self.k == 3:
            return _triad_census(self.hostile_ends(), self.nodes)
        return census(_few_cycles(self.nodes, self.k), self.hostile)

    def hostile_ends(self) -> Array:
        return link_ends(np.flatnonzero(self.hostile), self.nodes)

    def balance(self) -> tuple[bool, int | None]:
        return _splits(self.hostile, self.nodes, False), None
