"""What ends long work early, with the answer so far: the clock, or Ctrl-C."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from numba.core import event


class Watch:
    def __init__(self) -> None:
        self.interrupted = False
        self.compiler = event.TimingListener()

    def now(self) -> float:
        """Seconds, but for those spent compiling: a first search gets as far as any other."""
        return time.monotonic() - (self.compiler.duration if self.compiler.done else 0)


@contextmanager
def watching() -> Iterator[Watch]:
    """The first Ctrl-C is only noted, so that no step is left half done. A second one raises."""
    watch = Watch()

    def note(*_: object) -> None:
        watch.interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with ExitStack() as stack:
        stack.enter_context(event.install_listener("numba:compiler_lock", watch.compiler))
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, note))
        yield watch
