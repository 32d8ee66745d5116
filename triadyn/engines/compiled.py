"""The fast engine, which hands a model to the compiled kernels in `fast`."""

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

# Where each run has its own graph, small graphs are drawn ahead, so that one call of the kernel
# serves many runs. Drawing stops after this time, or at this many links, with those of the cycles.
_DRAW_AHEAD_SECONDS = 0.02
_DRAW_AHEAD_LINKS = 2**18


class CompiledEngine(Engine):
    """The compiled engine chooses a kernel for the model, and lets `fast.driver` make the runs.

    `kernel` is None where each run draws its graph, since a kernel is then built for each draw.
    """

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.kernel = None if model.draws_graphs else _kernel_for(model, [model.topology])

    def _graphs(self, seed: int, start: int, stop: int) -> list[Topology]:
        model = self.model
        if not model.draws_graphs:
            return [model.topology]
        deadline = time.monotonic() + _DRAW_AHEAD_SECONDS
        graphs = []
        links = 0
        for run in range(start, stop):
            graph = model.graph_of(seed, run)
            graphs.append(graph)
            links += graph.links + model.k * graph.count_cycles(model.k, model.budget)
            if links > _DRAW_AHEAD_LINKS or time.monotonic() > deadline:
                break
        return graphs

    def _runs(
        self, graphs: list[Topology], stream_name: str, start: int, stop: int, request: Request
    ) -> Batch:
        model = self.model
        kernel = self.kernel or _kernel_for(model, graphs)
        job = Job(
            key=root_key(stream_name),
            start=self._initial_signs(graphs),
            max_time=model.last_update_by(model.time_limit),
            times=[model.last_update_by(each) for each in request.times],
            signs=request.states,
            keeps_sizes=request.cluster_sizes,
        )
        runs = make_runs(kernel, job, range(start, stop), request.seconds, request.heartbeat)
        columns = runs.columns
        links = columns["links"]
        if not model.draws_graphs:
            cycles = model.topology.count_cycles(model.k, model.budget)
            columns["cycles"] = np.full(len(links), counts.as_float(cycles))
        is_torus = [graph.torus_dimensions > 0 for graph in graphs[: len(links)]]
        columns["wraps"] = np.where(is_torus, columns["wraps"], -1)
        kept = (run for run in range(start, start + len(links)) if run in request.states)
        # The signs come first in `zip`, so that it stops without looking through the later runs.
        states = {
            run: padded[: links[run - start]] for padded, run in zip(runs.signs, kept, strict=False)
        }
        batch = Batch(
            columns={name: columns[name].astype(kind) for name, kind in MEASURED.items()},
            negative_at=runs.negative,
            census_at=runs.census,
            estimated=kernel.census_is_estimated,
            states=states,
            cluster_sizes=runs.cluster_sizes,
        )
        if request.traces:  # each run is made again, now that its number of flips is known
            for row, flips in enumerate(columns["flips"]):
                graph = graphs[row] if model.draws_graphs else graphs[0]
                batch.traces[start + row] = self._trace(graph, job, start + row, flips, request)
        return batch

    def _trace(self, graph: Topology, job: Job, run: int, flips: int, request: Request) -> Array:
        kernel = self.kernel or _kernel_for(self.model, [graph])
        job = replace(job, start=self._initial_signs([graph]))
        return trace_of(kernel, job, run, flips, request.heartbeat)

    def _initial_signs(self, graphs: list[Topology]) -> float | Array:
        """Return `Job.start`: the probability of a positive link, or each graph's given signs."""
        if self.model.positive is not None:
            return float(self.model.positive)
        is_negative = np.zeros((len(graphs), max(graph.links for graph in graphs)), np.uint8)
        for row, graph in zip(is_negative, graphs, strict=True):
            if graph.given is not None:  # a drawn graph that has no link has no signs either
                row[: graph.links] = graph.given
        return is_negative


def _kernel_for(model: Model, graphs: list[Topology]) -> Kernel:
    """Build the kernel that suits the rule, from the family that `model.kernel` names."""
    rule, k = model.rule, model.k
    nodes, torus = graphs[0].nodes, graphs[0].torus
    if model.kernel == "lattice":
        assert torus
        return LatticeKernel(rule, torus)
    if model.kernel == "complete":
        if k > 3:
            return LongCycleKernel(rule, nodes, k)
        if not may_reject(rule):
            return TriadKernel(rule, nodes, update=model.update)
        if FieldKernel.suits(rule, model.update):
            return FieldKernel(rule, nodes, model.update)
    # The kernels for listed cycles serve any graph and any rule.
    listed = [_listed(model, graph) for graph in graphs]
    has_sector = torus and torus.k == k and not model.draws_graphs
    kernel_class = CycleKernel if rule.picks_cycles else LinkKernel
    return kernel_class(rule, listed, torus if has_sector else None, model.update)


def _listed(model: Model, graph: Topology) -> Graph:
    """List a graph's cycles, and for the sequential order sort what the rule picks."""
    cycles, link_order = graph.cycles(model.k, model.budget), None
    if model.update == "sequential" and model.rule.picks_cycles:
        cycles = graph.cycles_in_order(model.k, model.budget)
    elif model.update == "sequential":
        link_order = graph.links_in_order()
    return Graph(graph.nodes, graph.ends, cycles, link_order, graph.seam_links())
