"""The base class of the two engines, which keeps a batch within its time and its memory."""

import time
from abc import ABC, abstractmethod
from dataclasses import replace

from triadyn.engines.batch import Batch, Request, joined
from triadyn.model.description import Model

_BATCH_BYTES = 2**25  # bounds the states, cluster sizes and time series that a batch keeps
_BYTES_PER_ROW = 100
_BYTES_PER_ARRAY = 200  # what Python needs to hold a state, besides one byte for each link
_BYTES_PER_COUNT = 8


class Engine(ABC):
    """An engine makes the runs of one model. Several threads may use it at once."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def batch(self, seed: int, start: int, stop: int, request: Request) -> Batch:
        """Make run `start`, and then those before `stop` for as long as time and memory allow."""
        deadline = time.monotonic() + request.seconds
        stop = min(stop, start + 1 + _BATCH_BYTES // self._bytes_per_run(start, request))
        parts: list[Batch] = []
        while start < stop:
            request.heartbeat()
            in_time_left = replace(request, seconds=deadline - time.monotonic())
            part = self._runs(seed, start, stop, in_time_left)
            parts.append(part)
            start += len(part)
            if time.monotonic() > deadline:
                break
        return joined(parts)

    @abstractmethod
    def _runs(self, seed: int, start: int, stop: int, request: Request) -> Batch:
        """Make one or more runs from `start` on, each on the graph that `model.graph_of` gives.

        A run's random numbers must depend only on `model.stream_name` and the run's number.
        """

    def _bytes_per_run(self, start: int, request: Request) -> int:
        """Estimate the memory that each run after the first adds to a batch."""
        model = self.model
        links = model.topology.links_held(model.keep)
        counts_per_time = model.k + 2  # the k + 1 entries of the census, and the negative links
        total = _BYTES_PER_ROW + _BYTES_PER_COUNT * len(request.times) * counts_per_time
        if request.states.stop > start + 1:
            graph = model.run_bytes if model.draws_graphs else 0  # it is kept with its cycles
            total += (_BYTES_PER_ARRAY + links + graph) // request.states.step
        if request.cluster_sizes:
            total += links // 4  # 8 bytes for a cluster's size, and one cluster in every 32 links
        return int(total)
