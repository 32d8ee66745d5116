"""The search as a whole: reduce the graph, then divide the time among components and methods."""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from fast.support.union_find import assign_sides
from refimpl.arrays import Array
from triadyn.balance.bounds import Bounds
from triadyn.balance.frustration.annealing import anneal
from triadyn.balance.frustration.branch_and_cut import BranchAndCut
from triadyn.balance.frustration.dense import bound_by_eigenvalue, solve_exactly
from triadyn.balance.frustration.reduction import Reduction, components_of
from triadyn.balance.frustration.weighted import Component, Steps, WeightedGraph

_MAX_NODES_INSTANT = 26  # up to here, Russian doll search is instant, and nothing else is needed
_MAX_NODES_EXACT = 64  # up to here, it is worth a try
_MAX_NODES_EIGENVALUE = 1200  # up to here, computing the eigenvalues is a short step
_DENSE_LINKS_PER_NODE = 4


def search(
    ends: Array,
    is_negative: Array,
    nodes: int,
    rng: np.random.Generator,
    should_continue: Callable[[Bounds], bool],
) -> tuple[Bounds, Array]:
    """Return bounds on the frustration index, and a split whose cost is the upper bound.

    `should_continue` is called after each step, with the bounds so far. The steps do not depend on
    the clock, so a search that ends by itself gives the same split every time.
    """
    graph = WeightedGraph(nodes, ends, is_negative, np.ones(len(ends), np.int64))
    _, forest_sides = assign_sides(ends, is_negative, nodes)
    if graph.cost(forest_sides) == 0:
        return Bounds(0, 0), forest_sides
    scheduler = _Scheduler(graph, rng)
    for _ in scheduler.steps():
        if not should_continue(scheduler.bounds):
            break
    # A search that was stopped early may not have caught up with the two obvious splits.
    one_faction = np.zeros(nodes, bool)
    best = min(scheduler.sides(), forest_sides, one_faction, key=graph.cost)
    # As in a balanced graph, put the first node of each connected component on the first side.
    _, best = assign_sides(ends, graph.crossing(best), nodes)
    return Bounds(scheduler.bounds.lower, graph.cost(best)), best


class _Scheduler:
    """Runs the methods in turn on a graph that is not balanced, and adds up their bounds."""

    def __init__(self, graph: WeightedGraph, rng: np.random.Generator) -> None:
        self._reduction = Reduction(graph)
        self._rng = rng
        self._components: list[Component] = []
        self._one_faction_cost = int(graph.is_negative.sum())
        self._lower = 0
        self._upper = self._one_faction_cost

    @property
    def bounds(self) -> Bounds:
        """The bounds for the whole graph. It is not balanced, so its index is at least 1."""
        return Bounds(max(self._lower, 1), min(self._upper, self._one_faction_cost))

    def sides(self) -> Array:
        """Put the best splits of the components together, into one of the original graph."""
        sides = np.zeros(self._reduction.graph.nodes, bool)
        for component in self._components:
            sides[component.members] = component.sides
        return self._reduction.expand(sides)

    def steps(self) -> Iterator[None]:
        """Search until the bounds meet, and yield wherever the caller may stop."""
        reduction = self._reduction
        yield
        while reduction.graph.nodes > _MAX_NODES_INSTANT and reduction.contract():
            yield
        # Each component starts with all its nodes on one side, which violates its negative links.
        self._lower = reduction.offset
        self._upper = reduction.offset + int(reduction.graph.weights @ reduction.graph.is_negative)
        yield

        # In this heap, the method that has done the least work comes first. A number breaks ties.
        tasks: list[tuple[float, int, Component, Steps]] = []
        for component in components_of(reduction.graph):
            self._components.append(component)
            is_instant = component.graph.nodes <= _MAX_NODES_INSTANT
            for method in self._methods(component):
                work = self._step(component, method) if is_instant else 1
                if work is not None:
                    heapq.heappush(tasks, (work, len(tasks), component, method))
            yield

        while tasks and not self.bounds.proved:
            work_done, number, component, method = heapq.heappop(tasks)
            work = self._step(component, method)
            if work is not None:
                heapq.heappush(tasks, (work_done + work, number, component, method))
            yield

    def _step(self, component: Component, method: Steps) -> float | None:
        """Take one step and return its work, or None if the method or the component is finished."""
        if component.is_solved:
            return None
        lower, upper = component.lower, component.upper
        work = next(method, None)
        self._lower += component.lower - lower
        self._upper += component.upper - upper
        return work

    def _methods(self, component: Component) -> Iterator[Steps]:
        """Start the methods that suit the size of the component."""
        nodes, links = component.graph.nodes, len(component.graph.ends)
        is_dense = links > _DENSE_LINKS_PER_NODE * nodes
        if nodes > _MAX_NODES_INSTANT:
            yield anneal(component, self._rng)
            yield BranchAndCut(component, self._rng).steps()
        if nodes <= _MAX_NODES_EXACT:
            yield solve_exactly(component)
        if is_dense and _MAX_NODES_INSTANT < nodes <= _MAX_NODES_EIGENVALUE:
            yield bound_by_eigenvalue(component, self._rng)
