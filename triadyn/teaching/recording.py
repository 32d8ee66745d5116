"""One run of the reference dynamics, as frames that say what changed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from refimpl.clock import attempts_by
from refimpl.dynamics import Event, State
from triadyn.model.description import Model
from triadyn.model.seeds import stream
from triadyn.plots.captions import rule_caption
from triadyn.teaching.initial_state import Stage

MAX_FLIPS, MAX_ATTEMPTS = 30_000, 2 * 10**6
ENDLESS_TIME = 10  # of a rule that never freezes, unless `max_time` is given


class Frame(NamedTuple):
    """The state after some flips. Links and cycles go by their number."""

    flips: int
    attempts: int
    frustrated: int
    caption: str
    link: int | None  # the last one flipped
    links_changed: list[int]  # since the frame before; in the first, those that are negative
    cycles_changed: list[int]  # likewise; in the first, those that are frustrated


@dataclass(frozen=True)
class Reel:
    stage: Stage
    model: Model
    flips: list[Event]
    attempts: int
    outcome: str  # "frozen", "jammed" or "stopped"
    frustrated: int  # at the end

    @classmethod
    def record(cls, stage: Stage, model: Model, most_flips: int = MAX_FLIPS) -> "Reel":
        time = model.max_time
        if time is None:
            time = math.inf if model.can_freeze else ENDLESS_TIME
        limit = min(attempts_by(time, len(stage.links)), MAX_ATTEMPTS) if stage.links else 0
        rng = stream(f"{stage.seed}/{model.temperature or model.p!r}")
        state, flips, attempts = State(stage.start, stage.cycles, model.rule), [], 0
        for event in islice(state.evolve(rng), limit):
            attempts = event.attempt
            if event.link is not None:
                flips.append(event)
                if len(flips) == most_flips:
                    break
        outcome = "frozen" if state.is_frozen() else "jammed" if state.is_jammed() else "stopped"
        return cls(stage, model, flips, attempts, outcome, len(state.frustrated))

    @property
    def title(self) -> str:
        return rule_caption(self.model.describe())

    def time(self, attempts: int) -> float:
        return attempts / max(len(self.stage.links), 1)

    @property
    def ending(self) -> str:
        left = counted(self.frustrated, "frustrated cycle")
        how, remark = self.outcome, ""
        if how == "jammed":
            remark = f"; the rule refuses every flip, with {left} left"
        elif how == "frozen" and self.frustrated:
            remark = f"; the rule leaves {left} alone"
        elif how == "stopped" and self.model.can_freeze:
            how = "stopped, not frozen,"
        elif how == "stopped":
            remark = "; this rule never freezes"
        flips, idle = len(self.flips), self.attempts - len(self.flips)
        return (
            f"{how} at time {self.time(self.attempts):.6g}: "
            f"{counted(flips, 'flip')}, {counted(idle, 'idle attempt')}{remark}"
        )

    def frames(self, shown: Sequence[int]) -> list[Frame]:
        """The start, the state after each number of flips in `shown`, and the last."""
        stage, wanted = self.stage, {*shown, len(self.flips)}
        state = State(stage.start, stage.cycles, self.model.rule)
        negative = np.flatnonzero(stage.is_negative).tolist()
        before, changed = set(state.frustrated), set[int]()
        counts = counted(len(negative), "hostile link"), counted(len(before), "frustrated cycle")
        caption = f"start: {', '.join(counts)}"
        frames = [Frame(0, 0, len(before), caption, None, negative, sorted(before))]
        for flips, event in enumerate(self.flips, start=1):
            assert event.link
            state.flip(event.link)
            link = stage.number[frozenset(event.link)]
            changed ^= {link}
            if flips in wanted:
                caption = _caption(event, state.graph.edges[event.link]["sign"], flips, frames[-1])
                changes = sorted(changed), sorted(before ^ state.frustrated)
                frames.append(Frame(flips, event.attempt, event.after, caption, link, *changes))
                before, changed = set(state.frustrated), set()
        return frames


def schedule(flips: int, frames: int) -> list[int]:
    """Which flips to show: all if they fit; else the first ones, then ever fewer."""
    if flips <= frames:
        return list(range(1, flips + 1))
    first = frames // 2
    later = np.geomspace(first, flips, frames - first + 1).round().astype(int)
    return sorted({*range(1, first), *later.tolist()})


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _caption(event: Event, sign: int, flips: int, previous: Frame) -> str:
    assert event.link
    change = event.after - event.before
    kind = "annihilation" if change < 0 else "creation" if change > 0 else "diffusion"
    passed = flips - previous.flips
    unseen = {"flip": passed - 1, "idle attempt": event.attempt - previous.attempts - passed}
    skipped = " and ".join(counted(count, noun) for noun, count in unseen.items() if count)
    return (
        f"flip {flips}: {kind}, {event.before} -> {event.after} frustrated; "
        f"link {event.link[0]} - {event.link[1]} turns {'friendly' if sign > 0 else 'hostile'}"
        + f" (skipped {skipped})"
        * bool(skipped)
    )
