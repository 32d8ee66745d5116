"""Turning the lists of values that a sweep is given into a model at each point."""

import math
from collections.abc import Collection, Mapping
from itertools import product
from typing import Any

from triadyn.common import checks
from triadyn.common.options import declared_options, with_defaults
from triadyn.model import rules
from triadyn.model.description import Model, make_model
from triadyn.model.options import ModelOptions
from triadyn.model.sources import as_topology
from triadyn.model.topology import Topology
from triadyn.sweeps.points import KEYS, Point, point_of, size_at

MAX_POINTS = 100_000


def models_of(graph: Any, options: Mapping[str, Any]) -> dict[Point, Model]:
    """Build the model at every combination of the swept options, with the sizes in given order."""
    lists = {name: _distinct_values(name, options.get(name)) for name in KEYS}
    if isinstance(graph, dict):
        if options.get("size") is not None:
            raise ValueError("the dictionary's keys are the sizes: leave out `size`")
        lists["size"] = _distinct_values("size", checks.listed("graph", graph))
    count = math.prod(len(values) for values in lists.values())
    if count > MAX_POINTS:
        raise ValueError(f"the grid has {count:,} points: ask for at most {MAX_POINTS:,} at a time")
    topologies = _TopologyCache(graph)
    models = {}
    for values in product(*lists.values()):
        given = {**options, **dict(zip(lists, values, strict=True))}
        model = make_model(topologies.at(given), **given)
        models[point_of(model.point)] = model
        if callable(options.get("rule")):  # tabulate a user's rule only once, for all the points
            options = {**options, "rule": model.options["rule"]}
    if len({(model.k, model.start) for model in models.values()}) > 1:
        raise ValueError("the graphs differ in their default `k` or `start`: give both")
    return models


def runs_by_point(runs: Any, points: Collection[Point]) -> dict[Point, int]:
    """Check the argument `runs` of a sweep, and return how many it asks for at each point."""
    sizes = list(dict.fromkeys(map(size_at, points)))
    if isinstance(runs, Mapping):
        counts = [runs[size] for size in sizes if size in runs]
    else:
        counts = checks.listed("runs", runs)
        if len(counts) == 1:
            counts = counts * len(sizes)
    if len(counts) != len(sizes):
        raise ValueError(f"`runs` must be one number, or one for each of the {len(sizes)} sizes")
    checked = (checks.integer("runs", count, least=1) for count in counts)
    by_size = dict(zip(sizes, checked, strict=True))
    return {point: by_size[size_at(point)] for point in points}


def _distinct_values(name: str, values: Any) -> list[Any]:
    """Check the value or values of a swept option, and list them without repeats."""
    if values is None:
        return [None]
    check = declared_options(ModelOptions)[name].check
    return list(dict.fromkeys(check(name, value) for value in checks.listed(name, values)))


class _TopologyCache:
    """The cache lets points use one topology, and one list of its cycles, wherever they can.

    Two points need separate topologies only if they differ in an option that the topology uses,
    such as `size` or `degree`. Which options those are is known once the first has been built.
    """

    def __init__(self, graph: Any) -> None:
        self._graph = graph
        self._options_used: list[str] = []
        self._built: dict[tuple[Any, ...], Topology] = {}

    def at(self, given: Mapping[str, Any]) -> Topology:
        if self._key(given) not in self._built:
            # Report a mistake in the rule's options now, and not after a long file has been read.
            rules.check_options(with_defaults(ModelOptions, given))
            topology = self._build(given)
            self._options_used = [name for name in KEYS if name in topology.settings()]
            self._built[self._key(given)] = topology
        return self._built[self._key(given)]

    def _key(self, given: Mapping[str, Any]) -> tuple[Any, ...]:
        return tuple(given[name] for name in self._options_used)

    def _build(self, given: Mapping[str, Any]) -> Topology:
        if not isinstance(self._graph, dict):
            return as_topology(self._graph, **given)
        size = given["size"]
        return as_topology(self._graph[size], **{**given, "size": None}).sized(size)


class StoredModels:
    """Stored models are those at the points of a folder, which a later command need not ask for.

    They are built from that command's `graph` and `options`. The topologies of the models that it
    did ask for are used again where they fit.
    """

    def __init__(
        self, graph: Any, options: Mapping[str, Any], asked: Mapping[Point, Model]
    ) -> None:
        self._graph = graph
        self._options = options
        settings = next(iter(asked.values())).topology.settings()
        self._topology_options = [name for name in KEYS if name in settings]
        self._by_topology = {self._topology_key(point): model for point, model in asked.items()}

    def at(self, point: Point) -> Model | None:
        """Return the model, or None if the command's dictionary has no graph of that size."""
        key = self._topology_key(point)
        if key not in self._by_topology:
            if isinstance(self._graph, dict):
                return None
            [model] = models_of(self._graph, {**self._options, **dict(point)}).values()
            self._by_topology[key] = model
        return self._by_topology[key].changed(**dict(point))

    def _topology_key(self, point: Point) -> Point:
        return tuple((name, value) for name, value in point if name in self._topology_options)
