"""Checking that a user's functions are those that made a sweep's stored runs.

Functions are compared by what they do, and their code is never looked at. A graph function must
draw the stored runs' graphs again, and an observable must give the stored values on the final
states that the sweep has kept. `origins` explains which files are known to share their functions,
and `samples` how the kept states are chosen.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import chain, cycle, islice, zip_longest
from typing import TypeVar

from triadyn.engines.batch import EVERY_RUN, Columns, Request
from triadyn.engines.choice import engine_for
from triadyn.engines.engine import Engine
from triadyn.engines.observables import FinalState, Observables, value_of
from triadyn.sweeps import digests, states
from triadyn.sweeps.batches import StoredBatch, total_runs
from triadyn.sweeps.grid import StoredModels
from triadyn.sweeps.manifest import OTHER_GRAPHS
from triadyn.sweeps.points import Point, point_in_words, size_at
from triadyn.sweeps.samples import MIN_STATES, Sample, Selection, samples_in
from triadyn.sweeps.state_file import StateFile

SECONDS = 10.0  # each stage of a check stops after this time

_FIRST_RUN_SECONDS = 60.0  # the first repeated run may have to compile a kernel
_MAX_GRAPHS_REDRAWN = 200
_REPEATS = 200  # evaluations that tell a random observable from a changed one
_ENOUGH_STATES = 50  # a check that skips one of the 50 most informative states gives a warning
_MAX_EXACT_COUNT = 1e12  # a larger float may be a whole number only through rounding
_RELATIVE_TOLERANCE = 1e-6
_ABSOLUTE_TOLERANCE = 1e-10

Outcome = float | Exception  # what an observable returned or raised

T = TypeVar("T")


@dataclass
class Verdict:
    """A verdict lists how the functions differ, and what could not be checked."""

    differences: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def draws_the_same_graphs(batches: Sequence[StoredBatch], models: StoredModels) -> bool:
    """Return whether a graph function gives the stored digests and counts of links and cycles."""
    by_size = defaultdict(list)
    for batch in batches:
        by_size[size_at(batch.span.point)].append(batch)
    for size in _for_a_while(sorted(by_size), at_least=1):
        batch = by_size[size][0]
        if model := models.at(batch.span.point):
            digest = digests.of_graph(model.topology, model.start == "given", model.update)
            if digest != batch.manifest["graphs"][str(size)]:
                return False
    # The sizes take turns, so that each is checked even if time runs out.
    in_turns = zip_longest(*(_graphs_agree(by_size[size], models) for size in sorted(by_size)))
    answers = (answer for answer in chain.from_iterable(in_turns) if answer is not None)
    return all(_for_a_while(islice(answers, _MAX_GRAPHS_REDRAWN), at_least=1))


def _graphs_agree(batches: Sequence[StoredBatch], models: StoredModels) -> Iterator[bool]:
    """Yield for each run whether its graph, drawn again, has the stored links and cycles."""
    for batch in batches:
        if model := models.at(batch.span.point):
            rows = _rows_of(batch)
            for run, links, cycles in zip(rows["run"], rows["links"], rows["cycles"], strict=True):
                graph = model.graph_of(batch.manifest["seed"], int(run))
                yield graph.links == links and graph.count_cycles(model.k, model.budget) == cycles


def check_observables(
    observables: Observables, batches: Sequence[StoredBatch], file: StateFile, models: StoredModels
) -> Verdict:
    """Evaluate the observables on the states kept for some batches, which have one origin."""
    runs = total_runs(batches)
    wanted = file.selection.chosen()
    if file.runs < runs:  # some stored runs were never offered to the selection
        wanted = _recover_states(observables, batches, file, models)
    file.runs = runs

    verdict = Verdict()
    checked: list[Sample] = []
    mismatches: dict[str, dict[Sample, Outcome]] = defaultdict(dict)
    rebuilder = _StateRebuilder(batches[0].manifest["seed"], file, models)
    for sample in _for_a_while(file.selection.chosen(), at_least=MIN_STATES):
        state, has_labels = rebuilder.state_of(sample)
        if state is None:
            return Verdict([OTHER_GRAPHS])
        found = {name: _outcome(name, each, sample, state) for name, each in observables.items()}
        wrong = [name for name in found if not _agree(found[name], sample.values[name])]
        if wrong and not has_labels:
            verdict.doubts = [
                f"the observable {wrong[0]!r} could not be checked without the labels and "
                f"attributes of the graph of size {size_at(sample.point)}, which you can add to "
                "the dictionary"
            ]
            continue
        checked.append(sample)
        for name in wrong:
            mismatches[name][sample] = found[name]

    for name, outcomes in mismatches.items():
        sample, outcome = next(iter(outcomes.items()))
        if _is_random(name, observables[name], list(outcomes), checked, rebuilder):
            verdict.doubts.append(
                f"the observable {name!r} gives different values for one state, so it could not "
                "be checked"
            )
        else:
            verdict.differences.append(
                f"another function for the observable {name!r} (run {sample.run} at "
                f"{point_in_words(sample.point)} has {sample.values[name]:.12g}, and now "
                f"{_outcome_in_words(outcome)})"
            )

    skipped = {each.key for each in wanted[:_ENOUGH_STATES]} - {each.key for each in checked}
    if skipped and not verdict.doubts:
        verdict.doubts.append(
            f"the observables could be checked on only {len(checked)} of the {runs} stored runs, "
            "because the other final states were not kept and could not be made again, or took "
            "too long"
        )
    return verdict


def _recover_states(
    observables: Observables, batches: Sequence[StoredBatch], file: StateFile, models: StoredModels
) -> list[Sample]:
    """Choose samples from the stored rows, and repeat the runs of those that lack their state.

    This serves a folder whose states were lost or never kept. A repeated run counts only if it
    gives the stored row, since another version may give other runs for a seed. All the chosen
    samples are returned, but only those with a state are added to the file.
    """
    seed = batches[0].manifest["seed"]
    selection = Selection(file.selection.chosen())
    for batch in batches:
        selection.add(samples_in(_rows_of(batch), batch.span.point, observables))
    wanted = selection.chosen()

    @lru_cache(maxsize=4)
    def engine_at(point: Point) -> Engine | None:
        model = models.at(point)
        if model is None:
            return None
        model.runs_in_memory()  # raises if not even one run fits
        return engine_for(model)

    def heartbeat() -> None:
        if time.monotonic() > deadline:
            raise TimeoutError

    deadline = time.monotonic() + _FIRST_RUN_SECONDS
    request = Request(states=EVERY_RUN, heartbeat=heartbeat)
    with suppress(TimeoutError):
        for sample in (each for each in wanted if each.signs is None):
            heartbeat()
            try:
                engine = engine_at(sample.point)
            except (ValueError, MemoryError):  # the run was made on a larger machine
                continue
            if engine:
                made = engine.batch(seed, sample.run, sample.run + 1, request)
                if {name: made.columns[name][0] for name in sample.measures} == sample.measures:
                    graph, negative = made.graphs[sample.run], made.states[sample.run]
                    file.add([states.with_state(sample, graph, negative)], runs=0)
                deadline = min(deadline, time.monotonic() + SECONDS)
    return wanted


class _StateRebuilder:
    """A rebuilder turns samples into the final states that an observable would be given now."""

    def __init__(self, seed: int, file: StateFile, models: StoredModels) -> None:
        self._seed = seed
        self._labels = file.labels
        self._model_at = cache(models.at)
        self._labelled_graph = cache(states.labelled_graph)

    def state_of(self, sample: Sample) -> tuple[FinalState | None, bool]:
        """Return the state, and whether it has its labels and attributes.

        The state is None if a graph function no longer draws the run's graph. The labels and
        attributes are those of the graph now given, since a change in them changes a column too.
        """
        model = self._model_at(sample.point)
        if model is None:
            text = self._labels.get(size_at(sample.point))
            source = self._labelled_graph(text) if text else None
            return states.final_state(sample, source), source is not None
        if model.topology.kind != "function":
            return states.final_state(sample, model.topology), True
        drawn = model.graph_of(self._seed, sample.run)
        if not states.has_links_of(sample, drawn):
            return None, True
        return states.final_state(sample, drawn), True


def _is_random(
    name: str,
    function: Callable[[FinalState], float],
    mismatched: list[Sample],
    checked: list[Sample],
    rebuilder: _StateRebuilder,
) -> bool:
    """Return whether the function is seen to give two values for one state."""
    first: dict[str, Outcome] = {}
    # The mismatched states come twice in a row, so that even a slow function is repeated.
    repeated = (each for sample in islice(cycle(mismatched), _REPEATS) for each in (sample, sample))
    for sample in _for_a_while(chain(repeated, checked, checked), at_least=2):
        state, _ = rebuilder.state_of(sample)
        assert state is not None
        outcome = _outcome(name, function, sample, state)
        earlier = first.setdefault(sample.key, outcome)
        if (
            isinstance(outcome, float)
            and isinstance(earlier, float)
            and not _agree(outcome, earlier)
        ):
            return True
    return False


def _outcome(
    name: str, function: Callable[[FinalState], float], sample: Sample, state: FinalState
) -> Outcome:
    try:
        return value_of(name, function, sample.run, state)
    except (ValueError, TypeError) as error:
        return error


def _agree(outcome: Outcome, stored: float) -> bool:
    """Return whether two values are equal, up to rounding errors unless both are counts."""
    if isinstance(outcome, Exception):
        return False
    if math.isnan(outcome) or math.isnan(stored):
        return math.isnan(outcome) and math.isnan(stored)
    if outcome.is_integer() and stored.is_integer() and abs(stored) < _MAX_EXACT_COUNT:
        return outcome == stored
    return math.isclose(outcome, stored, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)


def _outcome_in_words(outcome: Outcome) -> str:
    if isinstance(outcome, Exception):
        return f"it fails with {(outcome.__cause__ or outcome)!r}"
    return f"it gives {outcome:.12g}"


def _rows_of(batch: StoredBatch) -> Columns:
    table = batch.read("runs")
    return {name: table[name].to_numpy() for name in table.column_names}


def _for_a_while(items: Iterable[T], at_least: int) -> Iterator[T]:
    """Yield the first items, and more of them until `SECONDS` have passed."""
    deadline = time.monotonic() + SECONDS
    for count, item in enumerate(items, start=1):
        yield item
        if count >= at_least and time.monotonic() > deadline:
            return
