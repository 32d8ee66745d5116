"""A variant of the model: one way in which another program may differ from ours."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from fast.crosscheck.tables import BY_TABLE, Tables, cycles_by_link
from fast.crosscheck.variants import GEOMETRIC, LINKS_BY_NODES
from refimpl.arrays import Array
from refimpl.rules import Rule, proposal_table
from triadyn.model.description import Model
from triadyn.model.topology import Topology

Columns = dict[str, Array]  # observables by name, each with a row for each run
LinkOrder = Callable[[Topology, Array], Array]  # puts the links of each cycle in another order


@dataclass(frozen=True)
class Conventions:
    """What a program may do differently and no `Rule` can express. The defaults are the model's.

    `fast.crosscheck` names the possible values.
    """

    clock: int = GEOMETRIC  # how attempts are counted
    choice: int = BY_TABLE  # how a cycle chooses a link
    clusters: int = LINKS_BY_NODES  # what a cluster is
    order: LinkOrder | None = None  # matters to a rule that prefers a cycle's first link


@dataclass(frozen=True)
class Variant:
    """A difference from the model. With no arguments, it is the model itself."""

    cause: str = ""  # its short name in `Check.causes`
    text: str = ""  # completes the sentence "the data agree if ..."

    # The options that make the model into this variant, if that is all it takes. A value may be a
    # function of the model, because one table can hold several models.
    options: Mapping[str, Any] = field(default_factory=dict)

    # These alter the runs.
    change: Callable[[Model], Model] | None = None  # gives a model with other options
    rule: Callable[[Model], Rule] | None = None
    conventions: Conventions = Conventions()
    flips: bool = True  # if not, every run stays as it began
    lag: int = 0  # a curve's states are from this many of its steps after their stated times

    # These alter only how the runs are written down.
    unit: str = "links"  # what attempts are divided by: "links", "cycles", "nodes" or "nothing"
    time_factor: float = 1.0  # the program's times are this many times ours
    convert: Callable[[Columns], Columns] | None = None  # turns our columns into the program's

    is_another_p: bool = False  # whether it is just the model at another value of p

    def model(self, model: Model) -> Model:
        """Return the model with this variant's options."""
        return self.change(model) if self.change else model

    def options_at(self, model: Model) -> dict[str, Any]:
        """Return the values that `options` have for this model."""
        return {name: new(model) if callable(new) else new for name, new in self.options.items()}

    def rule_of(self, model: Model) -> Rule:
        """Return this variant's rule, which is the model's unless it has its own."""
        return self.rule(model) if self.rule else model.rule

    @property
    def changes_runs(self) -> bool:
        """Whether the variant needs runs of its own, and cannot reuse those of the model."""
        has_other_dynamics = not self.flips or self.conventions != Conventions()
        return bool(self.change or self.rule or self.lag) or has_other_dynamics

    def combined_with(self, other: "Variant") -> "Variant":
        """Return the variant with both differences. `other` is a boundary or concerns time."""

        def change(model: Model) -> Model:
            return self.model(other.model(model))

        def convert(runs: Columns) -> Columns:
            for variant in (self, other):
                runs = variant.convert(runs) if variant.convert else runs
            return runs

        conventions = self.conventions
        if other.conventions.clock != GEOMETRIC:
            conventions = replace(conventions, clock=other.conventions.clock)
        return replace(
            self,
            cause=f"{other.cause} + {self.cause}",
            text=f"{other.text}, and {self.text}",
            options={**other.options, **self.options} if self.options and other.options else {},
            change=change if self.change or other.change else None,
            conventions=conventions,
            unit=self.unit if other.unit == "links" else other.unit,
            convert=convert,
            is_another_p=False,
        )

    def tables(self, model: Model, graph: Topology) -> Tables:
        """Return the graph and this variant's rule in the form that the compiled code reads."""
        cycles = graph.cycles(model.k, model.budget)
        if self.conventions.order:
            cycles = self.conventions.order(graph, cycles)
            starts, through, sides = cycles_by_link(cycles, graph.links)
        else:
            starts, through, sides = graph.shared(
                ("cycles by link", model.k), lambda: cycles_by_link(cycles, graph.links)
            )
        # Rounding up to a power of 2 lets the graphs of an ensemble share a few cached tables.
        largest_change = 1 << int(np.diff(starts).max(initial=0)).bit_length()
        proposal, acceptance = _probabilities(self.rule_of(model), model.k, largest_change)
        return Tables(
            k=model.k,
            links=graph.links,
            cycles=len(cycles),
            cycle_links=cycles,
            starts=starts,
            through=through,
            sides=sides,
            proposal=proposal,
            acceptance=acceptance,
        )


NEVER_FLIPS = Variant("no flips", "nothing flipped: the data are those of the start", flips=False)


@lru_cache(maxsize=32)
def _probabilities(rule: Rule, k: int, largest_change: int) -> tuple[Array, Array]:
    """Return the fields `proposal` and `acceptance` of `Tables`."""
    proposal = proposal_table(rule, k) if rule.picks_cycles else []
    acceptance = [rule.acceptance(change) for change in range(-largest_change, largest_change + 1)]
    return np.array(proposal, float), np.array(acceptance, float)


def by_nodes(*sides: int) -> LinkOrder:
    """Return the order that sorts a cycle's links by their nodes' numbers, as nested loops do.

    A triangle with the nodes i < j < l gets the order ij, il, jl. If `sides` are given, they then
    permute the sorted links, so that ``by_nodes(0, 2, 1)`` gives ij, jl, il.
    """

    def order(graph: Topology, cycles: Array) -> Array:
        names = [str(label) for label in graph.labels]
        numbers = list(map(int, names)) if all(map(str.isdecimal, names)) else range(len(names))
        ranks = np.argsort(np.argsort(numbers))
        # A link between the nodes of ranks i < j has the sort key i * nodes + j.
        keys = np.sort(ranks[graph.ends], axis=1) @ (graph.nodes, 1)
        positions = np.argsort(keys[cycles])
        return np.take_along_axis(cycles, positions[:, sides] if sides else positions, axis=1)

    return order


def as_listed(*sides: int, every: int = 1) -> LinkOrder:
    """Return the order in which we list a cycle's links, permuted by `sides` if they are given.

    With ``every=2`` only every second cycle is reordered. On the triangular lattice, these are the
    triangles that point one way.
    """

    def order(_graph: Topology, cycles: Array) -> Array:
        cycles = cycles.copy()
        if sides:
            cycles[::every] = cycles[::every][:, sides]
        return cycles

    return order
