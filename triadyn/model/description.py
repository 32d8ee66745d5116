"""The `Model`, which is a checked description of what to simulate, and how one is made.

A model holds everything that defines a simulation except the seed and the number of runs.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from refimpl.clock import attempts_by
from refimpl.rules import Rule
from triadyn.common import checks
from triadyn.common.memory import Limit, copies_in_memory
from triadyn.common.options import declared_options, with_defaults
from triadyn.io.networks.options import ReadingOptions
from triadyn.model import footprint, rules
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import DESCRIBED, SWEPT, ModelOptions
from triadyn.model.seeds import stream
from triadyn.model.sources import GraphLike, as_topology
from triadyn.model.topology import Topology

MAX_LINKS = 2**31 - 1  # the kernels number links, and shuffled cycles, in 32 bits

# The default time limit allows at least this much time, and at least this many attempts.
_MIN_DEFAULT_TIME = 1000
_MIN_DEFAULT_ATTEMPTS = 1e7
# On a surface, such as a two-dimensional lattice, no link lies in more than two cycles. With M
# links it freezes in a time of about M^1.2 / 4 at p_c. Its default limit is 400 times as long.
_FREEZING_EXPONENT = 1.2
_FREEZING_MARGIN = 100
# A k above the number of nodes merely finds no cycle, but beyond this it is taken for a mistake.
_MAX_K_ON_ANY_GRAPH = 1000
_MAX_FLAT_K = 12  # the flat kernel tabulates the rule for each of the 2^k patterns of signs


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A topology and a rule, with a value for every option. Use `make_model` to get one.

    The options are explained in `triadyn.model.options`. Each has a field here, in which its
    default is filled in. An option that this model does not use is None.
    """

    topology: Topology
    rule: Rule
    chosen_kernel: str | None  # None leaves `kernel` to be the fastest that can run the model

    rule_option: str | Rule | rules.RuleFamily  # a name, or what was made of a user's function
    engine_option: str  # the engine that was asked for, which may be "auto"
    reading_options: Mapping[str, Any]

    budget: float
    k: int
    p: float | None
    temperature: float | None
    update: str
    size: int
    boundary: str | None
    start: str
    positive: float | None  # None if the runs start from the graph's own signs
    keep: float
    degree: float | None
    rewire: float | None
    max_time: float | None  # None asks for the default; the limit in force is `time_limit`
    average: tuple[float, float] | None

    @property
    def options(self) -> dict[str, Any]:
        """All the options by name, in a form that `make_model` accepts."""
        values = vars(self) | dict(self.reading_options)
        values |= {"rule": self.rule_option, "engine": self.engine_option}
        return {name: values[name] for name in declared_options(ModelOptions)}

    @property
    def encoding(self) -> str | None:
        """The encoding of the graph's file, which also applies to a command's other files."""
        return self.reading_options["encoding"]

    @property
    def engine(self) -> str:
        """The engine that runs the model, "reference" or "fast"."""
        return "reference" if self.chosen_kernel == "reference" else "fast"

    @property
    def rule_name(self) -> str:
        """The name of the rule in results and manifests."""
        return str(self.rule_option)

    def rule_parameters(self) -> dict[str, float]:
        """Return the options that the rule needs, such as p or the temperature."""
        return {name: getattr(self, name) for name in rules.entry_of(self.rule_option).needs}

    @property
    def can_freeze(self) -> bool:
        """Whether the dynamics has absorbing states. The thermal rules have none."""
        return self.rule.picks_cycles

    def describe(self) -> dict[str, Any]:
        """Return the model as plain data, for JSON output and for a sweep's manifest."""
        described: dict[str, Any] = {"topology": self.topology.kind}
        for name in DESCRIBED:
            value = self.rule_name if name == "rule" else getattr(self, name)
            described[name] = list(value) if isinstance(value, tuple) else value
        return described

    @property
    def point(self) -> dict[str, float | None]:
        """The values of the options that a sweep can vary, which place the model in its grid."""
        return {name: getattr(self, name) for name in SWEPT}

    def stream_name(self, seed: int) -> str:
        """Return the common prefix of the names of this model's random streams.

        A run's streams depend on this prefix and on the run's number, and on nothing else.
        """
        used = (f"{name}={value!r}" for name, value in self.point.items() if value is not None)
        return f"{seed}/{'/'.join(sorted(used))}"

    @property
    def draws_graphs(self) -> bool:
        """Whether each run has a graph of its own, from an ensemble or by dilution."""
        return self.topology.is_drawn or self.keep < 1

    @property
    def draws_in_python(self) -> bool:
        """Whether the fast engine needs Python for each run, to draw its graph or list its cycles.

        Compiled code can dilute any graph with its cycles. After a generator, it can list only the
        triangles, and can neither sort them nor look up given signs.
        """
        if self.draws_graphs and self.topology.has_generator:
            return self.k != 3 or self.update == "sequential" or self.positive is None
        return self.topology.is_drawn

    def graph_of(self, seed: int, run: int) -> Topology:
        """Return the graph of one run, which is the same for every engine."""
        if not self.draws_graphs:
            return self.topology
        if self.topology.has_generator or not self.topology.is_drawn:
            from triadyn.model.drawing import drawn_graph  # it loads the compiler

            return drawn_graph(self.topology, self.keep, self.stream_name(seed), run)
        rng = stream(f"{self.stream_name(seed)}/{run}/graph")
        graph = self.topology.draw(rng)
        if self.positive is None and graph.given is None and graph.links:
            raise ValueError(f"the graph of run {run} has no signs: give `start=random`")
        return graph.diluted(self.keep, rng) if self.keep < 1 else graph

    def changed(self, **changes: Any) -> "Model":
        """Return a model on the same topology, with some options changed and checked again."""
        return make_model(self.topology, **self.options | changes)

    def on_kernel(self, kernel: str) -> "Model":
        """Return the same model, to be run by another kernel."""
        return replace(self, chosen_kernel=kernel)

    def bare(self) -> "Model":
        """Return a copy without the caller's labels and attributes, to send to another process.

        It gives the same runs. The caller's objects are left out because they may not pickle.
        """
        return replace(self, topology=self.topology.bare())

    @cached_property
    def kernel(self) -> str:
        """What runs the model: "reference", "lattice", "flat", "complete" or "graph"."""
        return self.chosen_kernel or self.fast_kernels()[0]

    def fast_kernels(self) -> list[str]:
        """List the compiled kernels that can run this model, fastest first.

        The flat kernel is chosen from the structure of the graph, whose cycles this may list.
        """
        kernels = self._kernels_by_name()
        rule = rules.entry_of(self.rule_option)
        is_flat = (
            kernels == ["graph"]
            and "flat" in rule.kernels
            and self.update == "random"
            and self.k <= _MAX_FLAT_K
            and not self.topology.is_drawn
            and self.topology.is_flat(self.k, self.budget)
        )
        return ["flat", *kernels] if is_flat else kernels

    @property
    def _kernel_by_name(self) -> str:
        """The same as `kernel`, but it may say "graph" for "flat", and so takes no work."""
        return self.chosen_kernel or self._kernels_by_name()[0]

    def _kernels_by_name(self) -> list[str]:
        """List the kernels that the catalogue allows for the topology and for the rule."""
        topology = None if self.draws_graphs else TOPOLOGIES.get(self.topology.kind)
        rule = rules.entry_of(self.rule_option)
        return [
            kernel
            for kernel in (topology.kernels if topology else ("graph",))
            if kernel in rule.kernels
            and (self.k == 3 or kernel not in rule.kernels_for_triangles_only)
            and (self.update == "random" or kernel not in rule.kernels_for_random_order_only)
            and self.topology.supports_kernel(kernel, self.k, self.update)
        ]

    @cached_property
    def time_limit(self) -> float:
        """The time at which a run is cut off, whether it was given or is the default."""
        if self.average:
            return float(self.average[1])
        if not self.can_freeze and self.max_time in (None, math.inf):
            raise ValueError(
                f"the {self.rule_name} rule never freezes: give `average`, or a finite `max_time`"
            )
        if self.max_time is not None:
            return float(self.max_time)
        links = max(self.topology.links * self.keep, 1)
        limit = max(_MIN_DEFAULT_TIME, _MIN_DEFAULT_ATTEMPTS / links)
        if self.topology.is_surface(self.k, self.budget):
            limit = max(limit, _FREEZING_MARGIN * links**_FREEZING_EXPONENT)
        return float(math.ceil(limit))

    def last_update_by(self, time: float) -> float:
        """Return the time whose state is seen at `time`. Synchronous steps come at whole times."""
        if self.update == "synchronous" and math.isfinite(time):
            return float(attempts_by(time, links=1))
        return time

    @property
    def lists_cycles(self) -> bool:
        """Whether the kernel needs a list of the cycles, rather than computing them as it goes."""
        return self._kernel_by_name in ("flat", "graph", "reference")

    @property
    def shuffles_cycles(self) -> bool:
        """Whether a run keeps a permutation of all the cycles, even if it does not list them."""
        return self.update == "shuffled" and self.rule.picks_cycles

    @property
    def graph_bytes(self) -> int:
        """The memory that a run needs for its nodes and links, which is known with no work."""
        return footprint.graph_bytes(self.topology, self._kernel_by_name, self.keep)

    @cached_property
    def run_bytes(self) -> int:
        """The peak memory of a run. Estimating its cycles may take as much as `graph_bytes`."""
        arguments = self.topology, self.kernel, self.rule, self.k, self.keep, self.budget
        needed = self.graph_bytes + footprint.order_bytes(self.update, *arguments)
        return needed + footprint.cycle_bytes(*arguments) if self.lists_cycles else needed

    def check_graph_fits(self, limit: Limit | None = None) -> None:
        """Refuse a model whose nodes and links alone are too many for the memory."""
        copies_in_memory(self._name_in_messages(), self.graph_bytes, limit)

    def runs_in_memory(self, limit: Limit | None = None) -> int:
        """Return how many runs fit at once in this process, or in `limit`. Raise if none does."""
        self.check_graph_fits(limit)
        holds_cycles = self.lists_cycles or self.shuffles_cycles
        cycles = f", with its {self.k}-cycles," if holds_cycles else ""
        return copies_in_memory(self._name_in_messages() + cycles, self.run_bytes, limit)

    def _name_in_messages(self) -> str:
        return f"a {self.topology.kind} topology of size {self.topology.size}"


