"""The self-contained page: the files in web/, joined around one JSON object of data."""

import json
import math
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from triadyn.model.description import Model
from triadyn.model.topology import Subgraph
from triadyn.plots import style
from triadyn.plots.layout import LABELLED_NODES
from triadyn.teaching import lesson
from triadyn.teaching.initial_state import InitialState, tiled_lattice
from triadyn.teaching.recording import Recording, steps_to_show
from triadyn.teaching.rule_tables import PageError, rule_data, slider_values
from triadyn.teaching.sizes import pack_bits, size_choices

# These are joined into one script, so each can use the names that the others define.
SCRIPTS = (
    "common",
    # The simulation, which never touches the screen.
    "lattice",
    "graph",
    "history",
    "sweeps",
    "run",
    "groups",
    # The drawings and captions.
    "picture",
    "captions",
    "rule_diagram",
    "charts",
    # The panels, and what drives them.
    "player",
    "panel",
    "playback",
    "controls",
)

_NO_CYCLE = -1  # as in web/history.js


def lesson_data(
    initial: InitialState, models: Sequence[Model], options: Mapping[str, Any], file_name: str
) -> dict[str, Any]:
    """Return all that the page needs to simulate the models, which get a panel each.

    `options` are those that the user gave for the first model.
    """
    model = initial.model
    if model.update == "synchronous":
        raise PageError("it flips one link at a time, and `update=synchronous` flips many at once")
    choices = size_choices(initial, options)
    max_cycles_per_link = max(choice.max_cycles_per_link for choice in choices)
    thresholds = [lesson.threshold(choice.model) for choice in choices]
    critical_ps = [] if model.p is None else [each["value"] for each in thresholds if each]
    values = slider_values(models, critical_ps, max_cycles_per_link)
    return {
        "text": lesson.texts(models, file_name, has_size_menu=len(choices) > 1),
        "comparesFrozenStates": lesson.compares_frozen_states(models),
        "seed": str(initial.seed),  # as a number, JavaScript would round it
        "positiveProbability": model.positive,
        "maxTime": None if model.max_time in (None, math.inf) else model.max_time,
        "rule": rule_data(models, values, max_cycles_per_link),
        "sizes": [
            {
                **choice.page_data(),
                "threshold": threshold,
                "theory": lesson.theory_curve(choice.model, values),
            }
            for choice, threshold in zip(choices, thresholds, strict=True)
        ],
        "style": {
            "negative": style.NEGATIVE_STYLE._asdict(),
            "outside": style.OUTSIDE_CLUSTER._asdict(),
            "positive": style.POSITIVE_STYLE._asdict(),
            "flipped": style.JUST_FLIPPED._asdict(),
            "frustrated": style.FRUSTRATED,
            "maxLabelledNodes": LABELLED_NODES,
        },
    }


def first_run_data(
    initial: InitialState, recordings: Sequence[Recording], frames: int | None
) -> dict[str, Any]:
    """Return the state in which the page opens, and the flips that each panel replays from there.

    With `frames`, the buttons Step and Back stop only at the flips that a narration would show.
    """
    flips = max((len(recording.flips) for recording in recordings), default=0)
    return {
        "size": initial.model.size,
        "isNegative": pack_bits(initial.is_negative),
        "isKept": _kept_links(initial),
        "recordedFlips": [_recorded_flips(recording) for recording in recordings],
        "shownFlips": steps_to_show(flips, frames) if frames else [],
    }


def as_html(data: Mapping[str, Any]) -> str:
    """Fill web/page.html with the style sheet, the scripts and the data."""

    def read(name: str) -> str:
        return files(__package__).joinpath("web", name).read_text("utf-8")

    return Template(read("page.html")).substitute(
        style=read("page.css"),
        script="\n".join(read(f"{name}.js") for name in SCRIPTS),
        # With no "<" in it, a node's label cannot end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )


def _recorded_flips(recording: Recording) -> list[tuple[int, int, int]]:
    """List each flip as its link, the cycle that was picked, and the attempts that it took."""
    initial = recording.initial
    cycle_number = {cycle: number for number, cycle in enumerate(initial.cycles)}
    waits = np.diff([0, *(event.attempt for event in recording.flips)]).tolist()
    return [
        (initial.number_of(event.link), cycle_number.get(event.cycle, _NO_CYCLE), wait)
        for event, wait in zip(recording.flips, waits, strict=True)
    ]


def _kept_links(initial: InitialState) -> str | None:
    """Say which links of a diluted lattice the first run has. Any other graph gives None."""
    if not (tiled_lattice(initial.model) and isinstance(initial.topology, Subgraph)):
        return None
    return pack_bits(np.isin(np.arange(initial.model.topology.links), initial.topology.kept))
