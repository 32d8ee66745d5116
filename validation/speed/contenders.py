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
from typing import Any, NamedTuple

import pandas as pd

import triadyn
from validation.study import CHECKOUT

_PRINT_PEAK = """
import pathlib, re
status = pathlib.Path("/proc/self/status")
print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""


class Job(NamedTuple):
    lattice: str
    size: int
    p: float


class Timing(NamedTuple):
    seconds: float
    runs: int
    flips: int


def build_c(folder: Path) -> Path | None:
    """The yardstick, or None where there is no compiler."""
    if (compiler := shutil.which("cc")) is None:
        return None
    program, source = folder / "lattice", Path(__file__).with_name("lattice.c")
    subprocess.run([compiler, "-O3", "-march=native", "-o", program, source, "-lm"], check=True)
    return program


def run_c(
    program: Path, form: str, job: Job, runs: int, seed: int
) -> tuple[pd.DataFrame, float, float]:
    """The table of runs, their seconds, and the peak memory in MB."""
    command = [str(word) for word in (program, *job, runs, seed, form)]
    *rows, last = subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    table = pd.read_csv(
        io.StringIO("\n".join(rows)), sep=" ", names=["time", "flips", "negative", "largest"]
    )
    seconds, kilobytes = map(float, last.split())
    return table, seconds, kilobytes / 1000


def time_ours(engine: str, job: Job, runs: int, seed: int) -> Timing:
    """Through the public API, so the table and the estimates are paid for too."""
    began = time.perf_counter()
    result = triadyn.simulate(
        job.lattice,
        size=job.size,
        p=job.p,
        runs=runs,
        rng=seed,
        engine=engine,
        workers=1,
        progress=False,
    )
    return Timing(time.perf_counter() - began, runs, int(result.runs["flips"].sum()))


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
