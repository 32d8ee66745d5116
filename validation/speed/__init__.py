"""Measure how fast the kernels are beside plain C, and what time and memory large jobs take.

`kernels` times `triadyn.simulate` against the C programs in this folder. The two alternate on one
core, so that a change in the machine's load affects both alike; even so, use an otherwise idle
machine. The full study also measures the gain from a second worker, the start-up time, the peak
memory of large jobs and, in `large_files`, the reading of large networks.

It writes these files, which README.md in this folder discusses:

- machine.csv: the processor, and the versions of Python and numba;
- kernels.csv: each comparison with C, and the range of its ratio over the rounds;
- orders.csv: the cost of each update order, and of the Metropolis rule;
- summary.csv: the main comparisons with C;
- resources.csv: the gain from a second worker, start-up, memory, and the reading of large files.
"""

import platform
import re
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd

import triadyn
from triadyn.engines.pools import cores
from validation.speed import kernels, large_files, orders
from validation.speed.processes import build_c, one_core, peak_megabytes, run_python, seconds
from validation.study import Study


def run(study: Study) -> None:
    """Run the study and save its results."""
    study.save_table("machine", pd.DataFrame([_machine()]))
    benchmarks, ordered, rounds = [*kernels.MAIN, *kernels.EXTRA], list(orders.JOBS), 5
    if study.quick:
        benchmarks = [each.shortened(100) for each in kernels.MAIN if each.size < 1000]
        ordered, rounds = [each.shortened(100) for each in ordered if each.size < 1000], 1
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        c_folder = scratch if build_c(scratch) else None
        with one_core():
            timings = kernels.time_against_c(benchmarks, c_folder, rounds)
            study.save_table("orders", orders.time_against_random(ordered, rounds))
        if not study.quick:
            measured = _workers() | _start_up(scratch) | _memory(scratch)
            study.save_table("resources", _resources(measured | large_files.measure(scratch)))
    study.save_table("kernels", timings)
    summary = _summary(timings[: len(kernels.MAIN)])
    study.save_table("summary", summary)


def _summary(timings: pd.DataFrame) -> pd.DataFrame:
    """Format the kernels' timings, with their units."""
    rows = [
        (case, f"{ours:.1f} ns per {unit}", f"{in_c:.1f} ns", f"{ratio:.2f}")
        for case, unit, ours, in_c, ratio, *_ in timings.itertuples(index=False)
    ]
    return pd.DataFrame(rows, columns=["case", "triadyn", "plain C", "times as fast"])


def _resources(measured: dict[str, float]) -> pd.DataFrame:
    """Format the measurements that have no counterpart in C."""
    values = [f"{value:.2f}" if value < 10 else f"{value:.0f}" for value in measured.values()]
    return pd.DataFrame({"measurement": list(measured), "value": values})


def _machine() -> dict[str, object]:
    info = Path("/proc/cpuinfo")
    model_name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return {
        "processor": model_name[1] if model_name else platform.processor(),
        "cores": cores(),
        "Python": platform.python_version(),
        "numba": version("numba"),
    }


def _workers() -> dict[str, float]:
    """Measure how much faster two workers make many short runs than one does."""

    def simulate(workers: int) -> None:
        triadyn.simulate(
            "triangular", size=9, p=0.4625, runs=200_000, rng=1, workers=workers, progress=False
        )

    gain = np.median([seconds(simulate, 1) / seconds(simulate, 2) for _ in range(3)])
    return {"speed of two workers over one, triangular, L = 9": float(gain)}


def _start_up(scratch: Path) -> dict[str, float]:
    """Time a tiny run from the command line, first with an empty cache of kernels."""
    command = ["-m", "triadyn", "run", "triangular", "--size", "5", "--p", "0.5", "--runs", "1"]
    environment = {"NUMBA_CACHE_DIR": str(scratch / "cache")}
    first, *later = (seconds(run_python, *command, environment=environment) for _ in range(4))
    return {
        "seconds for the first tiny run, which compiles": first,
        "seconds for a later one": min(later),
    }


def _memory(scratch: Path) -> dict[str, float]:
    """Measure the peak memory of three large jobs, each in a process of its own."""
    out = str(scratch / "sweep")
    calls = {
        "triangular, L = 2049": (
            "simulate('triangular', size=2049, p=0.4625, runs=1, rng=1, workers=1)"
        ),
        "complete, N = 1000": "simulate('complete', size=1000, p=0.7, runs=2, rng=1, times=[0, 1])",
        "a sweep of 1,000,000 runs": f"sweep('triangular', size=5, p=0.5, runs=10**6, out={out!r})",
    }
    return {
        f"MB for {job}": peak_megabytes(f"import triadyn\ntriadyn.{call}")
        for job, call in calls.items()
    }
