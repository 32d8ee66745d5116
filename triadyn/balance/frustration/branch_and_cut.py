"""Branch and cut, which closes the gap that the linear program leaves.

A *subproblem* is the set of splits that satisfy some given links and violate some others. These
links are *fixed*. The first subproblem, the *root*, fixes none. We always take up the waiting
subproblem with the lowest bound (best-first search), and treat it in two stages:

1. Cut. Raise its lower bound with the packing of frustrated cycles in `linear_program`, adding
   cycles (the cutting planes) round by round. If the bound reaches the cost of the best split
   known, the subproblem holds nothing better, and is dropped.
2. Branch. If the bound stalls before that, choose a link, and replace the subproblem by two: one
   that satisfies the link, and one that violates it.

So every split that could beat the best one lies in the present subproblem or in a waiting one, and
the lowest of their bounds is a lower bound on the index.
"""

import heapq
from collections.abc import Generator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from fast.frustration.packing import UNIT
from fast.frustration.short_cycles import ShortCycleFinder
from refimpl.arrays import Array
from triadyn.balance.frustration.annealing import round_to_split
from triadyn.balance.frustration.linear_program import CyclePacking
from triadyn.balance.frustration.weighted import Component, Steps, WeightedGraph

# Once the waiting subproblems' packings take this much memory, new ones share an ancestor's.
_MAX_BYTES_WAITING = 2**27
_SUBPROBLEM_WORK = 100_000
_MIN_FRACTIONALITY = 1e-3  # so that a link can be chosen even if all lengths are 0 or 1

# The iterations of the linear program in one round. At the root they grow with every round.
_ITERATIONS = 100
_ROOT_ITERATIONS_PER_ROUND, _MAX_ROOT_ITERATIONS = 30, 500
_ROUNDS_BETWEEN_ROUNDINGS = 3  # a rounding turns the lengths into a split, for the upper bound

# The *gap* is how far the value of a packing must still rise for its subproblem to be dropped.
# The search for cycles tries harder after a round that closes less than a given fraction of it.
_MAX_EFFORT = 6
_FIRST_SLOW_FRACTION, _SLOW_FRACTION = 1 / 3, 1 / 10
# The bound has stalled if some rounds together close no more than a given fraction of the gap.
# Every subproblem starts from the root's packing, so the root is worth more patience.
_STALL_ROUNDS, _STALL_FRACTION = 2, 1 / 4
_ROOT_STALL_ROUNDS, _ROOT_STALL_FRACTION = 6, 1 / 20
# Whatever the gap, a rise above the first of these is progress at the root, and one below the
# second is a stall anywhere.
_MAX_ROOT_STALL_GAIN, _NEGLIGIBLE_GAIN = 0.2, 0.01


@dataclass(frozen=True)
class Subproblem:
    """The splits that satisfy some links and violate some others."""

    bound: int  # none of these splits costs less
    packing: CyclePacking  # an ancestor's, to start from
    satisfied: tuple[int, ...] = ()
    violated: tuple[int, ...] = ()

    @property
    def fixed(self) -> list[int]:
        """The links that are satisfied or violated by assumption."""
        return [*self.satisfied, *self.violated]


