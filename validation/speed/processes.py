"""Running C and Python programs in processes of their own, and measuring time and memory."""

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

# The C programs, and the columns that each prints.
_COLUMNS = {
    "lattice": ["time", "flips", "negative", "largest"],
    "graph": ["attempts", "flips", "negative"],
    "sparse": ["time", "flips", "negative", "largest", "links", "cycles"],
}
# This prints the peak resident memory of its own process, in kB.
_PRINT_PEAK = """
import pathlib, re
status = pathlib.Path("/proc/self/status")
print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""


def build_c(folder: Path) -> bool:
    """Compile the C programs into a folder. Return False if there is no compiler."""
    compiler = shutil.which("cc")
    if compiler is None:
        return False
    for name in _COLUMNS:
        command = [compiler, "-O3", "-march=native", "-o", str(folder / name)]
        subprocess.run([*command, Path(__file__).with_name(f"{name}.c"), "-lm"], check=True)
    return True


def run_c(program: Path, *arguments: object) -> tuple[pd.DataFrame, float]:
    """Run a C program, and return its table of runs and the processor seconds that they took."""
    command = [str(word) for word in (program, *arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    *rows, last = done.stdout.splitlines()
    table = pd.read_csv(io.StringIO("\n".join(rows)), sep=" ", names=_COLUMNS[program.name])
    return table, float(last)


def seconds(function: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    """Call a function, and return the wall-clock time that it took."""
    began = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - began


def run_python(*arguments: str, environment: Mapping[str, str] | None = None) -> str:
    """Run a new interpreter in the checkout, and return its output."""
    done = subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        check=True,
        cwd=CHECKOUT,
        env={**os.environ, **(environment or {})},
    )
    return done.stdout


def peak_megabytes(code: str) -> float:
    """Run code in a new interpreter, and return its peak memory. It is NaN except on Linux."""
    kilobytes = run_python("-c", code + _PRINT_PEAK).splitlines()[-1]
    return float(kilobytes) / 1000


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this process and its children on a single core, where the system allows that."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
