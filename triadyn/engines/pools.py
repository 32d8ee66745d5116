"""Pools of workers on this machine.

The compiled kernels release Python's global interpreter lock, so threads can run them on all the
cores. The reference engine and a user's graph function run in Python, and need processes for that.
"""

import gc
import os
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import lru_cache
from queue import Empty, LifoQueue
from typing import Any

from triadyn.common import checks
from triadyn.common.memory import PYTHON_BYTES
from triadyn.common.progress import SILENT
from triadyn.engines.choice import check_dynamics, check_memory, new_engine
from triadyn.engines.dispatch import Done, Pool, Span, Work
from triadyn.engines.remote import pack, unpacked
from triadyn.model.description import Model

_SECONDS_BEFORE_PROCESSES = 0.7  # a shorter job would end before they had started
_IDLE_SECONDS = 20  # an idle process ends after this time, in case its parent was killed
_POLL_SECONDS = 0.1  # how often a waiting batch looks whether the pool was closed


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def local_pool(
    work: Work, models: Mapping[Any, Model], workers: int | None, has_observables: bool = False
) -> Pool:
    """Check the models, and return a pool with as many of the `workers` as fit in memory.

    The keys of `models` are the points of the spans that will be submitted. Work that calls a
    user's observables always stays in this process.
    """
    wanted = cores() if workers is None else checks.integer("workers", workers, least=1)
    runs_that_fit = check_memory(models.values())
    check_dynamics(models.values())
    workers = min(wanted, runs_that_fit)
    if not any(model.engine == "reference" or model.draws_in_python for model in models.values()):
        return ThreadPool(work, models, workers)
    # Besides its run, each further process needs memory for Python and the libraries.
    run_bytes = max(model.run_bytes for model in models.values())
    spare_bytes = (runs_that_fit - 1) * run_bytes
    workers = min(workers, 1 + spare_bytes // (run_bytes + PYTHON_BYTES))
    if has_observables or workers == 1:
        return ThreadPool(work, models, 1)
    return ProcessPool(work, models, workers)


class ThreadPool:
    """A thread pool makes each batch on a thread of this process."""

    def __init__(self, work: Work, models: Mapping[Any, Model], workers: int) -> None:
        self._work = work
        self._models = models
        self._workers = workers
        # Points are taken in order, so only those that are under way need an engine.
        self._engine_at = lru_cache(workers + 1)(lambda point: new_engine(models[point]))
        self._building_engine = threading.Lock()
        self._stopped = threading.Event()
        self._threads = ThreadPoolExecutor(workers)

    def slots(self) -> int:
        """Return the number of workers."""
        return self._workers

    def submit(self, span: Span) -> "Future[Done]":
        """Start a batch on a thread, which is `SILENT` if this one is."""
        return self._threads.submit(copy_context().run, self._run_here, span)

    def close(self) -> None:
        """Make the running batches stop at their next heartbeat, without waiting for them."""
        self._stopped.set()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _run_here(self, span: Span) -> Done:
        with self._building_engine:  # so that threads share one engine, and one list of cycles
            engine = self._engine_at(span.point)
        return self._work(engine, span, self._heartbeat)

    def _heartbeat(self) -> None:
        if self._stopped.is_set():
            raise CancelledError


class ProcessPool(ThreadPool):
    """A process pool makes batches in this process, and in others once they have started.

    Each batch has a thread, which waits for an idle worker. At first, the only worker is this
    process. So nothing waits for a start-up, and the work gets done even where no process can
    start. The processes are loky's, which do not import the caller's script, so that the script
    needs no ``if __name__ == "__main__"``.
    """

    def __init__(self, work: Work, models: Mapping[Any, Model], workers: int) -> None:
        super().__init__(work, models, workers)
        self._idle_workers: LifoQueue[Callable[[Span], Done]] = LifoQueue()
        self._idle_workers.put(self._run_here)
        self._processes: Any = None
        self._packed_at = lru_cache(workers + 1)(lambda point: pack(work, models[point]))
        self._starter = threading.Timer(_SECONDS_BEFORE_PROCESSES, self._start_processes)
        self._starter.daemon = True

    def submit(self, span: Span) -> "Future[Done]":
        """Start a batch. The first one also sets the timer that starts the processes."""
        if self._starter.ident is None:
            self._starter.start()
        return self._threads.submit(copy_context().run, self._run_on_idle_worker, span)

    def close(self) -> None:
        """Stop the threads, and kill the processes."""
        super().close()
        self._starter.cancel()
        if self._starter.ident is not None:
            self._starter.join()
        if self._processes:
            self._processes.shutdown(kill_workers=True)
            self._processes = None
            gc.collect()  # frees its semaphores, which an exit after Ctrl-C would report as leaked

    def _run_on_idle_worker(self, span: Span) -> Done:
        while True:
            self._heartbeat()
            try:
                worker = self._idle_workers.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            try:
                return worker(span)
            finally:
                self._idle_workers.put(worker)

    def _start_processes(self) -> None:
        """Start the other processes, or do without them if that fails."""
        # The ValueError is for work that cannot be sent. The AssertionError is for a daemon
        # process, which may have no children.
        with suppress(ValueError, OSError, AssertionError):
            import loky

            smallest = min(self._models, key=lambda point: self._models[point].run_bytes)
            packed = self._packed_at(smallest)
            self._processes = loky.ProcessPoolExecutor(self._workers - 1, timeout=_IDLE_SECONDS)
            for _ in range(self._workers - 1):
                started = self._processes.submit(_warm_up, packed)
                started.add_done_callback(self._add_worker)

    def _add_worker(self, started: "Future[None]") -> None:
        if not started.cancelled() and started.exception() is None:
            self._idle_workers.put(self._run_in_other_process)

    def _run_in_other_process(self, span: Span) -> Done:
        from loky import BrokenProcessPool

        packed = self._packed_at(span.point)
        try:
            return self._processes.submit(_run_in_child, packed, span, os.getpid()).result()
        except BrokenProcessPool:
            raise OSError(
                "a worker process was killed, perhaps for lack of memory: lower `workers`"
            ) from None


def _set_up_worker_process() -> None:
    """Ignore Ctrl-C and show no progress, because the parent process takes care of both."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    SILENT.set(True)


def _warm_up(packed: bytes) -> None:
    """Load the libraries and build an engine in a new process, before it is given a batch."""
    _set_up_worker_process()
    unpacked(packed)


def _run_in_child(packed: bytes, span: Span, parent: int) -> Done:
    """Make a batch in a worker process, which exits if its parent dies meanwhile."""

    def heartbeat() -> None:
        if os.name == "posix" and os.getppid() != parent:
            os._exit(1)

    _set_up_worker_process()
    work, engine = unpacked(packed)
    return work(engine, span, heartbeat)
