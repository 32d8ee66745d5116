"""Imitations of users' programs, correct and faulty, and the files that they write.

A program can write six kinds of file, each of which `triadyn.check` reads:

- table: the final values of each run;
- means: the means of that table's columns, with their errors;
- curve: the negative and the frustrated fraction of each run, at a series of times;
- mean curve: their means and errors at each time;
- log: the flips of a single run;
- averages: under the heat bath, the time average of the energy and its error, by temperature.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from validation.bugs import simulator
from validation.bugs.simulator import Fault, Ints, Link, Rule, Triad

_FINALS = ("table", "means")
_CURVES = ("curve", "mean curve")
_NO_LOG = (*_FINALS, *_CURVES)
KINDS = (*_NO_LOG, "log")  # the kinds that a program of any rule can write
ALL_KINDS = (*KINDS, "averages")

_RULES = {"local": Rule.LOCAL, "constrained": Rule.CONSTRAINED, "heat-bath": Rule.HEAT_BATH}
# The model that a program's author means to simulate, as options of `check`, by rule.
_MODELS: dict[str, dict[str, Any]] = {
    "local": {"graph": "triangular", "size": 7, "p": 0.4},
    "constrained": {"graph": "complete", "size": 8, "rule": "constrained"},
    "heat-bath": {"graph": "complete", "size": 8, "rule": "heat-bath", "temperature": 3.0},
}
_RANDOM_GRAPH_MODEL: dict[str, Any] = {"graph": "erdos-renyi", "size": 16, "degree": 5, "p": 0.6}
# A log is of one run, so where runs freeze it needs a larger graph to be long enough.
_LOG_SIZES = {"local": 15, "constrained": 40, "heat-bath": 8}
_LOG_MAX_TIME = 200

_NO_LIMIT = 10**7  # a time that no run reaches
_HEAT_BATH_TIME = 2.0  # the heat bath never freezes, so its table describes this time
_LATTICE_CURVE_TIMES = np.append(0, 2 ** np.arange(-1.0, 8))
_COMPLETE_CURVE_TIMES = np.arange(11) / 2
# A program that counts time in attempts records at times this much larger, so that its curve
# still covers the decay.
_ATTEMPTS_STRETCH = 100
# A program that gives the number of a row as its time writes this many rows, so far apart.
_ROWS = 101
_ATTEMPTS_PER_ROW = 10
# The energy is averaged over the whole times in this window, at each of these temperatures.
_AVERAGE_WINDOW = (20, 60)
_AVERAGE_TEMPERATURES = (3.0, 4.0, 6.0)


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
    random_graph : str
        If it is meant to draw G(N, w) for each run, what it draws: "G(N, w)", "G(N, M)", or
        "one graph" for all runs. Only a table or its means can be written then.
    p : float
        The value of p that it really uses.
    temperature_factor : float
        The temperature that it really uses, divided by the one that it states.
    positive : float
        The probability that a link starts positive.
    has_exact_start : bool
        Whether exactly that fraction of the links starts positive.
    time_unit : str
        Its time is the attempts divided by the "links" or by the "triads", or just the "attempts",
        or the number of "rows" that it has written.
    clusters : str
        Whether it joins negative links through shared "nodes" or shared "faces".
    lag : float
        How long after its stated time each point of a curve is recorded.
    counted_sign : int
        The sign of the links that it reports as negative.
    omitted : tuple of str
        The measured columns that it leaves out of a table or a curve.
    error_is_spread : bool
        Whether it gives the standard deviation as the error of a mean, beside the number of runs.
    """

    cause: str = ""
    kinds: tuple[str, ...] = KINDS
    rule: str = "local"
    fault: Fault = Fault.NONE
    boundary: str = "staggered"
    random_graph: str = ""
    p: float = 0.4
    temperature_factor: float = 1
    positive: float = 0.5
    has_exact_start: bool = False
    time_unit: str = "links"
    clusters: str = "nodes"
    lag: float = 0
    counted_sign: int = -1
    omitted: tuple[str, ...] = ()
    error_is_spread: bool = False

    @property
    def true_causes(self) -> set[str]:
        """The single entries of `Check.causes` that are true of this program."""
        causes = set(self.cause.split(" + ")) if self.cause else set()
        if causes & {"1 - p", "branch weight"}:  # these amount to another value of p
            causes.add("p")
        if self.time_unit != "links":
            causes.add("time factor")
        return causes

    def arguments(self, kind: str, size: int, seed: int) -> dict[str, Any]:
        """Return arguments for `check`: the intended model, and a file of `size` runs or flips."""
        arguments = dict(_RANDOM_GRAPH_MODEL if self.random_graph else _MODELS[self.rule])
        rng = np.random.default_rng(seed)
        if kind == "log":
            triads = self._triads(_LOG_SIZES[self.rule])
            found = self._simulate(triads, 1, [_LOG_MAX_TIME], rng, max_logged=size)
            del arguments["size"]
            return arguments | {"graph": found.start, "log": found.log}
        if kind == "averages":
            del arguments["temperature"]
            return arguments | {"against": self._averages(size, rng), "average": _AVERAGE_WINDOW}
        if kind in _CURVES:
            curve = self._curve(size, rng).drop(columns=list(self.omitted))
            return arguments | {"curve": curve if kind == "curve" else self._means(curve, "time")}
        if self.rule == "heat-bath":
            arguments["max_time"] = _HEAT_BATH_TIME
        table = self._table(size, arguments.get("max_time", _NO_LIMIT), rng)
        table = table.drop(columns=list(self.omitted))
        return arguments | {"against": table if kind == "table" else self._means(table)}

    def _table(self, runs: int, max_time: float, rng: np.random.Generator) -> pd.DataFrame:
        if not self.random_graph:
            return self._simulate(self._triads(), runs, [max_time], rng).table
        size, degree = _RANDOM_GRAPH_MODEL["size"], _RANDOM_GRAPH_MODEL["degree"]
        tables = []
        for runs_on_graph in [runs] if self.random_graph == "one graph" else [1] * runs:
            links = simulator.random_links(size, degree, self.random_graph == "G(N, M)", rng)
            triads = simulator.triads_among(size, links)
            tables.append(self._simulate(triads, runs_on_graph, [max_time], rng, links=links).table)
        return pd.concat(tables, ignore_index=True)

    def _averages(self, runs: int, rng: np.random.Generator) -> pd.DataFrame:
        first, last = _AVERAGE_WINDOW
        times = np.arange(first, last + 1)
        tables = []
        for temperature in _AVERAGE_TEMPERATURES:
            found = self._simulate(self._triads(), runs, times, rng, temperature=temperature)
            energies = 2 * found.fractions[:, :, 1].mean(axis=1) - 1
            tables.append(pd.DataFrame({"temperature": temperature, "energy": energies}))
        return self._means(pd.concat(tables), by="temperature")

    def _curve(self, runs: int, rng: np.random.Generator) -> pd.DataFrame:
        times = _LATTICE_CURVE_TIMES if self.rule == "local" else _COMPLETE_CURVE_TIMES
        if self.time_unit == "attempts":
            times = times * _ATTEMPTS_STRETCH
        elif self.time_unit == "rows":
            times = np.arange(float(_ROWS))
        found = self._simulate(self._triads(), runs, times + self.lag, rng)
        negative, frustrated = found.fractions.reshape(-1, 2).T
        return pd.DataFrame(
            {
                "run": np.repeat(np.arange(runs), len(times)),
                "time": np.tile(times, runs),
                "negative_fraction": negative if self.counted_sign < 0 else 1 - negative,
                "frustrated_fraction": frustrated,
            }
        )

    def _means(self, table: pd.DataFrame, by: str | None = None) -> pd.DataFrame:
        """Return each column's mean and its error, over all rows or for each value of `by`."""
        one_group = np.zeros(len(table))
        groups = table.drop(columns="run", errors="ignore").groupby(by or one_group)
        errors = groups.std() if self.error_is_spread else groups.sem()
        means = groups.mean().join(errors.add_suffix("_error"))
        if self.error_is_spread:
            means["runs"] = groups.size()
        return means.reset_index(drop=by is None)

    def _triads(self, size: int | None = None) -> list[Triad]:
        """List the triads of its lattice or complete graph, by default at the model's size."""
        size = size or _MODELS[self.rule]["size"]
        if self.rule == "local":
            return simulator.lattice_triads(size, self.boundary)
        return simulator.complete_triads(size)

    def _starts(self, runs: int, links: int, rng: np.random.Generator) -> Ints:
        """Draw the first signs, with a row for each run."""
        if self.has_exact_start:
            signs = np.where(np.arange(links) < round(self.positive * links), 1, -1)
            return rng.permuted(np.tile(signs, (runs, 1)), axis=1)
        return np.where(rng.random((runs, links)) < self.positive, 1, -1)

    def _simulate(
        self,
        triads: list[Triad],
        runs: int,
        times: ArrayLike,
        rng: np.random.Generator,
        *,
        links: Iterable[Link] = (),
        temperature: float = _MODELS["heat-bath"]["temperature"],
        max_logged: int = 0,
    ) -> _Runs:
        """Make runs on one graph. They are sampled at `times`, and stop at the last."""
        ends, sides, through = simulator.number_links(triads, links)
        attempts_per_time = {
            "links": len(ends),
            "triads": len(sides),
            "attempts": 1,
            "rows": _ATTEMPTS_PER_ROW,
        }[self.time_unit]
        if self.rule == "heat-bath":
            parameter = temperature * self.temperature_factor
            order = np.lexsort((ends[:, 1], ends[:, 0]))  # as in a loop over i < j
        else:
            parameter, order = self.p, np.arange(len(sides))
        signs = self._starts(runs, len(ends), rng)
        start = _signed_graph(ends, signs[0])
        log = np.zeros((max_logged, 2), np.int64)
        attempts, flips, samples = simulator.run(
            sides,
            through,
            signs,
            _RULES[self.rule],
            parameter,
            self.fault,
            order,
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
            fractions=samples / (len(ends), max(len(sides), 1)),  # a random graph may have no triad
            start=start,
            log=pd.DataFrame({"attempt": logged_attempts, "u": u, "v": v}),
        )


