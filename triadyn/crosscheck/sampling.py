"""Our own runs of a model, or of a variant of it, to compare a user's file with.

Effort is counted in units of work and never in seconds, so that a seed fixes the outcome.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np

from fast.crosscheck import variants as kernel
from refimpl.arrays import Array
from refimpl.clock import attempts_by
from triadyn.common.interruption import uninterrupted
from triadyn.crosscheck.causes.variants import Columns, Conventions, Variant
from triadyn.crosscheck.report import MIN_ROWS
from triadyn.model.description import Model
from triadyn.model.seeds import seed_from
from triadyn.model.topology import Topology
from triadyn.simulation.result import Result
from triadyn.simulation.run import run_model

TRIAL_RUNS = 8  # enough to see what a run costs, and whether runs freeze

# Costs, in units of one flip of a fast kernel.
_BUDGET = 10**8  # about a second
_COST_OF_DRAWN_LINK = 100
_COST_OF_ATTEMPT = 1 / 4  # under a rule that rejects most flips, or in sweeps
_COST_OF_REFERENCE_ATTEMPT = 300
REFERENCE_ATTEMPTS_PER_LINK = 20  # setting up a run of the reference costs as much as these

_COLUMNS = ("time", "flips", "negative", "largest", "frozen", "jammed", "links", "cycles")
_SECONDS_PER_CALL = 0.1  # compiled code returns about this often, so that Ctrl-C works
_BATCH_GROWTH = 8  # after a quick batch, the next one has this many times as many runs
_MAX_SIGNS_PER_CALL = 10**7
_MAX_CACHED_LINKS = 10**6
_MAX_LINKS_IN_ONE_PROCESS = 4 * 10**5  # drawing these takes about as long as starting another
_FINEST_GRID = 2.0**53  # floats resolve no more, and the number of cycles may even be infinite
_NO_DIFFERENCE = Variant()


def affordable_runs(model: Model, flips: float, links: float, attempts: float) -> int:
    """Return how many runs with so many flips, links and attempts take about a second."""
    work = flips + links * (_COST_OF_DRAWN_LINK if model.draws_graphs else 1)
    if model.rule_name != "local" or model.update != "random":
        work += _COST_OF_ATTEMPT * attempts
    if model.engine == "reference":
        work += _COST_OF_REFERENCE_ATTEMPT * (attempts + REFERENCE_ATTEMPTS_PER_LINK * links)
    return max(int(_BUDGET / (work + 1)), MIN_ROWS)


@dataclass(frozen=True)
class Sample:
    """The observables of some runs.

    For a curve, the columns ``negative_at`` and ``frustrated_at`` hold fractions by run, by time
    and by *reading*. A time that falls between two attempts has two readings, because a program may
    record the state at either of them.

    `grids` says which values are possible. With 12 links, for instance, ``grids["links"]`` is 12,
    since a fraction of the links is a multiple of 1 / 12. The other keys are "cycles" and "time".
    A key is missing if there is no such grid.
    """

    columns: Columns
    nodes: int
    grids: dict[str, float]

    def __len__(self) -> int:
        """Return the number of runs."""
        return len(self.columns["links"])

    @property
    def work(self) -> float:
        """The rough cost of a run: its flips plus its links, times 1 + the cycles per link."""
        links, cycles = self.columns["links"].mean(), self.columns["cycles"].mean()
        return float((self.columns["flips"].mean() + links) * (1 + cycles / max(links, 1)))

    @property
    def has_ended(self) -> Array:
        """For each run, whether it froze or jammed before the time limit."""
        return self.columns["frozen"] | self.columns["jammed"]

    def attempts_per(self, unit: str) -> Any:
        """Return the attempts in one unit of time, for a `Variant.unit`. It may differ by run."""
        if unit == "nothing":
            return 1
        return self.nodes if unit == "nodes" else self.columns[unit].clip(min=1)

    def as_written_by(self, variant: Variant) -> "Sample":
        """Return the same runs, in a variant's unit of time and with its meaning of the columns."""
        written = replace(self, columns=variant.convert(self.columns)) if variant.convert else self
        time, grids = written.columns["time"], dict(self.grids)
        if variant.unit != "links":
            time = np.round(time * written.columns["links"]) / written.attempts_per(variant.unit)
            if "time" in grids:
                grids["time"] = float(np.mean(self.attempts_per(variant.unit)))
        columns = written.columns | {"time": time * variant.time_factor}
        return replace(self, columns=columns, grids=grids)


