"""Speed and memory. Ratios come from one run, in alternation; use an otherwise idle machine."""

import platform
import re
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import triadyn
from triadyn.engines.pools import cores
from validation.speed import kernels as races
from validation.speed import large_files as reading
from validation.speed.processes import build_c, one_core, peak_megabytes, python, seconds
from validation.study import Study

Row = tuple[str, float]  # what is measured, and its value

_HEADLINE = "L = 9, p|L = 257|complete, N = 1000, p|N = 256, heat"  # the rows for the README


def run(study: Study) -> None:
    study.save_table("machine", pd.DataFrame([_machine()]))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        programs = scratch if build_c(scratch) else None
        quick = [race.shortened(100) for race in races.MAIN if race.size < 1000]
        with one_core():
            chosen, rounds = (quick, 1) if study.quick else ([*races.MAIN, *races.MORE], 5)
            long = races.hold(chosen, programs, rounds)
        rows = [] if study.quick else [*_workers(), *_start_up(scratch), *_memory(scratch)]
        rows += [] if study.quick else [row[:2] for row in reading.rows(scratch)]
    study.save_table("kernels", long)
    short = _short(long[: len(races.MAIN)], rows)
    study.save_table("summary", short)
    study.save_table("headline", short[short["case"].str.contains(_HEADLINE)])


def _short(long: pd.DataFrame, rows: list[Row]) -> pd.DataFrame:
    cells = [
        (
            case,
            f"{ours:.1f} ns {'a flip' if unit == 'flip' else 'an attempt'}",
            f"{theirs:.1f} ns",
            f"{ratio:.2f}",
        )
        for case, unit, ours, theirs, ratio, *_ in long.itertuples(index=False)
    ]
    cells += [(what, f"{value:.{2 if value < 10 else 0}f}", "", "") for what, value in rows]
    return pd.DataFrame(cells, columns=["case", "triadyn", "plain C", "times as fast"])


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


def _workers() -> Iterator[Row]:
    def timed(workers: int) -> float:
        options: dict[str, Any] = {"size": 9, "p": 0.4625, "runs": 200_000, "progress": False}
        return seconds(triadyn.simulate, "triangular", rng=1, workers=workers, **options)

    gain = np.median([timed(1) / timed(2) for _ in range(3)])
    yield "speed of two workers over one, triangular, L = 9", float(gain)


def _start_up(scratch: Path) -> Iterator[Row]:
    def tiny() -> float:
        command = ["-m", "triadyn", "run", "triangular", "--size", "5", "--p", "0.5", "--runs", "1"]
        return seconds(python, *command, environment={"NUMBA_CACHE_DIR": str(scratch / "cache")})

    yield "seconds for the first tiny run, which compiles", tiny()
    yield "seconds for a later one", min(tiny() for _ in range(3))


def _memory(scratch: Path) -> Iterator[Row]:
    call = "simulate('triangular', size=2049, p=0.4625, runs=1, rng=1, workers=1)"
    yield "MB for triangular, L = 2049", peak_megabytes(call)
    call = "simulate('complete', size=1000, p=0.7, runs=2, rng=1, times=[0, 1])"
    yield "MB for complete, N = 1000", peak_megabytes(call)
    call = f"sweep('triangular', size=5, p=0.5, runs=10**6, out={str(scratch / 'sweep')!r})"
    yield "MB for a sweep of 1,000,000 runs", peak_megabytes(call)
