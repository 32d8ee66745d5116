"""The kernels against plain C: whole calls of `simulate`, in alternation with it on one core."""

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


@dataclass(frozen=True)
class Race:
    """Lattices are compared by the flip, since neither program makes their idle attempts."""

    topology: str  # a name, or "G" for one draw of G(size, density)
    size: int
    parameter: float | None  # p, or the temperature
    runs: int = 1
    max_time: float | None = None
    rule: str = "local"
    density: float = 1
    c_share: float = 1  # of the runs, where C takes long

    @property
    def on_lattice(self) -> bool:
        return self.topology in ("triangular", "square")

    @property
    def label(self) -> str:
        where = f"{self.topology}, {'L' if self.on_lattice else 'N'} = {self.size}"
        where = f"G({self.size}, {self.density})" if self.topology == "G" else where
        rules = {"local": f"p = {self.parameter}", "heat-bath": f"heat bath, T = {self.parameter}"}
        return f"{where}, {rules.get(self.rule, self.rule)}"

    def shortened(self, factor: int) -> "Race":
        if self.runs > 1 or not self.max_time:
            return replace(self, runs=math.ceil(self.runs / factor))
        return replace(self, max_time=self.max_time / factor)

    def ours(self, seed: int) -> tuple[pd.DataFrame, float]:
        """The table of runs, and the processor's seconds."""
        name = "temperature" if self.rule == "heat-bath" else "p"
        options: dict[str, Any] = {name: self.parameter, "rule": self.rule, "runs": self.runs}
        graph: Any = _drawn(self.size, self.density) if self.topology == "G" else self.topology
        options |= {} if self.topology == "G" else {"size": self.size}
        with warnings.catch_warnings(action="ignore"):  # that runs were cut off
            began = time.process_time()
            result = triadyn.simulate(
                graph, max_time=self.max_time, rng=seed, workers=1, progress=False, **options
            )
            taken = time.process_time() - began
        runs = result.runs
        return runs.assign(attempts=(runs["time"] * runs["links"]).round()), taken

    def theirs(
        self, folder: Path, seed: int, form: str = "rejection-free"
    ) -> tuple[pd.DataFrame, float]:
        """The same from the C programs in a folder."""
        runs, parameter = math.ceil(self.runs * self.c_share), self.parameter or 0
        if self.on_lattice:
            return run_c(folder / "lattice", self.topology, self.size, parameter, runs, seed, form)
        arguments: list[object] = [self.rule, parameter, self.size, self.max_time, runs, seed]
        if self.topology == "G":
            np.savetxt(folder / "links", _drawn(self.size, self.density).edges, "%d")
            arguments.append(folder / "links")
        return run_c(folder / "graph", *arguments)


@cache
def _drawn(size: int, density: float) -> nx.Graph:
    return nx.gnp_random_graph(size, density, seed=1)


MAIN = (
    Race("triangular", 9, 0.4625, 40_000, c_share=0.5),
    Race("triangular", 33, 0.4625, 2000, c_share=0.5),
    Race("triangular", 257, 0.4625, 16, c_share=0.3),
    Race("triangular", 1025, 0.4625, 1),
    Race("triangular", 33, 0.75, 8000, c_share=0.5),
    Race("square", 8, 0.5, 80_000, c_share=0.5),
    Race("complete", 200, 0.3, max_time=1500),
    Race("complete", 1000, 0.3, max_time=60),
    Race("G", 200, 0.3, max_time=25_000, density=0.2),
    Race("G", 1000, 0.3, max_time=6000, density=0.05),
    Race("complete", 256, None, 100, 1000, "constrained", c_share=0.3),
    Race("complete", 256, 200, 10, 100, "heat-bath", c_share=0.3),
    Race("G", 1000, None, 10, 500, "constrained", 0.05, 0.5),
    Race("G", 1000, 2, 4, 200, "heat-bath", 0.05),
)
MORE = (
    Race("G", 200, None, 20, 200, "constrained", 0.2),
    Race("triangular", 257, 0.75, 20, c_share=0.3),
    Race("square", 32, 0.5, 2000, c_share=0.5),
    Race("square", 256, 0.5, 20, c_share=0.3),
    Race("G", 200, 2, 4, 1000, "heat-bath", 0.2),
)


def hold(races: Iterable[Race], folder: Path | None, rounds: int) -> pd.DataFrame:
    """Medians over the rounds. `folder` has the C programs, if there are any."""
    rows = []
    for race in races:
        unit = "flips" if race.on_lattice else "attempts"
        replace(race, runs=1, max_time=0).ours(0)  # loads the kernel
        ours, theirs = np.full((2, rounds), np.nan)
        for seed in range(rounds):
            table, taken = race.ours(seed)
            ours[seed] = 1e9 * taken / table[unit].sum()
            if folder:
                table, taken = race.theirs(folder, seed)
                theirs[seed] = 1e9 * taken / table[unit].sum()
        medians = np.median([ours, theirs, theirs / ours], axis=1)
        rows.append((race.label, unit[:-1], *medians, min(theirs / ours), max(theirs / ours)))
    columns = ["case", "unit", "ns", "ns in C", "times as fast", "least", "most"]
    return pd.DataFrame(rows, columns=columns)
