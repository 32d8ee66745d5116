"""Describe the first flip of a log that the rule could not have made."""

from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.rules import is_frustrated
from triadyn.crosscheck.logs.reading import Log
from triadyn.crosscheck.logs.replay import Replay
from triadyn.model.description import Model

_MAX_CYCLES_SHOWN = 6


def impossible_flip(replay: Replay, model: Model) -> dict[str, Any]:
    """Return `Check.impossible` for the flip at which a replay stopped.

    It lists the cycles through the link with their signs at that moment: first the one that was
    picked, and then the frustrated ones.
    """
    log, graph, flip = replay.log, model.topology, replay.made
    cycles = graph.cycles(model.k, model.budget)
    through = np.flatnonzero((cycles == log.links[flip]).any(axis=1)).tolist()
    signs = {c: np.where(replay.state.is_negative[cycles[c]], -1, 1).tolist() for c in through}
    frustrated = {cycle: is_frustrated(signs[cycle]) for cycle in through}
    through.sort(key=lambda cycle: (cycle != log.picked[flip], not frustrated[cycle]))
    listed = [
        {
            "nodes": [str(graph.labels[node]) for node in _nodes_around(graph.ends[cycles[cycle]])],
            "signs": signs[cycle],
            "frustrated": frustrated[cycle],
        }
        for cycle in through
    ]

    table, row = log.source.table, log.flips.rows[flip]
    ends = [str(graph.labels[end]) for end in log.flips.ends[flip]]
    reason = replay.obstacle or _reason(log, flip, frustrated, model)
    text = f"{table.place(row)}: the link {' - '.join(ends)} cannot flip: {reason}"
    if listed:
        text += f". Its cycles: {'; '.join(map(_cycle_in_words, listed[:_MAX_CYCLES_SHOWN]))}"
    if len(listed) > _MAX_CYCLES_SHOWN:
        text += f"; and {len(listed) - _MAX_CYCLES_SHOWN} more"
    place = table.places[row]
    line = int(place) if isinstance(place, int | np.integer) else str(place)
    return {"line": line, "link": ends, "reason": reason, "cycles": listed, "text": text}


def _reason(log: Log, flip: int, frustrated: dict[int, bool], model: Model) -> str:
    """Say why a flip is impossible. `frustrated` has an entry for each cycle through its link."""
    attempts, picked = log.flips.attempts, log.picked[flip]
    change = len(frustrated) - 2 * sum(frustrated.values())
    if log.links[flip] < 0:
        return "the graph has no such link"
    is_first_of_run = flip in log.flips.starts
    if attempts is not None and not is_first_of_run and attempts[flip] == attempts[flip - 1]:
        return "its attempt has flipped a link already"
    if picked >= 0 and picked not in frustrated:
        return "the cycle picked is none of its cycles"
    if not model.rule.acceptance(change):
        return f"that would change the number of frustrated cycles by {change:+d}"
    if not any(frustrated.values()):
        return "none of its cycles is frustrated"
    if picked >= 0 and not frustrated[picked]:
        return "the cycle picked is not frustrated"
    return "the rule gives it the probability 0"


def _nodes_around(ends: Array) -> list[int]:
    """Return a cycle's nodes, given the ends of its links. Link i leads from node i to the next."""
    pairs = [set(pair) for pair in ends.tolist()]
    return [(pair & pairs[side - 1]).pop() for side, pair in enumerate(pairs)]


def _cycle_in_words(cycle: dict[str, Any]) -> str:
    signs = " ".join("+" if sign > 0 else "-" for sign in cycle["signs"])
    state = "frustrated" if cycle["frustrated"] else "balanced"
    return f"{', '.join(cycle['nodes'])} ({signs}, {state})"
