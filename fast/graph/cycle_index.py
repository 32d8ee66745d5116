"""What the two kernels for listed cycles share: the graph's arrays, and the measurements."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fast.kernel import Kernel, Run, Workspace
from fast.lattice.torus import Loops, loops_of, sector_of
from fast.observables import add_census, count_negative_links, count_negatives
from fast.orders import Order
from fast.support.compiling import helper, inlined
from fast.support.structs import Int32s, Int64s, Struct, copy
from fast.support.union_find import has_two_factions, join, reset_forest
from fast.wrapping import NO_SEAMS, Seams, close_seams, cut_seams, new_seams
from refimpl.arrays import Array
from refimpl.lattices import Torus
from refimpl.rules import Rule


class Graph(NamedTuple):
    """A graph with its cycles, as it is handed to a kernel."""

    nodes: int
    ends: Array  # a row of two nodes for each link
    cycles: Array  # a row of k links for each cycle; the sequential order takes them as they come
    link_order: Array | None = None  # the links in the sequential order, for a rule that picks them
    seam_links: Array = NO_SEAMS  # on a torus, the rows of `fast.wrapping.seam_links`


class CycleIndex(Struct):
    """The graph of the run in progress, in the layout that the package's docstring shows."""

    ends: Int32s
    cycle_links: Int32s
    starts: Int64s
    through: Int32s
    cycles_per_flip: float  # the mean number of cycles through a random link of a random cycle
    first_link: int  # where this graph's links begin in `all_link_orders`
    is_new: bool  # whether the previous run had another graph
    loops: Loops  # empty unless the graph is a whole torus
    seams: Seams
    doubled: Int32s  # a buffer for `has_two_factions`

    # If each run of a batch has its own graph, these hold them all, one after another.
    all_ends: Int32s
    all_cycle_links: Int32s
    all_link_orders: Int32s  # empty if the links are taken in the order of their numbers
    first_links: Int64s  # by graph, the number of links before it; one more entry gives the total
    first_cycles: Int64s


class ListedWorkspace(Workspace):
    """The part of a workspace that measures a graph with listed cycles."""

    graph: CycleIndex
    order: Order

    def sample(self, run: Run) -> bool:
        """Count the negative links, and the cycles by their negative links."""
        add_census(self.graph.cycle_links, run.cycles, run.is_negative, run.census)
        run.negative = count_negative_links(run.is_negative, run.links)
        run.steps += 1 + run.links + run.cycles * run.k
        return True

    def finish(self, run: Run) -> None:
        """Find the clusters, how they wrap, the factions, and on a whole torus the sector."""
        graph, ends, is_negative = self.graph, self.graph.ends, run.is_negative
        cut_seams(graph.seams, run)
        find_clusters(graph, run)
        close_seams(graph.seams, run)
        run.two_factions = has_two_factions(ends, is_negative, run.links, graph.doubled)
        if run.frozen and len(graph.loops.links):
            for cycle in range(run.cycles):
                if is_frustrated(graph, cycle, run):  # a user's rule may freeze with some left
                    return
            run.sector = sector_of(is_negative, graph.loops)


