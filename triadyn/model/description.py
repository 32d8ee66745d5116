"""A checked description of what to simulate: everything but the seed and the number of runs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

from refimpl.rules import Rule
from triadyn.common import checks
from triadyn.common.memory import Limit, copies_in_memory
from triadyn.common.options import with_defaults
from triadyn.model import footprint, rules
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import DESCRIBED, SWEPT, ModelOptions
from triadyn.model.seeds import stream
from triadyn.model.sources import GraphLike, as_topology
from triadyn.model.topology import Topology

MAX_LINKS = 2**31 - 1  # the kernels number links in 32 bits


@dataclass(frozen=True, eq=False)
class Model:
    """Each option is an attribute, with its default settled: ``model.k``, ``model.keep``.

    `positive` is None for a given start, and `max_time` for the default `time_limit`.
    """

    topology: Topology
    rule: Rule
    kernel: str  # "reference", or which of the fast ones
    _options: dict[str, Any]

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["_options"][name]
        except KeyError:
            raise AttributeError(f"a Model has no attribute {name!r}") from None

    @property
    def options(self) -> Mapping[str, Any]:
        return MappingProxyType(self._options)

    @property
    def engine(self) -> str:
        return "reference" if self.kernel == "reference" else "fast"

    @property
    def rule_name(self) -> str:
        return str(self._options["rule"])

    def rule_parameters(self) -> dict[str, float]:
        return {name: self._options[name] for name in rules.entry_of(self._options["rule"]).needs}

    @property
    def can_freeze(self) -> bool:
        return self.rule.picks_cycles

    def describe(self) -> dict[str, Any]:
        """For JSON and manifests. An option that this model does not use is None."""
        values = ((name, self._options[name]) for name in DESCRIBED)
        described = {name: list(v) if isinstance(v, tuple) else v for name, v in values}
        return (
            {"topology": self.topology.kind}
            | described
            | {"engine": self.engine, "rule": self.rule_name}
        )

    @property
    def point(self) -> dict[str, float | None]:
        """The values of the options that a sweep can vary."""
        return {name: self._options[name] for name in SWEPT}

    def stream_name(self, seed: int) -> str:
        """A run's random streams depend on this and on its number, and on nothing else."""
        used = (f"{name}={value!r}" for name, value in self.point.items() if value is not None)
        return f"{seed}/{'/'.join(sorted(used))}"

    @property
    def draws_graphs(self) -> bool:
        return self.topology.is_drawn or self.keep < 1

    def graph_of(self, seed: int, run: int) -> Topology:
        """The graph of one run, whichever engine makes it."""
        if not self.draws_graphs:
            return self.topology
        rng = stream(f"{self.stream_name(seed)}/{run}/graph")
        graph = self.topology.draw(rng)
        if self.positive is None and graph.given is None and graph.links:
            raise ValueError(f"the graph of run {run} has no signs: give `start=random`")
        return graph.diluted(self.keep, rng) if self.keep < 1 else graph

    def changed(self, **changes: Any) -> "Model":
        """On the same topology, with other options."""
        return make_model(self.topology, **self._options | changes)

    def on_kernel(self, kernel: str) -> "Model":
        return replace(self, kernel=kernel)

    def bare(self) -> "Model":
        """The same runs, with none of the caller's objects: fit to send to another process."""
        return replace(self, topology=self.topology.bare())

    def fast_kernels(self) -> list[str]:
        """The kernels that apply, fastest first."""
        named = None if self.draws_graphs else TOPOLOGIES.get(self.topology.kind)
        rule = rules.entry_of(self._options["rule"])
        return [
            kernel
            for kernel in (named.kernels if named else ("graph",))
            if kernel in rule.kernels
            and (self.k == 3 or kernel not in rule.only_triads)
            and self.topology.suits(kernel, self.k)
        ]

    @cached_property
    def time_limit(self) -> float:
        if self.average:
            return float(self.average[1])
        if not self.can_freeze and self.max_time in (None, math.inf):
            raise ValueError(
                f"the {self.rule_name} rule never freezes: give `average`, or a finite `max_time`"
            )
        if self.max_time is not None:
            return float(self.max_time)
        links = max(self.topology.links * self.keep, 1)
        limit = max(1000, 1e7 / links)
        if self.topology.is_flat(self.k, self.budget):  # it freezes in a time of about M^1.2 / 4
            limit = max(limit, 100 * links**1.2)
        return float(math.ceil(limit))

    @property
    def lists_cycles(self) -> bool:
        return self.kernel in ("graph", "reference")

    @property
    def graph_bytes(self) -> int:
        """The memory that a run needs for its nodes and links, which is known with no work."""
        return footprint.graph_bytes(self.topology, self.kernel, self.keep)

    @cached_property
    def run_bytes(self) -> int:
        """The peak memory of a run. Estimating its cycles may take as much as `graph_bytes`."""
        if not self.lists_cycles:
            return self.graph_bytes
        return self.graph_bytes + footprint.cycle_bytes(
            self.topology, self.kernel, self.rule, self.k, self.keep, self.budget
        )

    def check_graph_fits(self, limit: Limit | None = None) -> None:
        """Refuse a model whose nodes and links alone are too many for the memory."""
        copies_in_memory(self._in_words(), self.graph_bytes, limit)

    def runs_in_memory(self, limit: Limit | None = None) -> int:
        """How many runs fit at once, in this process or within a limit; an error if not one."""
        self.check_graph_fits(limit)
        cycles = f", with its {self.k}-cycles," if self.lists_cycles else ""
        return copies_in_memory(self._in_words() + cycles, self.run_bytes, limit)

    def _in_words(self) -> str:
        return f"a {self.topology.kind} topology of size {self.topology.size}"


