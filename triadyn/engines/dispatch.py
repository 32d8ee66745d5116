"""Sharing runs among workers. A worker takes a range, and returns what it did in a set time."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple, Protocol

from triadyn.common.progress import runs_done, working
from triadyn.engines.engine import Engine
from triadyn.model.description import Model

MAX_BATCH_RUNS = 20_000  # bounds the memory of a batch


class Span(NamedTuple):
    """The runs numbered from `start` up to `stop`, of one model."""

    point: Any  # the model's key among those of a job
    start: int
    stop: int

    @property
    def runs(self) -> int:
        return self.stop - self.start


Done = tuple[int, Any]  # how many runs of a span were made, and their results
Work = Callable[[Engine, Span, Callable[[], None]], Done]  # the last is a heartbeat


class Pool(Protocol):
    def slots(self) -> int:
        """How many batches to keep in flight."""

    def submit(self, span: Span) -> "Future[Done]": ...

    def close(self) -> None:
        """Stop the batches in flight."""


def run_cost(model: Model) -> float:
    """Relative work of a run. At p_c the flips of a lattice grow as M^1.2."""
    return float(model.topology.links_held(model.keep) + 500) ** 1.2


def dispatch(
    spans: Iterable[Span],
    costs: Mapping[Any, float],
    pool: Pool,
    receive: Callable[[Span, Any], None],
    progress: bool,
) -> None:
    """Make all the runs, and hand each batch to `receive`. `costs` is `run_cost` by point."""
    waiting, began = deque(spans), time.monotonic()
    cost = waiting_cost = sum(span.runs * costs[span.point] for span in waiting)
    runs, done, cost_done = sum(span.runs for span in waiting), 0, 0.0
    flying: dict[Future[Done], Span] = {}
    with working(runs_done(0, runs, 0, 0), progress) as status:
        while waiting or flying:
            slots = pool.slots()
            while waiting and len(flying) < slots:
                span = waiting.popleft()
                fair_share = int(waiting_cost / costs[span.point] / slots) + 1
                taken = span._replace(stop=span.start + min(span.runs, fair_share, MAX_BATCH_RUNS))
                if taken.stop < span.stop:
                    waiting.appendleft(span._replace(start=taken.stop))
                waiting_cost -= taken.runs * costs[span.point]
                flying[pool.submit(taken)] = taken
            for future in wait(flying, timeout=0.2, return_when=FIRST_COMPLETED).done:
                span, (made, results) = flying.pop(future), future.result()
                if made < span.runs:
                    waiting.appendleft(span._replace(start=span.start + made))
                    waiting_cost += (span.runs - made) * costs[span.point]
                receive(span._replace(stop=span.start + made), results)
                done, cost_done = done + made, cost_done + made * costs[span.point]
                status.share = share = min(cost_done / cost, 1)
                status.text = runs_done(done, runs, share, time.monotonic() - began)
