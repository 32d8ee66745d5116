"""Topologies that draw a new graph for each run."""

from collections.abc import Callable
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from refimpl import ensembles
from triadyn.common import checks
from triadyn.common.memory import check_graph_fits
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology


class Ensemble(Topology):
    """`nodes` and `links` are typical values; only a drawn graph has links to list."""

    is_drawn = True

    def is_flat(self, k: int, budget: float) -> bool:
        return self._survey(k, budget)[1]

    def check_cycles(self, k: int, keep: float, budget: float) -> None:
        self._survey(k, budget)

    def _expected_cycles(self, k: int, budget: float) -> int:
        return self._survey(k, budget)[0] * 5 // 4  # other graphs may have more than the example

    def _survey(self, k: int, budget: float) -> tuple[int, bool]:
        """Count the cycles of the example, and tell whether it is flat.

        The graph itself is not kept, because a sweep may have an ensemble for each of its points.
        """

        def find() -> tuple[int, bool]:
            example = self._example()
            return example.count_cycles(k, budget), example.is_flat(k, budget)

        return self.known(("survey", k), find)

    def _example(self) -> Topology:
        """Draw one graph, always the same, on which faults show before the work starts."""
        return self.draw(stream("example"))


class NamedEnsemble(Ensemble):
    """The function of the same name in `refimpl.ensembles`."""

    def __init__(self, kind: str, size: int, **parameters: float) -> None:
        degree = parameters["degree"]
        if degree > checks.integer("size", size, least=2) - 1:
            raise ValueError(
                f"`degree` must be at most {size - 1} for {size} nodes, not {degree:g}"
            )
        super().__init__(size, round(size * Fraction(degree) / 2))
        self.kind, self._parameters = kind, parameters
        check_graph_fits(f"{kind} of size {size}", size, self.links)

    @classmethod
    def of_even_degree(cls, kind: str, size: int, **parameters: float) -> "NamedEnsemble":
        """For generators in which each node brings half its links."""
        if (degree := parameters["degree"]) % 2 or not degree:
            raise ValueError(f"`degree` must be 2, 4, 6, ... for {kind}, not {degree:g}")
        return cls(kind, size, **parameters)

    @property
    def geometry(self) -> str:
        values = "".join(f", {name} {value:g}" for name, value in self._parameters.items())
        return f"{self.nodes} nodes{values}; a new graph for each run"

    def settings(self) -> dict[str, Any]:
        return super().settings() | self._parameters

    def draw(self, rng: np.random.Generator) -> Topology:
        graph = getattr(ensembles, self.kind.replace("-", "_"))(self.nodes, rng, **self._parameters)
        ends = np.fromiter(chain.from_iterable(graph.edges), np.int32)
        return Topology.of(self.nodes, ends.reshape(-1, 2))


class OwnEnsemble(Ensemble):
    """A user's function of a size and a Generator. `convert` makes a topology of its graph."""

    kind = "function"

    def __init__(
        self, function: Callable[..., Any], size: int, convert: Callable[[Any], Topology]
    ) -> None:
        super().__init__(0, 0)
        self.function, self.size, self._convert = function, size, convert
        self._name = getattr(function, "__name__", "the function")
        first, second = self._example(), self._example()
        if not all(
            np.array_equal(getattr(first, x), getattr(second, x)) for x in ("ends", "given")
        ):
            raise ValueError(
                f"{self._name} gave two graphs from one random stream, so no seed could repeat its "
                "runs: draw only from its argument rng (in networkx, pass seed=rng)"
            )
        self.nodes, self.links = first.nodes, first.links
        self.given, self.default_k = first.given, first.default_k

    @property
    def geometry(self) -> str:
        return f"{self._name} at size {self.size}; a new graph for each run"

    def draw(self, rng: np.random.Generator) -> Topology:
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
