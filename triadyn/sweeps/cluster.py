"""Batches on Dask workers. They return bytes, so they need no shared disk."""

import logging
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from typing import Any

from triadyn.common.memory import Limit
from triadyn.engines.choice import check_dynamics, check_memory
from triadyn.engines.dispatch import Done, Span, Work
from triadyn.engines.remote import pack
from triadyn.model.description import Model
from triadyn.version import __version__

CONNECT_SECONDS = 5


class DaskPool:
    """`scheduler` is an address, or a `distributed.Client` that stays the caller's to close."""

    def __init__(
        self, scheduler: Any, work: Work, models: Mapping[Any, Model], labelled: bool
    ) -> None:
        self._packed = lru_cache(4)(lambda point: pack(work, models[point], labelled))
        self._flying: dict[Any, Future[Done]] = {}
        self._threads, self._counted_at = 0, -float("inf")
        with ExitStack() as stack:
            self._client = stack.enter_context(_connected(scheduler))
            if limits := self._memory_of_workers():  # any batch may go to the smallest worker
                check_memory(models.values(), min(limits))
            check_dynamics(models.values())
            pack(work, next(iter(models.values())), labelled)
            self._connection = stack.pop_all()

    def slots(self) -> int:
        if time.monotonic() - self._counted_at > 2:  # workers come and go
            with _failure_as_advice():
                self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
        return self._threads + 1 + self._threads // 4  # spare batches hide the round trip

    def submit(self, span: Span) -> "Future[Done]":
        packed, version = self._packed(span.point), __version__

        def task(span: tuple[Any, int, int]) -> Any:
            """Sent by value, so that a worker that joins late with another version can say so."""
            from triadyn.version import __version__ as installed

            if installed != version:
                return ValueError(f"a worker has triadyn {installed}, not {version}")
            from triadyn.sweeps.worker import run_batch

            return run_batch(packed, span)

        with _failure_as_advice():
            remote = self._client.submit(task, tuple(span), pure=False)
        local = self._flying[remote] = Future()
        remote.add_done_callback(self._collect)
        return local

    def close(self) -> None:
        with self._connection, suppress(Exception):  # the scheduler may be gone
            if self._flying and self._client.status == "running":
                self._client.cancel(list(self._flying))

    def _collect(self, remote: Any) -> None:
        local = self._flying.pop(remote)
        try:
            result = remote.result()
        except BaseException as error:
            result = _lost(error)
        (local.set_exception if isinstance(result, Exception) else local.set_result)(result)

    def _memory_of_workers(self) -> list[Limit]:
        version = __version__

        def survey(dask_worker: Any) -> Any:
            try:
                from triadyn.version import __version__ as installed
            except ImportError:
                return "no triadyn"
            if installed != version:
                return f"triadyn {installed}"
            try:
                from triadyn.sweeps.worker import memory_of
            except ImportError:
                return "another build of triadyn"
            return memory_of(dask_worker)

        with _failure_as_advice():
            answers = self._client.run(survey)
        for worker, found in answers.items():
            if isinstance(found, str):
                raise ValueError(
                    f"the worker {worker} has {found}, and this is triadyn {version}: "
                    "install the same version on every worker"
                )
        if not answers:
            logging.getLogger("triadyn").info("the scheduler has no workers yet: waiting for them")
        return [tuple(limit) for limit in answers.values()]


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise ValueError("`scheduler` needs Dask: install triadyn with the extra cluster") from None
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    if not isinstance(scheduler, str):
        raise TypeError(f"`scheduler` must be an address or a Dask Client, not {scheduler!r}")
    with _unlogged():
        try:
            client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            raise ValueError(
                f"no Dask scheduler answers at {scheduler}: start one, or check the address"
            ) from None
        try:
            yield client
        finally:
            with suppress(Exception):
                client.close()


@contextmanager
def _unlogged() -> Iterator[None]:
    """Dask logs tracebacks for a lost connection, which reaches the user as one line."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextmanager
def _failure_as_advice() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Dask has no one class for a lost connection
        raise _lost(error) from None


def _lost(error: BaseException) -> ConnectionError:
    return ConnectionError(
        f"the Dask cluster failed ({type(error).__name__}: {error}); the stored runs are "
        "intact, and the same command resumes"
    )
