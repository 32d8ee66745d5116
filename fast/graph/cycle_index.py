"""Graphs with listed cycles inside a kernel: their index and their observables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fast.kernel import Kernel, Run, Workspace
from fast.lattice.torus import Loops, loops_of, sector_of
from fast.observables import add_census, count_negative_links, count_negatives
from fast.support.compiling import helper, inlined
from fast.support.structs import Int32s, Int64s, Struct, copy
from fast.support.union_find import has_two_factions, join, reset_forest
from refimpl.arrays import Array
from refimpl.lattices import Torus
from refimpl.rules import Rule


class Graph(NamedTuple):
    nodes: int
    ends: Array
    cycles: Array  # rows of link numbers, in order around each


class CycleIndex(Struct):
    """The cycles through a link are ``through[starts[link] : starts[link + 1]]``."""

    all_ends: Int32s  # graph after graph
    all_cycles: Int32s
    firsts: Int64s  # the first link and cycle of each graph, and of one more
    ends: Int32s  # at its front, those of the run
    cycles: Int32s  # likewise, as in `fast.rule_tables`
    loops: Loops
    is_new: bool  # the last run had another graph
    starts: Int64s
    through: Int32s
    cycles_a_flip: float  # their mean number through a link of a random cycle
    sides: Int32s  # room for `has_two_factions`


class ListedWorkspace(Workspace):
    graph: CycleIndex

    def sample(self, run: Run) -> bool:
        add_census(self.graph.cycles, run.cycles, run.is_negative, run.census)
        run.negative = count_negative_links(run.is_negative, run.links)
        run.steps += 1 + run.links + run.cycles * run.k
        return True

    def finish(self, run: Run) -> None:
        graph, ends, is_negative = self.graph, self.graph.ends, run.is_negative
        reset_forest(run.parent)
        for node in range(len(run.links_at)):
            run.links_at[node] = 0
        for link in range(run.links):
            if is_negative[link]:
                run.links_at[join(run.parent, ends[2 * link], ends[2 * link + 1])] += 1
        run.two_factions = has_two_factions(ends, is_negative, run.links, graph.sides)
        if run.frozen and len(graph.loops.links):
            for cycle in range(run.cycles):
                if is_frustrated(graph, cycle, run):  # a user's rule may leave it be
                    return
            run.sector = sector_of(is_negative, graph.loops)


class ListedKernel(Kernel):
    """One graph for all runs, or one for each run of a batch.

    If the cycles are all the faces of a `torus`, its runs have a sector.
    """

    def __init__(self, rule: Rule, graphs: Sequence[Graph], torus: Torus | None = None) -> None:
        self.rule, self._graphs, self.k = rule, graphs, graphs[0].cycles.shape[1]
        sizes = np.array([(0, 0), *((len(graph.ends), len(graph.cycles)) for graph in graphs)])
        self.nodes = max(int(graph.nodes) for graph in graphs)
        self.links, self.cycles = sizes.max(axis=0).tolist()
        self._firsts, self._loops = sizes.cumsum(axis=0), loops_of(torus) if torus else Loops()
        self._ends = _joined([graph.ends for graph in graphs])
        self._cycles = _joined([graph.cycles for graph in graphs])

    def most_cycles_a_link(self) -> int:
        return max(int(np.bincount(g.cycles.ravel(), minlength=1).max()) for g in self._graphs)

    def listed(self) -> CycleIndex:
        alone = len(self._graphs) == 1
        return CycleIndex(
            all_ends=self._ends,
            all_cycles=self._cycles,
            firsts=self._firsts,
            ends=self._ends if alone else 2 * self.links,
            cycles=self._cycles if alone else self.k * self.cycles,
            loops=self._loops,
            starts=self.links + 1,
            through=self.k * self.cycles,
            sides=2 * self.nodes,
        )


def _joined(arrays: Sequence[Array]) -> Array:
    as_thresholds = arrays[0] if len(arrays) == 1 else np.concatenate(arrays, axis=None)
    return np.ascontiguousarray(as_thresholds, np.int32)


@helper
def prepare(graph: CycleIndex, run: Run) -> None:
    """Give a run its links and cycles."""
    firsts, several = graph.firsts, len(graph.firsts) > 4
    at = 2 * run.index * several
    run.links, run.cycles = firsts[at + 2] - firsts[at], firsts[at + 3] - firsts[at + 1]
    run.steps += run.k * run.cycles
    if several:
        copy(graph.all_ends, 2 * firsts[at], graph.ends, 0, 2 * run.links)
        copy(graph.all_cycles, run.k * firsts[at + 1], graph.cycles, 0, run.k * run.cycles)
    graph.is_new = several or run.index == 0
    if graph.is_new:
        _index(graph, run.cycles, run.k)


@helper
def _index(graph: CycleIndex, cycles: int, k: int) -> None:
    starts, total, squares = graph.starts, 0, 0.0
    for link in range(len(starts)):
        starts[link] = 0
    for i in range(cycles * k):
        starts[graph.cycles[i]] += 1
    for link in range(len(starts)):
        total, squares = total + starts[link], squares + starts[link] * starts[link]
        starts[link] = total
    for cycle in range(cycles):
        for side in range(k):
            link = graph.cycles[cycle * k + side]
            starts[link] -= 1
            graph.through[starts[link]] = cycle
    graph.cycles_a_flip = squares / max(total, 1)


@inlined
def is_frustrated(graph: CycleIndex, cycle: int, run: Run) -> int:
    return count_negatives(graph.cycles, cycle * run.k, run.k, run.is_negative) & 1
