"""A model's Markov chain."""

from functools import cached_property
from typing import Any

import numpy as np

from refimpl import chain
from refimpl.arrays import Array
from refimpl.cycles import k_cycles
from triadyn.model.description import Model


class Chain:
    def __init__(self, model: Model) -> None:
        self.graph, self.links = model.topology.graph(), model.topology.links
        self.cycles, self._rule = k_cycles(self.graph, model.k, model.budget), model.rule
        if model.positive is None:
            self.start = chain.given_start(self.graph)
        else:
            self.start = chain.random_start(self.links, model.positive)

    @cached_property
    def _transitions(self) -> tuple[Any, Array]:
        return chain.transitions(self.graph, self.cycles, self._rule)

    @property
    def flips(self) -> Any:
        return self._transitions[0]

    @property
    def frozen(self) -> Array:
        return self._transitions[1]

    def frustrated(self, states: Array) -> Array:
        return chain.count_frustrated(states, chain.as_rows(self.graph, self.cycles))

    def observables(self, states: Array) -> dict[str, Array]:
        negative = np.bitwise_count(states).astype(np.int64)
        return {"negative": negative, "largest": chain.largest_clusters(self.graph, states)}
