"""Rationing the Python interpreter among threads.

A very short run spends most of its time in Python, between kernels. Threads that make such runs
only pass the GIL back and forth, and two are three times slower than one. So a batch claims the
share of the interpreter that it needs, and waits while that is taken.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fast.driver import Run

_PYTHON_NS_A_RUN = 50_000

_changed = threading.Condition()
_claims: list[float] = []


def need(run: Run, kernel: str) -> float:
    """Roughly, a run's time in Python over its time in kernels."""
    return _PYTHON_NS_A_RUN / (1 + 10 * run.links + (4 if kernel == "lattice" else 40) * run.flips)


@contextmanager
def share(needed: float) -> Iterator[None]:
    claim = min(needed, 0.9)  # leaves room for long runs
    with _changed:
        _changed.wait_for(lambda: sum(_claims) + claim <= 1)
        _claims.append(claim)
    try:
        yield
    finally:
        with _changed:
            _claims.remove(claim)
            _changed.notify_all()
