"""The complete (all-to-all) graph, whose links and cycles are computed rather than stored."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from refimpl.arrays import Array
from refimpl.cycles import check_budget
from triadyn.common import checks
from triadyn.model.counting import within_budget
from triadyn.model.topology import Subgraph, Topology, mean_surviving_cycles

if TYPE_CHECKING:
    from fast.drawing.tasks import Task
    from fast.graph.arrays import Graph

# Up to this many cycles are listed once, and each diluted graph selects its own from them. With
# more, each diluted graph is searched by itself.
_MAX_CYCLES_LISTED_ONCE = 10**5
_LARGE_FLOAT = Fraction(10**300)  # a count is capped here, so that it converts to a float


class Complete(Topology):
    """A complete graph, with its links in the order (0, 1), (0, 2), ..., (1, 2), (1, 3), ..."""

    kind = "complete"

    @classmethod
    def named(cls, _kind: str, size: int) -> "Complete":
        """Build the graph for the catalogue's entry."""
        return cls(checks.integer("size", size, least=2), math.comb(size, 2))

    def ends_of(self, links: Array) -> Array:
        """Compute the ends u < v of links from their numbers."""
        first_link_of = self._first_link_of(np.arange(self.nodes))
        u = np.searchsorted(first_link_of, links, side="right") - 1
        v = links - first_link_of[u] + u + 1
        return np.stack([u, v], axis=1, dtype=np.int32)

    def _first_link_of(self, u: Array) -> Array:
        """Return the numbers of the links (u, u + 1)."""
        return u * (2 * self.nodes - u - 1) // 2

    @property
    def has_generator(self) -> bool:
        """True, since a diluted complete graph is an Erdos-Renyi graph."""
        return True

    def generator_tasks(self, graph: "Graph", keep: float) -> "list[Task]":
        """Draw only the links that are kept."""
        from fast.drawing.generators import ErdosRenyi

        return [ErdosRenyi(graph=graph, probability=keep)]

    def generated(self, ends: Array) -> Topology:
        """Find the links' numbers in the whole graph, so that they have its labels and signs."""
        u, v = ends.astype(np.int64).T
        return Subgraph(self, self._first_link_of(u) + v - u - 1)

    @property
    def geometry(self) -> str:
        """A description that gives the number of nodes."""
        return f"{self.nodes} nodes, all linked"

    def supports_kernel(self, kernel: str, k: int, update: str) -> bool:
        """Let the complete kernel go in sweeps only at k = 3, and with the nodes as numbered."""
        if kernel != "complete" or update == "random":
            return True
        return k == 3 and (update != "sequential" or self.node_ranks is None)

    def count_cycles(self, k: int, budget: float) -> int:
        """Count the sequences of k different nodes, of which 2k describe the same cycle."""
        return self._cached_fact(("count", k), lambda: math.perm(self.nodes, k) // (2 * k))

    def cycles_held(self, k: int, keep: float, budget: float) -> tuple[int, int]:
        """Return how many cycles `cycles_among` lists, and how many of them survive on average."""
        cycles = self.count_cycles(k, budget)
        kept = within_budget(mean_surviving_cycles(cycles, k, keep), k, budget)
        listed = cycles if cycles <= _MAX_CYCLES_LISTED_ONCE else kept
        return listed, kept

    def cycles_among(self, kept: Array, k: int, budget: float) -> Array:
        """List the cycles of a diluted graph, without listing all those of a large whole one."""
        if self.count_cycles(k, budget) <= _MAX_CYCLES_LISTED_ONCE:
            return super().cycles_among(kept, k, math.inf)
        return Topology.of(self.nodes, self.ends_of(kept)).cycles(k, budget)

    def is_surface(self, k: int, budget: float) -> bool:
        """Return False, since in all but the tiniest complete graphs a link is in many cycles."""
        return False

    def is_flat(self, k: int, budget: float) -> bool:
        """Return False, without building the links of the whole graph to count its cycles."""
        return False

    def check_search_budget(self, k: int, keep: float, budget: float) -> None:
        """Refuse a search whose mean number of steps on the diluted graph exceeds the budget."""
        # A search follows paths of k - 1 links, except that for triangles only closed ones count.
        links_per_path = max(k - 1, 3)
        mean_paths = math.perm(self.nodes, k) * Fraction(keep) ** links_per_path
        check_budget(float(min(mean_paths, _LARGE_FLOAT)), k, budget)

    def links_held(self, keep: float) -> int:
        """Count only the links that are kept, with a margin for their fluctuation."""
        return self.links if keep == 1 else int(self.links * Fraction(keep)) + self.nodes
