"""The command ``triadyn run``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, print_result, write_csv
from triadyn.common import parsing
from triadyn.model.options import ModelOptions

EXAMPLES = """
# Make 100 runs on a triangular lattice, each until it freezes.
triadyn run triangular --size 17 --p 0.4 --seed 1

# Draw a new random graph for each run, and save the table of runs.
triadyn run erdos-renyi --size 50 --degree 6 --p 0.6 --csv runs.csv
"""


@flags.from_options()
def run(
    topology: flags.Topology,
    runs: Annotated[int, typer.Option(metavar="N", help="Make this many independent runs.")] = 100,
    seed: flags.Seed = None,
    workers: flags.Workers = None,
    as_json: flags.Json = False,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the table of runs to this CSV file.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Draw a picture in this file: the first run's final state on a two-dimensional "
            "lattice, and a time series on any other graph.",
        ),
    ] = None,
    times: Annotated[
        str | None,
        typer.Option(
            metavar="TIME,...",
            help="Record a time series at these times, a list A,B or a range FIRST:LAST:STEP.",
        ),
    ] = None,
    series: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the time series to this CSV file.")
    ] = None,
    save_graph: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write the first run's final signed graph to this file, in the format of its "
            "suffix, such as .csv or .graphml.",
        ),
    ] = None,
    wrapping: Annotated[
        bool,
        typer.Option(
            "--wrapping",
            help="On a torus, also give the probabilities that a negative cluster wraps around it "
            "in 0, 1, 2 or 3 independent directions.",
        ),
    ] = False,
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
        graph, runs=runs, rng=seed, workers=workers, times=recorded, wrapping=wrapping, **options
    )
    print_result(result, as_json)
    if csv:
        write_csv(result.runs, csv)
    if series:
        write_csv(result.series, series)
    if save_graph:
        triadyn.write_graph(result.graph(), save_graph)
    if plot:
        from triadyn.simulation.picture import save_picture

        save_picture(result, plot, workers)
