"""What the two engines have in common."""

import time
from abc import ABC, abstractmethod
from dataclasses import replace
from pkgutil import resolve_name

from triadyn.model.description import Model, warn_of_no_cycles
from triadyn.model.topology import Topology
from triadyn.running.batch import Batch, Request, joined

_BATCH_BYTES = 2**25  # of what a batch keeps beside its columns

_ENGINES = {  # by name, so that each loads only its own libraries
    "reference": "triadyn.running.reference:ReferenceEngine",
    "fast": "triadyn.running.compiled:CompiledEngine",
}


class Engine(ABC):
    """Makes the runs of one model. Threads may use it at once."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def batch(self, seed: int, start: int, stop: int, request: Request) -> Batch:
        """The runs numbered from `start`: at least one, and more while time and room are left."""
        model, deadline = self.model, time.monotonic() + request.seconds
        stop = min(stop, start + 1 + _BATCH_BYTES // self._bytes_a_run(start, request))
        name, parts = model.stream_name(seed), list[Batch]()
        while start < stop and not (parts and time.monotonic() > deadline):
            request.heartbeat()
            graph, left = model.graph_of(seed, start), deadline - time.monotonic()
            last = start + 1 if model.draws_graphs else stop
            part = self._runs(graph, name, start, last, replace(request, seconds=left))
            part.graphs = dict.fromkeys(part.states, graph)
            parts.append(part)
            start += len(part)
        return joined(parts)

    @abstractmethod
    def _runs(self, graph: Topology, name: str, start: int, stop: int, request: Request) -> Batch:
        """One or more runs from `start` on this graph. `name` and a run's number fix its stream."""

    def _bytes_a_run(self, start: int, request: Request) -> int:
        model, later = self.model, request.states.stop > start + 1
        links = model.topology.links_held(model.keep)
        state = (200 + links * (100 if model.draws_graphs else 1)) // request.states.step * later
        sizes = links // 4 * request.cluster_sizes
        return int(100 + state + sizes + 8 * len(request.times) * (model.k + 2))


def engine_for(model: Model) -> Engine:
    """Refuses, before any run, a model that the memory or the budget cannot hold."""
    model.runs_in_memory()
    if not model.draws_graphs and not model.topology.count_cycles(model.k, model.budget):
        warn_of_no_cycles(model.k)
    _ = model.time_limit
    return resolve_name(_ENGINES[model.engine])(model)
