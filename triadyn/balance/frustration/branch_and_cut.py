"""Branch and cut: the linear program's bound, and case distinctions where it leaves a gap."""

import heapq
from collections.abc import Generator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from fast.frustration.packing import UNIT
from fast.frustration.short_cycles import ShortCycles
from refimpl.arrays import Array
from triadyn.balance.frustration.annealing import round_off
from triadyn.balance.frustration.linear_program import Program
from triadyn.balance.frustration.weighted import Part, Steps, Weighted

_BYTES_KEPT = 2**27  # of programs that waiting cases start from
_MOST_EFFORT = 6


@dataclass(frozen=True)
class Case:
    """The splits that satisfy some links and violate some others."""

    bound: int
    start: Program
    satisfied: tuple[int, ...] = ()
    violated: tuple[int, ...] = ()

    @property
    def fixed(self) -> list[int]:
        return [*self.satisfied, *self.violated]


class Branching:
    """The waiting cases and the present one hold every split that could beat the best so far."""

    def __init__(self, part: Part, rng: np.random.Generator) -> None:
        self.part, self.rng = part, rng
        self.waiting: list[tuple[int, int, Case]] = []
        self.effort = 0

    def steps(self) -> Steps:
        part, order = self.part, count()
        self.finder = ShortCycles(*part.graph.arcs)
        self.waiting.append((0, 0, Case(0, Program.empty(len(part.graph.ends)))))
        while self.waiting:  # the lowest bound first, and among equals the newest
            for case in (yield from self._divide(heapq.heappop(self.waiting)[2])):
                heapq.heappush(self.waiting, (case.bound, -next(order), case))
            self._prove(part.upper)
            yield 100_000

    def _prove(self, bound: int) -> None:
        """`bound` holds for the present case."""
        self.part.prove(min(bound, self.part.upper, *(first[0] for first in self.waiting[:1])))

    def _divide(self, case: Case) -> Generator[float, None, list[Case]]:
        whole = self.part.graph
        is_negative, weights = whole.is_negative.copy(), whole.weights.copy()
        is_negative[list(case.violated)] ^= True
        weights[case.fixed] = self.part.upper  # too dear to violate
        graph = Weighted(whole.nodes, whole.ends, is_negative, weights)
        group, sides = graph.joined_by(np.array(case.fixed, int))
        if not (free := whole.crossing(group)).any():  # a single split is left
            self.part.offer(sides)
            return []
        bound, program = yield from self._bound(case, graph)
        if bound >= self.part.upper:
            return []
        doubt = np.minimum(program.lengths, 1 - program.lengths) + 1e-3
        strengths = np.bincount(group, whole.strengths)[group[whole.ends]]
        link = int(np.argmax(free * doubt * np.sqrt(whole.weights * strengths.prod(axis=1))))
        has_room = len(self.waiting) * program.bytes < _BYTES_KEPT
        case = replace(case, bound=bound, start=program if has_room else case.start)
        cases = [
            replace(case, violated=(*case.violated, link)),
            replace(case, satisfied=(*case.satisfied, link)),
        ]
        return cases if program.lengths[link] < 0.5 else cases[::-1]

    def _bound(self, case: Case, graph: Weighted) -> Generator[float, None, tuple[int, Program]]:
        """Add cycles and improve the packing, until the case is closed or the bound stalls."""
        part, violated = self.part, list(case.violated)
        paid = int(part.graph.weights[violated].sum())
        program, bound, values = case.start.frustrated_in(graph), case.bound, [0.0]

        def note() -> float:
            nonlocal bound
            packed = program.bound(graph)
            bound = max(bound, part.rounded_up(paid - (-packed // UNIT)))
            self._prove(bound)
            return paid + packed / UNIT

        for turn in count(1):
            sources = self._sources(graph)
            for work, more in program.extensions(graph, self.finder, sources, self.effort):
                if more:  # on a large graph, the time may run out before the turn ends
                    program = more
                    note()
                yield work
            iterations = 100 if case.fixed else min(30 * turn, 500)
            program = yield from program.improved(graph, iterations)
            values.append(max(values[-1], note()))
            if bound >= part.upper:
                break
            program = program.pruned()
            gap = part.upper - part.grain - values[-1]
            if values[-1] - values[-2] < gap / (10 if self.effort else 3):
                self.effort = min(self.effort + 1, _MOST_EFFORT)
            stalled = _has_stalled(values, gap, is_root=not case.fixed)
            if stalled or turn % 3 == 0:
                violation = program.lengths.copy()
                violation[violated] = 1
                yield from round_off(part, violation, self.rng)
            if stalled:
                break
        return bound, program

    def _sources(self, graph: Weighted) -> Array:
        """Every frustrated cycle has a link that the best split violates, so one end of each will
        do. The weaker end is quicker to search from."""
        u, v = graph.ends[graph.violated(self.part.sides)].T
        strengths = self.part.graph.strengths
        return self.rng.permutation(np.unique(np.where(strengths[u] < strengths[v], u, v)))


def _has_stalled(values: list[float], gap: float, is_root: bool) -> bool:
    """Every case starts from the root's program, so that one is worth more patience."""
    turns, enough = (6, min(gap / 20, 0.2)) if is_root else (2, gap / 4)
    return len(values) > turns + 1 and values[-1] - values[-1 - turns] <= max(enough, 0.01)
