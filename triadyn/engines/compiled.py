"""The fast engine, which hands a model to the compiled kernels in `fast`."""

import numpy as np

from fast.complete.field_kernel import FieldKernel
from fast.complete.long_cycle_kernel import LongCycleKernel
from fast.complete.triad_kernel import TriadKernel
from fast.driver import Job, Runs, make_runs, trace_of
from fast.graph.arrays import Graph, Size, shared_graph
from fast.graph.cycle_kernel import CycleKernel
from fast.graph.flat_kernel import FlatKernel
from fast.graph.link_kernel import LinkKernel
from fast.kernel import Kernel
from fast.lattice.kernel import LatticeKernel
from fast.rule_tables import may_reject
from fast.support.random_streams import root_key
from refimpl.arrays import Array
from triadyn.common import counts
from triadyn.engines.batch import MEASURED, Batch, Request
from triadyn.engines.engine import Engine
from triadyn.engines.sources import CompiledSource, PythonSource, likely_capacity, listed_graph
from triadyn.model.description import Model


def compiled_engine(model: Model) -> Engine:
    """Build the fast engine of a model."""
    return DrawnGraphEngine(model) if model.draws_graphs else OneGraphEngine(model)


class OneGraphEngine(Engine):
    """All the runs are made on the same graph, so the threads share one kernel."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.kernel = _kernel_for(model)

    def _runs(self, seed: int, start: int, stop: int, request: Request) -> Batch:
        model, topology = self.model, self.model.topology
        job = _job(model, seed, request, topology.given)
        runs = make_runs(self.kernel, job, range(start, stop), request.seconds, request.heartbeat)
        runs.columns["cycles"] = np.full(
            len(runs.negative), counts.as_float(topology.count_cycles(model.k, model.budget))
        )
        batch = _as_batch(self.kernel, job, runs, start, request, topology.torus_dimensions > 0)
        batch.graphs = dict.fromkeys(batch.states, topology)
        return batch


class DrawnGraphEngine(Engine):
    """Each run has its own graph, so each batch has its own source of graphs and its own kernel."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._whole: Graph | None = None  # the graph that is diluted, with its cycles
        self._capacity = Size(nodes=0, links=0)
        if not model.draws_in_python:
            if not model.topology.has_generator:
                self._whole = shared_graph(listed_graph(model, model.topology))
            self._capacity = likely_capacity(model, self._whole)

    def _runs(self, seed: int, start: int, stop: int, request: Request) -> Batch:
        model = self.model
        while True:
            source: CompiledSource | PythonSource
            if model.draws_in_python:
                source = PythonSource(model, seed, self._capacity, start, request.states)
            else:
                source = CompiledSource(model, seed, self._capacity, self._whole)
            kernel = _listed_kernel(model, source.graph)
            job = source.attached_to(_job(model, seed, request, source.graph.given))
            runs = make_runs(kernel, job, range(start, stop), request.seconds, request.heartbeat)
            made = range(start, start + len(runs.negative))
            self._capacity = source.next_capacity(made.stop)
            if made:  # otherwise the very first graph did not fit, so try again with more room
                break
        batch = _as_batch(kernel, job, runs, start, request, source.are_tori(made))
        batch.graphs = {run: source.topology_of(run) for run in batch.states}
        return batch


def _job(model: Model, seed: int, request: Request, given: Array | None) -> Job:
    """Describe the runs to the driver. `given` is used only if they start from given signs."""
    return Job(
        key=root_key(model.stream_name(seed)),
        start=np.asarray(given) if model.positive is None else float(model.positive),
        max_time=model.last_update_by(model.time_limit),
        times=[model.last_update_by(each) for each in request.times],
        signs=request.states,
        keeps_sizes=request.cluster_sizes,
    )


def _as_batch(
    kernel: Kernel, job: Job, runs: Runs, start: int, request: Request, is_torus: bool | Array
) -> Batch:
    """Turn the driver's results into a batch. The caller adds the graphs of the kept states."""
    columns = runs.columns | {"wraps": np.where(is_torus, runs.columns["wraps"], -1)}
    links = columns["links"]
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
        for run, flips in enumerate(columns["flips"], start):
            batch.traces[run] = trace_of(kernel, job, run, flips, request.heartbeat)
    return batch


def _kernel_for(model: Model) -> Kernel:
    """Build the kernel that suits the rule, from the family that `model.kernel` names."""
    rule, k, topology = model.rule, model.k, model.topology
    if model.kernel == "lattice":
        assert topology.torus
        return LatticeKernel(rule, topology.torus)
    if model.kernel == "complete":
        if k > 3:
            return LongCycleKernel(rule, topology.nodes, k)
        if not may_reject(rule):
            return TriadKernel(rule, topology.nodes, update=model.update)
        if FieldKernel.suits(rule, model.update):
            return FieldKernel(rule, topology.nodes, model.update)
    return _listed_kernel(model, shared_graph(listed_graph(model, topology)))


def _listed_kernel(model: Model, graph: Graph) -> Kernel:
    """Build a kernel for listed cycles. The two general ones serve any graph and any rule."""
    if model.kernel == "flat":
        return FlatKernel(model.rule, graph)
    torus = model.topology.torus
    has_sector = torus and torus.k == model.k and not model.draws_graphs
    kernel_class = CycleKernel if model.rule.picks_cycles else LinkKernel
    return kernel_class(model.rule, graph, torus if has_sector else None, model.update)
