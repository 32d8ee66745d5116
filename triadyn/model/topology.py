"""Where the dynamics runs: a graph with numbered nodes and links."""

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
from triadyn.model.counting import check_listing_fits, estimate_cycles, within_budget

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")


class Topology:
    """Any graph. Subclasses know more of theirs, and build no arrays until they are asked."""

    kind = "graph"  # or a name in `catalogue.TOPOLOGIES`
    default_k = 3
    is_drawn = False  # whether `draw` gives a new graph each time
    lattice: Lattice | None = None  # if the graph is a whole one
    torus: Torus | None = None  # the same, if it is a triangular or square torus
    network: Network | None = None  # the caller's graph, with its labels and attributes
    given: Array | None = None  # whether each link is negative, if the graph came with signs

    def __init__(self, nodes: int, links: int) -> None:
        self.nodes, self.links = nodes, links
        self.size = nodes  # as the table of runs gives it
        self.labels: Sequence[Hashable] = range(nodes)
        self._shared: dict[Hashable, Any] = {}
        self._known: dict[Hashable, Any] = {}

    @staticmethod
    def of(nodes: int, ends: Array, given: Array | None = None) -> "Topology":
        topology = Topology(nodes, len(ends))
        topology.ends, topology.given = ends, given
        return topology

    @cached_property
    def ends(self) -> Array:
        """The node numbers of every link, in the order that the engines use."""
        return self.ends_of(np.arange(self.links))

    def ends_of(self, links: Array) -> Array:
        return self.ends[links]

    @property
    def geometry(self) -> str:
        """In words, with what was assumed."""
        return "your graph, the same in each run"

    def settings(self) -> dict[str, Any]:
        """The options that the topology has settled."""
        return {"size": self.size}

    def suits(self, kernel: str, k: int) -> bool:
        """Whether a kernel of its entry in the catalogue applies to this graph at this k."""
        return True

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """Something built once, for all the models on this topology."""
        if key not in self._shared:
            self._shared[key] = build()
        return self._shared[key]

    def known(self, key: Hashable, find: Callable[[], T]) -> T:
        """Find a small fact once. Unlike what is `shared`, it goes along to other processes."""
        if key not in self._known:
            self._known[key] = find()
        return self._known[key]

    def has_faces(self, k: int) -> bool:
        """Tell whether the k-cycles are the faces of a lattice, which need no search."""
        return self.lattice is not None and k == self.lattice.k

    def cycles(self, k: int, budget: float) -> Array:
        """The k-cycles, as rows of link numbers in order around each."""
        return self.shared(("cycles", k), lambda: self._list_cycles(k, budget))

    def _list_cycles(self, k: int, budget: float) -> Array:
        from fast.graph.cycles import list_cycles

        check_listing_fits(self.ends, self.nodes, k, budget)
        return list_cycles(self.ends, self.nodes, k, budget)

    def count_cycles(self, k: int, budget: float) -> int:
        return len(self.cycles(k, budget))

    def cycles_held(self, k: int, keep: float, budget: float) -> tuple[int, int]:
        """Estimate how many cycles a run lists, and how many of them survive its dilution."""
        listed = self._expected_cycles(k, budget)
        return listed, surviving(listed, k, keep)

    def _expected_cycles(self, k: int, budget: float) -> int:
        found = self.known(("estimate", k), lambda: estimate_cycles(self.ends, self.nodes, k))
        return within_budget(found, k, budget)

    def cycles_among(self, kept: Array, k: int, budget: float) -> Array:
        """The cycles that survive among the links `kept`, numbered by their place in it."""
        renumbered = np.full(self.links, -1, np.int32)
        renumbered[kept] = np.arange(len(kept))
        cycles = renumbered[self.cycles(k, budget)]
        return cycles[(cycles >= 0).all(axis=1)]

    def is_flat(self, k: int, budget: float) -> bool:
        """Whether no link lies in more than two cycles, so that frustration cannot grow."""

        def find() -> bool:
            links = self.cycles(k, budget).ravel()
            return len(links) <= 2 * self.links and bool(np.bincount(links, minlength=1).max() <= 2)

        return self.known(("flat", k), find)

    def check_cycles(self, k: int, keep: float, budget: float) -> None:
        """Refuse a listing of cycles that is hopeless, if that is known without trying."""

    def links_held(self, keep: float) -> int:
        """How many links a run holds in memory."""
        return self.links

    def sized(self, size: int) -> Self:
        """The same graph, as the member of a family that has this size."""
        twin = copy.copy(self)
        twin.size = size
        return twin

    def bare(self) -> Self:
        """With numbers for labels, and none of the caller's objects: fit to send anywhere."""
        twin = copy.copy(self)
        twin.network, twin.labels, twin._shared = None, range(self.nodes), {}
        return twin

    def labelled(self, ends: Array) -> list[tuple[Hashable, Hashable]]:
        return [(self.labels[u], self.labels[v]) for u, v in ends.tolist()]

    def _template(self) -> "nx.Graph":
        """A graph with the nodes, and with any attributes of the graph, its nodes and its links."""
        import networkx as nx

        return self.network.graph() if self.network else nx.empty_graph(self.nodes)

    def graph(self, is_negative: Array | None = None) -> "nx.Graph":
        """Return a new graph with the caller's labels, and with these signs or the given ones."""
        from triadyn.plots.signed_graph import SignedGraph

        check_graph_fits(f"{self.kind} of size {self.size}", self.nodes, self.links)
        template, graph = self._template(), SignedGraph()
        graph.graph.update(template.graph)
        graph.add_nodes_from(template.nodes(data=True))
        if self.network:  # first, so that the links come in the caller's order
            there = set(map(frozenset, self.labelled(self.ends)))
            graph.add_edges_from(e for e in template.edges(data=True) if frozenset(e[:2]) in there)
        links, is_negative = (
            self.labelled(self.ends),
            self.given if is_negative is None else is_negative,
        )
        if is_negative is None:
            graph.add_edges_from(links)
        else:
            signs = zip(links, np.where(is_negative, -1, 1).tolist(), strict=True)
            graph.add_edges_from((u, v, {"sign": sign}) for (u, v), sign in signs)
        return graph

    def draw(self, rng: np.random.Generator) -> "Topology":
        return self

    def diluted(self, keep: float, rng: np.random.Generator) -> "Topology":
        """Each link is kept with the probability `keep`, at a cost that follows those kept."""
        count = rng.binomial(self.links, keep)
        return Subgraph(self, np.sort(rng.choice(self.links, count, replace=False, shuffle=False)))