class BranchAndCut:
    """The search of one component. Iterate over `steps` to run it."""

    def __init__(self, component: Component, rng: np.random.Generator) -> None:
        self.component = component
        self.rng = rng
        # A heap: the lowest bound comes first, and among equal bounds the newest subproblem.
        self.waiting: list[tuple[int, int, Subproblem]] = []
        self.effort = 0  # of the search for cycles

    def steps(self) -> Steps:
        """Work through the subproblems until none is left, when the bounds have met."""
        graph = self.component.graph
        self.finder = ShortCycleFinder(*graph.arcs)  # only now: small components may never need it
        root = Subproblem(0, CyclePacking.empty(len(graph.ends)))
        self.waiting.append((root.bound, 0, root))
        serial_numbers = count()
        while self.waiting:
            _, _, subproblem = heapq.heappop(self.waiting)
            children = yield from self._cut_and_branch(subproblem)
            for child in children:
                heapq.heappush(self.waiting, (child.bound, -next(serial_numbers), child))
            self._report_bound(self.component.upper)  # the present subproblem is done with
            yield _SUBPROBLEM_WORK

    def _report_bound(self, present_bound: int) -> None:
        """Raise the component's lower bound, given a bound for the present subproblem."""
        bound = min(present_bound, self.component.upper)
        if self.waiting:
            bound = min(bound, self.waiting[0][0])
        self.component.raise_lower(bound)

    def _cut_and_branch(self, subproblem: Subproblem) -> Generator[float, None, list[Subproblem]]:
        """Bound a subproblem, and return the two that replace it, or none if it is dropped."""
        graph = self._graph_of(subproblem)
        group, sides = graph.joined_by(np.array(subproblem.fixed, int))
        if not graph.crossing(group).any():  # the fixed links leave only one split
            self.component.improve_with(sides)
            return []
        bound, packing = yield from self._cut(subproblem, graph)
        if bound >= self.component.upper:
            return []

        link = self._branching_link(packing, group)
        is_memory_left = len(self.waiting) * packing.nbytes < _MAX_BYTES_WAITING
        start = packing if is_memory_left else subproblem.packing
        parent = replace(subproblem, bound=bound, packing=start)
        violating = replace(parent, violated=(*parent.violated, link))
        satisfying = replace(parent, satisfied=(*parent.satisfied, link))
        # The one that the linear program favours goes last, so that it is taken up first.
        return [violating, satisfying] if packing.lengths[link] < 0.5 else [satisfying, violating]

    def _graph_of(self, subproblem: Subproblem) -> WeightedGraph:
        """Express the fixed links through signs and weights alone.

        To violate a link is to satisfy it with the opposite sign. Every fixed link then gets a
        weight so large that a split which violates it cannot beat the best one.
        """
        whole = self.component.graph
        is_negative, weights = whole.is_negative.copy(), whole.weights.copy()
        is_negative[list(subproblem.violated)] ^= True
        weights[subproblem.fixed] = self.component.upper
        return WeightedGraph(whole.nodes, whole.ends, is_negative, weights)

    def _branching_link(self, packing: CyclePacking, group: Array) -> int:
        """Choose a heavy link between strong groups, with a length that is far from both 0 and 1.

        A group is a set of nodes that fixed links connect. The links within it are decided already.
        """
        whole = self.component.graph
        fractionality = np.minimum(packing.lengths, 1 - packing.lengths) + _MIN_FRACTIONALITY
        group_strengths = np.bincount(group, whole.strengths)[group[whole.ends]]
        importance = np.sqrt(whole.weights * group_strengths.prod(axis=1))
        return int(np.argmax(whole.crossing(group) * fractionality * importance))

    def _cut(
        self, subproblem: Subproblem, graph: WeightedGraph
    ) -> Generator[float, None, tuple[int, CyclePacking]]:
        """Add cycles and improve the packing, until the bound reaches the upper one or stalls."""
        component = self.component
        is_root = not subproblem.fixed
        violated = list(subproblem.violated)
        fixed_cost = int(component.graph.weights[violated].sum())
        packing = subproblem.packing.frustrated_in(graph)
        bound = subproblem.bound
        values = [0.0]  # the best bound after each round, before it is rounded up

        def update_bound() -> float:
            """Raise `bound` to what the packing proves, and return that value unrounded."""
            nonlocal bound
            packed = packing.lower_bound(graph)
            ceiling = (packed + UNIT - 1) // UNIT
            bound = max(bound, component.round_up(fixed_cost + ceiling))
            self._report_bound(bound)
            return fixed_cost + packed / UNIT

        for rounds in count(1):
            sources = self._sources(graph)
            for work, extended in packing.add_short_cycles(
                graph, self.finder, sources, self.effort
            ):
                if extended is not None:
                    packing = extended
                    update_bound()  # on a large graph, the time may run out within the round
                yield work
            root_iterations = min(_ROOT_ITERATIONS_PER_ROUND * rounds, _MAX_ROOT_ITERATIONS)
            packing = yield from packing.improved(
                graph, root_iterations if is_root else _ITERATIONS
            )
            values.append(max(values[-1], update_bound()))
            if bound >= component.upper:
                break

            packing = packing.pruned()
            # Any value above the next lower possible cost rounds up to the upper bound.
            gap = component.upper - component.cost_spacing - values[-1]
            slow_fraction = _SLOW_FRACTION if self.effort else _FIRST_SLOW_FRACTION
            if values[-1] - values[-2] < slow_fraction * gap:
                self.effort = min(self.effort + 1, _MAX_EFFORT)
            stalled = _has_stalled(values, gap, is_root)
            if stalled or rounds % _ROUNDS_BETWEEN_ROUNDINGS == 0:
                violation = packing.lengths.copy()
                violation[violated] = 1
                yield from round_to_split(component, violation, self.rng)
            if stalled:
                break
        return bound, packing

    def _sources(self, graph: WeightedGraph) -> Array:
        """Choose the nodes from which to search for cycles, in random order.

        Every frustrated cycle has a link that the best split violates, so one end of each such link
        is enough. The weaker end is quicker to search from.
        """
        u, v = graph.ends[graph.violated(self.component.sides)].T
        strengths = self.component.graph.strengths
        return self.rng.permutation(np.unique(np.where(strengths[u] < strengths[v], u, v)))


def _has_stalled(values: list[float], gap: float, is_root: bool) -> bool:
    """Return whether the last few rounds have raised the bound too little to go on cutting."""
    if is_root:
        rounds = _ROOT_STALL_ROUNDS
        small_gain = min(_ROOT_STALL_FRACTION * gap, _MAX_ROOT_STALL_GAIN)
    else:
        rounds = _STALL_ROUNDS
        small_gain = _STALL_FRACTION * gap
    if len(values) <= rounds + 1:
        return False
    return values[-1] - values[-1 - rounds] <= max(small_gain, _NEGLIGIBLE_GAIN)
