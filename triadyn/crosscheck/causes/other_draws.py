"""Models that draw a run's graph or first signs in another way than ours.

Each is an ensemble of graphs, so the usual engines run it under any rule and in any order.
"""

import copy
import math
from collections.abc import Callable
from typing import Self

import numpy as np

from triadyn.model.complete import Complete
from triadyn.model.description import Model, make_model
from triadyn.model.ensembles import Ensemble
from triadyn.model.topology import Subgraph, Topology

Rounding = Callable[[float], int]


class _DrawnFrom(Ensemble):
    """Graphs with about so many `links`, each of which is made from the topology `source`."""

    def __init__(self, source: Topology, links: int) -> None:
        super().__init__(source.nodes, links)
        self.source, self.given = source, source.given

    def bare(self) -> Self:
        """Return a copy in which the source, too, is without the caller's objects."""
        other = super().bare()
        other.source = self.source.bare()
        return other


class _FixedLinks(_DrawnFrom):
    """Subgraphs with a fixed number of links. Those of the complete graph are G(N, M)."""

    def draw(self, rng: np.random.Generator) -> Topology:
        """Choose the links uniformly."""
        kept = rng.choice(self.source.links, self.links, replace=False, shuffle=False)
        return Subgraph(self.source, np.sort(kept))


class _ExactStart(_DrawnFrom):
    """A model's graphs, with signs of which the expected number is negative."""

    def __init__(self, source: Topology, keep: float, positive: float, rounded: Rounding) -> None:
        super().__init__(source, round(source.links * keep))
        self._keep, self._positive, self._rounded = keep, positive, rounded
        self.given = np.ones(1, bool)  # this only tells the model that the graphs have signs

    def draw(self, rng: np.random.Generator) -> Topology:
        """Draw a graph as the model does, and choose its negative links uniformly."""
        graph = self.source.draw(rng)
        # A shallow copy shares the list of cycles with the original.
        graph = graph.diluted(self._keep, rng) if self._keep < 1 else copy.copy(graph)
        negative = self._rounded(round((1 - self._positive) * graph.links, 6))
        graph.given = rng.permutation(graph.links) < negative
        return graph


def with_fixed_links(model: Model) -> Model:
    """Return a diluted model, or one on G(N, w), with the expected number of links in each run."""
    topology = model.topology
    nodes, links = topology.nodes, round(topology.links * model.keep)
    whole = Complete(nodes, math.comb(nodes, 2)) if topology.is_drawn else topology
    return on_graph(_FixedLinks(whole, links), model)


def with_exact_start(rounded: Rounding, model: Model) -> Model:
    """Return a model with a random start, but with the expected number of negative links."""
    assert model.positive is not None
    graphs = _ExactStart(model.topology, model.keep, model.positive, rounded)
    return make_model(graphs, **model.options | {"keep": 1, "start": "given", "positive": None})


def on_graph(graph: Topology, model: Model) -> Model:
    """Return the model on another topology, which is not diluted any further."""
    return make_model(graph, **model.options | {"keep": 1})
