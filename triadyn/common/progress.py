"""Progress on stderr: a bar in a terminal, else an occasional line."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

_SECONDS_BETWEEN_LINES = 10


def status(runs_done: int, runs: int, share_done: float, seconds: float) -> str:
    """`share_done` is a share of the cost, in which a run of a large size counts for more.

    >>> status(900, 1000, share_done=0.25, seconds=60)
    '25%, 900 of 1,000 runs, 0:03:00 left'
    """
    text = f"{share_done:.0%}, {runs_done:,} of {runs:,} runs"
    if share_done <= 0:
        return text
    return f"{text}, {timedelta(seconds=round(seconds * (1 - share_done) / share_done))} left"


@contextmanager
def reporter(runs: int, cost: float, shown: bool) -> Iterator[Callable[[int, float], None]]:
    """Gives a function to call with the runs just finished and their cost."""
    # Jupyter asks for colour, which rich would take for a terminal that can redraw a line.
    console = Console(
        stderr=True, force_terminal=sys.stderr.isatty(), force_jupyter=False, quiet=not shown
    )
    columns = SpinnerColumn(), BarColumn(), TextColumn("{task.description}")
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
        disable=not (shown and console.is_terminal),
    )
    task = bar.add_task(status(0, runs, 0, 0), total=1)
    began = last_line = time.monotonic()
    runs_done, cost_done = 0, 0.0

    def advance(more_runs: int, more_cost: float) -> None:
        nonlocal runs_done, cost_done, last_line
        runs_done, cost_done, now = runs_done + more_runs, cost_done + more_cost, time.monotonic()
        share_done = min(cost_done / (cost or 1), 1)
        text = status(runs_done, runs, share_done, now - began)
        bar.update(task, completed=share_done, description=text)
        if not console.is_terminal and now - last_line > _SECONDS_BETWEEN_LINES:
            console.out(text, highlight=False)
            last_line = now

    if bar.disable:
        yield advance
    else:
        with bar:
            yield advance
