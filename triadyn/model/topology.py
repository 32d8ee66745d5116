"""The `Topology`, which is the graph that the dynamics runs on, in the form that the engines use.

Several methods take a `budget`, which is the largest number of steps that a search for cycles may
take. The compiled code and networkx are imported only where they are used, as both load slowly.
"""

import copy
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice, Torus
from triadyn.common.memory import check_graph_fits
from triadyn.io.networks.network import Network
from triadyn.model.counting import FEW_CYCLES, check_listing_fits, estimate_cycles, within_budget

if TYPE_CHECKING:
    import networkx as nx

    from fast.drawing.tasks import Task
    from fast.graph.arrays import Graph

T = TypeVar("T")


class Topology:
    """A graph whose nodes and links are numbered from 0.

    This class holds any graph, as an array of the links' ends. Its subclasses know the structure of
    their graphs, and so build no arrays until they are asked for them.

    Attributes
    ----------
    nodes, links
        The numbers of nodes and of links.
    size
        The size in the table of runs: L for a lattice, and usually the number of nodes otherwise.
    labels
        The caller's label of each node.
    kind
        A name in `catalogue.TOPOLOGIES`, or "graph" or "function" for what a user supplied.
    default_k
        The length of the cycles if none is given.
    is_drawn
        Whether this is an ensemble, for which `draw` gives a new graph each time.
    lattice
        The lattice, if the graph is one with no link missing.
    torus
        The same lattice, if it is a triangular or square torus.
    torus_dimensions
        The number of directions in which a cluster can wrap. It is 2 or 3 for any lattice whose
        edges are joined, even with links missing, and 0 for other graphs.
    network
        The caller's graph, with its labels and attributes, if there is one.
    given
        Whether each link is negative, if the graph came with signs.
    node_ranks
        Each node's place in the sequential order, if that is not its number. Integer labels are
        sorted by value, as in `refimpl.orders.node_numbers`.
    """

    kind = "graph"
    default_k = 3
    is_drawn = False
    lattice: Lattice | None = None
    torus: Torus | None = None
    torus_dimensions = 0
    network: Network | None = None
    given: Array | None = None
    node_ranks: Array | None = None

    def __init__(self, nodes: int, links: int) -> None:
        self.nodes = nodes
        self.links = links
        self.size = nodes
        self.labels: Sequence[Hashable] = range(nodes)
        self._shared: dict[Hashable, Any] = {}
        self._facts: dict[Hashable, Any] = {}

    @staticmethod
    def of(nodes: int, ends: Array, given: Array | None = None) -> "Topology":
        """Make a topology from an array with the two nodes of each link."""
        topology = Topology(nodes, len(ends))
        topology.ends = ends
        topology.given = given
        return topology

    # `ends` and `ends_of` are defined by each other, so a topology must supply one of them.
    @cached_property
    def ends(self) -> Array:
        """The two node numbers of every link, in the order that the engines use."""
        return self.ends_of(np.arange(self.links))

    def ends_of(self, links: Array) -> Array:
        """Return the two node numbers of each of these links."""
        return self.ends[links]

    def seam_links(self) -> Array:
        """List the links that join the opposite edges of a torus, as `fast.wrapping` needs them."""
        from fast.wrapping import NO_SEAMS

        return NO_SEAMS

    @property
    def geometry(self) -> str:
        """A description of the graph in words, including any defaults that were assumed."""
        return "your graph, the same in each run"

    def settings(self) -> dict[str, Any]:
        """Return the values of the model's options that this topology determines."""
        return {"size": self.size}

    def supports_kernel(self, kernel: str, k: int, update: str) -> bool:
        """Return whether a kernel of the catalogue can run this very graph, k and order."""
        return True

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """Build something large once, and cache it for all the models on this topology."""
        if key not in self._shared:
            self._shared[key] = build()
        return self._shared[key]

    def _cached_fact(self, key: Hashable, find: Callable[[], T]) -> T:
        """Find a small fact once. Unlike what is `shared`, it is sent along to other processes."""
        if key not in self._facts:
            self._facts[key] = find()
        return self._facts[key]

    def has_faces(self, k: int) -> bool:
        """Return whether the k-cycles are the faces of a lattice, which need no search."""
        return self.lattice is not None and k == self.lattice.k

    def cycles(self, k: int, budget: float) -> Array:
        """List the k-cycles, each as a row with the numbers of its links in order."""
        return self.shared(("cycles", k), lambda: self._list_cycles(k, budget))

    def _list_cycles(self, k: int, budget: float) -> Array:
        from fast.graph.cycles import list_cycles

        check_listing_fits(self.ends, self.nodes, k, budget)
        return list_cycles(self.ends, self.nodes, k, budget)

    def cycles_in_order(self, k: int, budget: float) -> Array:
        """List the k-cycles in the sequential order. Faces are listed site by site anyway."""
        from fast.graph.sequence import cycles_in_order

        cycles = self.cycles(k, budget)
        if self.has_faces(k):
            return cycles
        return self.shared(
            ("in order", k), lambda: cycles_in_order(cycles, self._ranked(self.ends))
        )

    def links_in_order(self) -> Array:
        """List the numbers of the links in the sequential order."""
        return np.argsort(self._sorting_keys(np.arange(self.links)))

    def _sorting_keys(self, links: Array) -> Array:
        """Return numbers that sort these links by their lower node, and then by their higher."""
        return np.sort(self._ranked(self.ends_of(links)), axis=1) @ np.array([self.nodes, 1])

    def _ranked(self, ends: Array) -> Array:
        return ends if self.node_ranks is None else self.node_ranks[ends]

    def count_cycles(self, k: int, budget: float) -> int:
        """Return the exact number of k-cycles. Without a formula for it, they are listed."""
        return len(self.cycles(k, budget))

    def cycles_held(self, k: int, keep: float, budget: float) -> tuple[int, int]:
        """Estimate how many cycles a run lists, and how many of them survive its dilution."""
        listed = self._expected_cycles(k, budget)
        return listed, mean_surviving_cycles(listed, k, keep)

    def _expected_cycles(self, k: int, budget: float) -> int:
        """Estimate the number of k-cycles without listing them."""
        estimate = self._cached_fact(
            ("estimate", k), lambda: estimate_cycles(self.ends, self.nodes, k)
        )
        return within_budget(estimate, k, budget)

    def cycles_among(self, kept: Array, k: int, budget: float) -> Array:
        """List the cycles whose links are all in `kept`, numbering links by their index there."""
        renumbered = np.full(self.links, -1, np.int32)
        renumbered[kept] = np.arange(len(kept))
        cycles = renumbered[self.cycles(k, budget)]
        return cycles[(cycles >= 0).all(axis=1)]

    def is_surface(self, k: int, budget: float) -> bool:
        """Return whether each link lies in at most two k-cycles, as in the faces of a surface.

        Repairing one cycle then frustrates at most one other, so frustration cannot grow.
        """

        def find() -> bool:
            links_of_cycles = self.cycles(k, budget).ravel()
            if len(links_of_cycles) > 2 * self.links:
                return False
            return bool(np.bincount(links_of_cycles, minlength=1).max() <= 2)

        return self._cached_fact(("is surface", k), find)

    def is_flat(self, k: int, budget: float) -> bool:
        """Do the same as `is_surface`, but list no cycles if they are clearly too many for it."""
        has_few = self.has_faces(k) or self._expected_cycles(k, budget) <= max(
            2 * self.links, FEW_CYCLES
        )
        return has_few and self.is_surface(k, budget)

    def check_search_budget(self, k: int, keep: float, budget: float) -> None:
        """Refuse early a search for cycles that would exceed the budget, if a subclass can tell."""

    def links_held(self, keep: float) -> int:
        """Return how many links a run holds in memory if the graph is diluted to `keep`."""
        return self.links

    def sized(self, size: int) -> Self:
        """Return a copy with another `size`, for a sweep over a user's graphs of several sizes."""
        other = copy.copy(self)
        other.size = size
        return other

    def bare(self) -> Self:
        """Return a copy without the caller's objects and the large caches, for another process."""
        other = copy.copy(self)
        other.network = None
        other.labels = range(self.nodes)
        other._shared = {}
        return other

    def labelled(self, ends: Array) -> list[tuple[Hashable, Hashable]]:
        """Translate pairs of node numbers into pairs of the caller's labels."""
        return [(self.labels[u], self.labels[v]) for u, v in ends.tolist()]

    def _template(self) -> "nx.Graph":
        """Return a graph from which `graph` copies the nodes and all attributes."""
        import networkx as nx

        return self.network.graph() if self.network else nx.empty_graph(self.nodes)

    def graph(self, is_negative: Array | None = None) -> "nx.Graph":
        """Return a new graph with the caller's labels, and with these signs or the given ones."""
        from triadyn.plots.signed_graph import SignedGraph

        check_graph_fits(f"{self.kind} of size {self.size}", self.nodes, self.links)
        template = self._template()
        graph = SignedGraph()
        graph.graph.update(template.graph)
        graph.add_nodes_from(template.nodes(data=True))
        links = self.labelled(self.ends)
        if self.network:
            # The template's links are added first, so that they keep the caller's order.
            present = set(map(frozenset, links))
            graph.add_edges_from(
                (u, v, data)
                for u, v, data in template.edges(data=True)
                if frozenset((u, v)) in present
            )
        if is_negative is None:
            is_negative = self.given
        if is_negative is None:
            graph.add_edges_from(links)
        else:
            signs = np.where(is_negative, -1, 1).tolist()
            graph.add_edges_from(
                (u, v, {"sign": sign}) for (u, v), sign in zip(links, signs, strict=True)
            )
        return graph

    @property
    def has_generator(self) -> bool:
        """Whether a compiled generator makes each run's links, with no whole graph to dilute."""
        return False

    def generator_tasks(self, graph: "Graph", keep: float) -> "list[Task]":
        """Return the compiled tasks that write a run's links into `graph`, if `has_generator`."""
        raise NotImplementedError

    def generated(self, ends: Array) -> "Topology":
        """Return the topology of the links that those tasks have written."""
        return Topology.of(self.nodes, ends)

    def draw(self, rng: np.random.Generator) -> "Topology":
        """Return a graph that is drawn in Python. Only an ensemble draws a new one."""
        return self

    def diluted(self, keep: float, rng: np.random.Generator) -> "Topology":
        """Return a subgraph in which each link is kept with probability `keep`.

        This is for graphs that are drawn in Python. A stored sweep recognises a user's function by
        its diluted graphs too, so the use of `rng` must stay as it is.
        """
        count = rng.binomial(self.links, keep)
        return Subgraph(self, np.sort(rng.choice(self.links, count, replace=False, shuffle=False)))


