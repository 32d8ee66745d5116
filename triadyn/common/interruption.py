"""Make Ctrl-C safe around compiled functions.

numba runs Python code to pass arguments and results to and from a compiled function, and does not
expect that code to raise. A KeyboardInterrupt there becomes a SystemError. If it strikes while a
NumPy `Generator` is being passed, it can even crash the process.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def is_interruption(error: BaseException) -> bool:
    """Return whether an error is a KeyboardInterrupt, or has one in its chain of causes."""
    cause = error.__cause__ or error.__context__
    return isinstance(error, KeyboardInterrupt) or (cause is not None and is_interruption(cause))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the end of a ``with`` block, unless it is pressed twice."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or not callable(signal.getsignal(signal.SIGINT)):
        yield  # no KeyboardInterrupt can be raised here
        return
    is_held = False

    def hold(*_: object) -> None:
        nonlocal is_held
        if is_held:  # the block may be compiling, which takes long
            raise KeyboardInterrupt
        is_held = True

    previous = signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if is_held:
            signal.raise_signal(signal.SIGINT)
