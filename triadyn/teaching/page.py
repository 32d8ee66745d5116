"""The self-contained page: the files in web/, joined around one JSON object."""

import json
import math
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from triadyn.model.catalogue import RULES
from triadyn.model.description import Model
from triadyn.model.topology import Subgraph
from triadyn.plots import style
from triadyn.plots.layout import LABELLED_NODES
from triadyn.teaching import lesson
from triadyn.teaching.initial_state import Stage, tiled_lattice
from triadyn.teaching.recording import Reel
from triadyn.teaching.rule_tables import rule_data, slider_values
from triadyn.teaching.sizes import bits, boards_of

_SCRIPTS = (
    *("common", "lattice", "graph", "history", "run", "groups"),  # the model, with no screen
    *("picture", "captions", "rule_diagram", "charts", "player", "panel", "playback", "controls"),
)


def page_data(
    stage: Stage, models: Sequence[Model], options: Mapping[str, Any], name: str
) -> dict[str, Any]:
    """`options` are those that the user gave for the first model."""
    model, boards = stage.model, boards_of(stage, options)
    thresholds = [lesson.threshold(board.model) for board in boards]
    reach = max(board.reach for board in boards)
    marks = [mark["value"] for mark in thresholds if mark and model.p is not None]
    values = slider_values(models, marks, reach)
    return {
        "text": lesson.texts(model, name, len(boards) > 1),
        "title": f"The {model.rule_name} rule" if model.rule_name in RULES else "Your own rule",
        "seed": str(stage.seed),
        "positive": model.positive,
        "maxTime": None if model.max_time in (None, math.inf) else model.max_time,
        "rule": rule_data(models, values, reach),
        "boards": [
            board.data()
            | {
                "geometry": board.model.topology.geometry.partition(";")[0],
                "threshold": threshold,
                "theory": lesson.theory_curve(board.model, values),
            }
            for board, threshold in zip(boards, thresholds, strict=True)
        ],
        "first": {"size": model.size, "hostile": bits(stage.is_negative), "kept": _kept(stage)},
        "style": {
            "hostile": style.NEGATIVE_STYLE._asdict(),
            "outside": style.OUTSIDE_CLUSTER._asdict(),
            "friendly": style.POSITIVE_STYLE._asdict(),
            "flipped": style.JUST_FLIPPED._asdict(),
            "frustrated": style.FRUSTRATED,
            "labelledNodes": LABELLED_NODES,
        },
    }


def tape(reel: Reel) -> list[tuple[int, int, int]]:
    """Each flip's link, cycle (-1 if none was picked), and attempts since the flip before."""
    stage, place = reel.stage, {cycle: i for i, cycle in enumerate(reel.stage.cycles)}
    waits = np.diff([0, *(event.attempt for event in reel.flips)]).tolist()
    return [
        (stage.number[frozenset(event.link or ())], place.get(event.cycle, -1), wait)
        for event, wait in zip(reel.flips, waits, strict=True)
    ]


def as_page(data: Mapping[str, Any]) -> str:
    def read(name: str) -> str:
        return files(__package__).joinpath("web", name).read_text("utf-8")

    return Template(read("page.html")).substitute(
        style=read("page.css"),
        script="\n".join(read(f"{name}.js") for name in _SCRIPTS),
        # With no "<" in it, a label cannot end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )


def _kept(stage: Stage) -> str | None:
    """Which links of a diluted lattice the first run has."""
    if not (tiled_lattice(stage.model) and isinstance(stage.topology, Subgraph)):
        return None
    return bits(np.isin(np.arange(stage.model.topology.links), stage.topology.kept))