class Subgraph(Topology):
    """The links `kept` of the topology `whole`. Its cycles are those that lost no link."""

    def __init__(self, whole: Topology, kept: Array) -> None:
        super().__init__(whole.nodes, len(kept))
        self.whole = whole
        self.kept = kept
        self.labels = whole.labels
        self.network = whole.network
        self.default_k = whole.default_k
        self.torus_dimensions = whole.torus_dimensions
        self.node_ranks = whole.node_ranks
        self.given = None if whole.given is None else whole.given[kept]

    @property
    def geometry(self) -> str:
        """A description of the whole graph, with a note that links are missing."""
        return f"{self.whole.kind}, {self.whole.geometry}, with links removed"

    def ends_of(self, links: Array) -> Array:
        """Look up the ends of these links in the whole graph."""
        return self.whole.ends_of(self.kept[links])

    def seam_links(self) -> Array:
        """List those links across the seams of the whole graph that are kept."""
        from fast.wrapping import seam_links_among

        if not self.torus_dimensions:
            return super().seam_links()
        return seam_links_among(self.whole.seam_links(), self.kept, self.whole.links)

    def _list_cycles(self, k: int, budget: float) -> Array:
        return self.whole.cycles_among(self.kept, k, budget)

    def _sorting_keys(self, links: Array) -> Array:
        return self.whole._sorting_keys(self.kept[links])

    def has_faces(self, k: int) -> bool:
        """Return whether the k-cycles are the surviving faces of a lattice."""
        return self.whole.has_faces(k)

    def _expected_cycles(self, k: int, budget: float) -> int:
        return self.whole._expected_cycles(k, budget)

    def _template(self) -> "nx.Graph":
        return self.whole._template()

    def bare(self) -> Self:
        """Return a copy in which the whole graph, too, is without the caller's objects."""
        other = super().bare()
        other.whole = self.whole.bare()
        return other


def mean_surviving_cycles(cycles: int, k: int, keep: float) -> int:
    """Return the mean number of cycles that keep all their links under dilution.

    The arithmetic is exact, because the number may be too large for a float.
    """
    return cycles if keep == 1 else int(cycles * Fraction(keep) ** k)