def _signed_graph(ends: Ints, signs: Ints) -> nx.Graph:
    links = zip(ends.tolist(), signs, strict=True)
    return nx.Graph([(u, v, {"sign": sign}) for (u, v), sign in links])


CORRECT = {
    "local": Program(),
    "constrained": Program(rule="constrained"),
    "heat-bath": Program(kinds=ALL_KINDS, rule="heat-bath"),
}

# Each of these has a fault, or a convention other than ours, that `check` knows and should name.
# The kinds of file that a program lacks are mostly those in which its fault cannot show.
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
    "triads visited in shuffled order": Program("shuffled", fault=Fault.SHUFFLED),
    "time divided by the triads": Program("time by cycles", _NO_LOG, time_unit="triads"),
    "time in attempts": Program("time in attempts", _NO_LOG, time_unit="attempts"),
    "time in attempts, and positive links counted": Program(
        "time in attempts + signs", _NO_LOG, time_unit="attempts", counted_sign=1
    ),
    "the row number as time": Program("time factor", _CURVES, time_unit="rows"),
    "a curve recorded a step late": Program("time shift", _CURVES, lag=0.5),
    "an all-negative start": Program("start", _NO_LOG, positive=0),
    "exactly half the links start negative": Program("exact start", _CURVES, has_exact_start=True),
    "never flips": Program("no flips", _NO_LOG, fault=Fault.NEVER_FLIPS),
    "never flips, final state only": Program(
        "no flips", _FINALS, fault=Fault.NEVER_FLIPS, omitted=("time", "flips")
    ),
    "G(N, M) for G(N, w)": Program("fixed links", ("table",), random_graph="G(N, M)", p=0.6),
    "one graph for all runs": Program("one graph", ("table",), random_graph="one graph", p=0.6),
    "p = 0.46, and the standard deviation as the error": Program(
        "p", ("means", "mean curve"), p=0.46, error_is_spread=True
    ),
    "positive links counted": Program("signs", _NO_LOG, counted_sign=1),
    "clusters joined through faces": Program("clusters", _FINALS, clusters="faces"),
    "constrained: the best link": Program("best link", rule="constrained", fault=Fault.BEST_LINK),
    "constrained: ties always flip": Program("ties", rule="constrained", fault=Fault.TIES_FLIP),
    "heat bath: Metropolis": Program("Metropolis", rule="heat-bath", fault=Fault.METROPOLIS),
    "heat bath: links visited in turn": Program("sweeps", rule="heat-bath", fault=Fault.SEQUENTIAL),
    "heat bath: shuffled order": Program("shuffled", rule="heat-bath", fault=Fault.SHUFFLED),
    "heat bath: synchronous": Program("synchronous", rule="heat-bath", fault=Fault.SYNCHRONOUS),
    "heat bath: a doubled temperature": Program(
        "temperature", ("averages",), rule="heat-bath", temperature_factor=2
    ),
    # Symmetry keeps the mean negative fraction at 1/2, so the right verdict is inconclusive.
    "heat bath: never flips, negative fraction only": Program(
        "no flips",
        _CURVES,
        rule="heat-bath",
        fault=Fault.NEVER_FLIPS,
        omitted=("frustrated_fraction",),
    ),
}
FAULTY["the L by L torus and the branch weight"] = replace(
    FAULTY["the L by L torus"], cause="periodic + branch weight", fault=Fault.BRANCH_WEIGHT
)

# `check` does not know these faults, so any cause that it names for them is false.
UNKNOWN = {
    "triangles of one direction picked more": Program(fault=Fault.ONE_DIRECTION),
    "stops with two frustrated triads left": Program(kinds=_NO_LOG, fault=Fault.STOPS_EARLY),
    "half the time, the last triad again": Program(fault=Fault.REPEATS_TRIAD),
}
