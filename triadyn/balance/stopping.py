"""The two things that end a long search early, with the answer so far: the clock and Ctrl-C."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from numba.core import event


class Stopwatch:
    """A clock that stands still while numba compiles, and a record of Ctrl-C.

    With compilation left out, the first search gets as far in its time as any later one.
    """

    def __init__(self) -> None:
        self.interrupted = False
        self.compile_timer = event.TimingListener()

    def now(self) -> float:
        """Return the time in seconds, from an arbitrary origin."""
        compiling = self.compile_timer.duration if self.compile_timer.done else 0
        return time.monotonic() - compiling


@contextmanager
def interruptible() -> Iterator[Stopwatch]:
    """Provide a stopwatch, on which the first Ctrl-C only sets `interrupted`.

    So no step is left half done. A second Ctrl-C raises KeyboardInterrupt as usual.
    """
    stopwatch = Stopwatch()

    def on_first_interrupt(*_: object) -> None:
        stopwatch.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with ExitStack() as stack:
        stack.enter_context(event.install_listener("numba:compiler_lock", stopwatch.compile_timer))
        # Only the main thread may set a handler, and one that the caller has set is left alone.
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            previous = signal.signal(signal.SIGINT, on_first_interrupt)
            stack.callback(signal.signal, signal.SIGINT, previous)
        yield stopwatch
