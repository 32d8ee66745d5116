"""The search as a whole: reduce the graph, then share the time among parts and methods."""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from fast.support.union_find import assign_sides
from refimpl.arrays import Array
from triadyn.balance.bounds import Bounds
from triadyn.balance.frustration.annealing import anneal
from triadyn.balance.frustration.branch_and_cut import Branching
from triadyn.balance.frustration.dense import bound_by_eigenvalue, try_all
from triadyn.balance.frustration.reduction import Reduction, parts_of
from triadyn.balance.frustration.weighted import Part, Steps, Weighted

# The most nodes of a part for which trying all splits is instant, for which it is worth a try,
# and for which an eigenvalue is a short step.
_TINY, _SMALL, _MEDIUM = 26, 64, 1200


def search(
    ends: Array,
    is_negative: Array,
    nodes: int,
    rng: np.random.Generator,
    go_on: Callable[[Bounds], bool],
) -> tuple[Bounds, Array]:
    """Bounds on the index, and sides that reach the upper one. `go_on` is asked after each step.

    The steps do not depend on the clock, so a search that ends by itself is the same every time.
    """
    graph = Weighted(nodes, ends, is_negative, np.ones(len(ends), np.int64))
    sides = assign_sides(ends, is_negative, nodes)[1]
    if not graph.cost(sides):
        return Bounds(0, 0), sides
    state = _Search(graph, rng)
    for _ in state.steps():
        if not go_on(state.bounds):
            break
    sides = min(state.sides(), sides, np.zeros(nodes, bool), key=graph.cost)
    # As among balanced factions, the first node of each connected part is on the first side.
    sides = assign_sides(ends, graph.crossing(sides), nodes)[1]
    return Bounds(state.bounds.lower, graph.cost(sides)), sides


class _Search:
    """Of a graph that is known not to be balanced."""

    def __init__(self, graph: Weighted, rng: np.random.Generator) -> None:
        self._reduction, self._rng = Reduction(graph), rng
        self._parts: list[Part] = []
        self._all_friends = int(graph.is_negative.sum())
        self._lower, self._upper = 0, self._all_friends

    @property
    def bounds(self) -> Bounds:
        return Bounds(max(self._lower, 1), min(self._upper, self._all_friends))

    def sides(self) -> Array:
        sides = np.zeros(self._reduction.graph.nodes, bool)
        for part in self._parts:
            sides[part.members] = part.sides
        return self._reduction.expanded(sides)

    def steps(self) -> Iterator[None]:
        reduction = self._reduction
        yield
        while reduction.graph.nodes > _TINY and reduction.contract():
            yield
        self._lower = reduction.offset
        self._upper = reduction.offset + int(reduction.graph.weights @ reduction.graph.is_negative)
        yield
        tasks: list[tuple[float, int, Part, Steps]] = []
        for part in parts_of(reduction.graph):
            self._parts.append(part)
            for method in self._methods(part):
                if work := self._step(part, method) if part.graph.nodes <= _TINY else 1:
                    heapq.heappush(tasks, (work, len(tasks), part, method))
            yield
        while tasks and not self.bounds.proved:  # the task that has done least goes next
            done, number, part, method = heapq.heappop(tasks)
            if work := self._step(part, method):
                heapq.heappush(tasks, (done + work, number, part, method))
            yield

    def _step(self, part: Part, method: Steps) -> float:
        """The work done; 0 once the method or the part is finished."""
        lower, upper = part.lower, part.upper
        work = next(method, 0) if part.is_open else 0
        self._lower += part.lower - lower
        self._upper += part.upper - upper
        return work

    def _methods(self, part: Part) -> Iterator[Steps]:
        nodes, links = part.graph.nodes, len(part.graph.ends)
        if nodes > _TINY:
            yield anneal(part, self._rng)
            yield Branching(part, self._rng).steps()
        if nodes <= _SMALL:
            yield try_all(part)
        if _TINY < nodes <= _MEDIUM and links > 4 * nodes:
            yield bound_by_eigenvalue(part, self._rng)
