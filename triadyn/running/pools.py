"""Workers on this machine."""

import os
import threading
from collections.abc import Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any

from triadyn.common import checks
from triadyn.model.description import Model
from triadyn.running.dispatch import Done, Span, Work
from triadyn.running.engine import engine_for


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    """Threads, since the kernels release the GIL. `models` go by the points of the spans."""

    def __init__(self, work: Work, models: Mapping[Any, Model], workers: int | None) -> None:
        wanted = cores() if workers is None else checks.integer("workers", workers, least=1)
        self._workers = min(wanted, *(model.runs_in_memory() for model in models.values()))
        if any(model.engine == "reference" for model in models.values()):
            self._workers = 1  # it holds the GIL
        self._engines = {point: engine_for(model) for point, model in models.items()}
        self._work, self._stopped = work, threading.Event()
        self._threads = ThreadPoolExecutor(self._workers)

    def slots(self) -> int:
        return self._workers

    def submit(self, span: Span) -> "Future[Done]":
        return self._threads.submit(self._work, self._engines[span.point], span, self._heartbeat)

    def close(self) -> None:
        self._stopped.set()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _heartbeat(self) -> None:
        if self._stopped.is_set():
            raise CancelledError
