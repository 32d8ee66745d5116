"""Good splits, for the upper bound."""

from itertools import count

import numpy as np

from fast.frustration.annealing import sweep
from fast.support.union_find import assign_sides
from refimpl.arrays import Array
from triadyn.balance.frustration.weighted import Part, Steps

_COLD, _MILD = 0.15, 0.4  # temperatures, in violated links
_DRAWS_A_STEP = 2**18


def anneal(part: Part, rng: np.random.Generator) -> Steps:
    """Cool ever more slowly, from where a spin glass on this graph would melt."""
    graph = part.graph
    squares = graph.at_nodes(graph.weights**2)
    hot = 0.6 * np.sqrt(np.average(squares, weights=graph.strengths))
    yield from _cool(part, part.sides, np.zeros(3), rng)
    for attempt in count():
        sweeps = int(16 * 2 ** min(attempt / 2, 12))
        yield from _cool(part, part.sides, np.geomspace(hot, _COLD, sweeps), rng)
        # Once it has had many tries, the time is better spent on the proof.
        yield attempt**2 * sweeps * graph.nodes / 8


def round_off(part: Part, violation: Array, rng: np.random.Generator) -> Steps:
    """A split from how far the linear program violates each link, the surest links first."""
    graph = part.graph
    order = np.argsort(-abs(violation - 0.5))
    sides = assign_sides(
        graph.ends[order], (graph.is_negative ^ (violation > 0.5))[order], graph.nodes
    )[1]
    yield 100 * len(order)
    yield from _cool(part, sides, np.geomspace(_MILD, _COLD, 16), rng)


def _cool(part: Part, sides: Array, temperatures: Array, rng: np.random.Generator) -> Steps:
    graph = part.graph
    starts, heads, _ = graph.arcs
    spins = np.where(sides, -1, 1)
    field = graph.matrix @ spins
    temperatures = np.append(temperatures, [0, 0]).astype(np.float32)
    rows = max(1, _DRAWS_A_STEP // (graph.nodes + len(heads) // 16))
    for first in range(0, len(temperatures), rows):
        now = temperatures[first : first + rows, None]
        allowed = now * rng.standard_exponential((len(now), graph.nodes), np.float32)
        visited = sweep(starts, heads, graph.matrix.data, spins, field, allowed)
        yield 15 * allowed.size + 2 * visited
    part.offer(spins < 0)
    yield 100_000 + 40 * len(heads)
