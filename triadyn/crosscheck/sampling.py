"""Our runs of a model, or of a variant of it, in the terms of a user's file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np

from fast.crosscheck import variants as kernel
from refimpl.arrays import Array
from refimpl.clock import attempts_by
from triadyn.crosscheck.causes.variants import Columns, Habits, Variant
from triadyn.model.description import Model
from triadyn.model.seeds import seed_from
from triadyn.model.topology import Topology
from triadyn.simulation.result import Result
from triadyn.simulation.run import run_model

_KEPT = ("time", "flips", "negative", "largest", "frozen", "jammed", "links", "cycles")
_SECONDS_A_CALL, _STATES_A_CALL = 0.1, 10**7
_LINKS_KEPT = 10**6
_AS_IS = Variant()


@dataclass(frozen=True)
class Sample:
    """A row a run. `negative_at` and `frustrated_at` hold shares by run, time, and two ways to
    read a time that falls between attempts: the attempt before, and the one after."""

    columns: Columns
    nodes: int
    grids: dict[str, float]  # time, links, cycles: values are whole multiples of 1 / this

    def __len__(self) -> int:
        return len(self.columns["links"])

    @property
    def work(self) -> float:
        """Of a run, in cycles visited."""
        links, cycles = self.columns["links"].mean(), self.columns["cycles"].mean()
        return float((self.columns["flips"].mean() + links) * (1 + cycles / max(links, 1)))

    def count(self, unit: str) -> Any:
        return {"nodes": self.nodes, "nothing": 1}.get(unit) or self.columns[unit].clip(min=1)

    def read_as(self, variant: Variant) -> "Sample":
        columns, grids = self.columns, dict(self.grids)
        if variant.unit != "links":
            attempts = np.round(columns["time"] * columns["links"])
            columns = columns | {"time": attempts / self.count(variant.unit)}
            if "time" in grids:
                grids["time"] = float(np.mean(self.count(variant.unit)))
        return replace(self, columns=(variant.reading or dict)(columns), grids=grids)


class Sampler:
    """Each sample has a seed of its own."""

    def __init__(self, seed: int, workers: int | None, progress: bool) -> None:
        self.rng = np.random.default_rng(seed)
        self.workers, self.progress = workers, progress
        self._graphs: dict[Any, Topology] = {}

    def result(self, model: Model, runs: int, times: Sequence[float] = ()) -> Result:
        return run_model(model, runs, seed_from(self.rng), times, self.workers, self.progress)

    def sample(
        self, model: Model, runs: int, times: Sequence[float] = (), variant: Variant = _AS_IS
    ) -> Sample:
        """`model` is the variant's already. With `times`, the runs stop at the last of them."""
        pairs = np.array([_around(time, model) for time in times]).reshape(-1, 2)
        marks, where = np.unique(pairs, return_inverse=True)
        if len(marks):
            model = model.changed(max_time=float(marks[-1]))
        rule = variant.rule_of(model)
        ruled = model.changed(rule=rule, p=None, temperature=None) if variant.rule else model
        is_slow = bool(variant.rule) and ruled.engine == "reference" and rule.picks_cycles
        if variant.habits != Habits() or is_slow:
            columns, nodes = self._with_habits(model, variant, runs, marks), model.topology.nodes
        else:
            result = self.result(ruled, runs, marks.tolist())
            columns, nodes = {name: result.runs[name].to_numpy() for name in _KEPT}, result.nodes
            if (series := result.series) is not None:
                columns["negative_at"] = 1 - series["positive_fraction"].fillna(1).to_numpy()
                columns["frustrated_at"] = series["frustrated_fraction"].to_numpy()
        for name in ("negative_at", "frustrated_at") if len(marks) else ():
            columns[name] = columns[name].reshape(runs, -1)[:, where.reshape(-1, 2)]
        grids = {}
        if not model.draws_graphs:
            grids = {name: max(float(columns[name][0]), 1) for name in ("links", "cycles")}
            grids["cycles"] = min(grids["cycles"], 2.0**53)  # floats are no finer; it may be inf
            if variant.habits.clock not in (kernel.MEAN_WAIT, kernel.EXPONENTIAL):
                grids["time"] = grids["links"]
        return Sample(columns, nodes, grids)

    def _with_habits(self, model: Model, variant: Variant, runs: int, times: Array) -> Columns:
        seed, parts, step = seed_from(self.rng), [], 1
        starts, moves = self.rng.spawn(2)  # apart, so that the size of a step changes nothing
        while runs:
            began, graph = monotonic(), self._graph(model, seed, runs)
            count = 1 if model.draws_graphs else min(step, runs, _STATES_A_CALL // graph.links + 1)
            if model.positive is None:
                is_negative = np.tile(np.asarray(graph.given), (count, 1))
            else:
                is_negative = starts.random((count, graph.links)) >= model.positive
            parts.append(_simulate(model, graph, variant, is_negative, times, moves))
            runs, step = (
                runs - count,
                step * (8 if monotonic() - began < _SECONDS_A_CALL / 8 else 1),
            )
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _graph(self, model: Model, seed: int, run: int) -> Topology:
        """Suspects share an ensemble's graphs, which cost more to draw than to run."""
        key = model.topology, model.keep, run
        graph = self._graphs.get(key) or model.graph_of(seed, run)
        if model.draws_graphs and len(self._graphs) * graph.links < _LINKS_KEPT:
            self._graphs[key] = graph
        return graph


def _around(time: float, model: Model) -> tuple[float, float]:
    links = max(model.topology.links, 1)
    if model.draws_graphs:
        return time, time
    if math.isclose(time * links, round(time * links), rel_tol=1e-6):
        return (round(time * links) / links,) * 2
    return math.floor(time * links) / links, math.ceil(time * links) / links


def _simulate(
    model: Model,
    graph: Topology,
    variant: Variant,
    is_negative: Array,
    times: Array,
    rng: np.random.Generator,
) -> Columns:
    tables, habits, links = variant.tables(model, graph), variant.habits, max(graph.links, 1)
    marks = np.array([attempts_by(time, graph.links) for time in times], np.int64)
    limit = attempts_by(model.time_limit, graph.links)
    ends, seen = kernel.simulate(
        tables, is_negative, (habits.clock, habits.choice), limit, marks, rng
    )
    pairs, cycles = np.ascontiguousarray(graph.ends, np.int32), len(tables.cycles)
    return {
        "time": ends[:, 0] / links,
        "flips": ends[:, 1],
        "negative": is_negative.sum(axis=1),
        "largest": kernel.largest_clusters(
            pairs, graph.nodes, tables.cycles, is_negative, habits.clusters
        ),
        "frozen": ends[:, 2] > 0,
        "jammed": ends[:, 3] > 0,
        "links": np.full(len(is_negative), graph.links),
        "cycles": np.full(len(is_negative), cycles),
        "negative_at": seen[:, :, 0] / links,
        "frustrated_at": seen[:, :, 1] / max(cycles, 1),
    }
