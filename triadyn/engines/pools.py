"""Workers on this machine: threads for the kernels, which release the GIL, else processes."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from queue import Empty, LifoQueue
from typing import Any

from triadyn.common import checks
from triadyn.common.memory import PYTHON_BYTES
from triadyn.engines.choice import check_dynamics, check_memory, new_engine
from triadyn.engines.dispatch import Done, Pool, Span, Work
from triadyn.engines.remote import pack, run_packed, unpacked
from triadyn.model.description import Model

_SECONDS_BEFORE_PROCESSES = 0.7  # a shorter job would end before they had started
_IDLE_SECONDS = 20  # after which a process ends, should its parent have been killed


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def local_pool(
    work: Work, models: Mapping[Any, Model], workers: int | None, in_process: bool = False
) -> Pool:
    """`models` go by the points of the spans. `in_process` work calls a user's observables."""
    wanted = cores() if workers is None else checks.integer("workers", workers, least=1)
    runs_that_fit = check_memory(models.values())
    check_dynamics(models.values())
    workers = min(wanted, runs_that_fit)
    in_python = any(model.engine == "reference" or model.draws_graphs for model in models.values())
    if not in_python:
        return ThreadPool(work, models, workers)
    run_bytes = max(model.run_bytes for model in models.values())
    spare = (runs_that_fit - 1) * run_bytes  # each further process loads its own libraries too
    workers = 1 if in_process else min(workers, 1 + spare // (run_bytes + PYTHON_BYTES))
    return (ProcessPool if workers > 1 else ThreadPool)(work, models, workers)


class ThreadPool:
    def __init__(self, work: Work, models: Mapping[Any, Model], workers: int) -> None:
        self._models, self._building = models, threading.Lock()
        # Points are taken in order, so only those in flight need an engine.
        self._engine_at = lru_cache(workers + 1)(lambda point: new_engine(models[point]))
        self._work, self._workers, self._stopped = work, workers, threading.Event()
        self._threads = ThreadPoolExecutor(workers)

    def slots(self) -> int:
        return self._workers

    def submit(self, span: Span) -> "Future[Done]":
        return self._threads.submit(self._run_here, span)

    def close(self) -> None:
        self._stopped.set()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _run_here(self, span: Span) -> Done:
        with self._building:  # so that threads share one engine, and one list of cycles
            engine = self._engine_at(span.point)
        return self._work(engine, span, self._heartbeat)

    def _heartbeat(self) -> None:
        if self._stopped.is_set():
            raise CancelledError


class ProcessPool(ThreadPool):
    """A batch waits for a seat. One is in this process; others come as their processes start.

    So nothing waits for a start-up, and where no process can start, the work is still done.
    loky's processes do not import the caller's script, which therefore needs no main guard.
    """

    def __init__(self, work: Work, models: Mapping[Any, Model], workers: int) -> None:
        super().__init__(work, models, workers)
        self._seats: LifoQueue[Callable[[Span], Done]] = LifoQueue()
        self._seats.put(self._run_here)
        self._processes: Any = None
        self._packed_at = lru_cache(workers + 1)(lambda point: pack(work, models[point]))
        self._starter = threading.Timer(_SECONDS_BEFORE_PROCESSES, self._start_processes)
        self._starter.daemon = True

    def submit(self, span: Span) -> "Future[Done]":
        if self._starter.ident is None:
            self._starter.start()
        return self._threads.submit(self._run_seated, span)

    def close(self) -> None:
        super().close()
        self._starter.cancel()
        if self._starter.ident is not None:
            self._starter.join()
        if self._processes:
            self._processes.shutdown(kill_workers=True)
            self._processes = None
            gc.collect()  # frees its semaphores, which an exit after Ctrl-C would report as leaked

    def _run_seated(self, span: Span) -> Done:
        while True:
            self._heartbeat()
            try:
                seat = self._seats.get(timeout=0.1)
            except Empty:
                continue
            try:
                return seat(span)
            finally:
                self._seats.put(seat)

    def _start_processes(self) -> None:
        with suppress(ValueError, OSError, AssertionError):  # the last: a daemon has no children
            import loky

            packed = self._packed_at(min(self._models, key=lambda at: self._models[at].run_bytes))
            self._processes = loky.ProcessPoolExecutor(self._workers - 1, timeout=_IDLE_SECONDS)
            for _ in range(self._workers - 1):
                ready = self._processes.submit(_get_ready, packed)
                ready.add_done_callback(self._add_seat)

    def _add_seat(self, ready: "Future[None]") -> None:
        def seat(span: Span) -> Done:
            from loky import BrokenProcessPool

            packed = self._packed_at(span.point)
            try:
                return self._processes.submit(_run, packed, span, os.getpid()).result()
            except BrokenProcessPool:
                raise OSError(
                    "a worker process was killed, perhaps for lack of memory: lower `workers`"
                ) from None

        if not ready.cancelled() and ready.exception() is None:
            self._seats.put(seat)


def _get_ready(packed: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    unpacked(packed)


def _run(packed: bytes, span: Span, parent: int) -> Done:
    def heartbeat() -> None:
        if os.name == "posix" and os.getppid() != parent:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return run_packed(packed, span, heartbeat)
