"""The model at a stored point, which the command that extends a sweep need not ask for."""

from collections.abc import Mapping
from typing import Any

from triadyn.model.description import Model
from triadyn.sweeps.grid import models_of
from triadyn.sweeps.points import KEYS, Point


class StoredModels:
    """This builds models from the `graph` and `options` of a command, at any values of a point."""

    def __init__(self, graph: Any, options: Mapping[str, Any], asked: Mapping[Point, Model]):
        self._graph, self._options, self._asked = graph, options, asked
        settings = next(iter(asked.values())).topology.settings()
        self._of_topology = [name for name in KEYS if name in settings]
        self._asked_points = {self._topology_key(point): point for point in asked}
        self._built: dict[Point, Model] = {}

    def at(self, point: Point) -> Model | None:
        """Return the model, or None if the command's dictionary has no graph of that size."""
        key = self._topology_key(point)
        if key in self._asked_points:
            return self._asked[self._asked_points[key]].changed(**dict(point))
        if isinstance(self._graph, dict):
            return None
        if key not in self._built:
            (self._built[key],) = models_of(self._graph, {**self._options, **dict(point)}).values()
        return self._built[key].changed(**dict(point))

    def _topology_key(self, point: Point) -> Point:
        return tuple(pair for pair in point if pair[0] in self._of_topology)
