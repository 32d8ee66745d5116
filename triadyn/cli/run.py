"""`triadyn run`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, write_csv
from triadyn.common import parsing
from triadyn.model.options import ModelOptions


@flags.with_flags()
def run(
    topology: flags.Topology,
    runs: Annotated[int, typer.Option(help="How many.")] = 100,
    seed: flags.Seed = None,
    workers: flags.Workers = None,
    as_json: flags.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write the table of runs.")] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw a lattice's first run, or else a time series.")
    ] = None,
    times: Annotated[str | None, typer.Option(help="Record a series: a list or range.")] = None,
    series: Annotated[Path | None, typer.Option(help="Write the series as CSV.")] = None,
    save_graph: Annotated[
        Path | None, typer.Option(help="Write the first run's final graph: .csv, .graphml, ...")
    ] = None,
    **options: Unpack[ModelOptions[float]],
) -> None:
    """Run the dynamics until it freezes, and print estimates with standard errors."""
    if series and not times:
        raise ValueError("`series` needs `times`, such as 0:100:1")
    check_outputs(topology, csv, series, plot=plot, graph=save_graph)
    recorded = parsing.numbers("times", times) if times else None
    from triadyn.simulation.outputs import topology_for

    graph = topology_for(topology, save_graph, bool(plot), dict(options))
    result = triadyn.simulate(
        graph, runs=runs, rng=seed, workers=workers, times=recorded, **options
    )
    flags.report(result, as_json)
    if csv:
        write_csv(result.runs, csv)
    if series:
        write_csv(result.series, series)
    if save_graph:
        triadyn.write_graph(result.graph(), save_graph)
    if plot:
        from triadyn.simulation.picture import save_picture

        save_picture(result, plot, workers)
