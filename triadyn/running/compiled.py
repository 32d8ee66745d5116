"""The fast engine: it hands a model to the kernels in `fast`."""

import numpy as np
from numpy.random import Generator

from fast import driver
from fast.clusters import cluster_moments
from fast.complete import CompleteProcess
from fast.cycles import CycleGraph
from fast.graph import GraphProcess
from fast.lattice import Lattice, LatticeProcess
from fast.streams import new_stream, random_hostile
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology
from triadyn.running.batch import Batch, Request, one_row
from triadyn.running.engine import Engine


class CompiledEngine(Engine):
    def _runs(self, graph: Topology, name: str, start: int, stop: int, request: Request) -> Batch:
        process = self._begin(graph, stream(f"{name}/{start}"), request.traces)
        run = driver.simulate(
            process,
            max_time=self.model.time_limit,
            times=request.times,
            heartbeat=request.heartbeat,
        )
        negative, largest, sum_squares = cluster_moments(run.cluster_sizes)
        columns = one_row(
            links=run.links,
            cycles=float(run.cycles) if run.cycles.bit_length() < 1000 else np.inf,
            frozen=run.frozen,
            jammed=False,
            attempts=run.attempts,
            flips=run.flips,
            negative=negative,
            largest=largest,
            clusters=len(run.cluster_sizes),
            sum_squares=sum_squares,
            two_factions=run.two_factions,
            sector=-1 if run.sector is None else run.sector,
        )
        return Batch(
            columns,
            np.array([[sample.negative for sample in run.series]], np.int64),
            np.array([each.census for each in run.series]).reshape(1, -1, self.model.k + 1),
            process.census_is_estimated,
            states={start: run.hostile} if start in request.states else {},
            cluster_sizes=run.cluster_sizes[: None if request.cluster_sizes else 0],
            traces={} if run.trace is None else {start: run.trace},
        )

    def _begin(self, graph: Topology, rng: Generator, record: bool) -> driver.Process:
        model, k, torus = self.model, self.model.k, graph.torus
        if model.positive is None:
            assert graph.given is not None
            start = graph.given
        else:
            start = random_hostile(graph.links, model.positive, new_stream(rng))
        if model.kernel == "lattice":
            assert torus
            lattice = graph.shared("lattice", lambda: Lattice(torus))
            return LatticeProcess(lattice, start, model.p, rng, record)
        if model.kernel == "complete":
            return CompleteProcess((graph.nodes, k), start, model.p, rng, record)
        listed = graph.shared(
            ("index", k), lambda: CycleGraph(graph.ends, graph.nodes, graph.cycles(k, model.budget))
        )
        return GraphProcess(listed, start, model.p, rng, record)
