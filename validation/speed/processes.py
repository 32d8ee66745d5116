"""Timing and weighing one program on one job."""

import io
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from validation.study import CHECKOUT

_COLUMNS = {
    "lattice": ["time", "flips", "negative", "largest"],
    "graph": ["attempts", "flips", "negative"],
}
_PRINT_PEAK = """
import pathlib, re
status = pathlib.Path("/proc/self/status")
print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""


def build_c(folder: Path) -> bool:
    """Compile the yardsticks into a folder. Returns False where there is no compiler."""
    if (compiler := shutil.which("cc")) is None:
        return False
    for name in _COLUMNS:
        command = [compiler, "-O3", "-march=native", "-o", str(folder / name)]
        subprocess.run([*command, Path(__file__).with_name(f"{name}.c"), "-lm"], check=True)
    return True


def run_c(program: Path, *arguments: object) -> tuple[pd.DataFrame, float]:
    """The table of runs, and their seconds of processor time."""
    command = [str(word) for word in (program, *arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    *rows, last = done.stdout.splitlines()
    table = pd.read_csv(io.StringIO("\n".join(rows)), sep=" ", names=_COLUMNS[program.name])
    return table, float(last)


def seconds(function: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    began = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - began


def python(*arguments: str, environment: Mapping[str, str] | None = None) -> str:
    options: dict[str, Any] = {"cwd": CHECKOUT, "env": {**os.environ, **(environment or {})}}
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, check=True, **options
    )
    return done.stdout


def peak_megabytes(call: str) -> float:
    """Of a fresh interpreter that makes one call of the API. Linux only; NaN elsewhere."""
    return float(python("-c", f"import triadyn\ntriadyn.{call}\n{_PRINT_PEAK}")) / 1000


@contextmanager
def one_core() -> Iterator[None]:
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
