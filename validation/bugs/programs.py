"""Imitations of users' programs, correct and faulty, and the files that they write.

A program can write five kinds of file, each of which `triadyn.check` reads:

- table: the final values of each run;
- means: the means of that table's columns, with their errors;
- curve: the negative and the frustrated fraction of each run, at a series of times;
- mean curve: their means and errors at each time;
- log: the flips of a single run.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from validation.bugs import simulator
from validation.bugs.simulator import Fault, Ints, Rule

_FINALS = ("table", "means")
_CURVES = ("curve", "mean curve")
_NO_LOG = (*_FINALS, *_CURVES)
KINDS = (*_NO_LOG, "log")

_RULES = {"local": Rule.LOCAL, "constrained": Rule.CONSTRAINED, "heat-bath": Rule.HEAT_BATH}
# The model that a program's author means to simulate, as options of `check`, by rule.
_MODELS: dict[str, dict[str, Any]] = {
    "local": {"graph": "triangular", "size": 7, "p": 0.4},
    "constrained": {"graph": "complete", "size": 8, "rule": "constrained"},
    "heat-bath": {"graph": "complete", "size": 8, "rule": "heat-bath", "temperature": 3.0},
}
# A log is of one run, so where runs freeze it needs a larger graph to be long enough.
_LOG_SIZES = {"local": 15, "constrained": 24, "heat-bath": 8}
_LOG_MAX_TIME = 200

_NO_LIMIT = 10**7  # a time that no run reaches
_HEAT_BATH_TIME = 2.0  # the heat bath never freezes, so its table describes this time
_LATTICE_CURVE_TIMES = np.append(0, 2 ** np.arange(-1.0, 8))
_COMPLETE_CURVE_TIMES = np.arange(11) / 2
# A program that counts time in attempts records at times this much larger, so that its curve
# still covers the decay.
_ATTEMPTS_STRETCH = 100


class _Runs(NamedTuple):
    """The outcome of a program's runs."""

    table: pd.DataFrame  # the final values, with one row per run
    fractions: NDArray[np.float64]  # by run and time: the negative and the frustrated fraction
    start: nx.Graph  # the signed graph from which the first run started
    log: pd.DataFrame  # the first flips, if there was only one run


@dataclass(frozen=True)
class Program:
    """A user's program. With the default values it is correct, and follows our conventions.

    Attributes
    ----------
    cause : str
        The entry of `Check.causes` that names its fault, or "" if there is none.
    kinds : tuple of str
        The kinds of file in which its fault can show.
    rule : str
        The rule that it is meant to simulate.
    fault : Fault
        The fault in its dynamics.
    boundary : str
        The boundary of its triangular lattice.
    p : float
        The value of p that it really uses.
    positive : float
        The probability that a link starts positive.
    time_unit : str
        Its time is the attempts divided by the "links", or by the "triads", or just the "attempts".
    clusters : str
        Whether it joins negative links through shared "nodes" or shared "faces".
    lag : float
        How long after its stated time each point of a curve is recorded.
    counted_sign : int
        The sign of the links that it reports as negative.
    """

    cause: str = ""
    kinds: tuple[str, ...] = KINDS
    rule: str = "local"
    fault: Fault = Fault.NONE
    boundary: str = "staggered"
    p: float = 0.4
    positive: float = 0.5
    time_unit: str = "links"
    clusters: str = "nodes"
    lag: float = 0
    counted_sign: int = -1

    def arguments(self, kind: str, size: int, seed: int) -> dict[str, Any]:
        """Return arguments for `check`: the intended model, and a file of `size` runs or flips."""
        arguments = dict(_MODELS[self.rule])
        rng = np.random.default_rng(seed)
        if kind == "log":
            found = self._simulate(_LOG_SIZES[self.rule], 1, [_LOG_MAX_TIME], rng, max_logged=size)
            del arguments["size"]
            return arguments | {"graph": found.start, "log": found.log}
        if kind in _CURVES:
            curve = self._curve(size, rng)
            return arguments | {"curve": curve if kind == "curve" else _means(curve, by="time")}
        if self.rule == "heat-bath":
            arguments["max_time"] = _HEAT_BATH_TIME
        max_time = arguments.get("max_time", _NO_LIMIT)
        table = self._simulate(arguments["size"], size, [max_time], rng).table
        return arguments | {"against": table if kind == "table" else _means(table)}

    def _curve(self, runs: int, rng: np.random.Generator) -> pd.DataFrame:
        times = _LATTICE_CURVE_TIMES if self.rule == "local" else _COMPLETE_CURVE_TIMES
        if self.time_unit == "attempts":
            times = times * _ATTEMPTS_STRETCH
        found = self._simulate(_MODELS[self.rule]["size"], runs, times + self.lag, rng)
        negative, frustrated = found.fractions.reshape(-1, 2).T
        return pd.DataFrame(
            {
                "run": np.repeat(np.arange(runs), len(times)),
                "time": np.tile(times, runs),
                "negative_fraction": negative if self.counted_sign < 0 else 1 - negative,
                "frustrated_fraction": frustrated,
            }
        )

    def _simulate(
        self, size: int, runs: int, times: ArrayLike, rng: np.random.Generator, max_logged: int = 0
    ) -> _Runs:
        """Make runs on a graph of this size. They are sampled at `times`, and stop at the last."""
        if self.rule == "local":
            triads = simulator.lattice_triads(size, self.boundary)
        else:
            triads = simulator.complete_triads(size)
        ends, sides, through = simulator.number_links(triads)
        attempts_per_time = {"links": len(ends), "triads": len(sides), "attempts": 1}[
            self.time_unit
        ]
        signs = np.where(rng.random((runs, len(ends))) < self.positive, 1, -1)
        start = _signed_graph(ends, signs[0])
        log = np.zeros((max_logged, 2), np.int64)
        attempts, flips, samples = simulator.run(
            sides,
            through,
            signs,
            _RULES[self.rule],
            _MODELS[self.rule].get("temperature", self.p),
            self.fault,
            (np.array(times) * attempts_per_time).astype(np.int64),
            log,
            int(rng.integers(2**31)),
        )
        joints = ends if self.clusters == "nodes" else through[:, :2].copy()
        table = {
            "time": attempts / attempts_per_time,
            "flips": flips,
            "negative": (signs == self.counted_sign).sum(axis=1),
            "largest": simulator.largest_clusters(joints, signs),
        }
        logged_attempts, logged_links = log[: flips[0]].T
        u, v = ends[logged_links].T
        return _Runs(
            table=pd.DataFrame(table),
            fractions=samples / (len(ends), len(sides)),
            start=start,
            log=pd.DataFrame({"attempt": logged_attempts, "u": u, "v": v}),
        )


