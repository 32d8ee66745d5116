"""The graph and the signs from which `show` starts, and the limits on their size."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from refimpl.cycles import Cycle, k_cycles
from refimpl.graphs import random_signs
from refimpl.lattices import Lattice
from triadyn.common import counts
from triadyn.model.description import Model
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

MAX_LINKS = 3000
MAX_NODES = 2100
MAX_CYCLES = 20_000
# The page builds a lattice itself, from its unit cell, so that may be larger: up to L = 129.
MAX_LATTICE_LINKS = 50_000


def tiled_lattice(model: Model) -> Lattice | None:
    """Return the model's lattice if its k-cycles are its faces, and otherwise None.

    Only then can the page find both links and cycles by repeating the unit cell.
    """
    lattice = model.topology.lattice
    return lattice if lattice and lattice.k == model.k else None


def check_at_most(what: str, count: float, limit: int) -> None:
    """Refuse a number of links, nodes or the like that is more than `show` can draw."""
    if count > limit:
        asked = counts.as_text(count, ".0f")
        raise ValueError(
            f"show draws at most {limit} {what}, not {asked}: choose something smaller"
        )


@dataclass(frozen=True, eq=False)
class InitialState:
    """One graph with its k-cycles and its signs at time 0.

    The graph is the one that `simulate` uses, with the same seed, for the run numbered `run`.
    Links and cycles are numbered by their places in `links` and `cycles`.
    """

    model: Model
    seed: int
    run: int = 0

    def check_size(self) -> None:
        """Refuse a graph that has too many links or cycles even for the page."""
        topology = self.model.topology
        if tiled_lattice(self.model):
            check_at_most("links of a lattice", topology.links, MAX_LATTICE_LINKS)
            return
        check_at_most("links", topology.links * self.model.keep, MAX_LINKS)
        if topology.kind == "complete" and not self.model.draws_graphs:
            # A formula counts these cycles, which saves listing them only to refuse them.
            check_at_most("cycles", topology.count_cycles(self.model.k, 0), MAX_CYCLES)
        check_at_most("cycles", len(self.cycles), MAX_CYCLES)

    @property
    def is_small(self) -> bool:
        """Whether the reference dynamics can follow this graph. Only a lattice may be too large."""
        return not tiled_lattice(self.model) or self.model.topology.links <= MAX_LINKS

    @cached_property
    def topology(self) -> Topology:
        """The topology of this run, which the model may have drawn or diluted at random."""
        return self.model.graph_of(self.seed, self.run)

    @cached_property
    def graph(self) -> nx.Graph:
        """The graph, with its given signs or with random ones."""
        graph = self.topology.graph()
        if self.model.positive is None:
            return graph
        return random_signs(graph, self.model.positive, stream(f"{self.seed}/signs"))

    @cached_property
    def cycles(self) -> list[Cycle]:
        """The k-cycles, each as its nodes."""
        return k_cycles(self.graph, self.model.k, self.model.budget)

    @cached_property
    def links(self) -> list[tuple[Hashable, Hashable]]:
        """The links, each as its two nodes."""
        return self.topology.labelled(self.topology.ends)

    @property
    def is_negative(self) -> list[bool]:
        """For each link, whether it is negative."""
        return [self.graph.edges[link]["sign"] < 0 for link in self.links]

    def number_of(self, link: Iterable[Hashable] | None) -> int:
        """Return the number of a link, whose two nodes may come in either order."""
        assert link is not None
        return self._link_numbers[frozenset(link)]

    @cached_property
    def _link_numbers(self) -> dict[frozenset[Hashable], int]:
        return {frozenset(link): number for number, link in enumerate(self.links)}