class Subgraph(Topology):
    """Some links of another topology. Its cycles are those that survive whole."""

    def __init__(self, whole: Topology, kept: Array) -> None:
        super().__init__(whole.nodes, len(kept))
        self.whole, self.kept = whole, kept
        self.labels, self.network, self.default_k = whole.labels, whole.network, whole.default_k
        self.given = None if whole.given is None else whole.given[kept]

    @property
    def geometry(self) -> str:
        return f"{self.whole.kind}, {self.whole.geometry}, with links removed"

    def ends_of(self, links: Array) -> Array:
        return self.whole.ends_of(self.kept[links])

    def _list_cycles(self, k: int, budget: float) -> Array:
        return self.whole.cycles_among(self.kept, k, budget)

    def has_faces(self, k: int) -> bool:
        return self.whole.has_faces(k)

    def _expected_cycles(self, k: int, budget: float) -> int:
        return self.whole._expected_cycles(k, budget)

    def _template(self) -> "nx.Graph":
        return self.whole._template()

    def bare(self) -> Self:
        twin = super().bare()
        twin.whole = self.whole.bare()
        return twin


def surviving(cycles: int, k: int, keep: float) -> int:
    """Return the mean number of cycles that keep all their links. It may be past any float."""
    return cycles if keep == 1 else int(cycles * Fraction(keep) ** k)
