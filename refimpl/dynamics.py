"""The dynamics under any rule, one attempt at a time, idle attempts included.

This is `refimpl.algorithms.literal`, with the repair replaced by the two steps of a `Rule`: propose
a link, and accept or reject its flip. The reference engine of `triadyn` runs this code.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, chain, count
from typing import NamedTuple

import networkx as nx
import numpy as np

from refimpl import orders
from refimpl.cycles import Cycle, Link, links_of, signs_of
from refimpl.rules import Rule, is_frustrated


class Event(NamedTuple):
    """What happened in one attempt.

    Attributes
    ----------
    attempt : int
        The number of the attempt, counted from 1. The time is this divided by the number of links.
    cycle : tuple
        The nodes of the cycle that was picked. It is empty under a rule that picks links.
    link : tuple or None
        The two nodes of the link that flipped, or None if the attempt was idle.
    before, after : int
        The number of frustrated cycles in the whole graph, before and after the attempt.

    Examples
    --------
    >>> event = Event(attempt=1, cycle=(0, 1, 2), link=(0, 1), before=1, after=0)
    >>> event.link, event.after - event.before
    ((0, 1), -1)
    """

    attempt: int
    cycle: Cycle
    link: Link | None
    before: int
    after: int


class State:
    """A copy of a signed graph that evolves under a rule, and knows its frustrated cycles.

    `update` is one of the `refimpl.orders`, and `numbers` may replace its `node_numbers`. A cycle
    is referred to by its position in `self.cycles`.
    """

    def __init__(
        self,
        signed: nx.Graph,
        cycles: Sequence[Cycle],
        rule: Rule,
        update: str = "random",
        numbers: orders.NodeNumbers | None = None,
    ) -> None:
        self.graph, self.rule, self.update = signed.copy(), rule, update
        self.cycles, self.links = list(cycles), list[Link](signed.edges)
        if update == "sequential":
            numbers = numbers or orders.node_numbers(signed)
            self.cycles = orders.cycles_in_order(signed, cycles, numbers)
            self.links = orders.links_in_order(signed, numbers)
        self.cycles_through: dict[frozenset[Hashable], set[int]] = defaultdict(set)
        self.frustrated: set[int] = set()
        self._proposals: dict[int, dict[Link, float]] = {}  # each is kept until its cycle changes
        for position, cycle in enumerate(self.cycles):
            for link in links_of(cycle):
                self.cycles_through[frozenset(link)].add(position)
            if is_frustrated(signs_of(signed, cycle)):
                self.frustrated.add(position)
        self._frustrated_before_step = set(self.frustrated)

    def evolve(self, rng: np.random.Generator) -> Iterator[Event]:
        """Make attempts and yield each, until no link can flip. That may be never."""
        choices = len(self.cycles) if self.rule.picks_cycles else len(self.links)
        picks = orders.picks(self.update, choices, rng)
        moving = self.can_move()
        for attempt in count(1):
            if not moving:
                return
            if self.update == "synchronous" and (attempt - 1) % choices == 0:
                self.begin_synchronous_step()
            before = len(self.frustrated)
            cycle, link = self.propose(next(picks), rng)
            if link is not None and _happens(self.acceptance(link), rng):
                self.flip(link)
                moving = self.can_move()
            else:
                link = None
            yield Event(attempt, cycle, link, before, len(self.frustrated))

    def begin_synchronous_step(self) -> None:
        """Remember the present state, from which all flips of the coming step are decided."""
        self._frustrated_before_step = set(self.frustrated)

    def propose(self, position: int, rng: np.random.Generator) -> tuple[Cycle, Link | None]:
        """Return the cycle that is picked, and the link that the rule proposes to flip, if any."""
        if not self.rule.picks_cycles:
            return (), self.links[position]
        if proposal := self.proposal(position):
            draw = rng.random()
            for link, threshold in zip(proposal, accumulate(proposal.values()), strict=True):
                if draw < threshold:
                    return self.cycles[position], link
        return self.cycles[position], None

    def proposal(self, position: int) -> dict[Link, float]:
        """Return the links that a picked cycle may propose, with their probabilities."""
        if position not in self._proposals:
            cycle = self.cycles[position]
            probabilities = self.rule.proposal(signs_of(self.graph, cycle))
            self._proposals[position] = {
                link: probability
                for link, probability in zip(links_of(cycle), probabilities, strict=True)
                if probability > 0
            }
        return self._proposals[position]

    def acceptance(self, link: Link) -> float:
        """Return the probability that the rule accepts a proposed flip of this link."""
        through = self.cycles_through[frozenset(link)]
        seen = self._frustrated_before_step if self.update == "synchronous" else self.frustrated
        frustrated = len(through & seen)
        balanced = len(through) - frustrated
        return self.rule.acceptance(balanced - frustrated)

    def flip(self, link: Link) -> None:
        """Flip a link. That balances its frustrated cycles, and frustrates its balanced ones."""
        self.graph.edges[link]["sign"] *= -1
        self.frustrated ^= self.cycles_through[frozenset(link)]
        for position in self.cycles_through[frozenset(link)]:
            self._proposals.pop(position, None)

    def proposable(self) -> Iterator[Link]:
        """Yield the links that the next attempt might propose, some perhaps more than once."""
        if not self.rule.picks_cycles:
            yield from self.links
            return
        # Callers stop at the first link that suits them, and it is usually in a frustrated cycle.
        for position in chain(self.frustrated, range(len(self.cycles))):
            yield from self.proposal(position)

    def can_move(self) -> bool:
        """Return whether the run goes on. Under a rule that picks links, any link is enough."""
        if not self.rule.picks_cycles:
            return bool(self.links)
        return any(self.acceptance(link) for link in self.proposable())

    def is_frozen(self) -> bool:
        """Return whether the rule has nothing to propose, so that the state is absorbing.

        Under the local and the constrained rule, this means that no cycle is frustrated. A rule
        that picks links never freezes, not even on a graph that has none.
        """
        return self.rule.picks_cycles and not any(self.proposable())

    def is_jammed(self) -> bool:
        """Return whether the rule can propose flips, but would reject every one of them."""
        return any(self.proposable()) and not self.can_move()


def _happens(probability: float, rng: np.random.Generator) -> bool:
    return probability >= 1 or rng.random() < probability
