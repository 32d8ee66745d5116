"""The code that runs on a Dask worker. A batch stays within the memory, and can be cancelled."""

import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from typing import Any

from triadyn.common.memory import Limit, available_memory
from triadyn.engines.batch import Heartbeat
from triadyn.engines.dispatch import Done, Span, Work
from triadyn.engines.engine import Engine
from triadyn.engines.remote import unpacked

_POLL_SECONDS = 0.2  # how often a waiting batch looks whether it is still wanted

_reserved: list[Fraction] = []  # the fraction of the memory that each running batch needs
_reserved_changed = threading.Condition()


@cache
def memory_of(worker: Any) -> Limit:
    """Return the memory that a worker has free, by the system's limits or by Dask's if tighter.

    It is measured only once, before the worker's first batch takes up some of it.
    """
    free, source = available_memory()
    if dask_limit := worker.memory_manager.memory_limit:
        left = dask_limit - worker.monitor.get_process_memory()
        if left < free:
            return left, f"the memory limit of the worker {worker.address}"
    return free, f"{source}, on the worker {worker.address},"


def run_batch(packed: bytes, span: tuple[Any, int, int]) -> Done | Exception:
    """Do packed work on a span.

    An error that the user's input caused is returned and not raised, so that `cluster` can tell it
    from a failure of the cluster.
    """
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def heartbeat() -> None:
        # Dask cannot stop a thread. It only marks a task that is cancelled or has lost its client.
        if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
            raise CancelledError

    try:
        work, engine = _unpacked(packed)
        runs_that_fit = engine.model.runs_in_memory(memory_of(worker))
        with _memory_reserved(runs_that_fit, heartbeat):
            return work(engine, Span(*span), heartbeat)
    except (ValueError, TypeError, MemoryError) as error:
        return error


def _unpacked(packed: bytes) -> tuple[Work, Engine]:
    try:
        return unpacked(packed)
    except (ImportError, AttributeError) as error:
        raise ValueError(
            f"a worker cannot load your function ({error}): install its module on every worker, "
            "or define it in the script itself"
        ) from None


@contextmanager
def _memory_reserved(runs_that_fit: int, heartbeat: Heartbeat) -> Iterator[None]:
    """Wait until the memory of one run is free, and hold it.

    A worker may have more threads than its memory can hold runs.
    """
    needed = Fraction(1, runs_that_fit)
    with _reserved_changed:
        while sum(_reserved) + needed > 1:
            heartbeat()
            _reserved_changed.wait(_POLL_SECONDS)
        _reserved.append(needed)
    try:
        yield
    finally:
        with _reserved_changed:
            _reserved.remove(needed)
            _reserved_changed.notify_all()
