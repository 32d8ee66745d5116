"""What `simulate` returns."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import networkx as nx
import pandas as pd

from fast.driver import Run
from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.running.engines import Engine
from triadyn.running.estimates import Estimate, as_json

if TYPE_CHECKING:
    import igraph as ig

_LABELS = {
    "time": "freezing time",
    "flips": "flips",
    "negative_fraction": "negative share",
    "p_inf": "P_inf",
    "binder": "Binder cumulant",
    "susceptibility": "susceptibility",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(Displayed):
    """The runs of `simulate`. Estimates cover the frozen runs, and are None where undefined."""

    runs: pd.DataFrame  # a row a run
    series: pd.DataFrame | None  # a row for each run and each of `times`
    topology: str
    size: int
    nodes: int
    links: float  # with `keep`, this and `cycles` are means over the runs
    cycles: float
    p: float
    k: int
    keep: float
    positive: float | None  # None for a given start
    max_time: float
    seed: int
    engine: str
    kernel: str
    version: str
    frozen: int  # how many runs froze
    time: Estimate | None
    flips: Estimate | None
    negative_fraction: Estimate | None
    p_inf: Estimate | None
    binder: Estimate | None
    susceptibility: Estimate | None
    unfrozen_negative_fraction: Estimate | None  # at `max_time`, over the runs cut off there
    _engine: Engine
    _first: Run

    def graph(self, run: int = 0) -> nx.Graph:
        """The final state of a run, with your node labels and a ``sign`` on each link."""
        final = self._final(run)
        return self._engine.model.topology.signed(final.hostile, final.ends)

    def igraph(self, run: int = 0) -> "ig.Graph":
        """`graph`, for igraph. Your labels are the vertex attribute ``name``."""
        import igraph as ig

        return ig.Graph.from_networkx(self.graph(run), vertex_attr_hashable="name")

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn run --json`` prints."""
        plain = (
            "topology size nodes links cycles p k keep positive frozen seed engine kernel version"
        )
        estimates = [*_LABELS, "unfrozen_negative_fraction"]
        return {
            **{name: getattr(self, name) for name in plain.split()},
            "max_time": self.max_time if math.isfinite(self.max_time) else None,
            "runs": len(self.runs),
            "two_factions": int(self.runs["two_factions"].sum()),
            **{name: as_json(getattr(self, name)) for name in estimates},
        }

    def _final(self, run: int) -> Run:
        """Only the first state is kept; any other is made again from its stream."""
        if checks.integer("run", run, least=0) >= len(self.runs):
            raise ValueError(f"run must be below {len(self.runs)}, the number of runs, not {run}")
        return self._engine.repeat(self.seed, self.p, int(run)) if run else self._first

    def _lines(self) -> list[tuple[str, object]]:
        runs, kernel = len(self.runs), f" ({self.kernel} kernel)" if self.engine == "fast" else ""
        links, cycles = round(self.links, 1), round(self.cycles, 1)
        lines: list[tuple[str, object]] = [
            (self.topology, f"{self.nodes} nodes, {links} links, {cycles} {self.k}-cycles"),
            ("p", self.p),
            ("start", "given" if self.positive is None else f"random, {self.positive:g} positive"),
            ("engine", self.engine + kernel),
            ("seed", self.seed),
            ("frozen", f"{self.frozen} of {runs} runs"),
            ("two factions", f"{self.runs['two_factions'].sum()} of {runs} runs"),
            *((label, getattr(self, name)) for name, label in _LABELS.items()),
        ]
        if self.frozen < runs:
            cut = f"{runs - self.frozen} runs at time {self.max_time:g}"
            lines.append(("cut off", f"{cut}, negative share {self.unfrozen_negative_fraction}"))
        return lines
