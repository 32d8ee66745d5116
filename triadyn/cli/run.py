"""`triadyn run`, and the files it writes."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import triadyn
from triadyn.cli import options as o
from triadyn.cli.outputs import check_outputs, write_csv

if TYPE_CHECKING:
    from triadyn.simulating.result import Result

_PLOTTED_RUNS, _PLOTTED_TIMES = 10, 80


def run(
    topology: o.Topology,
    p: o.P,
    size: o.Size = None,
    k: o.K = None,
    keep: o.Keep = 1.0,
    runs: Annotated[int, typer.Option(help="How many.")] = 100,
    seed: o.Seed = None,
    engine: o.Engine = "auto",
    start: o.Start = None,
    positive: o.Positive = None,
    max_time: o.MaxTime = None,
    workers: o.Workers = None,
    budget: o.Budget = None,
    as_json: o.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write the table of runs.")] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw a lattice's first run, or else a time series.")
    ] = None,
    times: Annotated[str | None, typer.Option(help="Record a series: a list or range.")] = None,
    series: Annotated[Path | None, typer.Option(help="Write the series as CSV.")] = None,
    save_graph: Annotated[
        Path | None, typer.Option(help="Write the first run's final graph: .csv, .graphml, ...")
    ] = None,
    sign: o.Sign = None,
    format: o.Format = None,
    header: o.Header = None,
    encoding: o.Encoding = None,
) -> None:
    """Run the dynamics until it freezes, and print estimates with standard errors."""
    propensity = o.number("p", p)
    if series and not times:
        raise ValueError("--series needs --times, such as 0:100:1")
    check_outputs(topology, csv, series, plot=plot, graph=save_graph)
    result = triadyn.simulate(
        o.graph_of(topology, sign, format, header, encoding),
        p=propensity,
        size=size,
        k=k,
        keep=keep,
        runs=runs,
        rng=seed,
        engine=engine,
        start=start,
        positive=positive,
        max_time=max_time,
        workers=workers,
        times=o.numbers("times", times) if times else None,
        **o.given(budget=budget),
    )
    o.report(result, as_json)
    for path, table in ((csv, result.runs), (series, result.series)):
        if path:
            write_csv(table, path)
    if save_graph:
        triadyn.write_graph(result.graph(), save_graph)
    if plot:
        _plot(result, plot, workers)


def _plot(result: "Result", path: Path, workers: int | None) -> None:
    import numpy as np

    from triadyn.plots.canvas import new_axes, save
    from triadyn.simulating.run import run_engine

    if result.topology in ("triangular", "square"):
        save(triadyn.plot_state(result, ax=new_axes((8, 8))), path, dpi=170)
        return
    if result.series is None:  # only now is it known how long the runs last
        first = result.runs[:_PLOTTED_RUNS]
        end = min(max(float(first["time"].max()), 1), result.max_time)
        times = [0, *(end * np.geomspace(min(1e-3, 0.05 / max(end, 1)), 1, _PLOTTED_TIMES))]
        result = run_engine(result._engine, result.p, len(first), result.seed, times, workers, True)
    save(triadyn.plot_series(result, ax=new_axes((8, 4.6))), path)
