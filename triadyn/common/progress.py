"""Progress on stderr: a bar in a terminal, else an occasional line. Quick work shows nothing."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta

_SECONDS_BEFORE_BAR, _SECONDS_BEFORE_LINES, _SECONDS_BETWEEN_LINES = 0.4, 2.0, 10.0

SILENT = ContextVar("silent", default=False)  # set during a call with progress=False


@dataclass
class Status:
    """The work sets these, and a thread shows them."""

    text: str
    share: float | None = None  # how much is done, if that is known


def say(message: str) -> None:
    """One line on stderr, if there is a stderr that works."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(" ".join(message.split("\n")), file=sys.stderr, flush=True)


def runs_done(done: int, runs: int, share: float, seconds: float) -> str:
    """`share` is a share of the cost, in which a run of a large size counts for more.

    >>> runs_done(900, 1000, share=0.25, seconds=60)
    '25%, 900 of 1,000 runs, 0:03:00 left'
    """
    text = f"{share:.0%}, {done:,} of {runs:,} runs"
    if share <= 0:
        return text
    return f"{text}, {timedelta(seconds=round(min(seconds * (1 - share) / share, 1e13)))} left"


@contextmanager
def working(text: str, shown: bool = True) -> Iterator[Status]:
    status, done = Status(text), threading.Event()
    if not shown or SILENT.get():
        yield status
        return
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
    except (AttributeError, ValueError):  # absent or closed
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
            total = None if status.share is None else 1
            bar.update(task, total=total, completed=status.share, description=status.text)
            bar.refresh()
            done.wait(0.2)
