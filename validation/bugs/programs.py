"""Programs with one fault or convention each, and the files that they write."""

from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from validation.bugs import simulator

KINDS = ("table", "means", "curve", "mean curve", "log")
_NO_LIMIT = 10**7  # a time that no run reaches
_CURVES, _FINALS = ("curve", "mean curve"), ("table", "means")
_MODELS: dict[str, dict[str, Any]] = {
    "local": {"graph": "triangular", "size": 7, "p": 0.4},
    "constrained": {"graph": "complete", "size": 8, "rule": "constrained"},
    "heat-bath": {"graph": "complete", "size": 8, "rule": "heat-bath", "temperature": 3.0},
}
_TIMES = {"local": np.append(0, 2 ** np.arange(-1.0, 8)), "other": np.arange(11) / 2}
_BATH_TIME = 2.0  # of a table under the heat bath


@dataclass(frozen=True)
class Program:
    cause: str = ""  # as `Check.causes` should name it; blank if `check` does not know it
    kinds: tuple[str, ...] = KINDS  # the files in which it can show
    rule: str = "local"
    fault: str = ""  # of `simulator.FAULTS`
    boundary: str = "staggered"
    p: float = 0.4
    positive: float = 0.5
    unit: str = "links"
    clusters: str = "nodes"
    lag: float = 0  # a curve's states are recorded this long after their times
    counted: int = -1  # the sign that its columns of negative links count

    @property
    def is_another_p(self) -> bool:
        return self.cause in ("1 - p", "branch weight")

    def arguments(self, kind: str, size: int, seed: int) -> dict[str, Any]:
        """For `check`: the model that its author meant, and a file of `size` runs or flips."""
        model, rng = dict(_MODELS[self.rule]), np.random.default_rng(seed)
        if kind == "log":
            return {name: model[name] for name in model.keys() - {"size"}} | self._log(size, rng)
        if kind in _CURVES:
            curve = self._curve(size, rng)
            return model | {"curve": curve if kind == "curve" else _means(curve, "time")}
        table = self._table(size, rng)
        limit = {"max_time": _BATH_TIME} if self.rule == "heat-bath" else {}
        return model | limit | {"against": table if kind == "table" else _means(table)}

    def _triads(self) -> list[tuple[int, int, int]]:
        size = _MODELS[self.rule]["size"]
        is_lattice = self.rule == "local"
        return simulator.lattice(size, self.boundary) if is_lattice else simulator.complete(size)

    def _run(self, runs: int, times: Any, rng: np.random.Generator, logged: int = 0) -> Any:
        links, sides, through = simulator.numbered(self._triads())
        per_time = {"links": len(links), "triads": len(sides), "attempts": 1}[self.unit]
        signs = np.where(rng.random((runs, len(links))) < self.positive, 1, -1)
        start, log = signs[0].copy(), np.zeros((logged, 2), np.int64)
        ends, seen = simulator.run(
            sides,
            through,
            signs,
            simulator.RULES.index(self.rule),
            _MODELS[self.rule].get("temperature", self.p),
            simulator.FAULTS.index(self.fault),
            (np.array(times) * per_time).astype(np.int64),
            log,
            int(rng.integers(2**31)),
        )
        groups = links if self.clusters == "nodes" else through[:, :2].copy()
        return {
            "time": ends[:, 0] / per_time,
            "flips": ends[:, 1],
            "negative": (signs == self.counted).sum(axis=1),
            "largest": simulator.largest(groups, signs),
            "shares": seen / (len(links), len(sides)),
            "start": [(u, v, {"sign": s}) for (u, v), s in zip(links.tolist(), start, strict=True)],
            "log": np.column_stack([log[:, 0], links[log[:, 1]]])[: ends[0, 1]],
        }

    def _table(self, runs: int, rng: np.random.Generator) -> pd.DataFrame:
        found = self._run(runs, [_BATH_TIME if self.rule == "heat-bath" else _NO_LIMIT], rng)
        return pd.DataFrame(
            {name: found[name] for name in ("time", "flips", "negative", "largest")}
        )

    def _curve(self, runs: int, rng: np.random.Generator) -> pd.DataFrame:
        times = _TIMES.get(self.rule, _TIMES["other"]) * (100 if self.unit == "attempts" else 1)
        negative, frustrated = self._run(runs, times + self.lag, rng)["shares"].reshape(-1, 2).T
        columns = {
            "run": np.repeat(np.arange(runs), len(times)),
            "time": np.tile(times, runs),
            "negative_fraction": negative if self.counted < 0 else 1 - negative,
            "frustrated_fraction": frustrated,
        }
        return pd.DataFrame(columns)

    def _log(self, flips: int, rng: np.random.Generator) -> dict[str, Any]:
        """One run, on a larger graph so that it is long enough."""
        found = _Larger(**vars(self))._run(1, [200], rng, logged=flips)
        log = pd.DataFrame(found["log"], columns=["attempt", "u", "v"])
        return {"graph": nx.Graph(found["start"]), "log": log}


