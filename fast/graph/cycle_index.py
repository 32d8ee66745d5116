"""What the two general kernels share: the cycles through each link, and their base classes."""

from fast.graph.arrays import Graph
from fast.graph.measuring import Measuring, measure_final_state, new_measuring, sample_graph
from fast.kernel import Kernel, Run, Workspace
from fast.observables import count_negatives
from fast.orders import Order
from fast.support.compiling import helper, inlined
from fast.support.structs import Int32s, Int64s, Struct
from refimpl.lattices import Torus
from refimpl.rules import Rule


class CycleIndex(Struct):
    """The cycles of the run in progress, in the layout that the package's docstring shows."""

    arrays: Graph
    cycle_links: Int32s  # the same array as in `arrays`
    starts: Int64s
    through: Int32s
    cycles_per_flip: float  # the mean number of cycles through a random link of a random cycle
    is_new: bool  # whether the previous run had another graph


class ListedWorkspace(Workspace):
    """The part of a workspace that measures a graph with listed cycles."""

    graph: CycleIndex
    measuring: Measuring
    order: Order

    def sample(self, run: Run) -> bool:
        """Count the negative links, and the cycles by their negative links."""
        sample_graph(self.graph.arrays, run)
        return True

    def finish(self, run: Run) -> None:
        """Measure the final state."""
        measure_final_state(self.measuring, run)


class ListedKernel(Kernel):
    """The base of the general kernels.

    Give the `torus` if the cycles are all its faces, so that the runs get a sector.
    """

    def __init__(
        self, rule: Rule, graph: Graph, torus: Torus | None = None, update: str = "random"
    ) -> None:
        self.rule, self.update, self.k = rule, update, graph.read("k")
        self.nodes, self.links, self.cycles, self.cycles_per_link, _ = graph.capacity()
        self._graph, self._torus = graph, torus

    def shared_fields(self) -> dict[str, Struct]:
        """Allocate one thread's index, and its memory for measuring."""
        index = CycleIndex(
            arrays=self._graph,
            cycle_links=self._graph.cycle_links,
            starts=self.links + 1,
            through=self.k * self.cycles,
        )
        return {"graph": index, "measuring": new_measuring(self._graph, self._torus)}


@helper
def load_graph(graph: CycleIndex, run: Run) -> None:
    """Fill `starts` and `through` by a counting sort, unless the last run had the same graph."""
    cycles, k, starts = graph.arrays.cycles, run.k, graph.starts
    run.cycles = cycles
    run.steps += k * cycles
    graph.is_new = graph.arrays.is_drawn or run.index == 0
    if not graph.is_new:
        return
    for link in range(run.links + 1):
        starts[link] = 0
    for i in range(cycles * k):
        starts[graph.cycle_links[i]] += 1
    total = squares = 0
    for link in range(run.links + 1):
        total += starts[link]
        squares += starts[link] * starts[link]
        starts[link] = total  # for now, the end of the link's range
    for cycle in range(cycles):
        for side in range(k):
            link = graph.cycle_links[cycle * k + side]
            starts[link] -= 1
            graph.through[starts[link]] = cycle
    graph.cycles_per_flip = squares / max(total, 1)


@inlined
def is_frustrated(graph: CycleIndex, cycle: int, run: Run) -> int:
    """Return 1 if the cycle has an odd number of negative links, and else 0."""
    return count_negatives(graph.cycle_links, cycle * run.k, run.k, run.is_negative) & 1
