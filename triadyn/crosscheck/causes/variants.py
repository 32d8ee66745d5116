"""Ways in which another program may differ from the model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fast.crosscheck import variants as kernel
from refimpl.arrays import Array
from refimpl.rules import Rule, proposal_table
from triadyn.model.description import Model
from triadyn.model.topology import Topology

Columns = dict[str, Array]
Order = Callable[[Topology, Array], Array]  # the cycles, each with its links in another order


@dataclass(frozen=True)
class Habits:
    """What no `Rule` can say. The numbers are named in `fast.crosscheck.variants`."""

    clock: int = kernel.GEOMETRIC
    choice: int = kernel.BY_TABLE
    clusters: int = kernel.LINKS_BY_NODES
    order: Order | None = None


@dataclass(frozen=True)
class Variant:
    """By default, the model itself."""

    cause: str = ""  # a short name, for programs
    text: str = ""  # it goes on from "the data agree if"
    change: Callable[[Model], Model] | None = None
    rule: Callable[[Model], Rule] | None = None
    habits: Habits = Habits()
    unit: str = "links"  # attempts are divided by these; or by "cycles", "nodes" or "nothing"
    lag: int = 0  # a curve's states are from this many of its steps after their stated times
    reading: Callable[[Columns], Columns] | None = None  # columns that mean something else
    is_another_p: bool = False

    def model(self, model: Model) -> Model:
        return self.change(model) if self.change else model

    def rule_of(self, model: Model) -> Rule:
        return self.rule(model) if self.rule else model.rule

    @property
    def changes_runs(self) -> bool:
        return bool(self.change or self.rule or self.lag) or self.habits != Habits()

    def on(self, other: "Variant") -> "Variant":
        """Together with a variant that only changes the model."""
        return replace(
            self,
            cause=f"{other.cause} + {self.cause}",
            text=f"{other.text}, and {self.text}",
            change=lambda model: self.model(other.model(model)),
            is_another_p=False,
        )

    def tables(self, model: Model, graph: Topology) -> kernel.Tables:
        cycles = np.ascontiguousarray(graph.cycles(model.k, model.budget), np.int32)
        if self.habits.order:
            cycles = np.ascontiguousarray(self.habits.order(graph, cycles))
            starts, places = kernel.places_of(cycles, graph.links)
        else:
            starts, places = graph.shared(
                ("places", model.k), lambda: kernel.places_of(cycles, graph.links)
            )
        reach = 1 << int(np.diff(starts).max(initial=0)).bit_length()  # many graphs share it
        return kernel.Tables(cycles, starts, places, *_chances(self.rule_of(model), model.k, reach))


@lru_cache(maxsize=32)
def _chances(rule: Rule, k: int, reach: int) -> tuple[Array, Array]:
    proposal = np.array(proposal_table(rule, k) if rule.picks_cycles else [], float)
    acceptance = [rule.acceptance(change) for change in range(-reach, reach + 1)]
    return proposal.reshape(-1, k), np.array(acceptance, float)


def by_nodes(*sides: int) -> Order:
    """Links sorted by their nodes' numbers, as nested loops list them; then in this order."""

    def order(graph: Topology, cycles: Array) -> Array:
        names = [str(label) for label in graph.labels]
        numbers = list(map(int, names)) if all(map(str.isdecimal, names)) else range(len(names))
        ends = np.sort(np.argsort(np.argsort(numbers))[graph.ends], axis=1)
        keys = (ends @ (graph.nodes, 1))[cycles]
        return np.take_along_axis(cycles, np.argsort(keys)[:, sides or slice(None)], axis=1)

    return order


def as_listed(*sides: int, every: int = 1) -> Order:
    """In this order in every cycle, or in every second: the triangles that point one way."""

    def order(_graph: Topology, cycles: Array) -> Array:
        cycles = cycles.copy()
        cycles[::every] = cycles[::every][:, sides or slice(None)]
        return cycles

    return order
