"""`simulate`: many runs of one model at one p."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from typing import Any

import pyarrow as pa

from fast.driver import Run
from refimpl.cycles import BUDGET
from triadyn.common import checks
from triadyn.model.description import make_model, propensity, warn_of_no_cycles
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.topology import GraphLike, as_topology
from triadyn.running.batches import Batch, LocalPool, Span, dispatch, run_cost, runs_within
from triadyn.running.engines import Engine, engine_for
from triadyn.running.estimates import summarise
from triadyn.running.table import Row, row_of, runs_table, series_rows, series_table
from triadyn.simulating.result import Result
from triadyn.version import __version__

_BATCH_SECONDS = 0.5
_BYTES_PER_ROW = 400


def simulate(
    graph: GraphLike,
    *,
    p: float,
    size: int | None = None,
    k: int | None = None,
    runs: int = 100,
    rng: Seed = None,
    keep: float = 1.0,
    start: str | None = None,
    positive: float | None = None,
    sign: str | None = None,
    max_time: float | None = None,
    times: Iterable[float] | None = None,
    engine: str = "auto",
    workers: int | None = None,
    budget: float = BUDGET,
    progress: bool = True,
) -> Result:
    """Run the dynamics until it freezes, many times.

    Parameters
    ----------
    graph
        A networkx or igraph graph, a file, or "triangular", "square" or "complete" with a `size`.
    p
        The propensity: the chance that a frustrated cycle flips one of its negative links.
    k
        The cycles' length; by default 4 on the square lattice, else 3.
    rng
        A seed or a numpy Generator. It fixes every row, whatever the number of `workers`.
    keep
        Each run keeps each link with this probability.
    start, positive
        "given" starts from the graph's signs, and is the default where it has some. "random"
        makes each link positive with the probability `positive`, by default 1/2.
    sign
        The attribute or column with the signs, if it is not sign, weight or rating.
    max_time
        Runs are cut off here, and flagged. By default 1000, or 10^7 attempts if that is later;
        at least 100 M^1.2 if no link is in more than two cycles, as on the lattices.
    times
        When to record `Result.series`. Recording does not change a run.
    engine
        "reference" is the literal Python dynamics; "fast" and "auto" are the compiled kernels.
    workers
        Threads for the fast engine; by default one a core.
    budget
        The most steps that listing the cycles may take.
    progress
        Whether to report on stderr.

    Examples
    --------
    >>> import networkx as nx
    >>> result = simulate(nx.petersen_graph(), p=0.3, k=5, runs=20, rng=1)
    >>> result.cycles, result.frozen, len(result.runs)
    (12, 20, 20)
    """
    p, runs, seed = propensity(p), checks.integer("runs", runs, least=1), seed_from(rng)
    model = make_model(
        as_topology(graph, size, sign),
        k=k,
        keep=keep,
        start=start,
        positive=positive,
        max_time=max_time,
        engine=engine,
        budget=budget,
    )
    result = run_engine(engine_for(model), p, runs, seed, _checked(times), workers, progress)
    if result._engine.cycles and not result.cycles:  # dilution left none
        warn_of_no_cycles(model.k)
    if result.frozen < runs:
        warnings.warn(
            f"{runs - result.frozen} of {runs} runs had not frozen by the time limit "
            f"{result.max_time:g}, and are left out of the estimates: max_time raises it",
            checks.TriadynWarning,
            stacklevel=2,
        )
    return result


def run_engine(
    engine: Engine,
    p: float,
    runs: int,
    seed: int,
    times: Sequence[float] = (),
    workers: int | None = None,
    progress: bool = False,
) -> Result:
    """`simulate`, with its arguments checked."""
    model, topology = engine.model, engine.model.topology
    checks.copies_in_memory(f"a table of {runs} runs", runs * (1 + len(times)) * _BYTES_PER_ROW)
    if times and times[-1] > engine.max_time:
        raise ValueError(
            f"times go up to {times[-1]:g}, past the limit {engine.max_time:g}: raise max_time"
        )
    tables: dict[int, pa.Table] = {}
    series: list[Row] = []
    first: list[Run] = []

    def work(span: Span, heartbeat: Callable[[], None]) -> Batch:
        rows = []
        options: dict[str, Any] = {"times": times, "heartbeat": heartbeat}
        with closing(runs_within(_BATCH_SECONDS, engine, seed, span, **options)) as batch:
            for number, run in batch:
                rows.append(row_of(span.size, p, number, run))
                series.extend(series_rows(number, run))
                if number == 0:
                    first.append(run)
        return len(rows), runs_table(rows)

    with closing(LocalPool(work, [model], workers)) as pool:
        dispatch(
            [Span(topology.size, p, 0, runs)],
            {topology.size: run_cost(model)},
            pool,
            lambda span, table: tables.update({span.start: table}),
            progress,
        )
    table = pa.concat_tables(tables[start] for start in sorted(tables)).to_pandas()
    return Result(
        runs=table,
        series=series_table(series, model.k) if times else None,
        topology=topology.kind,
        size=topology.size,
        nodes=topology.nodes,
        links=topology.links if model.keep == 1 else float(table["links"].mean()),
        cycles=engine.cycles if model.keep == 1 else float(table["cycles"].mean()),
        p=p,
        k=model.k,
        keep=model.keep,
        positive=model.positive,
        max_time=engine.max_time,
        seed=seed,
        engine=model.engine,
        kernel=model.kernel,
        version=__version__,
        frozen=int(table["frozen"].sum()),
        _engine=engine,
        _first=first[0],
        **summarise(table),
    )


def _checked(times: Iterable[float] | None) -> list[float]:
    if times is None:
        return []
    if not isinstance(times, Iterable):
        raise TypeError(f"times must be a list of numbers, not {times!r}")
    return sorted({checks.duration("each of times", time) for time in times})