def make_model(graph: GraphLike, /, **given: Any) -> Model:
    """Check a graph and options, and return their model. Refuse one that is too large to simulate.

    `graph` may also be a `Topology`, whose own size and other settings then override the options.
    """
    model = model_of_any_size(graph, **given)
    if model.topology.links_held(model.keep) > MAX_LINKS:
        model.check_graph_fits()
        raise ValueError(f"the graph has more than {MAX_LINKS:,} links: choose a smaller `size`")
    if model.lists_cycles:
        model.topology.check_search_budget(model.k, model.keep, model.budget)
    elif model.shuffles_cycles and model.topology.count_cycles(model.k, model.budget) > MAX_LINKS:
        raise ValueError(
            f"a shuffled sweep takes at most {MAX_LINKS:,} cycles: choose a smaller `size`, or "
            "`update=sequential`"
        )
    return model


def model_of_any_size(graph: GraphLike, /, **given: Any) -> Model:
    """Make a model even if it is too large to simulate, as closed-form theory needs."""
    options = with_defaults(ModelOptions, given)
    rules.check_options(options)
    if options["average"] and options["max_time"] not in (None, options["average"][1]):
        raise ValueError("`average` sets the time limit: leave out `max_time`")
    topology = as_topology(graph, **given)
    options |= topology.settings() | _start_options(topology, options["start"], options["positive"])
    k = options["k"] = options["k"] or topology.default_k
    if k > max(topology.nodes, _MAX_K_ON_ANY_GRAPH):
        raise ValueError(f"k is {k}, but the graph has only {topology.nodes} nodes")
    options["rule"] = rules.as_rule_option(options, k)
    rule = rules.make_rule(options, k)
    rule_option = options.pop("rule")
    engine_option = options.pop("engine")
    reading_options = {name: options.pop(name) for name in declared_options(ReadingOptions)}
    return Model(
        topology=topology,
        rule=rule,
        chosen_kernel="reference" if engine_option == "reference" else None,
        rule_option=rule_option,
        engine_option=engine_option,
        reading_options=reading_options,
        **options,
    )


def _start_options(topology: Topology, start: str | None, positive: float | None) -> dict[str, Any]:
    """Decide between a random start and the graph's own signs."""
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
    """Warn that the dynamics has nothing to act on."""
    checks.warn(f"the graph has no {k}-cycle, so nothing is frustrated")
