"""Batches on Dask workers. They return bytes, so they need no shared disk."""

import logging
import pickle
import time
from collections.abc import Mapping
from concurrent.futures import Future
from functools import lru_cache
from typing import Any

from triadyn.model.description import Model
from triadyn.running.dispatch import Done, Span
from triadyn.running.engine import Engine, engine_for
from triadyn.sweeps.blocks import make_batch
from triadyn.version import __version__

CONNECT_SECONDS = 5


class DaskPool:
    """`scheduler` is an address, or a `distributed.Client` that stays the caller's to close."""

    def __init__(self, scheduler: Any) -> None:
        try:
            import distributed
        except ImportError:
            raise ValueError(
                "a scheduler needs Dask: install triadyn with the extra cluster"
            ) from None
        self._owned = isinstance(scheduler, str)
        if not self._owned and not isinstance(scheduler, distributed.Client):
            raise TypeError(f"scheduler must be an address or a Dask Client, not {scheduler!r}")
        try:
            self._client = scheduler
            if self._owned:
                self._client = distributed.Client(
                    scheduler, timeout=CONNECT_SECONDS, set_as_default=False
                )
        except (OSError, ValueError, RuntimeError):
            raise ValueError(
                f"no Dask scheduler answers at {scheduler}: start one, or check the address"
            ) from None
        self._flying: dict[Any, Future[Done]] = {}
        self._threads, self._counted_at = 0, -float("inf")
        self._check_versions()

    def load(self, models: Mapping[Any, Model], identity: dict[str, Any]) -> None:
        self._models = {point: pickle.dumps(model.bare()) for point, model in models.items()}
        self._identity = identity

    def slots(self) -> int:
        if time.monotonic() - self._counted_at > 2:  # workers come and go
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception as error:  # Dask has no one class for a lost connection
                raise _lost(error) from None
            self._counted_at = time.monotonic()
        return self._threads + 1 + self._threads // 4  # spare batches hide the round trip

    def submit(self, span: Span) -> "Future[Done]":
        model, identity, version = self._models[span.point], self._identity, __version__

        def task(span: tuple[Any, int, int]) -> Any:
            """Sent by value, so that a worker that joins late with another version can say so."""
            import triadyn

            if triadyn.__version__ != version:
                raise ValueError(f"a worker has triadyn {triadyn.__version__}, not {version}")
            from triadyn.sweeps.cluster import work

            return work(model, identity, span)

        remote = self._client.submit(task, tuple(span), pure=False)
        local = self._flying[remote] = Future()
        remote.add_done_callback(self._collect)
        return local

    def close(self) -> None:
        self._flying.clear()  # Dask drops a task that nobody refers to
        if self._owned:
            self._client.close()

    def _collect(self, remote: Any) -> None:
        local = self._flying.get(remote, Future())
        try:
            local.set_result(remote.result())
        except BaseException as error:
            local.set_exception(error if isinstance(error, ValueError) else _lost(error))
        self._flying.pop(remote, None)

    def _check_versions(self) -> None:
        def version() -> str:
            try:
                import triadyn
            except ImportError:
                return "no triadyn"
            return f"triadyn {triadyn.__version__}"

        versions = self._client.run(version)
        for worker, found in versions.items():
            if found != version():
                self.close()
                raise ValueError(
                    f"the worker {worker} has {found}, and this is {version()}: "
                    "install the same version on every worker"
                )
        if not versions:
            logging.getLogger("triadyn").info("the scheduler has no workers yet: waiting for them")


def work(model: bytes, identity: dict[str, Any], span: tuple[Any, int, int]) -> Done:
    """One batch, on a worker."""
    return make_batch(identity, _engine(model), Span(*span), lambda: None)


@lru_cache(maxsize=4)
def _engine(model: bytes) -> Engine:
    return engine_for(pickle.loads(model))


def _lost(error: BaseException) -> ConnectionError:
    return ConnectionError(
        f"the Dask cluster failed ({type(error).__name__}: {error}); the stored runs are "
        "intact, and the same command resumes"
    )
