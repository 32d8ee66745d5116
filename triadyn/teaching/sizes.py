"""The graphs that the page offers in its menu of sizes."""

import base64
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from refimpl import orders
from refimpl.cycles import links_of
from refimpl.lattices import Lattice
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.description import Model, make_model
from triadyn.teaching.initial_state import InitialState, tiled_lattice
from triadyn.teaching.layout import layout_of

_LATTICE_SIZES = {2: (5, 9, 17, 33, 65, 129), 3: (3, 4, 6)}  # by the number of dimensions
_GRAPH_SIZES = (4, 6, 8, 12, 20, 40)

# A size that the user did not ask for is left out if its layout would add more integers than this
# to the file, or if listing its cycles would take more than this `budget`.
_MAX_INTEGERS = 4000
_CYCLE_BUDGET = 10**5

# Of a random graph, a size holds as many samples as fit into twice `_MAX_INTEGERS`, within limits.
_MIN_SAMPLES, _MAX_SAMPLES = 2, 12

# How long the Measure button runs a rule that never freezes.
_DEFAULT_MEASURING_TIME = 200
_MAX_MEASURING_TIME = 1e9


@dataclass(frozen=True)
class SizeChoice:
    """One entry of the menu: the model at that size, and the graphs that its runs take in turn.

    A tiled lattice needs no graphs, because the page builds and dilutes it by itself.
    """

    model: Model
    graphs: list[InitialState]

    @property
    def max_cycles_per_link(self) -> int:
        """The most cycles through any link, and so the most that a flip can change frustration."""
        if lattice := tiled_lattice(self.model):
            return lattice.k * len(lattice.face_shapes) // len(lattice.link_shapes)
        most = 0
        for graph in self.graphs:
            cycles_through = Counter(
                frozenset(link) for cycle in graph.cycles for link in links_of(cycle)
            )
            most = max([most, *cycles_through.values()])
        return most

    def page_data(self) -> dict[str, Any]:
        """Return what the page needs to build this size's graphs and to run on them."""
        lattice = tiled_lattice(self.model)
        return {
            "size": self.model.size,
            "geometry": short_geometry(self.model),
            "fullSpeedTime": self._full_speed_time(),
            "lattice": _lattice_data(self.model, lattice) if lattice else None,
            "graphs": [_graph_data(graph) for graph in self.graphs],
        }

    def _full_speed_time(self) -> float | None:
        """Return how long one press of Run until frozen, or of Measure, lasts.

        None means that the button sets no limit of its own, because the user gave `max_time`.
        """
        if not self.model.can_freeze:
            return min(self.model.max_time or _DEFAULT_MEASURING_TIME, _MAX_MEASURING_TIME)
        return self.model.time_limit if self.model.max_time is None else None


def size_choices(initial: InitialState, options: Mapping[str, Any]) -> list[SizeChoice]:
    """Return the size that was asked for and, of a named topology, some others, smallest first.

    `options` are those that the user gave for the model of `initial`.
    """
    model = initial.model
    kind = model.topology.kind
    choices = [_size_choice(initial)]
    if model.topology.network is not None or kind not in TOPOLOGIES:
        return choices

    lattice = tiled_lattice(model)
    sizes = _LATTICE_SIZES[lattice.cell.dimensions] if lattice else _GRAPH_SIZES
    for size in set(sizes) - {model.size}:
        changes = {"size": size, "rule": model.options["rule"], "budget": _CYCLE_BUDGET}
        with suppress(ValueError):  # this size may be too large, or unable to have the degree
            other = InitialState(make_model(kind, **{**options, **changes}), initial.seed)
            other.check_size()
            if lattice or (other.cycles and _integers_in_layout(other) <= _MAX_INTEGERS):
                choices.append(_size_choice(other))
    return sorted(choices, key=lambda choice: choice.model.size)


def short_geometry(model: Model) -> str:
    """Describe the graph without the remark "a new graph for each run", which is not so here."""
    return model.topology.geometry.partition(";")[0]


def pack_bits(flags: ArrayLike) -> str:
    """Pack booleans into base64 text, lowest bit first, for `unpackBits` in web/common.js."""
    return base64.b64encode(np.packbits(np.array(flags, bool), bitorder="little").data).decode()


def _size_choice(first: InitialState) -> SizeChoice:
    """Make a menu entry from the graph of run 0, with those of the next runs if they differ."""
    model = first.model
    if tiled_lattice(model):
        return SizeChoice(model, [])
    if not model.draws_graphs:
        return SizeChoice(model, [first])
    fitting = 2 * _MAX_INTEGERS // max(_integers_in_layout(first), 1)
    samples = np.clip(fitting, _MIN_SAMPLES, _MAX_SAMPLES)
    later = [InitialState(model, first.seed, run) for run in range(1, samples)]
    return SizeChoice(model, [first, *later])


def _integers_in_layout(graph: InitialState) -> int:
    """Count three integers for the segment of each link, and k for the polygon of each cycle."""
    return 3 * len(graph.links) + graph.model.k * len(graph.cycles)


def _lattice_data(model: Model, lattice: Lattice) -> dict[str, Any]:
    """Return the lattice's shape and unit cell, from which web/lattice.js makes a layout."""
    topology = model.topology
    return {
        **vars(lattice),
        **vars(lattice.cell),
        "keep": model.keep,
        "labels": None if topology.network is None else [str(label) for label in topology.labels],
        "givenNegative": None if topology.given is None else pack_bits(topology.given),
    }


def _graph_data(graph: InitialState) -> dict[str, Any]:
    """Return the graph's layout, from which web/graph.js recovers its links and cycles."""
    layout = layout_of(graph)
    return {
        "points": layout.points,
        "nodeAt": layout.node_at,
        "segments": layout.segments,
        "polygons": layout.polygons,
        "labels": layout.labels,
        "spacing": layout.spacing,
        "polygonScale": layout.polygon_scale,
        "givenNegative": pack_bits(graph.is_negative) if graph.model.positive is None else None,
        "sequence": _sequence(graph) if graph.model.update == "sequential" else None,
    }


def _sequence(initial: InitialState) -> list[int]:
    """Return the numbers of the cycles, or links, in the order of a sequential sweep."""
    numbers = orders.node_numbers(initial.graph)
    if not initial.model.rule.picks_cycles:
        return [initial.number_of(link) for link in orders.links_in_order(initial.graph, numbers)]
    number_of = {cycle: number for number, cycle in enumerate(initial.cycles)}
    in_order = orders.cycles_in_order(initial.graph, initial.cycles, numbers)
    return [number_of[cycle] for cycle in in_order]
