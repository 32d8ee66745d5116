"""Making the batches of a sweep on a Dask cluster.

The workers send the contents of the files back as bytes, so they need no disk in common with the
machine that stores the sweep. The code that runs on them is in `worker`.
"""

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

_RECOUNT_SECONDS = 2  # workers come and go, so their threads are counted again this often
_PACKED_POINTS = 4  # points are taken in order, so only the latest few are needed again


class DaskPool:
    """A Dask pool makes each batch on a worker of a cluster. It is an `engines.dispatch.Pool`.

    `scheduler` is an address, or a `distributed.Client`, which is left for the caller to close.
    With `labelled`, the workers also get the labels and attributes of the user's graph.
    """

    def __init__(
        self, scheduler: Any, work: Work, models: Mapping[Any, Model], labelled: bool
    ) -> None:
        self._packed_at = lru_cache(_PACKED_POINTS)(
            lambda point: pack(work, models[point], labelled)
        )
        self._running: dict[Any, Future[Done]] = {}  # for each of Dask's futures, a standard one
        self._threads = 0
        self._counted_at = -float("inf")
        with ExitStack() as stack:  # closes the connection if a check fails
            self._client = stack.enter_context(_connected(scheduler))
            if limits := self._memory_of_workers():  # any batch may go to the smallest worker
                check_memory(models.values(), min(limits))
            check_dynamics(models.values())
            pack(work, next(iter(models.values())), labelled)  # raises if it cannot be sent
            self._connection = stack.pop_all()

    def slots(self) -> int:
        """Return the number of the workers' threads, plus a few to hide the network's delay."""
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            with _failure_as_advice():
                self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
        spare = 1 + self._threads // 4
        return self._threads + spare

    def submit(self, span: Span) -> "Future[Done]":
        """Send a batch to the scheduler."""
        packed, version = self._packed_at(span.point), __version__

        # Dask sends the code of a nested function along. It therefore runs even on a worker that
        # joined late with another version of triadyn, and can say so.
        def task(span: tuple[Any, int, int]) -> Any:
            from triadyn.version import __version__ as installed

            if installed != version:
                return ValueError(f"a worker has triadyn {installed}, not {version}")
            from triadyn.sweeps.worker import run_batch

            return run_batch(packed, span)

        with _failure_as_advice():
            remote = self._client.submit(task, tuple(span), pure=False)
        local = self._running[remote] = Future()
        remote.add_done_callback(self._collect)
        return local

    def close(self) -> None:
        """Cancel the batches that are under way, and close the connection if this pool made it."""
        with self._connection, suppress(Exception):  # the scheduler may be gone
            if self._running and self._client.status == "running":
                self._client.cancel(list(self._running))

    def _collect(self, remote: Any) -> None:
        """Pass the outcome of one of Dask's futures on to the future that `submit` returned."""
        local = self._running.pop(remote)
        try:
            result = remote.result()
        except BaseException as error:
            result = _cluster_failure(error)
        if isinstance(result, Exception):
            local.set_exception(result)
        else:
            local.set_result(result)

    def _memory_of_workers(self) -> list[Limit]:
        """Ask each worker how much memory it has, and refuse one with another triadyn."""
        version = __version__

        def survey(dask_worker: Any) -> Any:
            """Return the worker's memory, or else a text that says what it has installed."""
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
        if unfit := [worker for worker, answer in answers.items() if isinstance(answer, str)]:
            raise ValueError(
                f"the worker {unfit[0]} has {answers[unfit[0]]}, and this is triadyn {version}: "
                "install the same version on every worker"
            )
        if not answers:
            logging.getLogger("triadyn").info("the scheduler has no workers yet: waiting for them")
        return [tuple(limit) for limit in answers.values()]


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    """Provide a Dask client: the caller's own, or a new one that is closed afterwards."""
    try:
        import distributed
    except ImportError:
        raise ValueError("`scheduler` needs Dask: install triadyn with the extra cluster") from None
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    if not isinstance(scheduler, str):
        raise TypeError(f"`scheduler` must be an address or a Dask Client, not {scheduler!r}")
    with _without_dask_logs():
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
def _without_dask_logs() -> Iterator[None]:
    """Silence the tracebacks that Dask logs for a lost connection, which we report in one line."""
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
    """Turn any error of a call to Dask into one that tells the user how to go on."""
    try:
        yield
    except Exception as error:  # Dask has no single class for a lost connection
        raise _cluster_failure(error) from None


def _cluster_failure(error: BaseException) -> ConnectionError:
    return ConnectionError(
        f"the Dask cluster failed ({type(error).__name__}: {error}); the stored runs are "
        "intact, and the same command resumes"
    )
