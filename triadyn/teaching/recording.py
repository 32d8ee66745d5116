"""A run of the reference dynamics, recorded flip by flip and cut into captioned frames."""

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
from triadyn.model.words import rule_in_words
from triadyn.teaching.initial_state import InitialState

MAX_FLIPS = 30_000
MAX_ATTEMPTS = 2 * 10**6
TIME_IF_NEVER_FROZEN = 10  # the default `max_time` of a rule such as the heat bath


class Frame(NamedTuple):
    """The state after some number of flips, given by how it differs from the frame before.

    Links and cycles go by their numbers. The first frame is compared with an all-positive graph,
    so it lists the negative links and the frustrated cycles.
    """

    flips: int
    attempts: int
    frustrated: int  # the number of frustrated cycles
    caption: str
    last_flipped: int | None
    links_changed: list[int]
    cycles_changed: list[int]


@dataclass(frozen=True)
class Recording:
    """The flips of one run, and how it ended."""

    initial: InitialState
    model: Model  # which may have another p or temperature than `initial.model`
    flips: list[Event]
    attempts: int
    outcome: str  # "frozen", "jammed" or "stopped"
    frustrated: int  # the number of frustrated cycles at the end

    @property
    def title(self) -> str:
        """The rule and its parameter, which tell this run from those shown beside it."""
        return rule_in_words(self.model.describe())

    def time_at(self, attempts: int) -> float:
        """Convert a number of attempts to a time, in attempts per link."""
        return attempts / max(len(self.initial.links), 1)

    @property
    def ending(self) -> str:
        """A line that says when and why the run ended."""
        left = _counted(self.frustrated, "frustrated cycle")
        outcome = self.outcome
        remark = ""
        if outcome == "jammed":
            remark = f"; the rule refuses every flip, with {left} left"
        elif outcome == "frozen" and self.frustrated:
            remark = f"; the rule leaves {left} alone"
        elif outcome == "stopped" and self.model.can_freeze:
            outcome = "stopped, not frozen,"
        elif outcome == "stopped":
            remark = "; this rule never freezes"
        flips = _counted(len(self.flips), "flip")
        idle = _counted(self.attempts - len(self.flips), "idle attempt")
        return f"{outcome} at time {self.time_at(self.attempts):.6g}: {flips}, {idle}{remark}"

    def frames(self, shown: Sequence[int]) -> list[Frame]:
        """Return frames of the start, of the state after each flip in `shown`, and of the end.

        The flips are counted from 1.
        """
        wanted = {*shown, len(self.flips)}
        state = State(self.initial.graph, self.initial.cycles, self.model.rule)
        frames = [self._first_frame(state)]
        frustrated_before = set(state.frustrated)
        links_changed = set[int]()
        for flips, event in enumerate(self.flips, start=1):
            assert event.link
            state.flip(event.link)
            link = self.initial.number_of(event.link)
            links_changed ^= {link}
            if flips not in wanted:
                continue
            new_sign = state.graph.edges[event.link]["sign"]
            frame = Frame(
                flips=flips,
                attempts=event.attempt,
                frustrated=event.after,
                caption=_caption(event, new_sign, flips, previous=frames[-1]),
                last_flipped=link,
                links_changed=sorted(links_changed),
                cycles_changed=sorted(frustrated_before ^ state.frustrated),
            )
            frames.append(frame)
            frustrated_before = set(state.frustrated)
            links_changed = set()
        return frames

    def _first_frame(self, state: State) -> Frame:
        negative = np.flatnonzero(self.initial.is_negative).tolist()
        links = _counted(len(negative), "negative link")
        cycles = _counted(len(state.frustrated), "frustrated cycle")
        return Frame(
            flips=0,
            attempts=0,
            frustrated=len(state.frustrated),
            caption=f"start: {links}, {cycles}",
            last_flipped=None,
            links_changed=negative,
            cycles_changed=sorted(state.frustrated),
        )


def record(initial: InitialState, model: Model, max_flips: int = MAX_FLIPS) -> Recording:
    """Run the reference dynamics until it freezes, jams, or reaches a limit on time or flips."""
    max_time = model.max_time
    if max_time is None:
        max_time = math.inf if model.can_freeze else TIME_IF_NEVER_FROZEN
    links = len(initial.links)
    max_attempts = min(attempts_by(max_time, links), MAX_ATTEMPTS) if links else 0

    rng = stream(f"{initial.seed}/{model.temperature or model.p!r}")
    state = State(initial.graph, initial.cycles, model.rule)
    flips = []
    attempts = 0
    for event in islice(state.evolve(rng), max_attempts):
        attempts = event.attempt
        if event.link is not None:
            flips.append(event)
            if len(flips) == max_flips:
                break

    if state.is_frozen():
        outcome = "frozen"
    elif state.is_jammed():
        outcome = "jammed"
    else:
        outcome = "stopped"
    return Recording(initial, model, flips, attempts, outcome, len(state.frustrated))


def flips_to_show(flips: int, frames: int) -> list[int]:
    """Choose which of a run's flips get a frame, counting from 1.

    A run with more flips than `frames` is *thinned*: half of the frames show the first flips one by
    one, and the others are evenly spaced on a logarithmic scale.

    >>> flips_to_show(1000, frames=8)
    [1, 2, 3, 4, 16, 63, 251, 1000]
    """
    if flips <= frames:
        return list(range(1, flips + 1))
    singly = frames // 2
    later = np.geomspace(singly, flips, frames - singly + 1).round().astype(int)
    return sorted({*range(1, singly), *later.tolist()})


def _caption(event: Event, new_sign: int, flips: int, previous: Frame) -> str:
    """Describe a flip, and what has happened unseen since the previous frame."""
    assert event.link
    if event.after < event.before:
        kind = "annihilation"
    elif event.after > event.before:
        kind = "creation"
    else:
        kind = "diffusion"
    caption = (
        f"flip {flips}: {kind}, {event.before} -> {event.after} frustrated; "
        f"link {event.link[0]} - {event.link[1]} turns {'positive' if new_sign > 0 else 'negative'}"
    )
    flips_since = flips - previous.flips
    attempts_since = event.attempt - previous.attempts
    unseen = {"flip": flips_since - 1, "idle attempt": attempts_since - flips_since}
    skipped = " and ".join(_counted(count, noun) for noun, count in unseen.items() if count)
    return f"{caption} (skipped {skipped})" if skipped else caption


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
