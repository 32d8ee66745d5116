"""One run of the reference dynamics, as frames that say what changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import networkx as nx
import numpy as np

from refimpl.cycles import Cycle
from refimpl.dynamics import Event, State
from refimpl.rules.local import Local

MAX_FLIPS = 30_000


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
    p: float
    start: nx.Graph
    cycles: Sequence[Cycle]
    flips: list[Event]
    attempts: int
    frozen: bool

    @classmethod
    def record(
        cls,
        start: nx.Graph,
        cycles: Sequence[Cycle],
        p: float,
        rng: np.random.Generator,
        limit: int,
    ) -> "Reel":
        state, flips, attempts = State(start, cycles, Local(p)), [], 0
        for event in islice(state.evolve(rng), limit):
            attempts = event.attempt
            if event.link is not None:
                flips.append(event)
                if len(flips) == MAX_FLIPS:
                    break
        return cls(p, start, cycles, flips, attempts, not state.frustrated)

    @property
    def ending(self) -> str:
        time = self.attempts / max(len(self.start.edges), 1)
        return (
            f"{'frozen' if self.frozen else 'stopped, not frozen,'} at time {time:.6g}: "
            f"{len(self.flips)} flips, {self.attempts - len(self.flips)} idle attempts"
        )

    def frames(self, shown: Sequence[int]) -> list[Frame]:
        """The start, the state after each number of flips in `shown`, and the last."""
        state, wanted = State(self.start, self.cycles, Local(self.p)), {*shown, len(self.flips)}
        number = {frozenset(link): i for i, link in enumerate(self.start.edges)}
        negative = [i for i, (*_, sign) in enumerate(self.start.edges(data="sign")) if sign < 0]
        before, changed = set(state.frustrated), set[int]()
        caption = f"start: {len(negative)} hostile links, {len(before)} frustrated cycles"
        frames = [Frame(0, 0, len(before), caption, None, negative, sorted(before))]
        for flips, event in enumerate(self.flips, start=1):
            assert event.link
            state.flip(event.link)
            link = number[frozenset(event.link)]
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


def _caption(event: Event, sign: int, flips: int, previous: Frame) -> str:
    assert event.link
    change = event.after - event.before
    # Frustration can only be created where a link lies in more than two cycles.
    kind = "annihilation" if change < 0 else "creation" if change > 0 else "diffusion"
    passed = flips - previous.flips
    skipped = f"{passed - 1} flips and " * (passed > 1)
    return (
        f"flip {flips}: {kind}, {event.before} -> {event.after} frustrated; "
        f"link {event.link[0]} - {event.link[1]} turns {'friendly' if sign > 0 else 'hostile'} "
        f"(skipped {skipped}{event.attempt - previous.attempts - passed} idle attempts)"
    )
