"""One run of a model, on whichever engine it names."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from fast import complete, driver
from fast.cycles import CycleGraph, list_cycles
from fast.driver import Run
from fast.graph import GraphProcess
from fast.lattice import Lattice, LatticeProcess
from fast.streams import NamedStreams, new_stream, random_hostile
from refimpl.cycles import k_cycles
from refimpl.graphs import dilute, random_signs
from refimpl.record import Array
from triadyn.model.description import Model, warn_of_no_cycles
from triadyn.running import reference


def stream_name(seed: int, size: int, p: float, run: int) -> str:
    """A run's stream depends on these four alone, so not on workers, batches or order."""
    return f"{seed}/{size}/{p!r}/{run}"


class Engine(ABC):
    """What the runs of one model share. Threads may use it at once."""

    def __init__(self, model: Model) -> None:
        self.model, self.topology = model, model.topology
        self.cycles = self._prepare()
        self.max_time = self._default_limit() if model.max_time is None else model.max_time
        if not self.cycles:
            warn_of_no_cycles(model.k)

    @abstractmethod
    def _prepare(self) -> int:
        """Build what the runs share. Returns the number of cycles before any dilution."""

    @abstractmethod
    def run(self, p: float, rng: Generator, *, times: Sequence[float] = (), **options: Any) -> Run:
        """`options` are for the fast engines: see `_FastEngine.run`."""

    def repeat(self, seed: int, p: float, run: int) -> Run:
        """One numbered run, by itself."""
        return self.run(p, NamedStreams()(stream_name(seed, self.topology.size, p, run)))

    def _listed_cycles(self) -> Array:
        return self.topology.cycles(self.model.k, self.model.budget)

    def _searches_each_run(self) -> bool:
        """A large diluted complete graph has far fewer cycles to list than the whole one."""
        diluted = self.topology.kind == "complete" and self.model.keep < 1
        return diluted and self._cycles_if_complete() > 10**5

    def _cycles_if_complete(self) -> int:
        return complete.count_cycles(self.topology.nodes, self.model.k)

    def _default_limit(self) -> float:
        torus, links = self.topology.torus, max(self.topology.links * self.model.keep, 1)
        limit = max(1000, 1e7 / links)
        # With each link in at most two cycles, freezing takes a time of about M^1.2 / 4.
        if (torus and torus.k == self.model.k) or (
            self.topology.kind != "complete"
            and np.bincount(self._listed_cycles().ravel(), minlength=1).max() <= 2
        ):
            limit = max(limit, 100 * links**1.2)
        return float(math.ceil(limit))


class _ReferenceEngine(Engine):
    def _prepare(self) -> int:
        self._graph = self.topology.graph()
        position = {frozenset(link): i for i, link in enumerate(self._graph.edges)}
        links = self.topology.labelled(self.topology.ends)
        self._link_order = np.array([position[frozenset(link)] for link in links], dtype=int)
        if self._searches_each_run():
            return self._cycles_if_complete()
        self._cycles = k_cycles(self._graph, self.model.k, budget=self.model.budget)
        return len(self._cycles)

    def run(self, p: float, rng: Generator, *, times: Sequence[float] = (), **options: Any) -> Run:
        model, diluted = self.model, self.model.keep < 1
        graph = dilute(self._graph, model.keep, rng=rng) if diluted else self._graph
        cycles = k_cycles(graph, model.k, budget=model.budget) if diluted else self._cycles
        if model.positive is not None:
            graph = random_signs(graph, positive=model.positive, rng=rng)
        run = reference.simulate(
            graph, cycles, p=p, k=model.k, rng=rng, max_time=self.max_time, times=times
        )
        if diluted:
            run.ends, run.sector = self.topology.numbered(graph.edges, 2), None
        else:
            run.hostile = run.hostile[self._link_order]
        return run


class _FastEngine(Engine):
    @abstractmethod
    def _begin(self, p: float, rng: Generator, record: bool) -> driver.Process: ...

    def run(
        self,
        p: float,
        rng: Generator,
        *,
        times: Sequence[float] = (),
        heartbeat: Callable[[], None] = lambda: None,
        record: bool = False,
        **options: Any,
    ) -> Run:
        """`heartbeat` is called now and then, and may raise; `record` fills `Run.trace`."""
        process = self._begin(p, rng, record)
        run = driver.simulate(process, max_time=self.max_time, times=times, heartbeat=heartbeat)
        if isinstance(process, GraphProcess) and self.model.keep < 1:
            run.ends = process.graph.ends
        return run

    def _start(self, rng: Generator, kept: Array | None = None) -> Array:
        """Whether each link starts negative; only the links `kept`, if given."""
        if self.model.positive is not None:
            links = self.topology.links if kept is None else len(kept)
            return random_hostile(links, self.model.positive, new_stream(rng))
        assert self.topology.given is not None
        return self.topology.given if kept is None else self.topology.given[kept]


class _LatticeEngine(_FastEngine):
    def _prepare(self) -> int:
        assert self.topology.torus
        self._lattice = Lattice(self.topology.torus)
        return self.topology.torus.faces

    def _begin(self, p: float, rng: Generator, record: bool) -> driver.Process:
        return LatticeProcess(self._lattice, self._start(rng), p, rng, record)


class _CompleteEngine(_FastEngine):
    def _prepare(self) -> int:
        return self._cycles_if_complete()

    def _begin(self, p: float, rng: Generator, record: bool) -> driver.Process:
        shape = self.topology.nodes, self.model.k
        return complete.CompleteProcess(shape, self._start(rng), p, rng, record)


class _GraphEngine(_FastEngine):
    def _prepare(self) -> int:
        if self._searches_each_run():
            return self._cycles_if_complete()
        self._whole = CycleGraph(self.topology.ends, self.topology.nodes, super()._listed_cycles())
        return len(self._whole.cycles)

    def _listed_cycles(self) -> Array:
        return self._whole.cycles

    def _begin(self, p: float, rng: Generator, record: bool) -> driver.Process:
        model, links, nodes = self.model, self.topology.links, self.topology.nodes
        if model.keep == 1:
            return GraphProcess(self._whole, self._start(rng), p, rng, record)
        kept = np.sort(rng.choice(links, rng.binomial(links, model.keep), replace=False))
        if self._searches_each_run():
            ends = complete.link_ends(kept, nodes)
            graph = CycleGraph(ends, nodes, list_cycles(ends, nodes, model.k, model.budget))
        else:
            graph = self._whole.subgraph(kept)
        return GraphProcess(graph, self._start(rng, kept), p, rng, record)


_ENGINES: dict[str, Callable[[Model], Engine]] = {
    "reference": _ReferenceEngine,
    "lattice": _LatticeEngine,
    "complete": _CompleteEngine,
    "graph": _GraphEngine,
}


def engine_for(model: Model) -> Engine:
    return _ENGINES[model.kernel](model)
