"""The literal dynamics: one attempt at a time, idle ones too."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, chain, count
from typing import NamedTuple

import networkx as nx
import numpy as np

from refimpl.cycles import Cycle, Link, links_of, signs_of
from refimpl.rules import Rule, is_frustrated


class Event(NamedTuple):
    """One attempt."""

    attempt: int  # counted from 1; the time is attempt / links
    cycle: Cycle  # the cycle picked; empty under a rule that picks links
    link: Link | None  # the link flipped, or None if the attempt was idle
    before: int  # frustrated cycles in the whole graph
    after: int


class State:
    """A signed graph under a rule. It keeps track of its frustrated cycles as links flip."""

    def __init__(self, signed: nx.Graph, cycles: Sequence[Cycle], rule: Rule) -> None:
        self.graph, self.cycles, self.rule = signed.copy(), cycles, rule
        self.links: list[Link] = list(signed.edges)
        self.cycles_through: dict[frozenset[Hashable], set[int]] = defaultdict(set)
        self.frustrated: set[int] = set()  # positions in `cycles`
        self._proposals: dict[int, dict[Link, float]] = {}  # kept until a link of the cycle flips
        for position, cycle in enumerate(cycles):
            for link in links_of(cycle):
                self.cycles_through[frozenset(link)].add(position)
            if is_frustrated(signs_of(signed, cycle)):
                self.frustrated.add(position)

    def evolve(self, rng: np.random.Generator) -> Iterator[Event]:
        """Make attempts until no link can flip, which may be never."""
        moving = self.can_move()
        for attempt in count(1):
            if not moving:
                return
            before = len(self.frustrated)
            cycle, link = self._propose(rng)
            if link is not None and _happens(self.acceptance(link), rng):
                self.flip(link)
                moving = self.can_move()
            else:
                link = None
            yield Event(attempt, cycle, link, before, len(self.frustrated))

    def _propose(self, rng: np.random.Generator) -> tuple[Cycle, Link | None]:
        if not self.rule.picks_cycles:
            return (), self.links[rng.integers(len(self.links))]
        position = int(rng.integers(len(self.cycles)))
        if chances := self.proposal(position):
            draw = rng.random()
            for link, threshold in zip(chances, accumulate(chances.values()), strict=True):
                if draw < threshold:
                    return self.cycles[position], link
        return self.cycles[position], None

    def proposal(self, position: int) -> dict[Link, float]:
        """The links that may be proposed when this cycle is picked, with their chances."""
        if position not in self._proposals:
            cycle = self.cycles[position]
            chances = zip(
                links_of(cycle), self.rule.proposal(signs_of(self.graph, cycle)), strict=True
            )
            self._proposals[position] = {link: chance for link, chance in chances if chance}
        return self._proposals[position]

    def acceptance(self, link: Link) -> float:
        """A flip balances the link's frustrated cycles, and frustrates its balanced ones."""
        through = self.cycles_through[frozenset(link)]
        return self.rule.acceptance(len(through) - 2 * len(through & self.frustrated))

    def flip(self, link: Link) -> None:
        self.graph.edges[link]["sign"] *= -1
        self.frustrated ^= self.cycles_through[frozenset(link)]
        for position in self.cycles_through[frozenset(link)]:
            self._proposals.pop(position, None)

    def proposable(self) -> Iterator[Link]:
        """The links that an attempt might propose now."""
        if not self.rule.picks_cycles:
            yield from self.links
            return
        for position in chain(self.frustrated, range(len(self.cycles))):  # the likeliest first
            yield from self.proposal(position)

    def can_move(self) -> bool:
        if not self.rule.picks_cycles:
            return bool(self.links)
        return any(self.acceptance(link) for link in self.proposable())

    def is_frozen(self) -> bool:
        """The rule has nothing to propose. Under the local rule: no cycle is frustrated."""
        return not any(self.proposable())

    def is_jammed(self) -> bool:
        """The rule has flips to propose, and refuses them all."""
        return not self.can_move() and not self.is_frozen()


def _happens(probability: float, rng: np.random.Generator) -> bool:
    return probability >= 1 or rng.random() < probability
