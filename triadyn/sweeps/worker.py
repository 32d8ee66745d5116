"""A batch on a Dask worker: it stays within the worker's memory, and stops when unwanted."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from typing import Any

from triadyn.common.memory import Limit, available_memory
from triadyn.engines.dispatch import Done, Span, Work
from triadyn.engines.engine import Engine
from triadyn.engines.remote import unpacked

_shares: list[Fraction] = []  # of the memory, one for each batch that is running
_shares_changed = threading.Condition()


@cache
def memory_of(worker: Any) -> Limit:
    """Before its first batch: the tighter of the system's limits and Dask's own."""
    free, source = available_memory()
    allowed = worker.memory_manager.memory_limit
    if allowed and (left := allowed - worker.monitor.get_process_memory()) < free:
        return left, f"the memory limit of the worker {worker.address}"
    return free, f"{source}, on the worker {worker.address},"


def run_batch(packed: bytes, span: tuple[Any, int, int]) -> Done | Exception:
    """A refusal is returned, so that the driver can tell it from a failure of the cluster."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def heartbeat() -> None:
        """Dask cannot stop a thread. It marks a task that is cancelled or has lost its driver."""
        if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
            raise CancelledError

    try:
        work, engine = _unpacked(packed)
        with _seat(engine.model.runs_in_memory(memory_of(worker)), heartbeat):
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
def _seat(at_once: int, heartbeat: Callable[[], None]) -> Iterator[None]:
    """A worker may have more threads than its memory holds runs."""
    share = Fraction(1, at_once)
    with _shares_changed:
        while sum(_shares) + share > 1:
            heartbeat()
            _shares_changed.wait(0.2)
        _shares.append(share)
    try:
        yield
    finally:
        with _shares_changed:
            _shares.remove(share)
            _shares_changed.notify_all()
