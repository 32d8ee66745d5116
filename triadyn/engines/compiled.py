"""The fast engine: it hands a model to the kernels in `fast`."""

import time
from dataclasses import replace

import numpy as np

from fast.complete.field_kernel import FieldKernel
from fast.complete.long_cycle_kernel import LongCycleKernel
from fast.complete.triad_kernel import TriadKernel
from fast.driver import Job, make_runs, trace_of
from fast.graph.cycle_index import Graph
from fast.graph.cycle_kernel import CycleKernel
from fast.graph.link_kernel import LinkKernel
from fast.kernel import Kernel
from fast.lattice.kernel import LatticeKernel
from fast.rule_tables import may_reject
from fast.support.random_streams import root_key
from refimpl.arrays import Array
from triadyn.common import counts
from triadyn.engines.batch import MEASURED, Batch, Request
from triadyn.engines.engine import Engine
from triadyn.model.description import Model
from triadyn.model.topology import Topology

# Small graphs are drawn ahead, so that one compiled call serves many.
_AHEAD_SECONDS, _AHEAD_LINKS = 0.02, 2**18  # those of cycles too


class CompiledEngine(Engine):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.kernel = None if model.draws_graphs else _kernel_for(model, [model.topology])

    def _graphs(self, seed: int, start: int, stop: int) -> list[Topology]:
        if self.kernel:
            return [self.model.topology]
        model, deadline = self.model, time.monotonic() + _AHEAD_SECONDS
        graphs, links = list[Topology](), 0
        for run in range(start, stop):
            graphs.append(graph := model.graph_of(seed, run))
            links += graph.links + model.k * graph.count_cycles(model.k, model.budget)
            if links > _AHEAD_LINKS or time.monotonic() > deadline:
                break
        return graphs

    def _runs(
        self, graphs: list[Topology], name: str, start: int, stop: int, request: Request
    ) -> Batch:
        model, kernel = self.model, self.kernel or _kernel_for(self.model, graphs)
        job = Job(root_key(name), self._start(graphs), model.time_limit, request.times)
        job = replace(job, signs=request.states, keeps_sizes=request.cluster_sizes)
        runs = make_runs(kernel, job, range(start, stop), request.seconds, request.heartbeat)
        columns, links = runs.columns, runs.columns["links"]
        if not model.draws_graphs:
            cycles = model.topology.count_cycles(model.k, model.budget)
            columns["cycles"] = np.full(len(links), counts.as_float(cycles))
        kept = (run for run in range(start, start + len(links)) if run in request.states)
        batch = Batch(
            {name: columns[name].astype(kind) for name, kind in MEASURED.items()},
            runs.negative,
            runs.census,
            kernel.census_is_estimated,
            # The signs come first, so that no run after the last of them is looked at.
            {run: each[: links[run - start]] for each, run in zip(runs.signs, kept, strict=False)},
            cluster_sizes=runs.cluster_sizes,
        )
        for i, flips in enumerate(columns["flips"] if request.traces else ()):
            own = [graphs[i * model.draws_graphs]]
            kernel, job = (
                self.kernel or _kernel_for(model, own),
                replace(job, start=self._start(own)),
            )
            batch.traces[start + i] = trace_of(kernel, job, start + i, flips, request.heartbeat)
        return batch

    def _start(self, graphs: list[Topology]) -> float | Array:
        if self.model.positive is not None:
            return float(self.model.positive)
        given = np.zeros((len(graphs), max(graph.links for graph in graphs)), np.uint8)
        for row, graph in zip(given, graphs, strict=True):
            row[: graph.links] = 0 if graph.given is None else graph.given  # None if it has no link
        return given


def _kernel_for(model: Model, graphs: list[Topology]) -> Kernel:
    rule, k, nodes, torus = model.rule, model.k, graphs[0].nodes, graphs[0].torus
    if model.kernel == "lattice":
        assert torus
        return LatticeKernel(rule, torus)
    if model.kernel == "complete" and k > 3:
        return LongCycleKernel(rule, nodes, k)
    if model.kernel == "complete" and not may_reject(rule):
        return TriadKernel(rule, nodes)
    if model.kernel == "complete" and FieldKernel.suits(rule):
        return FieldKernel(rule, nodes)
    listed = [Graph(graph.nodes, graph.ends, graph.cycles(k, model.budget)) for graph in graphs]
    has_sector = torus and torus.k == k and not model.draws_graphs
    return (CycleKernel if rule.picks_cycles else LinkKernel)(
        rule, listed, torus if has_sector else None
    )
