"""The linear program that packs frustrated cycles, solved by the cutting-plane method.

`fast.frustration.packing` states the program and defines its *amounts* and *lengths*. It holds only
some of the frustrated cycles at a time. The caller alternates between adding cycles that are too
short, iterating towards the optimum, and dropping cycles that are of no use.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fast.frustration import packing
from fast.frustration.short_cycles import ShortCycleFinder
from fast.support.compiling import STEPS_PER_CALL
from refimpl.arrays import Array
from triadyn.balance.frustration.weighted import WeightedGraph

# The settings of the search for cycles. Each level of effort halves the penalty per link, and
# triples the steps from each source.
_FIRST_PENALTY = 1 / 16
_FIRST_MAX_STEPS = 2000
# A cycle whose amount is zero is kept if it is shorter than this, as it may soon be needed again.
_MAX_UNUSED_LENGTH = 1.02

_SEARCH_WORK, _SEARCH_STEP_WORK = 50_000, 10
_IMPROVING_WORK, _ENTRY_WORK = 100_000, 3


@dataclass(frozen=True, eq=False)
class CyclePacking:
    """Some frustrated cycles, with the present approximation to their linear program."""

    sizes: Array  # the number of links in each cycle
    links: Array  # of one cycle after another
    amounts: Array  # by cycle
    lengths: Array  # by link of the graph

    @staticmethod
    def empty(links: int) -> "CyclePacking":
        """Start without cycles, in a graph with this many links."""
        return CyclePacking(
            np.zeros(0, np.int64), np.zeros(0, np.uint32), np.zeros(0), np.zeros(links)
        )

    @property
    def starts(self) -> Array:
        """Where each cycle starts in `links`, and where the last one ends."""
        return np.concatenate([[0], self.sizes.cumsum()]).astype(np.uint64)

    @property
    def nbytes(self) -> int:
        """The memory that the arrays take."""
        return sum(array.nbytes for array in (self.sizes, self.links, self.amounts, self.lengths))

    def _sum_around_cycles(self, link_values: Array) -> Array:
        return np.add.reduceat(link_values[self.links], self.starts[:-1].astype(np.int64))

    def _with_cycles(self, is_kept: Array) -> "CyclePacking":
        links = self.links[is_kept.repeat(self.sizes)]
        return CyclePacking(self.sizes[is_kept], links, self.amounts[is_kept], self.lengths)

    def frustrated_in(self, graph: WeightedGraph) -> "CyclePacking":
        """Keep the cycles that are still frustrated under the signs of this graph."""
        return self._with_cycles(self._sum_around_cycles(graph.is_negative) % 2 == 1)

    def pruned(self) -> "CyclePacking":
        """Drop the cycles that have no amount and are clearly longer than 1."""
        is_short = self._sum_around_cycles(self.lengths) < _MAX_UNUSED_LENGTH
        return self._with_cycles((self.amounts > 0) | is_short)

    def lower_bound(self, graph: WeightedGraph) -> int:
        """Bound the index, in multiples of 1 / `packing.UNIT`. This holds for any amounts."""
        capacity = graph.weights * packing.UNIT
        return packing.feasible_total(self.starts, self.links, self.amounts, capacity)

    def add_short_cycles(
        self, graph: WeightedGraph, finder: ShortCycleFinder, sources: Array, effort: int
    ) -> Iterator[tuple[float, "CyclePacking | None"]]:
        """Search for short cycles around the sources. More `effort` looks further from each.

        Each step yields its work, and either None or a packing with all the cycles found so far.
        To build one takes a copy, so only the steps 1, 3, 7, 15, ... and the last one do.
        """
        penalty = _FIRST_PENALTY / 2**effort
        max_steps = _FIRST_MAX_STEPS * 3**effort
        sizes, links = [self.sizes], [self.links]
        lengths = self.lengths.copy()  # the finder changes them
        while len(sources):
            new_sizes, new_links, done, steps = finder.search(
                graph.is_negative, lengths, sources, penalty, max_steps
            )
            sizes.append(new_sizes)
            links.append(new_links)
            sources = sources[done:]
            extended = None
            is_power_of_two = len(sizes).bit_count() == 1  # the length is the steps so far plus one
            if len(sources) == 0 or is_power_of_two:
                added = sum(map(len, sizes[1:]))
                amounts = np.pad(self.amounts, (0, added))
                extended = CyclePacking(np.hstack(sizes), np.hstack(links), amounts, self.lengths)
            yield _SEARCH_WORK + _SEARCH_STEP_WORK * steps, extended

    def improved(
        self, graph: WeightedGraph, iterations: int
    ) -> Generator[float, None, "CyclePacking"]:
        """Iterate towards the optimum, yield the work of each step, and return the new packing."""
        starts, links = self.starts, len(self.lengths)
        cycles_through = np.bincount(self.links, minlength=links)
        link_state = np.zeros((packing.LINK_ROWS, links))
        link_state[packing.LENGTH] = link_state[packing.FIRST_LENGTH] = self.lengths
        link_state[packing.WEIGHT] = graph.weights
        # With this step size (diagonal preconditioning), the method converges without tuning.
        link_state[packing.STEP_SIZE] = 1 / np.maximum(cycles_through, 1)
        link_state[packing.LOAD] = np.bincount(self.links, self.amounts.repeat(self.sizes), links)
        cycle_state = np.stack([self.amounts, self.amounts])

        entries = links + len(self.links)  # that one iteration visits
        iterations_per_step = max(1, 2 * STEPS_PER_CALL // entries)
        for begin in range(0, iterations, iterations_per_step):
            end = min(begin + iterations_per_step, iterations)
            packing.improve(starts, self.links, link_state, cycle_state, begin, end, iterations)
            yield _IMPROVING_WORK + _ENTRY_WORK * entries * (end - begin)
        lengths = link_state[packing.LENGTH].clip(0, 1)
        return replace(self, amounts=cycle_state[packing.AMOUNT], lengths=lengths)
