"""The Markov chain of a model, over all 2^M states of its M links."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from refimpl import chain, exact
from refimpl.arrays import Array
from refimpl.cycles import k_cycles
from refimpl.rules.thermal import HeatBath, Thermal
from refimpl.sweep_chain import SweepChain
from triadyn.model.description import Model

# The long-run average is solved for only if no flip is accepted more rarely than this, as it could
# otherwise mistake a slow relaxation for a stationary state.
_MIN_BOLTZMANN_FACTOR = 1e-4


class Chain:
    """The states of a model and the transitions between them.

    A state is an integer whose bit i is 1 if link i of `graph` is negative. `start` is the initial
    distribution over the states. The transitions are computed only when they are first needed.
    """

    def __init__(self, model: Model) -> None:
        self.graph = model.topology.graph()
        self.links = model.topology.links
        self.cycles = k_cycles(self.graph, model.k, model.budget)
        self._rule, self._update = model.rule, model.update
        if model.positive is None:
            self.start = chain.given_start(self.graph)
        else:
            self.start = chain.random_start(self.links, model.positive)

    @cached_property
    def dynamics(self) -> chain.RandomChain | SweepChain:
        """The transitions, which also tell which states are `frozen` or `stopped`."""
        if self._update == "random":
            return chain.RandomChain(self.graph, self.cycles, self._rule)
        return SweepChain(self.graph, self.cycles, self._rule, self._update)

    def evolve(self) -> Iterator[Array]:
        """Yield the distribution after 0, 1, 2, ... attempts."""
        return self.dynamics.evolve(self.start)

    def stationary(self, rule: Thermal) -> Array:
        """Return the distribution that a thermal rule reaches from the start, on a time average."""
        if self._reaches_boltzmann(rule):
            return exact.boltzmann(rule.energy(self.frustrated(np.arange(2**self.links))))
        links_of_cycles = np.ravel(chain.as_rows(self.graph, self.cycles)).astype(int)
        largest_change = int(np.bincount(links_of_cycles, minlength=1).max())
        if rule.temperature > 0 and rule.boltzmann_factor(largest_change) < _MIN_BOLTZMANN_FACTOR:
            lowest = -2 * largest_change / math.log(_MIN_BOLTZMANN_FACTOR)
            raise ValueError(
                f"in the {self._update} order this rule does not reach the Boltzmann distribution, "
                f"and it relaxes too slowly to be solved: give a `temperature` of 0, or of at "
                f"least {math.ceil(100 * lowest) / 100:g}"
            )
        return self.dynamics.long_run_average(self.start)

    def _reaches_boltzmann(self, rule: Thermal) -> bool:
        """Return whether the Boltzmann distribution is the one and only stationary distribution.

        Updating one link at a time leaves it unchanged. It is the only one if every state can lead
        to every other. That may fail for the Metropolis rule in sweeps, which forces some flips.
        """
        if rule.temperature == 0 or self._update == "synchronous":
            return False
        if isinstance(rule, HeatBath) or self._update == "random":
            return True
        assert isinstance(self.dynamics, SweepChain)
        return bool(self.dynamics.closure(np.arange(2**self.links) == 0).all())

    def frustrated(self, states: Array) -> Array:
        """Count the frustrated cycles in each of these states."""
        return chain.count_frustrated(states, chain.as_rows(self.graph, self.cycles))

    def observables(self, states: Array) -> dict[str, Array]:
        """Count the negative links of each state, and those in its largest cluster."""
        negative = np.bitwise_count(states).astype(np.int64)
        return {"negative": negative, "largest": chain.largest_clusters(self.graph, states)}
