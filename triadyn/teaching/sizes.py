"""The graphs that a page can play on: a board for each size on offer."""

import base64
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from refimpl.cycles import links_of
from refimpl.lattices import Lattice
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.description import Model, make_model
from triadyn.teaching.initial_state import Stage, tiled_lattice
from triadyn.teaching.layout import scene_of, shrinkage

_SIZES = {"flat": (5, 9, 17, 33, 65, 129), "cubic": (3, 4, 6), "other": (4, 6, 8, 12, 20, 40)}
_DRAWN_GRAPHS, _CORNERS = 12, 4000  # a board holds no more graphs, nor (but for its first) corners
_EXTRA_BUDGET = 10**5  # a size that was not asked for is dropped if its cycles take longer to list
_MEASURING_TIME = 200  # of a rule that never freezes


@dataclass(frozen=True)
class Board:
    """A lattice, which the page tiles and dilutes itself; or graphs that it takes in turn."""

    model: Model
    stages: list[Stage]

    @property
    def reach(self) -> int:
        """The most cycles through one link."""
        if lattice := tiled_lattice(self.model):
            return lattice.k * len(lattice.face_shapes) // len(lattice.link_shapes)
        through = (
            Counter(frozenset(link) for cycle in stage.cycles for link in links_of(cycle))
            for stage in self.stages
        )
        return max(max(counts.values(), default=0) for counts in through)

    def data(self) -> dict[str, Any]:
        model, lattice = self.model, tiled_lattice(self.model)
        return {
            "size": model.size,
            "patience": self._patience(),
            "lattice": lattice and _lattice_data(model, lattice),
            "graphs": [_graph_data(stage) for stage in self.stages],
        }

    def _patience(self) -> float | None:
        """How long one press of the button runs; None is for ever."""
        model = self.model
        if not model.can_freeze:
            return min(model.max_time or _MEASURING_TIME, 1e9)
        return model.time_limit if model.max_time is None else None


def boards_of(first: Stage, options: Mapping[str, Any]) -> list[Board]:
    """In order of size. Only a named topology has other sizes than the one asked for."""
    model, topology = first.model, first.model.topology
    boards = [_board(first)]
    if topology.network is None and topology.kind in TOPOLOGIES:
        lattice = tiled_lattice(model)
        family = "other" if not lattice else "cubic" if lattice.cell.dimensions == 3 else "flat"
        for size in set(_SIZES[family]) - {model.size}:
            changes = {"size": size, "rule": model.options["rule"], "budget": _EXTRA_BUDGET}
            with suppress(ValueError):  # such as a degree that this size cannot have
                stage = Stage(make_model(topology.kind, **{**options, **changes}), first.seed)
                stage.check_size()
                if lattice or (stage.cycles and _corners(stage) <= _CORNERS):
                    boards.append(_board(stage))
    return sorted(boards, key=lambda board: board.model.size)


def bits(flags: ArrayLike) -> str:
    return base64.b64encode(np.packbits(np.array(flags, bool), bitorder="little").data).decode()


def _board(first: Stage) -> Board:
    model = first.model
    if tiled_lattice(model):
        return Board(model, [])
    count = np.clip(2 * _CORNERS // max(_corners(first), 1), 2, _DRAWN_GRAPHS)
    more = range(1, count if model.draws_graphs else 1)
    return Board(model, [first, *(Stage(model, first.seed, run) for run in more)])


def _corners(stage: Stage) -> int:
    return 3 * len(stage.links) + stage.model.k * len(stage.cycles)


def _lattice_data(model: Model, lattice: Lattice) -> dict[str, Any]:
    topology = model.topology
    return {
        **vars(lattice),
        **vars(lattice.cell),
        "keep": model.keep,
        "labels": topology.network and [str(label) for label in topology.labels],
        "given": bits(topology.given) if topology.given is not None else None,
    }


def _graph_data(stage: Stage) -> dict[str, Any]:
    scene = scene_of(stage)
    return {
        "points": scene.points,
        "nodeAt": scene.node_at,
        "segments": scene.segments,
        "polygons": scene.polygons,
        "labels": scene.labels,
        "unit": scene.unit,
        "shrink": shrinkage(scene),
        "given": bits(stage.is_negative) if stage.model.positive is None else None,
    }
