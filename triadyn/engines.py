"""One run of a model, on whichever engine it names."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fast import complete, driver
from fast.cycles import CycleGraph, list_cycles
from fast.graph import GraphProcess
from fast.lattice import Lattice, LatticeProcess
from fast.streams import NamedStreams, new_stream, random_hostile
from refimpl import dynamics
from refimpl.cycles import k_cycles
from refimpl.graphs import dilute, random_signs
from refimpl.record import Array, Run
from triadyn.model import Model, warn_of_no_cycles


def stream_name(seed: int, size: int, p: float, run: int) -> str:
    """A run's stream depends on these four alone, so not on workers, batches or order."""
    return f"{seed}/{size}/{p!r}/{run}"


class Engine:
    """What the runs of one model share. Threads may use it at once."""

    def __init__(self, model: Model) -> None:
        self.model, topology = model, model.topology
        self._graph: CycleGraph | None = None
        if model.kernel == "lattice":
            assert topology.torus
            self._lattice, self.cycles = Lattice(topology.torus), topology.torus.faces
        elif model.kernel == "reference":
            self._reference = _Reference(model)
            self.cycles = self._reference.count
        elif topology.kind == "complete":
            self.cycles = complete.count_cycles(topology.nodes, model.k)
        if model.kernel == "graph" and not _searches_each_run(model):
            cycles = topology.cycles(model.k, model.budget)
            self._graph, self.cycles = (
                CycleGraph(topology.ends, topology.nodes, cycles),
                len(cycles),
            )
        self.max_time = self._default_limit() if model.max_time is None else model.max_time
        if not self.cycles:
            warn_of_no_cycles(model.k)

    def run(
        self,
        p: float,
        rng: np.random.Generator,
        *,
        times: Sequence[float] = (),
        heartbeat: Callable[[], None] = lambda: None,
        record: bool = False,
    ) -> Run:
        model = self.model
        if model.kernel == "reference":
            return self._reference.run(p, rng, self.max_time, times)
        links, given, graph = model.topology.links, model.topology.given, self._graph
        if model.keep < 1:
            kept = np.sort(rng.choice(links, rng.binomial(links, model.keep), replace=False))
            links, given, graph = (
                len(kept),
                None if given is None else given[kept],
                self._keep(kept),
            )
        positive = model.positive
        start = given if positive is None else random_hostile(links, positive, new_stream(rng))
        assert start is not None
        process: driver.Process
        if graph:
            process = GraphProcess(graph, start, p, rng, record)
        elif model.kernel == "lattice":
            process = LatticeProcess(self._lattice, start, p, rng, record)
        else:
            process = complete.CompleteProcess(
                (model.topology.nodes, model.k), start, p, rng, record
            )
        run = driver.simulate(process, max_time=self.max_time, times=times, heartbeat=heartbeat)
        run.ends = graph.ends if graph and model.keep < 1 else None
        return run

    def repeat(self, seed: int, p: float, run: int) -> Run:
        """One numbered run, by itself."""
        return self.run(p, NamedStreams()(stream_name(seed, self.model.topology.size, p, run)))

    def _keep(self, kept: Array) -> CycleGraph:
        if self._graph:
            return self._graph.subgraph(kept)
        nodes = self.model.topology.nodes
        ends = complete.link_ends(kept, nodes)
        return CycleGraph(ends, nodes, list_cycles(ends, nodes, self.model.k, self.model.budget))

    def _default_limit(self) -> float:
        model, topology = self.model, self.model.topology
        if topology.kind == "complete":
            never_grows = False
        elif topology.torus and topology.torus.k == model.k:
            never_grows = True
        else:
            cycles = self._graph.cycles if self._graph else topology.cycles(model.k, model.budget)
            never_grows = np.bincount(cycles.ravel(), minlength=1).max() <= 2
        links = max(topology.links * model.keep, 1)
        limit = max(1000, 1e7 / links)
        # With each link in at most two cycles, freezing takes a time of about M^1.2 / 4.
        return float(math.ceil(max(limit, 100 * links**1.2) if never_grows else limit))


def _searches_each_run(model: Model) -> bool:
    """A large diluted complete graph has far fewer cycles to list than the whole one."""
    topology = model.topology
    return (
        topology.kind == "complete"
        and model.keep < 1
        and complete.count_cycles(topology.nodes, model.k) > 10**5
    )


class _Reference:
    """`refimpl`, with its links put in the topology's order."""

    def __init__(self, model: Model) -> None:
        self.model, self.graph = model, model.topology.graph()
        if _searches_each_run(model):
            self.count = complete.count_cycles(len(self.graph), model.k)
        else:
            self.cycles = k_cycles(self.graph, model.k, budget=model.budget)
            self.count = len(self.cycles)
        position = {frozenset(link): i for i, link in enumerate(self.graph.edges)}
        links = model.topology.labelled(model.topology.ends)
        self.order = np.array([position[frozenset(link)] for link in links], dtype=int)

    def run(
        self, p: float, rng: np.random.Generator, max_time: float, times: Sequence[float]
    ) -> Run:
        model, graph = self.model, self.graph
        if model.keep < 1:
            graph = dilute(graph, model.keep, rng=rng)
        cycles = k_cycles(graph, model.k, budget=model.budget) if model.keep < 1 else self.cycles
        if model.positive is not None:
            graph = random_signs(graph, positive=model.positive, rng=rng)
        run = dynamics.simulate(
            graph, cycles, p=p, k=model.k, rng=rng, max_time=max_time, times=times
        )
        if model.keep < 1:
            run.ends, run.sector = model.topology.numbered(graph.edges, 2), None
        else:
            run.hostile = run.hostile[self.order]
        return run
