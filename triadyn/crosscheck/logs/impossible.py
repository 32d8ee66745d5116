"""The first flip of a log that the rule could not have made."""

from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.rules import is_frustrated
from triadyn.crosscheck.logs.replay import Replay
from triadyn.model.description import Model

_SHOWN = 6  # cycles


def impossible_flip(replay: Replay, model: Model) -> dict[str, Any]:
    """Its line, link and cycles, with their signs at that moment, and all that in words."""
    log, graph, flip = replay.log, model.topology, replay.made
    cycles, link, picked = graph.cycles(model.k, model.budget), log.links[flip], log.picked[flip]
    through = np.flatnonzero((cycles == link).any(axis=1))
    signs = np.where(replay.books.is_negative[cycles[through]], -1, 1).tolist()
    odd = [is_frustrated(each) for each in signs]
    attempts, change = log.flips.attempts, len(odd) - 2 * sum(odd)
    if link < 0:
        reason = "the graph has no such link"
    elif (
        attempts is not None
        and flip not in log.flips.starts
        and attempts[flip] == attempts[flip - 1]
    ):
        reason = "its attempt has flipped a link already"
    elif picked >= 0 and picked not in through:
        reason = "the cycle picked is none of its cycles"
    elif not model.rule.acceptance(change):
        reason = f"that would change the number of frustrated cycles by {change:+d}"
    elif not any(odd):
        reason = "none of its cycles is frustrated"
    elif picked >= 0 and not odd[through.tolist().index(picked)]:
        reason = "the cycle picked is not frustrated"
    else:
        reason = "the rule gives it no chance"
    order = sorted(range(len(through)), key=lambda i: (through[i] != picked, not odd[i]))
    listed = [
        {
            "nodes": [str(graph.labels[node]) for node in _corners(graph.ends[cycles[through[i]]])],
            "signs": signs[i],
            "frustrated": odd[i],
        }
        for i in order
    ]
    row, ends = log.flips.rows[flip], [str(graph.labels[end]) for end in log.flips.ends[flip]]
    text = f"{log.source.table.place(row)}: the link {' - '.join(ends)} cannot flip: {reason}"
    if listed:
        more = f"; and {len(listed) - _SHOWN} more" * (len(listed) > _SHOWN)
        text += f". Its cycles: {'; '.join(map(_in_words, listed[:_SHOWN]))}{more}"
    place = log.source.table.places[row]
    line = int(place) if isinstance(place, int | np.integer) else str(place)
    return {"line": line, "link": ends, "reason": reason, "cycles": listed, "text": text}


def _corners(ends: Array) -> list[int]:
    """Each link of a cycle leads from its corner to the next."""
    pairs = [set(pair) for pair in ends.tolist()]
    return [(pair & pairs[side - 1]).pop() for side, pair in enumerate(pairs)]


def _in_words(cycle: dict[str, Any]) -> str:
    signs = " ".join("+" if sign > 0 else "-" for sign in cycle["signs"])
    return (
        f"{', '.join(cycle['nodes'])} ({signs}, {('balanced', 'frustrated')[cycle['frustrated']]})"
    )
