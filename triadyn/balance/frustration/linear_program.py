"""The linear program over frustrated cycles, which `fast.frustration.packing` explains."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fast.frustration import packing
from fast.frustration.short_cycles import ShortCycles
from fast.support.compiling import STEPS_PER_CALL
from refimpl.arrays import Array
from triadyn.balance.frustration.weighted import Weighted

_FIRST_TOLL, _FIRST_REACH = 1 / 16, 2000


@dataclass(frozen=True, eq=False)
class Program:
    """Some frustrated cycles, with the amounts and lengths so far."""

    sizes: Array
    links: Array  # of one cycle after another
    amounts: Array
    lengths: Array

    @staticmethod
    def empty(links: int) -> "Program":
        return Program(np.zeros(0, np.int64), np.zeros(0, np.uint32), np.zeros(0), np.zeros(links))

    @property
    def starts(self) -> Array:
        return np.concatenate([[0], self.sizes.cumsum()]).astype(np.uint64)

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in vars(self).values())

    def _sums(self, of_links: Array) -> Array:
        return np.add.reduceat(of_links[self.links], self.starts[:-1].astype(np.int64))

    def _only(self, kept: Array) -> "Program":
        links = self.links[kept.repeat(self.sizes)]
        return Program(self.sizes[kept], links, self.amounts[kept], self.lengths)

    def frustrated_in(self, graph: Weighted) -> "Program":
        return self._only(self._sums(graph.is_negative) % 2 == 1)

    def pruned(self) -> "Program":
        """Without the cycles that are unused and long."""
        return self._only((self.amounts > 0) | (self._sums(self.lengths) < 1.02))

    def bound(self, graph: Weighted) -> int:
        """In units of 1 / `packing.UNIT`. It is exact, however poor the amounts are."""
        return packing.pack(self.starts, self.links, self.amounts, graph.weights * packing.UNIT)

    def extensions(
        self, graph: Weighted, finder: ShortCycles, sources: Array, effort: int
    ) -> Iterator[tuple[float, "Program | None"]]:
        """The work of each step in a search for short cycles, and the program with those found:
        at the end, and ever more rarely before. More `effort` looks further from each source."""
        sizes, links, lengths = [self.sizes], [self.links], self.lengths.copy()
        toll, reach = _FIRST_TOLL / 2**effort, _FIRST_REACH * 3**effort
        while len(sources):
            *found, done, steps = finder.search(graph.is_negative, lengths, sources, toll, reach)
            sizes.append(found[0])
            links.append(found[1])
            sources, program = sources[done:], None
            if not len(sources) or len(sizes).bit_count() == 1:
                amounts = np.pad(self.amounts, (0, sum(map(len, sizes[1:]))))
                program = Program(np.hstack(sizes), np.hstack(links), amounts, self.lengths)
            yield 50_000 + 10 * steps, program

    def improved(self, graph: Weighted, iterations: int) -> Generator[float, None, "Program"]:
        starts, links = self.starts, len(self.lengths)
        of_links, of_cycles = np.zeros((6, links)), np.stack([self.amounts, self.amounts])
        of_links[packing.LENGTH] = of_links[packing.FIRST_LENGTH] = self.lengths
        of_links[packing.WEIGHT] = graph.weights
        of_links[packing.STEP] = 1 / np.maximum(np.bincount(self.links, minlength=links), 1)
        of_links[packing.LOAD] = np.bincount(self.links, self.amounts.repeat(self.sizes), links)
        size = links + len(self.links)
        at_once = max(1, 2 * STEPS_PER_CALL // size)
        for done in range(0, iterations, at_once):
            stop = min(done + at_once, iterations)
            packing.improve(starts, self.links, of_links, of_cycles, done, stop, iterations)
            yield 100_000 + 3 * size * (stop - done)
        amounts, lengths = of_cycles[packing.AMOUNT], of_links[packing.LENGTH].clip(0, 1)
        return replace(self, amounts=amounts, lengths=lengths)
