"""The reference engine: it drives `refimpl.dynamics`, and measures with `refimpl` alone."""

import math
from collections.abc import Sequence
from itertools import islice

import networkx as nx
import numpy as np

from fast.driver import Run, Sample
from refimpl.balance import census, factions, sector
from refimpl.clusters import cluster_sizes
from refimpl.cycles import Cycle
from refimpl.dynamics import State
from refimpl.lattices import torus_of
from refimpl.record import attempts_by
from refimpl.rules.local import Local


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
    state, links = State(start, cycles, Local(p)), len(start.edges)
    stream = state.evolve(rng)
    attempts = flips = 0

    def advance(time: float) -> list[bool]:
        nonlocal attempts, flips
        for event in islice(stream, attempts_by(time, links) - attempts):
            attempts = event.attempt
            flips += event.link is not None
        return [sign < 0 for *_, sign in state.graph.edges(data="sign")]

    series = [
        Sample(time, sum(advance(time)), census(state.graph, cycles, k))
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
