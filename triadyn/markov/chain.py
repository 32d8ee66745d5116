"""The Markov chain of a model, over all 2^M states of its M links."""

from functools import cached_property
from typing import Any

import numpy as np

from refimpl import chain
from refimpl.arrays import Array
from refimpl.cycles import k_cycles
from triadyn.model.description import Model


class Chain:
    """The states of a model and the transitions between them.

    A state is an integer whose bit i is 1 if link i of `graph` is negative. `start` is the initial
    distribution over the states. The transitions are computed only when they are first needed.
    """

    def __init__(self, model: Model) -> None:
        self.graph = model.topology.graph()
        self.links = model.topology.links
        self.cycles = k_cycles(self.graph, model.k, model.budget)
        self._rule = model.rule
        if model.positive is None:
            self.start = chain.given_start(self.graph)
        else:
            self.start = chain.random_start(self.links, model.positive)

    @cached_property
    def _transitions(self) -> tuple[Any, Array]:
        return chain.transitions(self.graph, self.cycles, self._rule)

    @property
    def flips(self) -> Any:
        """The sparse matrix of the probabilities that one attempt turns one state into another."""
        return self._transitions[0]

    @property
    def frozen(self) -> Array:
        """Whether each state is frozen."""
        return self._transitions[1]

    def frustrated(self, states: Array) -> Array:
        """Count the frustrated cycles in each of these states."""
        return chain.count_frustrated(states, chain.as_rows(self.graph, self.cycles))

    def observables(self, states: Array) -> dict[str, Array]:
        """Count the negative links of each state, and those in its largest cluster."""
        negative = np.bitwise_count(states).astype(np.int64)
        return {"negative": negative, "largest": chain.largest_clusters(self.graph, states)}