def make_model(graph: GraphLike, /, **given: Any) -> Model:
    """`graph` may also be a `Topology`, which then has settled its own options already."""
    model = model_of_any_size(graph, **given)
    if model.topology.links_held(model.keep) > MAX_LINKS:
        model.check_graph_fits()
        raise ValueError(f"the graph has more than {MAX_LINKS:,} links: choose a smaller `size`")
    if model.lists_cycles:
        model.topology.check_cycles(model.k, model.keep, model.budget)
    return model


def model_of_any_size(graph: GraphLike, /, **given: Any) -> Model:
    """`make_model`, free of the limits on what can be simulated."""
    options = with_defaults(ModelOptions, given)
    rules.check_options(options)
    if options["average"] and options["max_time"] not in (None, options["average"][1]):
        raise ValueError("`average` sets the time limit: leave out `max_time`")
    topology = as_topology(graph, **given)
    options |= topology.settings() | _start(topology, options["start"], options["positive"])
    k = options["k"] = options["k"] or topology.default_k
    if k > max(topology.nodes, 1000):
        raise ValueError(f"k is {k}, but the graph has only {topology.nodes} nodes")
    rule = rules.make_rule(options, k)
    if callable(options["rule"]):
        options["rule"] = rule
    model = Model(topology, rule, "reference", options)
    kernels = [] if options["engine"] == "reference" else model.fast_kernels()
    return model.on_kernel(kernels[0]) if kernels else model


def _start(topology: Topology, start: str | None, positive: float | None) -> dict[str, Any]:
    if start == "given" and positive is not None:
        raise ValueError("`positive` sets a random start: leave it out, or give `start=random`")
    if start == "given" and topology.given is None:
        raise ValueError("the start is given, but the links have no signs: give `start=random`")
    if positive is not None or start == "random" or topology.given is None:
        return {"start": "random", "positive": 0.5 if positive is None else positive}
    if start is None and not topology.given.any():
        checks.warn("every given sign is positive, so no cycle is frustrated: give `start=random`")
    return {"start": "given", "positive": None}


def warn_of_no_cycles(k: int) -> None:
    checks.warn(f"the graph has no {k}-cycle, so nothing is frustrated")
