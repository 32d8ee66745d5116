"""`simulate`: many runs of one model."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import Any, Unpack

from triadyn.common import checks
from triadyn.common.memory import copies_in_memory
from triadyn.common.options import public
from triadyn.engines.batch import Request, concatenated
from triadyn.engines.cautions import cautions
from triadyn.engines.dispatch import Done, Span, dispatch, run_cost
from triadyn.engines.engine import Engine
from triadyn.engines.estimates import mean, summarise
from triadyn.engines.observables import Observables, checked_observables
from triadyn.engines.pools import local_pool
from triadyn.engines.table import make_runs, series_of
from triadyn.model.description import Model, make_model, warn_of_no_cycles
from triadyn.model.options import ModelOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike
from triadyn.simulation.result import Result
from triadyn.version import __version__

_BATCH_SECONDS = 0.5
_BYTES_PER_ROW = 500


@public
def simulate(
    graph: GraphLike,
    *,
    runs: int = 100,
    rng: Seed = None,
    times: Iterable[float] | None = None,
    observables: Observables | None = None,
    workers: int | None = None,
    progress: bool = True,
    **options: Unpack[ModelOptions[float]],
) -> Result:
    """Run the dynamics until it freezes, many times.

    Parameters
    ----------
    graph
        A graph or a file; or, with a `size`, a topology's name such as "triangular", or a
        function ``(size, rng) -> graph`` that draws a new graph for each run.
    rng
        A seed or a numpy Generator. It fixes every row, whatever the number of `workers`.
    times
        When to record `Result.series`. Recording does not change a run.
    observables
        Functions of a run's `FinalState`, by name. Each gives a number, and becomes a column.
    workers
        By default one a core.
    progress
        Whether to report on stderr.

    Examples
    --------
    >>> import networkx as nx
    >>> result = simulate(nx.petersen_graph(), p=0.3, k=5, runs=20, rng=1)
    >>> result.cycles, result.frozen, len(result.runs)
    (12, 20, 20)
    """
    runs, seed, times = checks.integer("runs", runs, least=1), seed_from(rng), _checked(times)
    observables, model = checked_observables(observables), make_model(graph, **options)
    result = run_model(model, runs, seed, times, workers, progress, observables)
    if model.draws_graphs and not result.cycles:
        warn_of_no_cycles(model.k)
    for caution in cautions(model, result._runs):
        checks.warn(caution)
    return result


def run_model(
    model: Model,
    runs: int,
    seed: int,
    times: Sequence[float] = (),
    workers: int | None = None,
    progress: bool = False,
    observables: Observables | None = None,
) -> Result:
    """`simulate`, with its arguments checked."""
    copies_in_memory(f"a table of {runs} runs", runs * (1 + len(times)) * _BYTES_PER_ROW)
    parts: dict[int, Any] = {}
    work = partial(_work, seed, times, observables)
    with closing(local_pool(work, {0: model}, workers, bool(observables))) as pool:
        if times and times[-1] > model.time_limit:
            raise ValueError(
                f"`times` must stay within the limit {model.time_limit:g}, and go up to "
                f"{times[-1]:g}: raise `max_time`"
            )
        spans, costs = [Span(0, 0, runs)], {0: run_cost(model)}
        dispatch(spans, costs, pool, lambda span, part: parts.update({span.start: part}), progress)
    rows, series, firsts = zip(*(parts[start] for start in sorted(parts)), strict=True)
    table, topology, drawn = concatenated(rows), model.topology, model.draws_graphs
    observed = table["frozen"] | bool(model.average or not model.can_freeze)
    return Result(
        geometry=topology.geometry,
        nodes=firsts[0][0],
        links=float(table["links"].mean()) if drawn else topology.links,
        cycles=(
            float(table["cycles"].mean()) if drawn else topology.count_cycles(model.k, model.budget)
        ),
        max_time=model.time_limit,
        seed=seed,
        kernel=model.kernel,
        version=__version__,
        frozen=int(table["frozen"].sum()),
        jammed=int(table["jammed"].sum()),
        observables={name: mean(table[name][observed]) for name in observables or ()},
        _model=model,
        _runs=table,
        _series=concatenated(series) if times else None,
        _first=firsts[0][1],
        **summarise(table),
    )


def _work(
    seed: int,
    times: Sequence[float],
    observables: Observables | None,
    engine: Engine,
    span: Span,
    heartbeat: Callable[[], None],
) -> Done:
    request = Request(times, states=range(1), seconds=_BATCH_SECONDS, heartbeat=heartbeat)
    rows, batch = make_runs(engine, seed, span.start, span.stop, request, observables)
    series = series_of(span.start, times, batch) if times else None
    first = (batch.graphs[0].nodes, batch.states[0]) if span.start == 0 else None
    return len(batch), (rows, series, first)


def _checked(times: Iterable[float] | None) -> list[float]:
    if times is None:
        return []
    if not isinstance(times, Iterable):
        raise TypeError(f"`times` must be a list of numbers, not {times!r}")
    return sorted({checks.duration("times", time) for time in times})
