"""Dividing runs among workers.

Nobody knows beforehand how long a run will take. So a worker is offered a range of runs, makes as
many of them as it can in a set time, and the rest go back into the queue. The ranges shrink as the
work runs out (guided self-scheduling), so that all the workers finish at about the same time.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple, Protocol

from triadyn.common.progress import runs_done, working
from triadyn.engines.batch import Heartbeat
from triadyn.engines.engine import Engine
from triadyn.model.description import Model

MAX_BATCH_RUNS = 20_000  # bounds the memory of a batch

_POLL_SECONDS = 0.2  # how often to look for new workers, and for Ctrl-C
_OVERHEAD_LINKS = 500  # the fixed cost of a run is like that of this many more links
_COST_EXPONENT = 1.2  # at p_c, the flips on a lattice of M links grow as M^1.2


class Span(NamedTuple):
    """A span stands for the runs of one model that are numbered from `start` to `stop - 1`."""

    point: Any  # the key of the model among those of the pool, such as a point of a sweep
    start: int
    stop: int

    @property
    def runs(self) -> int:
        """The number of runs."""
        return self.stop - self.start


# Work makes the first runs of a span. It returns how many it made, and their results.
Done = tuple[int, Any]
Work = Callable[[Engine, Span, Heartbeat], Done]


class Pool(Protocol):
    """A pool of workers does one kind of `Work` on each span that it is given."""

    def slots(self) -> int:
        """Return how many batches should be under way at once."""

    def submit(self, span: Span) -> "Future[Done]":
        """Start a batch, without waiting for it."""

    def close(self) -> None:
        """Stop the batches that are under way."""


def run_cost(model: Model) -> float:
    """Estimate the work of one run. Only the ratios between models matter."""
    return float(model.topology.links_held(model.keep) + _OVERHEAD_LINKS) ** _COST_EXPONENT


def dispatch(
    spans: Iterable[Span],
    costs: Mapping[Any, float],
    pool: Pool,
    receive: Callable[[Span, Any], None],
    progress: bool,
) -> None:
    """Make all the runs of the spans, and call `receive` with the results of each batch.

    `costs` holds the `run_cost` of each point. Batches arrive in no fixed order, but `receive` is
    always called from this thread.
    """
    began = time.monotonic()
    backlog = _Backlog(spans, costs)
    total_runs, total_cost = backlog.runs, backlog.cost
    finished_runs, finished_cost = 0, 0.0
    running: dict[Future[Done], Span] = {}
    with working(runs_done(0, total_runs, 0, 0), progress) as status:
        while backlog or running:
            slots = pool.slots()
            while backlog and len(running) < slots:
                span = backlog.take(slots)
                running[pool.submit(span)] = span
            for future in wait(running, timeout=_POLL_SECONDS, return_when=FIRST_COMPLETED).done:
                span = running.pop(future)
                made, results = future.result()
                backlog.put_back(span._replace(start=span.start + made))
                receive(span._replace(stop=span.start + made), results)
                finished_runs += made
                finished_cost += made * costs[span.point]
                fraction = min(finished_cost / total_cost, 1)
                seconds = time.monotonic() - began
                status.fraction = fraction
                status.text = runs_done(finished_runs, total_runs, fraction, seconds)


class _Backlog:
    """The backlog is the queue of the spans that no worker has yet, with their total cost."""

    def __init__(self, spans: Iterable[Span], costs: Mapping[Any, float]) -> None:
        self._spans = deque(spans)
        self._costs = costs
        self.cost = sum(span.runs * costs[span.point] for span in self._spans)

    def __bool__(self) -> bool:
        return bool(self._spans)

    @property
    def runs(self) -> int:
        return sum(span.runs for span in self._spans)

    def take(self, workers: int) -> Span:
        """Remove the next runs, but no more than one worker's part of all the work that is left."""
        span = self._spans.popleft()
        cost_per_run = self._costs[span.point]
        equal_part = int(self.cost / cost_per_run / workers) + 1
        stop = span.start + min(span.runs, equal_part, MAX_BATCH_RUNS)
        if stop < span.stop:
            self._spans.appendleft(span._replace(start=stop))
        self.cost -= (stop - span.start) * cost_per_run
        return span._replace(stop=stop)

    def put_back(self, span: Span) -> None:
        """Put the runs that a worker did not reach, if any, at the front of the queue."""
        if span.runs:
            self._spans.appendleft(span)
            self.cost += span.runs * self._costs[span.point]
