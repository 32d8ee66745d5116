"""A run of the reference dynamics, recorded flip by flip and cut into captioned frames."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice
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


class Step(NamedTuple):
    """A change of the state: one flip, or all the flips of one synchronous update."""

    attempts: int  # the number made by the end of the step
    flips: list[Event]

    @property
    def frustrated(self) -> int:
        """The number of frustrated cycles after the step."""
        return self.flips[-1].after


class Frame(NamedTuple):
    """The state after some number of steps, given by how it differs from the frame before.

    Links and cycles go by their numbers. The first frame is compared with an all-positive graph,
    so it lists the negative links and the frustrated cycles.
    """

    steps: int
    attempts: int
    frustrated: int  # the number of frustrated cycles
    caption: str
    just_flipped: list[int]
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

    @property
    def is_synchronous(self) -> bool:
        """Whether all links are updated at once."""
        return self.model.update == "synchronous"

    @cached_property
    def steps(self) -> list[Step]:
        """The flips, grouped so that each group leads to a state that the dynamics really has."""
        length = _attempts_per_step(self.initial)
        by_end = groupby(self.flips, lambda event: math.ceil(event.attempt / length) * length)
        return [Step(attempts, list(flips)) for attempts, flips in by_end]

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
        elif outcome == "stopped" and self.model.temperature == 0:
            remark = f"; the quench to T = 0 has left {left}"
        elif outcome == "stopped":
            remark = "; this rule never freezes"
        flips = _counted(len(self.flips), "flip")
        time = self.time_at(self.attempts)
        if self.is_synchronous:
            work = f"{flips} in {_counted(round(time), 'step')}"
        else:
            work = f"{flips}, {_counted(self.attempts - len(self.flips), 'idle attempt')}"
        return f"{outcome} at time {time:.6g}: {work}{remark}"

    def frames(self, shown: Sequence[int]) -> list[Frame]:
        """Return frames of the start, of the state after each step in `shown`, and of the end.

        The steps are counted from 1.
        """
        wanted = {*shown, len(self.steps)}
        state = State(self.initial.graph, self.initial.cycles, self.model.rule)
        frames = [self._first_frame(state)]
        frustrated_before = set(state.frustrated)
        links_changed = set[int]()
        for number, step in enumerate(self.steps, start=1):
            new_signs = []
            for event in step.flips:
                assert event.link
                state.flip(event.link)
                new_signs.append(state.graph.edges[event.link]["sign"])
            flipped = [self.initial.number_of(event.link) for event in step.flips]
            links_changed ^= set(flipped)
            if number not in wanted:
                continue
            if self.is_synchronous:
                caption = self._synchronous_caption(step, new_signs, previous=frames[-1])
            else:
                caption = _flip_caption(step.flips[0], new_signs[0], number, previous=frames[-1])
            frame = Frame(
                steps=number,
                attempts=step.attempts,
                frustrated=step.frustrated,
                caption=caption,
                just_flipped=flipped,
                links_changed=sorted(links_changed),
                cycles_changed=sorted(frustrated_before ^ state.frustrated),
            )
            frames.append(frame)
            frustrated_before = set(state.frustrated)
            links_changed = set()
        return frames

    def _synchronous_caption(self, step: Step, new_signs: list[int], previous: Frame) -> str:
        """Describe a synchronous step. It takes one unit of time, so the time is its number."""
        number = round(self.time_at(step.attempts))
        caption = (
            f"step {number}: {step.flips[0].before} -> {step.frustrated} frustrated; "
            f"{_counted(len(new_signs), 'flip')} at once, {new_signs.count(1)} to positive and "
            f"{new_signs.count(-1)} to negative"
        )
        skipped = number - round(self.time_at(previous.attempts)) - 1
        return f"{caption} (skipped {_counted(skipped, 'step')})" if skipped else caption

    def _first_frame(self, state: State) -> Frame:
        negative = np.flatnonzero(self.initial.is_negative).tolist()
        links = _counted(len(negative), "negative link")
        cycles = _counted(len(state.frustrated), "frustrated cycle")
        return Frame(
            steps=0,
            attempts=0,
            frustrated=len(state.frustrated),
            caption=f"start: {links}, {cycles}",
            just_flipped=[],
            links_changed=negative,
            cycles_changed=sorted(state.frustrated),
        )


def record(initial: InitialState, model: Model, max_flips: int = MAX_FLIPS) -> Recording:
    """Run the reference dynamics until it freezes, jams, or reaches a limit.

    The limits are the model's time, `max_flips` and `MAX_ATTEMPTS`.
    """
    max_time = model.max_time
    if max_time is None:
        max_time = math.inf if model.can_freeze else TIME_IF_NEVER_FROZEN
    links = len(initial.links)
    max_attempts = min(attempts_by(max_time, links), MAX_ATTEMPTS) if links else 0
    step_length = _attempts_per_step(initial)
    max_attempts -= max_attempts % step_length  # a run must not end within a step

    parameter = model.p if model.temperature is None else model.temperature
    rng = stream(f"{initial.seed}/{parameter!r}")
    state = State(initial.graph, initial.cycles, model.rule, model.update)
    flips = []
    attempts = 0
    for event in islice(state.evolve(rng), max_attempts):
        attempts = event.attempt
        if event.link is not None:
            flips.append(event)
        if len(flips) >= max_flips and attempts % step_length == 0:
            break

    if state.is_frozen():
        outcome = "frozen"
    elif state.is_jammed():
        outcome = "jammed"
    else:
        outcome = "stopped"
    return Recording(initial, model, flips, attempts, outcome, len(state.frustrated))


def _attempts_per_step(initial: InitialState) -> int:
    """Return how many attempts lie between one state of the dynamics and the next."""
    return max(len(initial.links), 1) if initial.model.update == "synchronous" else 1


def steps_to_show(steps: int, frames: int) -> list[int]:
    """Choose which of a run's steps get a frame, counting from 1.

    A run with more steps than `frames` is *thinned*: half of the frames show the first steps one by
    one, and the others are evenly spaced on a logarithmic scale.

    >>> steps_to_show(1000, frames=8)
    [1, 2, 3, 4, 16, 63, 251, 1000]
    """
    if steps <= frames:
        return list(range(1, steps + 1))
    singly = frames // 2
    later = np.geomspace(singly, steps, frames - singly + 1).round().astype(int)
    return sorted({*range(1, singly), *later.tolist()})


def _flip_caption(event: Event, new_sign: int, flips: int, previous: Frame) -> str:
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
    flips_since = flips - previous.steps
    attempts_since = event.attempt - previous.attempts
    unseen = {"flip": flips_since - 1, "idle attempt": attempts_since - flips_since}
    skipped = " and ".join(_counted(count, noun) for noun, count in unseen.items() if count)
    return f"{caption} (skipped {skipped})" if skipped else caption


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