def _signed_graph(ends: Ints, signs: Ints) -> nx.Graph:
    links = zip(ends.tolist(), signs, strict=True)
    return nx.Graph([(u, v, {"sign": sign}) for (u, v), sign in links])


def _means(table: pd.DataFrame, by: str | None = None) -> pd.DataFrame:
    """Return each column's mean and standard error, over all rows or for each value of `by`."""
    one_group = np.zeros(len(table))
    groups = table.drop(columns="run", errors="ignore").groupby(by or one_group)
    return groups.mean().join(groups.sem().add_suffix("_error")).reset_index(drop=by is None)


CORRECT = {rule: Program(rule=rule) for rule in _RULES}

# Each of these has a fault, or a convention other than ours, that `check` knows and should name.
FAULTY = {
    "the L by L torus": Program("periodic", _NO_LOG, boundary="periodic"),
    "open boundaries": Program("open", _NO_LOG, boundary="open"),
    "1 - p for p": Program("1 - p", p=0.6),
    "p = 0.46 for 0.4": Program("p", p=0.46),
    "branch weight p/(p + 2(1-p))": Program("branch weight", fault=Fault.BRANCH_WEIGHT),
    "two draws, if and else if": Program("two draws", fault=Fault.IF_ELSE_IF),
    "two draws, if and if": Program("two draws", fault=Fault.IF_IF),
    "always the first positive link": Program("first link", fault=Fault.FIRST_POSITIVE),
    "a link first, then the coin": Program("link first", fault=Fault.LINK_FIRST),
    "all-negative triads repaired with p": Program("all negative", fault=Fault.ALL_NEGATIVE_WITH_P),
    "idle attempts not counted": Program("idle attempts", fault=Fault.IDLE_NOT_COUNTED),
    "triads visited in turn": Program("sweeps", fault=Fault.SEQUENTIAL),
    "time divided by the triads": Program("time by cycles", _NO_LOG, time_unit="triads"),
    "time in attempts": Program("time in attempts", _NO_LOG, time_unit="attempts"),
    "a curve recorded a step late": Program("time shift", _CURVES, lag=0.5),
    "an all-negative start": Program("start", _NO_LOG, positive=0),
    "positive links counted": Program("signs", _NO_LOG, counted_sign=1),
    "clusters joined through faces": Program("clusters", _FINALS, clusters="faces"),
    "constrained: the best link": Program("best link", rule="constrained", fault=Fault.BEST_LINK),
    "constrained: ties always flip": Program("ties", rule="constrained", fault=Fault.TIES_FLIP),
    "heat bath: Metropolis": Program("Metropolis", rule="heat-bath", fault=Fault.METROPOLIS),
}
FAULTY["the L by L torus and the branch weight"] = replace(
    FAULTY["the L by L torus"], cause="periodic + branch weight", fault=Fault.BRANCH_WEIGHT
)

# `check` does not know these faults, so any cause that it suggests for them is wrong.
UNKNOWN = {
    "triangles of one direction picked more": Program(fault=Fault.ONE_DIRECTION),
    "stops with two frustrated triads left": Program(kinds=_NO_LOG, fault=Fault.STOPS_EARLY),
    "half the time, the last triad again": Program(fault=Fault.REPEATS_TRIAD),
}
