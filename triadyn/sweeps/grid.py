"""From the lists that a sweep is given, to a model and a number of runs at each point."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

from triadyn.common import checks
from triadyn.common.options import declared_options, with_defaults
from triadyn.model import rules
from triadyn.model.description import Model, make_model
from triadyn.model.options import ModelOptions
from triadyn.model.sources import as_topology
from triadyn.model.topology import Topology
from triadyn.sweeps.points import KEYS, Point, point_of

MAX_POINTS = 100_000


def models_of(graph: Any, options: Mapping[str, Any]) -> dict[Point, Model]:
    """Every combination of the swept options, with the sizes in the order given."""
    lists = {name: _checked(name, options.get(name)) for name in KEYS}
    if isinstance(graph, dict):
        if options.get("size") is not None:
            raise ValueError("the dictionary's keys are the sizes: leave out `size`")
        lists["size"] = _checked("size", checks.listed("graph", graph))
    if (count := math.prod(map(len, lists.values()))) > MAX_POINTS:
        raise ValueError(f"the grid has {count:,} points: ask for at most {MAX_POINTS:,} at a time")
    topologies, models = _Topologies(graph), {}
    for values in product(*lists.values()):
        given = {**options, **dict(zip(lists, values, strict=True))}
        model = make_model(topologies.at(given), **given)
        models[point_of(model.point)] = model
        if callable(options.get("rule")):  # its table is made once, and all points share it
            options = {**options, "rule": model.options["rule"]}
    if len({(model.k, model.start) for model in models.values()}) > 1:
        raise ValueError("the graphs differ in their default `k` or `start`: give both")
    return models


def runs_by_size(runs: Any, sizes: list[int]) -> dict[int, int]:
    if isinstance(runs, Mapping):
        counts = [runs[size] for size in sizes if size in runs]
    else:
        counts = checks.listed("runs", runs)
        counts *= len(sizes) if len(counts) == 1 else 1
    if len(counts) != len(sizes):
        raise ValueError(f"`runs` must be one number, or one for each of the {len(sizes)} sizes")
    checked = (checks.integer("runs", count, least=1) for count in counts)
    return dict(zip(sizes, checked, strict=True))


def _checked(name: str, values: Any) -> list[Any]:
    if values is None:
        return [None]
    check = declared_options(ModelOptions)[name].check
    return list(dict.fromkeys(check(name, value) for value in checks.listed(name, values)))


class _Topologies:
    """Points share a topology, and so its cycles, unless they differ in an option that it uses."""

    def __init__(self, graph: Any) -> None:
        self._graph, self._used = graph, list[str]()
        self._built: dict[tuple[Any, ...], Topology] = {}

    def at(self, given: Mapping[str, Any]) -> Topology:
        if self._key(given) not in self._built:
            rules.check_options(with_defaults(ModelOptions, given))  # before a long file is read
            topology = self._build(given)
            self._used = [name for name in KEYS if name in topology.settings()]
            self._built[self._key(given)] = topology
        return self._built[self._key(given)]

    def _key(self, given: Mapping[str, Any]) -> tuple[Any, ...]:
        return tuple(given[name] for name in self._used)

    def _build(self, given: Mapping[str, Any]) -> Topology:
        if not isinstance(self._graph, dict):
            return as_topology(self._graph, **given)
        size = given["size"]
        return as_topology(self._graph[size], **{**given, "size": None}).sized(size)
