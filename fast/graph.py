"""The dynamics on any graph whose cycles are listed.

While many cycles are frustrated it makes every attempt and keeps no books. While few are, it
keeps a list of them and jumps over the idle attempts with a geometric draw. Both have the law of
the model, so it is free to change between them.
"""

import math
from collections.abc import Callable

import numpy as np
from numba import uint64

from fast.clusters import has_two_factions
from fast.compiled import compiled
from fast.cycles import CycleGraph
from fast.driver import STEPS_A_CALL, Process
from fast.rule import census, chances, choose_link, count_negatives, note_flip
from fast.streams import draw, load, new_stream, scale, store, unit
from refimpl.record import Array


@compiled
def _attempt_each(
    cycles: Array, hostile: Array, chance: Array, stream: Array, attempts: int, trace: Array
) -> tuple[int, int]:
    """Make the attempts. Returns the flips, and which attempt made the last of them."""
    state, flips, last = load(stream), 0, 0
    for attempt in range(1, attempts + 1):
        bits, state = draw(state)
        row, _ = scale(bits, uint64(len(cycles)))
        negatives = count_negatives(cycles, row, hostile)
        if negatives & 1:
            link, state = choose_link(cycles, row, hostile, negatives, chance, state)
            hostile[link] = not hostile[link]
            note_flip(trace, flips, cycles, row, link)
            flips, last = flips + 1, attempt
    store(stream, state)
    return flips, last


@compiled
def _list_frustrated(cycles: Array, hostile: Array, listed: Array, slots: Array) -> int:
    """Fill the list, and each cycle's slot in it (-1 if balanced). Returns its length."""
    count = 0
    for row in range(len(cycles)):
        frustrated = count_negatives(cycles, row, hostile) & 1
        listed[count], slots[row] = row, count if frustrated else -1
        count += frustrated
    return count


@compiled
def _skip_idle(
    graph: tuple[Array, Array, Array],
    hostile: Array,
    chance: Array,
    stream: Array,
    books: tuple[Array, Array, int],
    clock: tuple[int, int],
    limits: tuple[int, int, float],
    trace: Array,
) -> tuple[int, int, int, int]:
    """Flip until frozen, or up to a limit: an attempt, a number of flips, a length of the list.

    `clock` is the attempt reached and that of the next flip, if it is already drawn. Returns the
    flips, the list's length and the clock.
    """
    (cycles, starts, through), (listed, slots, count) = graph, books
    (now, due), (until, max_flips, max_count) = clock, limits
    state, flips = load(stream), 0
    while 0 < count <= max_count and flips < max_flips:
        if due <= now:
            bits, state = draw(state)
            due = now + 1 + int(math.log(1 - unit(bits)) / math.log1p(-count / len(cycles)))
        if due > until:
            now = until
            break
        now = due
        bits, state = draw(state)
        row = listed[scale(bits, uint64(count))[0]]
        negatives = count_negatives(cycles, row, hostile)
        link, state = choose_link(cycles, row, hostile, negatives, chance, state)
        hostile[link] = not hostile[link]
        note_flip(trace, flips, cycles, row, link)
        flips += 1
        for i in range(starts[link], starts[link + 1]):
            toggled = through[uint64(i)]
            slot = slots[toggled]
            if slot < 0:
                listed[uint64(count)], slots[toggled] = toggled, count
                count += 1
            else:
                count -= 1
                moved = listed[uint64(count)]
                listed[uint64(slot)], slots[moved] = moved, slot
                slots[toggled] = -1
    store(stream, state)
    return flips, count, now, due


class GraphProcess(Process):
    """`busy` is the frustrated share above which every attempt is made; by default the cheaper."""

    def __init__(
        self,
        graph: CycleGraph,
        start: Array,
        p: float,
        rng: np.random.Generator,
        record: bool = False,
        busy: float | None = None,
    ) -> None:
        self.nodes, self.links, (self.cycles, self.k) = graph.nodes, len(start), graph.cycles.shape
        self.hostile, self.graph = start.copy(), graph
        self._rule = self.hostile, chances(self.k, p), new_stream(rng)
        self.trace = [np.empty((0, self.k + 1), np.int64)] if record else None
        self._few = self.cycles * (1 / (4 + graph.cycles_a_flip) if busy is None else busy)
        self._listed = np.empty(self.cycles, np.uint32)
        self._slots = np.empty(self.cycles, np.int32)
        self._last_flip = self._due = self._busy_until = 0
        self._review()

    def advance(self, until: int, heartbeat: Callable[[], None]) -> None:
        while not self.frozen and self.attempts < until:
            heartbeat()
            if self.attempts < self._busy_until:
                self._attempt_each(until)
            else:
                self._skip_idle(until)
        if self.frozen:
            self.attempts = self._last_flip

    def _review(self) -> None:
        """Count the frustrated cycles, and choose how to go on."""
        self._count = _list_frustrated(self.graph.cycles, self.hostile, self._listed, self._slots)
        self.frozen = self._count == 0
        if self._count > self._few:  # long enough to pay for the next review
            spell = min(max(self.attempts, 2 * self.cycles, 64), max(16 * self.cycles, 2**20))
            self._busy_until = self.attempts + spell

    def _attempt_each(self, until: int) -> None:
        attempts = min(min(until, self._busy_until) - self.attempts, STEPS_A_CALL // self.k)
        trace = self.trace_buffer(attempts)
        flips, last = _attempt_each(self.graph.cycles, *self._rule, attempts, trace)
        self.count_flips(flips, trace)
        if flips:
            self._last_flip = self.attempts + last
        self.attempts += attempts
        if self.attempts == self._busy_until:
            self._review()
        elif self.attempts == until:
            self.frozen = not self.census()[1::2].any()

    def _skip_idle(self, until: int) -> None:
        graph = self.graph
        max_flips = 1 + int(STEPS_A_CALL / (self.k + graph.cycles_a_flip))
        trace = self.trace_buffer(max_flips)
        flips, self._count, self.attempts, self._due = _skip_idle(
            (graph.cycles, graph.starts, graph.through),
            *self._rule,
            (self._listed, self._slots, self._count),
            (self.attempts, self._due),
            (until, max_flips, 2 * self._few),
            trace,
        )
        self.count_flips(flips, trace)
        if self._count == 0:
            self.frozen, self._last_flip = True, self.attempts
        elif self._count > 2 * self._few:
            self._review()

    def census(self) -> Array:
        return census(self.graph.cycles, self.hostile)

    def hostile_ends(self) -> Array:
        return self.graph.ends[self.hostile]

    def balance(self) -> tuple[bool, int | None]:
        return self.frozen and has_two_factions(self.graph.ends, self.hostile, self.nodes), None
