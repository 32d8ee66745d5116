"""The speed of the kernels, compared with plain C programs that simulate the same models.

Our time is that of a whole call of `triadyn.simulate`. Runs differ in length, so it is divided by
the number of attempts. On lattices it is divided by the number of flips, because there both
programs are rejection-free and never make the idle attempts. A `SparseBenchmark` on random
graphs is divided by the number of links, since most of its work is in drawing them.
"""

import math
import time
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import triadyn
from validation.speed.processes import run_c

_NANOSECONDS = 1e9  # in a second


@dataclass(frozen=True)
class Benchmark:
    """A job that both triadyn and a C program can do."""

    topology: str  # a name, or "G" for one Erdos-Renyi graph G(size, density)
    size: int
    parameter: float | None  # p, or the temperature
    runs: int = 1
    max_time: float | None = None
    rule: str = "local"
    update: str = "random"
    density: float = 1
    c_fraction: float = 1  # C makes only this fraction of the runs, where it would take long

    @property
    def on_lattice(self) -> bool:
        """Whether the job is for lattice.c, and not for graph.c."""
        return self.topology in ("triangular", "square")

    @property
    def unit(self) -> str:
        """What the time is divided by."""
        return "flip" if self.on_lattice else "attempt"

    @property
    def label(self) -> str:
        """The short name of the job in the tables."""
        if self.topology == "G":
            graph = f"G({self.size}, {self.density})"
        else:
            graph = f"{self.topology}, {'L' if self.on_lattice else 'N'} = {self.size}"
        rules = {"local": f"p = {self.parameter}", "heat-bath": f"heat bath, T = {self.parameter}"}
        return f"{graph}, {rules.get(self.rule, self.rule)}"

    def shortened(self, factor: int) -> "Benchmark":
        """Return a job that is shorter by this factor: with fewer runs, or else a shorter one."""
        if self.runs > 1 or not self.max_time:
            return replace(self, runs=math.ceil(self.runs / factor))
        return replace(self, max_time=self.max_time / factor)

    def graph_options(self) -> dict[str, Any]:
        """Return the arguments of `triadyn.simulate` that choose the graph."""
        if self.topology == "G":
            return {"graph": _random_graph(self.size, self.density)}
        return {"graph": self.topology, "size": self.size}

    def run_triadyn(self, seed: int) -> tuple[pd.DataFrame, float]:
        """Do the job with triadyn, and return the table of runs and the processor seconds."""
        options: dict[str, Any] = {"rule": self.rule, "runs": self.runs, "max_time": self.max_time}
        options["p" if self.rule == "local" else "temperature"] = self.parameter
        options |= {"update": self.update, **self.graph_options()}
        with warnings.catch_warnings(action="ignore"):  # runs are cut off on purpose
            began = time.process_time()
            result = triadyn.simulate(rng=seed, workers=1, progress=False, **options)
            taken = time.process_time() - began
        runs = result.runs
        return runs.assign(attempts=(runs["time"] * runs["links"]).round()), taken

    def nanoseconds(self, unit: str, seed: int) -> float:
        """Do the job with triadyn, and return its time for each "flip", "attempt" or "link"."""
        return _nanoseconds(*self.run_triadyn(seed), unit)

    def load_kernel(self) -> None:
        """Compile or load the kernel, so that this does not count in a timing."""
        replace(self, runs=1, max_time=0).run_triadyn(0)

    def run_c(
        self, folder: Path, seed: int, method: str = "rejection-free"
    ) -> tuple[pd.DataFrame, float]:
        """Do the job with the C programs in a folder. Only lattice.c has a choice of `method`."""
        runs = math.ceil(self.runs * self.c_fraction)
        parameter = self.parameter or 0
        if self.on_lattice:
            return run_c(
                folder / "lattice", self.topology, self.size, parameter, runs, seed, method
            )
        arguments: list[object] = [self.rule, parameter, self.size, self.max_time, runs, seed]
        if self.topology == "G":
            np.savetxt(folder / "links", _random_graph(self.size, self.density).edges, "%d")
            arguments.append(folder / "links")
        return run_c(folder / "graph", *arguments)


