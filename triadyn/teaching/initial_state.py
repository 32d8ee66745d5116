"""One graph with its start, as `show` presents it."""

from collections.abc import Hashable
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

MAX_LINKS, MAX_NODES, MAX_CYCLES = 3000, 2100, 20_000
MAX_LATTICE_LINKS = 50_000  # L = 129; the page builds a lattice itself, from its cell


def tiled_lattice(model: Model) -> Lattice | None:
    """The model's lattice, if its cycles are the faces."""
    lattice = model.topology.lattice
    return lattice if lattice and lattice.k == model.k else None


def refuse_more(what: str, count: float, most: int) -> None:
    if count > most:
        asked = counts.as_text(count, ".0f")
        raise ValueError(f"show draws at most {most} {what}, not {asked}: choose something smaller")


@dataclass(frozen=True, eq=False)
class Stage:
    """The graph that `simulate` gives the run of this number. Links keep the topology's numbers."""

    model: Model
    seed: int
    run: int = 0

    def check_size(self) -> None:
        topology = self.model.topology
        if tiled_lattice(self.model):
            refuse_more("links of a lattice", topology.links, MAX_LATTICE_LINKS)
            return
        refuse_more("links", topology.links * self.model.keep, MAX_LINKS)
        if not self.model.draws_graphs and topology.kind == "complete":  # known without a search
            refuse_more("cycles", topology.count_cycles(self.model.k, 0), MAX_CYCLES)
        refuse_more("cycles", len(self.cycles), MAX_CYCLES)

    @property
    def is_small(self) -> bool:
        """Whether the reference dynamics can follow it, flip by flip."""
        return not tiled_lattice(self.model) or self.model.topology.links <= MAX_LINKS

    @cached_property
    def topology(self) -> Topology:
        return self.model.graph_of(self.seed, self.run)

    @cached_property
    def start(self) -> nx.Graph:
        graph, positive = self.topology.graph(), self.model.positive
        if positive is None:
            return graph
        return random_signs(graph, positive, stream(f"{self.seed}/signs"))

    @cached_property
    def cycles(self) -> list[Cycle]:
        return k_cycles(self.start, self.model.k, self.model.budget)

    @cached_property
    def links(self) -> list[tuple[Hashable, Hashable]]:
        return self.topology.labelled(self.topology.ends)

    @cached_property
    def number(self) -> dict[frozenset[Hashable], int]:
        return {frozenset(link): i for i, link in enumerate(self.links)}

    @property
    def is_negative(self) -> list[bool]:
        return [self.start.edges[link]["sign"] < 0 for link in self.links]
