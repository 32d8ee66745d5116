"""Report progress on stderr, as a bar in a terminal and as an occasional line in a log.

Nothing appears until some time has passed, so quick work shows nothing.
"""

import logging
import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta

_SECONDS_BEFORE_BAR = 0.4
_SECONDS_BETWEEN_REDRAWS = 0.2
_SECONDS_BEFORE_LINES = 2.0
_SECONDS_BETWEEN_LINES = 10.0
_SECONDS_BETWEEN_NOTICES = 60.0  # one notice covers all the functions that a job compiles
_MAX_SECONDS_LEFT = 1e13  # a timedelta cannot hold much more

SILENT = ContextVar("silent", default=False)  # set during a call with progress=False


@dataclass
class Status:
    """The progress of some work. The work updates it, and a background thread shows it."""

    text: str
    fraction: float | None = None  # the fraction that is done, if that is known


def say(message: str) -> None:
    """Print a message as one line on stderr. Do nothing if stderr is absent or closed."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(" ".join(message.split("\n")), file=sys.stderr, flush=True)


class _CompilingNotice(logging.Handler):
    """Say that a kernel is being compiled, when `fast.support.compiling` logs that."""

    _last_said = -math.inf

    def emit(self, record: logging.LogRecord) -> None:
        if not SILENT.get() and time.monotonic() > self._last_said + _SECONDS_BETWEEN_NOTICES:
            self._last_said = time.monotonic()
            say(record.getMessage())


# A logger connects the two, since importing the compiler here would slow every command down.
COMPILING = logging.getLogger("fast.support.compiling")
COMPILING.setLevel(logging.INFO)
COMPILING.addHandler(_CompilingNotice())
COMPILING.propagate = False


def runs_done(done: int, runs: int, fraction: float, seconds: float) -> str:
    """Describe the progress of some runs after `seconds`, with an estimate of the time left.

    `fraction` is the part of the total cost that is done, in which a large run counts for more.

    >>> runs_done(900, 1000, fraction=0.25, seconds=60)
    '25%, 900 of 1,000 runs, 0:03:00 left'
    """
    text = f"{fraction:.0%}, {done:,} of {runs:,} runs"
    if fraction <= 0:
        return text
    seconds_left = min(seconds * (1 - fraction) / fraction, _MAX_SECONDS_LEFT)
    return f"{text}, {timedelta(seconds=round(seconds_left))} left"


@contextmanager
def working(text: str, shown: bool = True) -> Iterator[Status]:
    """Show progress while a ``with`` block runs. The block gets a `Status` that it can update."""
    status = Status(text)
    if not shown or SILENT.get():
        yield status
        return
    done = threading.Event()
    show = _draw_bar if _is_terminal() else _write_lines
    thread = threading.Thread(target=show, args=(status, done), daemon=True)
    thread.start()
    try:
        yield status
    finally:
        done.set()
        thread.join()


def _is_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # stderr is absent or closed
        return False


def _write_lines(status: Status, done: threading.Event) -> None:
    pause = _SECONDS_BEFORE_LINES
    while not done.wait(pause):
        say(status.text)
        pause = _SECONDS_BETWEEN_LINES


def _draw_bar(status: Status, done: threading.Event) -> None:
    if done.wait(_SECONDS_BEFORE_BAR):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    columns = SpinnerColumn(), BarColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True, force_terminal=True, force_jupyter=False)
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, auto_refresh=False
    ) as bar:
        task = bar.add_task(status.text, total=None)
        while not done.is_set():
            total = None if status.fraction is None else 1
            bar.update(task, total=total, completed=status.fraction, description=status.text)
            bar.refresh()
            done.wait(_SECONDS_BETWEEN_REDRAWS)
