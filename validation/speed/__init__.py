"""Speed and memory. Ratios come from one run, in alternation; use an otherwise idle machine."""

import platform
import re
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import triadyn
from triadyn.running.pools import cores
from validation.speed import lattices
from validation.speed.contenders import build_c, one_core, peak_megabytes, python, seconds
from validation.study import Study

Row = tuple[str, float, str]  # what is measured, its value, and the aim


def run(study: Study) -> None:
    study.table("machine", pd.DataFrame([_machine()]))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        with one_core():
            table = lattices.compare(build_c(scratch), study.quick)
            rows = [_graph_kernel(study.quick)]
        study.table("lattices", table)
        if not study.quick:
            study.table("targets", lattices.against_targets(table))
            rows += [*_start_up(scratch), *_memory(scratch), *_sweeps(scratch)]
    study.table("others", pd.DataFrame(rows, columns=["measure", "value", "aim"]).round(2))


def _machine() -> dict[str, object]:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.processor()
    return {
        "processor": processor,
        "cores": cores(),
        "Python": platform.python_version(),
        "numba": version("numba"),
    }


def _graph_kernel(quick: bool) -> Row:
    graph = nx.gnp_random_graph(200, 0.2, seed=1)
    limits = {"fast": 10.0, "reference": 0.1} if quick else {"fast": 10_000.0, "reference": 50.0}

    def rate(engine: str, limit: float) -> float:
        return limit / seconds(
            triadyn.simulate, graph, p=0.3, runs=1, rng=1, engine=engine, max_time=limit
        )

    rate("fast", 1)
    ratio = np.median(
        [rate("fast", limits["fast"]) / rate("reference", limits["reference"]) for _ in range(3)]
    )
    return (
        "G(200, 0.2), p = 0.3: attempts a second, over the reference's",
        float(ratio),
        "at least 100",
    )


def _start_up(scratch: Path) -> Iterator[Row]:
    command = ["-m", "triadyn", "run", "triangular", "--size", "5", "--p", "0.5", "--runs", "1"]
    for cache in ("cold", "cached"):
        taken = seconds(python, *command, environment={"NUMBA_CACHE_DIR": str(scratch / "cache")})
        yield f"seconds for a tiny run, {cache}", taken, ""
    yield "seconds for --help", seconds(python, "-m", "triadyn", "--help"), ""


def _memory(scratch: Path) -> Iterator[Row]:
    call = "simulate('triangular', size=2049, p=0.4625, runs=3, rng=1, workers=1)"
    yield "MB at L = 2049, one worker", peak_megabytes(call), "under 400"
    call = "simulate('complete', size=1000, p=0.7, runs=2, rng=1, times=[0, 1])"
    yield "MB on the complete graph of 1000 nodes", peak_megabytes(call), "under 500"
    for runs in (10**5, 10**6):
        call = f"sweep('triangular', size=5, p=0.5, runs={runs}, out={str(scratch / str(runs))!r})"
        yield f"MB for a sweep of {runs:,} runs", peak_megabytes(call), "flat"


def _sweeps(scratch: Path) -> Iterator[Row]:
    def timed(stored: bool, size: int, runs: int, workers: int) -> float:
        options: dict[str, Any] = {
            "size": size,
            "p": 0.4625,
            "runs": runs,
            "rng": 1,
            "workers": workers,
        }
        if stored:
            return seconds(
                triadyn.sweep, "triangular", out=tempfile.mkdtemp(dir=scratch), **options
            )
        return seconds(triadyn.simulate, "triangular", **options)

    timed(True, 65, 10, 1)
    for size, runs, aim in ((129, 1500, "at least 1.8"), (33, 15_000, "")):
        gain = np.median(
            [timed(True, size, runs, 1) / timed(True, size, runs, 2) for _ in range(3)]
        )
        yield f"sweep at L = {size}: speed of 2 workers over 1", float(gain), aim
    cost = np.median([timed(True, 33, 15_000, 1) / timed(False, 33, 15_000, 1) for _ in range(5)])
    yield "sweep at L = 33: time over that of the same runs unstored", float(cost), "under 1.1"
