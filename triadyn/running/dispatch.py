"""Sharing runs among workers. A worker takes a range, and returns what it did in a set time."""

import os
import statistics
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, NamedTuple, Protocol

from fast.driver import Run
from fast.streams import NamedStreams
from triadyn.common import checks
from triadyn.common.progress import reporter
from triadyn.model.description import Model
from triadyn.running import interpreter
from triadyn.running.engines import Engine, stream_name

MAX_BATCH_RUNS = 20_000  # bounds the memory of a batch
_PROBE_RUNS = 8


class Span(NamedTuple):
    """The runs numbered from `start` up to `stop`, at one size and p."""

    size: int
    p: float
    start: int
    stop: int

    @property
    def runs(self) -> int:
        return self.stop - self.start


Batch = tuple[int, Any]  # how many runs of a span were made, and their results
Work = Callable[[Span, Callable[[], None]], Batch]  # takes a span and a heartbeat


class Pool(Protocol):
    def slots(self) -> int:
        """How many batches to keep in flight."""

    def submit(self, span: Span) -> "Future[Batch]": ...

    def close(self) -> None:
        """Stop the batches in flight."""


class LocalPool:
    """Threads, since the kernels release the GIL."""

    def __init__(self, work: Work, models: Iterable[Model], workers: int | None) -> None:
        wanted = cores() if workers is None else checks.integer("workers", workers, least=1)
        models = list(models)
        self._workers = min(wanted, *(model.runs_in_memory() for model in models))
        # The reference holds the GIL, and only the main thread hears Ctrl-C.
        self._inline = any(model.engine == "reference" for model in models)
        self._work, self._stopped = work, threading.Event()
        self._threads = ThreadPoolExecutor(self._workers)

    def slots(self) -> int:
        return 1 if self._inline else self._workers

    def submit(self, span: Span) -> "Future[Batch]":
        if not self._inline:
            return self._threads.submit(self._work, span, self._heartbeat)
        done: Future[Batch] = Future()
        done.set_result(self._work(span, self._heartbeat))
        return done

    def close(self) -> None:
        self._stopped.set()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _heartbeat(self) -> None:
        if self._stopped.is_set():
            raise CancelledError


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def runs_within(
    seconds: float, engine: Engine, seed: int, span: Span, **options: Any
) -> Generator[tuple[int, Run], None, None]:
    """The first runs of a span with their numbers: at least one, and more while time is left.

    Close it when done: it holds a share of the interpreter.
    """
    streams, deadline = NamedStreams(), time.monotonic() + seconds
    needs: list[float] = []
    with ExitStack() as stack:
        for number in range(span.start, span.stop):
            run = engine.run(
                span.p, streams(stream_name(seed, span.size, span.p, number)), **options
            )
            yield number, run
            if time.monotonic() > deadline:
                return
            if len(needs) < _PROBE_RUNS:
                needs.append(interpreter.need(run, engine.model.kernel))
                if len(needs) == _PROBE_RUNS:
                    stack.enter_context(interpreter.share(statistics.harmonic_mean(needs)))
                    deadline = time.monotonic() + seconds


def run_cost(model: Model) -> float:
    """Relative work of a run. At p_c the flips of a lattice grow as M^1.2."""
    return float(model.topology.links + 500) ** 1.2


def dispatch(
    spans: Iterable[Span],
    costs: Mapping[int, float],
    pool: Pool,
    receive: Callable[[Span, Any], None],
    progress: bool,
) -> None:
    """Make all the runs, and hand each batch to `receive`. `costs` is `run_cost` by size."""
    waiting = deque(spans)
    waiting_cost = sum(span.runs * costs[span.size] for span in waiting)
    flying: dict[Future[Batch], Span] = {}
    with reporter(sum(span.runs for span in waiting), waiting_cost, progress) as advance:
        while waiting or flying:
            slots = pool.slots()
            while waiting and len(flying) < slots:
                span = waiting.popleft()
                fair_share = int(waiting_cost / costs[span.size] / slots) + 1
                taken = span._replace(stop=span.start + min(span.runs, fair_share, MAX_BATCH_RUNS))
                if taken.stop < span.stop:
                    waiting.appendleft(span._replace(start=taken.stop))
                waiting_cost -= taken.runs * costs[span.size]
                flying[pool.submit(taken)] = taken
            advance(0, 0)
            for future in wait(flying, timeout=0.2, return_when=FIRST_COMPLETED).done:
                span, (made, results) = flying.pop(future), future.result()
                if made < span.runs:
                    waiting.appendleft(span._replace(start=span.start + made))
                    waiting_cost += (span.runs - made) * costs[span.size]
                receive(span._replace(stop=span.start + made), results)
                advance(made, made * costs[span.size])