class _Larger(Program):
    def _triads(self) -> list[tuple[int, int, int]]:
        if self.rule == "local":
            return simulator.lattice(15, self.boundary)
        return simulator.complete(24 if self.rule == "constrained" else 8)


def _means(table: pd.DataFrame, by: str | None = None) -> pd.DataFrame:
    groups = table.drop(columns="run", errors="ignore").groupby(by or np.zeros(len(table)))
    return groups.mean().join(groups.sem().add_suffix("_error")).reset_index(drop=not by)


_NO_LOG = (*_FINALS, *_CURVES)
CORRECT = {rule: Program(rule=rule) for rule in simulator.RULES}
FAULTY = {
    "the L by L torus": Program("periodic", _NO_LOG, boundary="periodic"),
    "open boundaries": Program("open", _NO_LOG, boundary="open"),
    "1 - p for p": Program("1 - p", p=0.6),
    "p = 0.46 for 0.4": Program("p", p=0.46),
    "branch weight p/(p + 2(1-p))": Program("branch weight", fault="weights"),
    "two draws, if and else if": Program("two draws", fault="else if"),
    "two draws, if and if": Program("two draws", fault="if if"),
    "always the first positive link": Program("first link", fault="first"),
    "a link first, then the coin": Program("link first", fault="link first"),
    "all-negative triads repaired with p": Program("all negative", fault="all negative"),
    "idle attempts not counted": Program("idle attempts", fault="no idle"),
    "triads visited in turn": Program("sweeps", fault="in turn"),
    "time divided by the triads": Program("time by cycles", _NO_LOG, unit="triads"),
    "time in attempts": Program("time in attempts", _NO_LOG, unit="attempts"),
    "a curve recorded a step late": Program("time shift", _CURVES, lag=0.5),
    "an all-negative start": Program("start", _NO_LOG, positive=0),
    "positive links counted": Program("signs", _NO_LOG, counted=1),
    "clusters joined through faces": Program("clusters", _FINALS, clusters="faces"),
    "constrained: the best link": Program("best link", rule="constrained", fault="best"),
    "constrained: ties always flip": Program("ties", rule="constrained", fault="ties"),
    "heat bath: Metropolis": Program("Metropolis", rule="heat-bath", fault="Metropolis"),
}
FAULTY["the L by L torus and the branch weight"] = replace(
    FAULTY["the L by L torus"], cause="periodic + branch weight", fault="weights"
)
# No explanation of `check` is right for these, so any hint is a wrong one.
UNKNOWN = {
    "triangles of one direction picked more": Program(fault="one way"),
    "stops with two frustrated triads left": Program(kinds=_NO_LOG, fault="early"),
    "half the time, the last triad again": Program(fault="sticky"),
}
