"""What the two engines have in common."""

import time
from abc import ABC, abstractmethod
from dataclasses import replace

from triadyn.engines.batch import Batch, Request, joined
from triadyn.model.description import Model
from triadyn.model.topology import Topology

_BATCH_BYTES = 2**25  # of what a batch keeps beside its columns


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
            graphs = self._graphs(seed, start, stop)
            last = start + len(graphs) if model.draws_graphs else stop
            left = replace(request, seconds=deadline - time.monotonic())
            part = self._runs(graphs, name, start, last, left)
            part.graphs = {run: graphs[(run - start) * model.draws_graphs] for run in part.states}
            parts.append(part)
            start += len(part)
        return joined(parts)

    def _graphs(self, seed: int, start: int, stop: int) -> list[Topology]:
        """The graph of all runs; or if each draws its own, those of one or more from `start`."""
        return [self.model.graph_of(seed, start)]

    @abstractmethod
    def _runs(
        self, graphs: list[Topology], name: str, start: int, stop: int, request: Request
    ) -> Batch:
        """One or more runs from `start`. `name` and a run's number fix its stream."""

    def _bytes_a_run(self, start: int, request: Request) -> int:
        model, later = self.model, request.states.stop > start + 1
        links = model.topology.links_held(model.keep)
        graph = model.run_bytes if model.draws_graphs else 0  # it is kept with its cycles
        state = (200 + links + graph) // request.states.step * later
        sizes = links // 4 * request.cluster_sizes
        return int(100 + state + sizes + 8 * len(request.times) * (model.k + 2))
