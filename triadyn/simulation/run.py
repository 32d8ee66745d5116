"""The function `simulate`, which makes many independent runs of one model."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple, Unpack

from refimpl.arrays import Array
from triadyn.common import checks
from triadyn.common.memory import copies_in_memory
from triadyn.common.options import public
from triadyn.engines.batch import Columns, Heartbeat, Request, concatenated
from triadyn.engines.cautions import cautions
from triadyn.engines.dispatch import Done, Span, dispatch, run_cost
from triadyn.engines.engine import Engine
from triadyn.engines.estimates import (
    energy_and_magnetisation,
    mean,
    summarise,
    wrapping_probabilities,
)
from triadyn.engines.observables import Observables, checked_observables
from triadyn.engines.plateau import find_plateau
from triadyn.engines.pools import local_pool
from triadyn.engines.table import make_runs, series_of
from triadyn.model.description import Model, make_model, warn_of_no_cycles
from triadyn.model.options import ModelOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike
from triadyn.simulation.result import Result
from triadyn.version import __version__

_BATCH_SECONDS = 0.5  # a worker reports back this often
_BYTES_PER_ROW = 500  # of the table of runs or of the time series, with its copies


@public
def simulate(
    graph: GraphLike,
    *,
    runs: int = 100,
    rng: Seed = None,
    times: Iterable[float] | None = None,
    observables: Observables | None = None,
    wrapping: bool = False,
    workers: int | None = None,
    progress: bool = True,
    **options: Unpack[ModelOptions[float]],
) -> Result:
    """Run the dynamics many times, each time until it freezes or reaches the time limit.

    In the paper's dynamics [1]_, each attempt picks a cycle of k links at random. If the cycle is
    frustrated, which means that it has an odd number of negative links, one of its links flips.
    The runs are independent, and are spread over the cores of this machine.

    Parameters
    ----------
    graph : str, path, graph or callable
        A networkx or igraph graph, or a file that holds one. With a `size`, it may instead be the
        name of a topology, such as "triangular", or a function ``(size, rng) -> graph`` that draws
        a new graph for each run.
    runs : int, default 100
        The number of runs.
    rng : int or numpy.random.Generator, optional
        The seed. It fixes every run, whatever the number of `workers`. By default a new one is
        drawn, which `Result.seed` reports.
    times : iterable of float, optional
        The times at which to record `Result.series`. Recording does not change a run.
    observables : dict of str to callable, optional
        Your own functions of a run's `FinalState`. Each returns a number, and becomes a column of
        the table of runs.
    wrapping : bool, default False
        Whether to report `Result.wrapping`, the probabilities that a negative cluster wraps around
        the torus. The graph must be a lattice whose edges are joined.
    workers : int, optional
        How many runs to make at once. The default is one for each core.
    progress : bool, default True
        Whether to report progress on stderr.

    Returns
    -------
    Result
        The table of runs, and means with their standard errors.

    See Also
    --------
    sweep : Make runs at many values of the options, and store them.
    exact : Solve a small graph exactly, with no sampling.

    References
    ----------
    .. [1] F. Radicchi, D. Vilone and H. Meyer-Ortmanns, "Universality class of triad dynamics on a
       triangular lattice", arXiv cond-mat/0610868.

    Examples
    --------
    >>> import triadyn
    >>> result = triadyn.simulate("triangular", size=9, p=0.4, runs=20, rng=1)
    >>> print(result.time)
    136 +/- 19

    Any graph will do, and the cycles may be longer than triangles:

    >>> import networkx as nx
    >>> result = triadyn.simulate(nx.petersen_graph(), p=0.3, k=5, runs=20, rng=1)
    >>> result.cycles, result.frozen, len(result.runs)
    (12, 20, 20)
    """
    runs = checks.integer("runs", runs, least=1)
    seed = seed_from(rng)
    times = _checked_times(times)
    observables = checked_observables(observables)
    model = make_model(graph, **options)
    if wrapping:
        _check_wrapping(model, observables)
    result = run_model(model, runs, seed, times, workers, progress, observables, wrapping)
    if model.draws_graphs and not result.cycles:
        warn_of_no_cycles(model.k)
    plateau = None
    if model.can_freeze and not model.average and "frustrated" not in observables:
        plateau = find_plateau(model, seed, result._runs)
    for caution in cautions(model, result._runs, plateau):
        checks.warn(caution)
    return result


class _Part(NamedTuple):
    """A part holds what one batch contributes to a `Result`."""

    rows: Columns
    series: Columns  # empty if no times were asked for
    first_run: tuple[int, Array] | None  # the number of nodes and the final state of run 0


def run_model(
    model: Model,
    runs: int,
    seed: int,
    times: Sequence[float] = (),
    workers: int | None = None,
    progress: bool = False,
    observables: Observables | None = None,
    wrapping: bool = False,
) -> Result:
    """Do the work of `simulate`, for arguments that have been checked."""
    rows = runs * (1 + len(times))
    copies_in_memory(f"a table of {runs} runs", rows * _BYTES_PER_ROW)  # raises if it cannot fit
    parts: dict[int, _Part] = {}

    def receive(span: Span, part: _Part) -> None:
        parts[span.start] = part

    point = 0  # a pool can hold many models, so even a single one needs a key
    work = partial(_make_part, seed, times, observables)
    with closing(local_pool(work, {point: model}, workers, bool(observables))) as pool:
        if times and times[-1] > model.time_limit:
            raise ValueError(
                f"`times` must stay within the limit {model.time_limit:g}, and go up to "
                f"{times[-1]:g}: raise `max_time`"
            )
        dispatch([Span(point, 0, runs)], {point: run_cost(model)}, pool, receive, progress)
    in_order = [parts[start] for start in sorted(parts)]
    return _result_of(model, seed, observables or {}, wrapping, in_order)


def _make_part(
    seed: int,
    times: Sequence[float],
    observables: Observables | None,
    engine: Engine,
    span: Span,
    heartbeat: Heartbeat,
) -> Done:
    """Make the first runs of a span. This is the `Work` that each worker does."""
    request = Request(times, states=range(1), seconds=_BATCH_SECONDS, heartbeat=heartbeat)
    rows, batch = make_runs(engine, seed, span.start, span.stop, request, observables)
    series = series_of(span.start, times, batch) if times else {}
    first_run = (batch.graphs[0].nodes, batch.states[0]) if span.start == 0 else None
    return len(batch), _Part(rows, series, first_run)


def _result_of(
    model: Model, seed: int, observables: Observables, wrapping: bool, parts: list[_Part]
) -> Result:
    """Join the parts, which must be in the order of their runs, and compute the estimates."""
    table = concatenated([part.rows for part in parts])
    assert parts[0].first_run
    nodes, first_state = parts[0].first_run
    if model.draws_graphs:
        links, cycles = float(table["links"].mean()), float(table["cycles"].mean())
    else:
        links, cycles = model.topology.links, model.topology.count_cycles(model.k, model.budget)
    is_stationary = model.average or not model.can_freeze
    counted = slice(None) if is_stationary else table["frozen"]
    options: dict[str, Any] = model.describe() | {"max_time": model.time_limit}
    estimates: dict[str, Any] = summarise(table)
    counts_frustrated = "frustrated" not in observables
    if not model.can_freeze:
        estimates |= energy_and_magnetisation(table, counts_frustrated)
    if counts_frustrated:
        was_counted = ~table["frozen"] & ~table["jammed"] & (table["frustrated"] >= 0)
        estimates["unfrozen_frustrated"] = mean(table["frustrated"][was_counted])
    if wrapping:
        dimensions = model.topology.torus_dimensions
        estimates["wrapping"] = wrapping_probabilities(table["wraps"][counted], dimensions)
    return Result(
        **options,
        geometry=model.topology.geometry,
        nodes=nodes,
        links=links,
        cycles=cycles,
        seed=seed,
        kernel=model.kernel,
        version=__version__,
        frozen=int(table["frozen"].sum()),
        jammed=int(table["jammed"].sum()),
        **estimates,
        observables={name: mean(table[name][counted]) for name in observables},
        _model=model,
        _runs=table,
        _series=concatenated([part.series for part in parts]) or None,
        _first_state=first_state,
    )


def _check_wrapping(model: Model, observables: Observables) -> None:
    """Refuse to report wrapping probabilities that the table of runs will not have."""
    if model.boundary == "open":
        raise ValueError(
            "`wrapping` needs a torus, and this lattice is open: give `boundary=periodic`"
        )
    if not model.topology.torus_dimensions:
        raise ValueError(
            "`wrapping` needs a torus, and this graph is none: use a triangular, square, honeycomb "
            "or cubic lattice"
        )
    if "wraps" in observables:
        raise ValueError(
            "`wrapping` needs the column wraps, which your observable replaces: give the "
            "observable another name"
        )


def _checked_times(times: Iterable[float] | None) -> list[float]:
    """Check the argument `times`, and return its distinct values in rising order."""
    if times is None:
        return []
    if not isinstance(times, Iterable):
        raise TypeError(f"`times` must be a list of numbers, not {times!r}")
    return sorted({checks.duration("times", time) for time in times})