class ListedKernel(Kernel):
    """The base of the kernels for listed cycles.

    `graphs` holds one graph for all runs, or one for each run of a batch. Give the `torus` if the
    cycles are all its faces, so that the runs get a sector.
    """

    def __init__(
        self,
        rule: Rule,
        graphs: Sequence[Graph],
        torus: Torus | None = None,
        update: str = "random",
    ) -> None:
        self.rule, self.update = rule, update
        self._graphs, self.k = graphs, graphs[0].cycles.shape[1]
        links = [len(graph.ends) for graph in graphs]
        cycles = [len(graph.cycles) for graph in graphs]
        self.nodes = max(int(graph.nodes) for graph in graphs)
        self.links, self.cycles = max(links), max(cycles)
        self._first_links, self._first_cycles = np.cumsum([0, *links]), np.cumsum([0, *cycles])
        self._ends = _flattened([graph.ends for graph in graphs])
        self._cycle_links = _flattened([graph.cycles for graph in graphs])
        orders = [graph.link_order for graph in graphs if graph.link_order is not None]
        self._link_orders = _flattened(orders or [np.empty(0)])
        self._loops = loops_of(torus) if torus else Loops()

    def max_cycles_per_link(self) -> int:
        """Return the largest number of cycles that pass through one link."""
        return max(int(np.bincount(g.cycles.ravel(), minlength=1).max()) for g in self._graphs)

    def new_index(self) -> CycleIndex:
        """Allocate one thread's index. A single graph is shared, and never copied."""
        is_shared = len(self._graphs) == 1
        return CycleIndex(
            ends=self._ends if is_shared else 2 * self.links,
            cycle_links=self._cycle_links if is_shared else self.k * self.cycles,
            starts=self.links + 1,
            through=self.k * self.cycles,
            loops=self._loops,
            seams=new_seams([graph.seam_links for graph in self._graphs], self.nodes),
            doubled=2 * self.nodes,
            all_ends=self._ends,
            all_cycle_links=self._cycle_links,
            all_link_orders=self._link_orders,
            first_links=self._first_links,
            first_cycles=self._first_cycles,
        )


def _flattened(arrays: Sequence[Array]) -> Array:
    joined = arrays[0] if len(arrays) == 1 else np.concatenate(arrays, axis=None)
    return np.ascontiguousarray(joined, np.int32)


@helper
def load_graph(graph: CycleIndex, run: Run) -> None:
    """Put the graph of a new run into the index, unless it is there already."""
    one_for_each_run = len(graph.first_links) > 2
    number = run.index if one_for_each_run else 0
    first_link, first_cycle = graph.first_links[number], graph.first_cycles[number]
    run.links = graph.first_links[number + 1] - first_link
    run.cycles = graph.first_cycles[number + 1] - first_cycle
    run.steps += run.k * run.cycles
    graph.first_link = first_link
    if one_for_each_run:
        copy(graph.all_ends, 2 * first_link, graph.ends, 0, 2 * run.links)
        copy(graph.all_cycle_links, run.k * first_cycle, graph.cycle_links, 0, run.k * run.cycles)
    graph.is_new = one_for_each_run or run.index == 0
    if graph.is_new:
        _sort_cycles_by_link(graph, run.cycles, run.k)


@helper
def _sort_cycles_by_link(graph: CycleIndex, cycles: int, k: int) -> None:
    """Fill `starts` and `through` by a counting sort."""
    starts, total, squares = graph.starts, 0, 0.0
    for link in range(len(starts)):
        starts[link] = 0
    for i in range(cycles * k):
        starts[graph.cycle_links[i]] += 1
    for link in range(len(starts)):
        total += starts[link]
        squares += starts[link] * starts[link]
        starts[link] = total  # for now, the end of the link's range
    for cycle in range(cycles):
        for side in range(k):
            link = graph.cycle_links[cycle * k + side]
            starts[link] -= 1
            graph.through[starts[link]] = cycle
    graph.cycles_per_flip = squares / max(total, 1)


@helper
def find_clusters(graph: CycleIndex, run: Run) -> None:
    """Write the union-find forest of the negative links to `run.parent` and `run.links_at`."""
    reset_forest(run.parent)
    for node in range(len(run.links_at)):
        run.links_at[node] = 0
    for link in range(run.links):
        if run.is_negative[link]:
            root = join(run.parent, graph.ends[2 * link], graph.ends[2 * link + 1])
            run.links_at[root] += 1


@inlined
def is_frustrated(graph: CycleIndex, cycle: int, run: Run) -> int:
    """Return 1 if the cycle has an odd number of negative links, and else 0."""
    return count_negatives(graph.cycle_links, cycle * run.k, run.k, run.is_negative) & 1
