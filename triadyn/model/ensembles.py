"""Ensembles of random graphs, which are the topologies that draw a new graph for each run."""

from collections.abc import Callable
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from refimpl import ensembles
from triadyn.common import checks
from triadyn.common.memory import check_graph_fits
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

if TYPE_CHECKING:
    from fast.drawing.tasks import Task
    from fast.graph.arrays import Graph

_CYCLES_MARGIN_PERCENT = 125  # other graphs of an ensemble may have more cycles than its example


class _ExampleCycles(NamedTuple):
    """What is remembered of the cycles in an ensemble's example graph."""

    number: int
    is_surface: bool  # whether each link lies in at most two of them, as on a planar lattice


class Ensemble(Topology):
    """A probability distribution over graphs, from which `draw` takes one.

    `nodes` and `links` are typical values, and only a drawn graph has links to list. Questions
    about the cycles are answered from one example graph.
    """

    is_drawn = True

    def is_surface(self, k: int, budget: float) -> bool:
        """Return whether each link of the example lies in at most two k-cycles."""
        return self._example_cycles(k, budget).is_surface

    def check_search_budget(self, k: int, keep: float, budget: float) -> None:
        """Search the example for its cycles, which raises if that exceeds the budget."""
        self._example_cycles(k, budget)

    def _expected_cycles(self, k: int, budget: float) -> int:
        return self._example_cycles(k, budget).number * _CYCLES_MARGIN_PERCENT // 100

    def _example_cycles(self, k: int, budget: float) -> _ExampleCycles:
        """List the cycles of the example once, and remember a summary of them.

        The graph itself is not kept, because a sweep may have an ensemble for each of its points.
        """

        def find() -> _ExampleCycles:
            example = self._example()
            return _ExampleCycles(example.count_cycles(k, budget), example.is_surface(k, budget))

        return self._cached_fact(("example", k), find)

    def _example(self) -> Topology:
        """Draw the example graph. Its random stream is fixed, so it is the same for every seed."""
        return self.draw(stream("example"))


class NamedEnsemble(Ensemble):
    """Random graphs from the function in `refimpl.ensembles` that `kind` names.

    Runs get their graphs from its mirror in `fast.drawing.generators`, if it has one.
    """

    def __init__(self, kind: str, size: int, **parameters: float) -> None:
        degree = parameters["degree"]
        if degree > checks.integer("size", size, least=2) - 1:
            raise ValueError(
                f"`degree` must be at most {size - 1} for {size} nodes, not {degree:g}"
            )
        super().__init__(size, round(size * Fraction(degree) / 2))
        self.kind = kind
        self._function = kind.replace("-", "_")
        self._parameters = parameters
        check_graph_fits(f"{kind} of size {size}", size, self.links)

    @classmethod
    def of_even_degree(cls, kind: str, size: int, **parameters: float) -> "NamedEnsemble":
        """Build an ensemble whose generator adds degree / 2 links per node, a whole number."""
        degree = parameters["degree"]
        if degree == 0 or degree % 2 != 0:
            raise ValueError(f"`degree` must be 2, 4, 6, ... for {kind}, not {degree:g}")
        return cls(kind, size, **parameters)

    @property
    def geometry(self) -> str:
        """A description that gives the number of nodes and the generator's parameters."""
        values = "".join(f", {name} {value:g}" for name, value in self._parameters.items())
        return f"{self.nodes} nodes{values}; a new graph for each run"

    def settings(self) -> dict[str, Any]:
        """Return the size and the generator's parameters."""
        return super().settings() | self._parameters

    @property
    def has_generator(self) -> bool:
        """Whether the function has a compiled mirror."""
        from fast.drawing.generators import GENERATORS

        return self._function in GENERATORS

    def generator_tasks(self, graph: "Graph", keep: float) -> "list[Task]":
        """Return the mirror, and after it any dilution."""
        from fast.drawing.dilution import Dilution
        from fast.drawing.generators import GENERATORS

        generator = GENERATORS[self._function](graph, **self._parameters)
        return [generator, Dilution.of(graph, graph, keep)] if keep < 1 else [generator]

    def _example(self) -> Topology:
        from triadyn.model.drawing import drawn_graph

        return drawn_graph(self, 1, "example", 0) if self.has_generator else super()._example()

    def draw(self, rng: np.random.Generator) -> Topology:
        """Draw a new graph from the function itself."""
        graph = getattr(ensembles, self._function)(self.nodes, rng, **self._parameters)
        ends = np.fromiter(chain.from_iterable(graph.edges), np.int32)
        return Topology.of(self.nodes, ends.reshape(-1, 2))


class OwnEnsemble(Ensemble):
    """Random graphs from a user's function ``(size, rng) -> graph``.

    `convert` turns whatever the function returns into a topology.
    """

    kind = "function"

    def __init__(
        self, function: Callable[..., Any], size: int, convert: Callable[[Any], Topology]
    ) -> None:
        super().__init__(nodes=0, links=0)  # these are known only once an example is drawn
        self.function = function
        self.size = size
        self._convert = convert
        self._name = getattr(function, "__name__", "the function")
        first, second = self._example(), self._example()
        if not _is_same_graph(first, second):
            raise ValueError(
                f"{self._name} gave two graphs from one random stream, so no seed could repeat its "
                "runs: draw only from its argument rng (in networkx, pass seed=rng)"
            )
        self.nodes = first.nodes
        self.links = first.links
        self.given = first.given
        self.default_k = first.default_k
        self.torus_dimensions = first.torus_dimensions

    @property
    def geometry(self) -> str:
        """A description that names the function."""
        return f"{self._name} at size {self.size}; a new graph for each run"

    def draw(self, rng: np.random.Generator) -> Topology:
        """Call the user's function, and name it in any error."""
        try:
            graph = self.function(self.size, rng)
        except Exception as error:
            raise ValueError(
                f"{self._name}({self.size}, rng) raised {type(error).__name__}: {error}"
            ) from error
        try:
            return self._convert(graph)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{self._name} returned no usable graph: {error}") from None


def _is_same_graph(first: Topology, second: Topology) -> bool:
    """Return whether two topologies have the same links in the same order, and the same signs."""
    if first.given is None or second.given is None:
        same_signs = first.given is second.given
    else:
        same_signs = np.array_equal(first.given, second.given)
    return same_signs and np.array_equal(first.ends, second.ends)
