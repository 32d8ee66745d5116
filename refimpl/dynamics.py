"""The literal dynamics: one attempt at a time, idle ones too."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import networkx as nx
import numpy as np

from refimpl import checks
from refimpl.balance import census_of, factions, sector
from refimpl.clusters import cluster_sizes
from refimpl.convert import AnyGraph, has_signs, simple_graph
from refimpl.cycles import BUDGET, Cycle, Link, k_cycles, links_of, signs_of
from refimpl.graphs import Seed, random_signs
from refimpl.lattices import torus_of
from refimpl.record import Run, Sample, attempts_by
from refimpl.rule import flip_probabilities, is_frustrated


class Event(NamedTuple):
    """One attempt."""

    attempt: int  # counted from 1; the time is attempt / links
    cycle: Cycle  # the cycle picked
    link: Link | None  # the link flipped, or None if the cycle was balanced
    before: int  # frustrated cycles in the whole graph
    after: int


class State:
    """A signed graph that keeps track of its frustrated cycles as links flip."""

    def __init__(self, signed: nx.Graph, cycles: Sequence[Cycle]) -> None:
        self.graph = signed.copy()
        self.cycles = cycles
        self.cycles_through: dict[frozenset[Hashable], set[int]] = defaultdict(set)
        self.frustrated: set[int] = set()  # positions in `cycles`
        for position, cycle in enumerate(cycles):
            for link in links_of(cycle):
                self.cycles_through[frozenset(link)].add(position)
            if is_frustrated(signs_of(signed, cycle).count(-1)):
                self.frustrated.add(position)

    def flip(self, link: Link) -> None:
        self.graph.edges[link]["sign"] *= -1
        self.frustrated ^= self.cycles_through[frozenset(link)]

    def evolve(self, p: float, rng: np.random.Generator) -> Iterator[Event]:
        """Apply the rule until no cycle is frustrated, which may be never."""
        attempt = 0
        while self.frustrated:
            attempt += 1
            before, link = len(self.frustrated), None
            picked = int(rng.integers(len(self.cycles)))
            cycle = self.cycles[picked]
            if picked in self.frustrated:
                chances = flip_probabilities(signs_of(self.graph, cycle), p)
                link = links_of(cycle)[rng.choice(len(cycle), p=chances)]
                self.flip(link)
            yield Event(attempt, cycle, link, before, len(self.frustrated))


def events(
    graph: AnyGraph, *, p: float, k: int | None = None, rng: Seed = None, budget: float = BUDGET
) -> Iterator[Event]:
    """The attempts of one run, from the graph's signs, or from random ones if it has none.

    The iterator ends when the state is frozen. The caller's graph is not changed.

    >>> triad = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 0, {"sign": 1})])
    >>> [(sorted(event.link), event.before, event.after) for event in events(triad, p=1)]
    [([0, 1], 1, 0)]
    """
    p, graph, rng = checks.probability("p", p), simple_graph(graph), np.random.default_rng(rng)
    start = graph if has_signs(graph) else random_signs(graph, rng=rng)
    return State(start, k_cycles(graph, k, budget=budget)).evolve(p, rng)


def simulate(
    start: nx.Graph,
    cycles: Sequence[Cycle],
    *,
    p: float,
    k: int,
    rng: np.random.Generator,
    max_time: float = math.inf,
    times: Sequence[float] = (),
) -> Run:
    """Run from a signed graph until frozen or `max_time`, with a sample at each of `times`."""
    state, links = State(start, cycles), len(start.edges)
    stream = state.evolve(p, rng)
    attempts = flips = 0

    def advance(time: float) -> list[bool]:
        nonlocal attempts, flips
        for event in islice(stream, attempts_by(time, links) - attempts):
            attempts = event.attempt
            flips += event.link is not None
        return [sign < 0 for *_, sign in state.graph.edges(data="sign")]

    series = [
        Sample(time, sum(advance(time)), census_of(state.graph, cycles, k))
        for time in times
        if time <= max_time
    ]
    hostile = advance(max_time)
    frozen, lattice = not state.frustrated, torus_of(start)
    has_sector = frozen and lattice and (lattice[0].k, lattice[0].links) == (k, links)
    return Run(
        cycles=len(cycles),
        frozen=frozen,
        attempts=attempts,
        flips=flips,
        hostile=np.array(hostile, dtype=bool),
        cluster_sizes=np.array(cluster_sizes(state.graph), dtype=np.int64),
        two_factions=factions(state.graph) is not None,
        sector=sector(state.graph) if has_sector else None,
        series=series,
    )