@dataclass(frozen=True)
class SparseBenchmark(Benchmark):
    """A job for sparse.c, which also draws the graphs, lists the cycles and finds the clusters."""

    boundary: str | None = None
    keep: float = 1
    degree: float | None = None
    rewire: float | None = None
    c_fraction: float = 0.5

    @property
    def unit(self) -> str:
        """What the time is divided by."""
        return "flip" if self.boundary else "link"

    @property
    def label(self) -> str:
        """The short name of the job in the tables."""
        parts = [self.topology, self.boundary, f"{'L' if self.boundary else 'N'} = {self.size}"]
        parts += [f"keep {self.keep}"] if self.keep < 1 else []
        parts += [f"degree {self.degree}"] if self.degree else []
        parts += [f"rewire {self.rewire}"] if self.rewire else []
        return ", ".join([*filter(None, parts), f"p = {self.parameter}"])

    def graph_options(self) -> dict[str, Any]:
        """Return the arguments of `triadyn.simulate` that choose the graph."""
        own = {name: getattr(self, name) for name in ("boundary", "keep", "degree", "rewire")}
        return super().graph_options() | own

    def run_c(
        self, folder: Path, seed: int, method: str = "rejection-free"
    ) -> tuple[pd.DataFrame, float]:
        """Do the job with the C programs in a folder."""
        topology = f"{self.topology}-{self.boundary}" if self.boundary else self.topology
        runs = math.ceil(self.runs * self.c_fraction)
        graph = self.keep, self.degree or 0, self.rewire or 0
        return run_c(folder / "sparse", topology, self.size, self.parameter, runs, seed, *graph)


def _nanoseconds(runs: pd.DataFrame, seconds: float, unit: str) -> float:
    return float(_NANOSECONDS * seconds / runs[f"{unit}s"].sum())


@cache
def _random_graph(size: int, density: float) -> nx.Graph:
    return nx.gnp_random_graph(size, density, seed=1)


MAIN = (
    Benchmark("triangular", 9, 0.4625, runs=40_000, c_fraction=0.5),
    Benchmark("triangular", 33, 0.4625, runs=2000, c_fraction=0.5),
    Benchmark("triangular", 257, 0.4625, runs=16, c_fraction=0.3),
    Benchmark("triangular", 1025, 0.4625, runs=1),
    Benchmark("triangular", 33, 0.75, runs=8000, c_fraction=0.5),
    Benchmark("square", 8, 0.5, runs=80_000, c_fraction=0.5),
    Benchmark("complete", 200, 0.3, max_time=1500),
    Benchmark("complete", 1000, 0.3, max_time=60),
    Benchmark("G", 200, 0.3, max_time=25_000, density=0.2),
    Benchmark("G", 1000, 0.3, max_time=6000, density=0.05),
    Benchmark("complete", 256, None, runs=100, max_time=1000, rule="constrained", c_fraction=0.3),
    Benchmark("complete", 256, 200, runs=10, max_time=100, rule="heat-bath", c_fraction=0.3),
    Benchmark(
        "G", 1000, None, runs=10, max_time=500, rule="constrained", density=0.05, c_fraction=0.5
    ),
    Benchmark("G", 1000, 2, runs=4, max_time=200, rule="heat-bath", density=0.05),
    SparseBenchmark("triangular", 65, 0.55, runs=1200, boundary="periodic", keep=0.9),
    SparseBenchmark("triangular", 257, 0.55, runs=70, boundary="periodic", keep=0.9),
    SparseBenchmark("triangular", 65, 0.46, runs=400, boundary="open"),
    SparseBenchmark("honeycomb", 48, 0.45, runs=1000, boundary="periodic"),
    SparseBenchmark("erdos-renyi", 100, 0.6, runs=20_000, degree=6),
    SparseBenchmark("erdos-renyi", 1000, 0.6, runs=1000, degree=10),
    SparseBenchmark("watts-strogatz", 1000, 0.7, runs=1000, degree=8, rewire=0.1),
    SparseBenchmark("barabasi-albert", 1000, 0.7, runs=1000, degree=6),
)
# These appear only in the full table, not in the summary.
EXTRA = (
    Benchmark("G", 200, None, runs=20, max_time=200, rule="constrained", density=0.2),
    Benchmark("triangular", 257, 0.75, runs=20, c_fraction=0.3),
    Benchmark("square", 32, 0.5, runs=2000, c_fraction=0.5),
    Benchmark("square", 256, 0.5, runs=20, c_fraction=0.3),
    Benchmark("G", 200, 2, runs=4, max_time=1000, rule="heat-bath", density=0.2),
)


def time_against_c(
    benchmarks: Iterable[Benchmark], c_folder: Path | None, rounds: int
) -> pd.DataFrame:
    """Time each job with triadyn and with C in turn, and tabulate the medians over the rounds.

    `c_folder` holds the compiled C programs. If it is None, their columns are NaN.
    """
    rows = []
    for benchmark in benchmarks:
        unit = benchmark.unit
        benchmark.load_kernel()
        ours = np.full(rounds, np.nan)
        in_c = np.full(rounds, np.nan)
        for seed in range(rounds):
            ours[seed] = benchmark.nanoseconds(unit, seed)
            if c_folder:
                in_c[seed] = _nanoseconds(*benchmark.run_c(c_folder, seed), unit)
        ratios = in_c / ours
        rows.append(
            {
                "case": benchmark.label,
                "unit": unit,
                "ns": np.median(ours),
                "ns in C": np.median(in_c),
                "times as fast": np.median(ratios),
                "least": ratios.min(),
                "most": ratios.max(),
            }
        )
    return pd.DataFrame(rows)
