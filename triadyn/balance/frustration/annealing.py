"""Good splits by simulated annealing, for the upper bound.

The sides are spins, and the cost is their energy, so a temperature is in units of violated links.
`fast.frustration.annealing` has the Metropolis sweeps.
"""

from itertools import count

import numpy as np

from fast.frustration.annealing import metropolis_sweeps
from fast.support.union_find import assign_sides
from refimpl.arrays import Array
from triadyn.balance.frustration.weighted import Component, Steps

# In mean-field theory, a spin glass melts at half the root of the sum of a node's squared weights.
# Annealing starts a little above that.
_START_FACTOR = 0.6
_END_TEMPERATURE = 0.15
_POLISHING_TEMPERATURE = 0.4  # low enough to keep most of a split that is already good

_FIRST_SWEEPS = 16
_MAX_DOUBLINGS = 12  # of the number of sweeps, which doubles in every second attempt
_POLISHING_SWEEPS = 16
_QUENCH_SWEEPS = 3  # at zero temperature, for a first split
_FINAL_SWEEPS = 2  # at zero temperature, after every schedule

_DRAWS_PER_STEP = 2**18
_ARCS_PER_DRAW = 16  # visiting this many arcs takes about as long as drawing one random number
_DRAW_WORK, _ARC_WORK = 15, 2
_ROUNDING_LINK_WORK = 100
_COMBINING_WORK, _COMBINING_ARC_WORK = 100_000, 40
_HANDICAP_WORK = 1 / 8


def anneal(component: Component, rng: np.random.Generator) -> Steps:
    """Quench once, and then anneal again and again, ever more slowly."""
    graph = component.graph
    squared_weights = graph.sum_at_nodes(graph.weights**2)
    start = _START_FACTOR * np.sqrt(np.average(squared_weights, weights=graph.strengths))
    yield from _cool(component, component.sides, np.zeros(_QUENCH_SWEEPS), rng)
    for attempt in count():
        sweeps = int(_FIRST_SWEEPS * 2 ** min(attempt / 2, _MAX_DOUBLINGS))
        temperatures = np.geomspace(start, _END_TEMPERATURE, sweeps)
        yield from _cool(component, component.sides, temperatures, rng)
        # After many attempts, the time is better spent on the lower bound. Reporting more work
        # than was done gives the other methods more turns.
        yield _HANDICAP_WORK * attempt**2 * sweeps * graph.nodes


def round_to_split(component: Component, violation: Array, rng: np.random.Generator) -> Steps:
    """Round a solution of the linear program to a split, and polish that by a short annealing.

    `violation` says how far each link is violated, from 0 to 1. The links that are nearest to 0 or
    1 get their way first, until they form a spanning tree and so fix every side.
    """
    graph = component.graph
    order = np.argsort(-abs(violation - 0.5))
    should_cross = graph.is_negative ^ (violation > 0.5)
    _, sides = assign_sides(graph.ends[order], should_cross[order], graph.nodes)
    yield _ROUNDING_LINK_WORK * len(order)
    temperatures = np.geomspace(_POLISHING_TEMPERATURE, _END_TEMPERATURE, _POLISHING_SWEEPS)
    yield from _cool(component, sides, temperatures, rng)


def _cool(
    component: Component, sides: Array, temperatures: Array, rng: np.random.Generator
) -> Steps:
    """Sweep from `sides` once at each temperature, and combine the result with the best split."""
    graph = component.graph
    starts, heads, _ = graph.arcs
    spins = np.where(sides, -1, 1)
    field = graph.matrix @ spins
    temperatures = np.append(temperatures, np.zeros(_FINAL_SWEEPS)).astype(np.float32)
    sweeps_per_step = max(1, _DRAWS_PER_STEP // (graph.nodes + len(heads) // _ARCS_PER_DRAW))
    for first in range(0, len(temperatures), sweeps_per_step):
        column = temperatures[first : first + sweeps_per_step, None]
        thresholds = column * rng.standard_exponential((len(column), graph.nodes), np.float32)
        visited = metropolis_sweeps(starts, heads, graph.matrix.data, spins, field, thresholds)
        yield _DRAW_WORK * thresholds.size + _ARC_WORK * visited
    component.improve_with(spins < 0)
    yield _COMBINING_WORK + _COMBINING_ARC_WORK * len(heads)