class Sampler:
    """A source of independent samples, whose seeds all derive from one."""

    def __init__(self, seed: int, workers: int | None, progress: bool) -> None:
        self.rng = np.random.default_rng(seed)
        self.workers, self.progress = workers, progress
        self._graphs: dict[Any, Topology] = {}

    def result(self, model: Model, runs: int, times: Sequence[float] = ()) -> Result:
        """Simulate a model with the usual engines."""
        is_small = model.draws_graphs and runs * model.topology.links <= _MAX_LINKS_IN_ONE_PROCESS
        workers = 1 if is_small and self.workers is None else self.workers
        return run_model(model, runs, seed_from(self.rng), times, workers, self.progress)

    def sample(
        self,
        model: Model,
        runs: int,
        times: Sequence[float] = (),
        variant: Variant = _NO_DIFFERENCE,
    ) -> Sample:
        """Simulate a model, with a variant's rule and conventions.

        `model` must have the variant's options already. If `times` are given, the state is recorded
        at each, and the runs stop at the last.
        """
        if not variant.flips:
            return self._without_flips(model, runs, times)
        readings = np.array([_readings(time, model) for time in times]).reshape(-1, 2)
        distinct, positions = np.unique(readings, return_inverse=True)
        if len(distinct):
            model = model.changed(max_time=float(distinct[-1]))
        rule = variant.rule_of(model)
        with_rule = model.changed(rule=rule, p=None, temperature=None) if variant.rule else model
        # The usual engines cannot follow other conventions, and some mistaken rules would fall to
        # the slow reference engine. The kernel for variants takes both cases.
        is_slow = bool(variant.rule) and with_rule.engine == "reference" and rule.picks_cycles
        if variant.conventions != Conventions() or (is_slow and model.update == "random"):
            columns = self._run_variant(model, variant, runs, distinct)
            nodes = model.topology.nodes
        else:
            result = self.result(with_rule, runs, distinct.tolist())
            columns, nodes = _columns_of(result), result.nodes
        if len(distinct):
            for name in ("negative_at", "frustrated_at"):
                columns[name] = columns[name].reshape(runs, -1)[:, positions.reshape(-1, 2)]
        return Sample(columns, nodes, {} if model.draws_graphs else _grids(columns, variant))

    def _without_flips(self, model: Model, runs: int, times: Sequence[float]) -> Sample:
        """Return runs that keep their first signs until they are cut off."""
        start = self.sample(model.changed(max_time=0, average=None), runs, [0] if times else ())
        columns = dict(start.columns)
        columns["time"] = np.where(start.has_ended, 0, times[-1] if times else model.time_limit)
        if times:
            for name in ("negative_at", "frustrated_at"):
                columns[name] = columns[name].repeat(len(times), axis=1)
        return replace(start, columns=columns)

    def _run_variant(self, model: Model, variant: Variant, runs: int, times: Array) -> Columns:
        """Make the runs with the kernel for variants, in batches that grow while they are quick."""
        seed = seed_from(self.rng)
        # With a stream each for the starts and the dynamics, the size of a batch changes nothing.
        start_rng, dynamics_rng = self.rng.spawn(2)
        batches, batch_size, remaining = [], 1, runs
        while remaining:
            began = monotonic()
            graph = self._graph(model, seed, remaining)
            if model.draws_graphs:
                count = 1
            else:
                count = min(batch_size, remaining, _MAX_SIGNS_PER_CALL // graph.links + 1)
            if model.positive is None:
                is_negative = np.tile(np.asarray(graph.given), (count, 1))
            else:
                is_negative = start_rng.random((count, graph.links)) >= model.positive
            batches.append(_run_batch(model, graph, variant, is_negative, times, dynamics_rng))
            remaining -= count
            if monotonic() - began < _SECONDS_PER_CALL / _BATCH_GROWTH:
                batch_size *= _BATCH_GROWTH
        return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}

    def _graph(self, model: Model, seed: int, run: int) -> Topology:
        """Return a run's graph. Variants share random ones, which cost more to draw than to run."""
        key = model.topology, model.keep, run
        graph = self._graphs.get(key) or model.graph_of(seed, run)
        if model.draws_graphs and len(self._graphs) * graph.links < _MAX_CACHED_LINKS:
            self._graphs[key] = graph
        return graph


def _readings(time: float, model: Model) -> tuple[float, float]:
    """Return the times of the attempts just before and just after `time`, which may be the same."""
    if model.draws_graphs:
        return time, time
    links = max(model.topology.links, 1)
    attempts = time * links
    if math.isclose(attempts, round(attempts), rel_tol=1e-6):
        attempts = round(attempts)
    return math.floor(attempts) / links, math.ceil(attempts) / links


def _columns_of(result: Result) -> Columns:
    columns = {name: result.runs[name].to_numpy() for name in _COLUMNS}
    if (series := result.series) is not None:
        columns["negative_at"] = 1 - series["positive_fraction"].fillna(1).to_numpy()
        columns["frustrated_at"] = series["frustrated_fraction"].to_numpy()
    return columns


def _grids(columns: Columns, variant: Variant) -> dict[str, float]:
    """Return `Sample.grids` for runs that all have the same graph."""
    links, cycles = (max(float(columns[name][0]), 1) for name in ("links", "cycles"))
    grids = {"links": links, "cycles": min(cycles, _FINEST_GRID)}
    if variant.conventions.clock not in (kernel.MEAN_WAIT, kernel.EXPONENTIAL):
        grids["time"] = links
    return grids


def _run_batch(
    model: Model,
    graph: Topology,
    variant: Variant,
    is_negative: Array,
    times: Array,
    rng: np.random.Generator,
) -> Columns:
    """Make a run of a variant from each row of `is_negative`."""
    tables, conventions = variant.tables(model, graph), variant.conventions
    attempts_to_record = np.array([attempts_by(time, graph.links) for time in times], np.int64)
    limit = attempts_by(model.time_limit, graph.links)
    clock, choice = conventions.clock, conventions.choice
    with uninterrupted():  # the call passes a Generator
        results, series = kernel.simulate(
            tables, is_negative, clock, choice, limit, attempts_to_record, rng
        )
    ends = np.ascontiguousarray(graph.ends, np.int32)
    largest = kernel.largest_clusters(tables, ends, graph.nodes, is_negative, conventions.clusters)
    links, cycles = graph.links, tables.read("cycles")
    return {
        "time": results[:, kernel.ATTEMPTS] / max(links, 1),
        "flips": results[:, kernel.FLIPS],
        "negative": is_negative.sum(axis=1),
        "largest": largest,
        "frozen": results[:, kernel.FROZEN] > 0,
        "jammed": results[:, kernel.JAMMED] > 0,
        "links": np.full(len(is_negative), links),
        "cycles": np.full(len(is_negative), cycles),
        "negative_at": series[:, :, kernel.NEGATIVE] / max(links, 1),
        "frustrated_at": series[:, :, kernel.FRUSTRATED] / max(cycles, 1),
    }
