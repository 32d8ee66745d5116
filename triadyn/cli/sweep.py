"""The command ``triadyn sweep``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, print_result, write_csv
from triadyn.common import parsing
from triadyn.model.options import SWEPT, ModelOptions, Numbers


@flags.from_options(lists=SWEPT)
def sweep(
    topology: flags.Topology,
    out: Annotated[
        Path,
        typer.Option(help="Store the sweep in this folder, or extend the sweep that is there."),
    ],
    runs: Annotated[
        str,
        typer.Option(
            help="The total number of runs wanted at each point: one number, or one for each size."
        ),
    ] = "100",
    seed: Annotated[
        int | None,
        typer.Option(
            help="The seed of the random numbers. By default it is the folder's seed, or a new one "
            "for a new folder."
        ),
    ] = None,
    workers: flags.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Run on the Dask scheduler at this address, tcp://HOST:PORT.")
    ] = None,
    as_json: flags.Json = False,
    csv: Annotated[
        Path | None, typer.Option(help="Write all the stored runs to this CSV file.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the means against the swept option in this file.")
    ] = None,
    **options: Unpack[ModelOptions[Numbers]],
) -> None:
    """Simulate every combination of the listed options, and store the runs in a folder.

    Repeating the command makes only the runs that are still missing.
    """
    check_outputs(topology, csv, plot=plot)
    stored = triadyn.sweep(
        topology,
        out=out,
        runs=parsing.integers("runs", runs),
        rng=seed,
        workers=workers,
        scheduler=scheduler,
        **options,
    )
    print_result(stored, as_json)
    if csv:
        write_csv(stored.runs, csv)
    if plot:
        from triadyn.plots.canvas import save
        from triadyn.sweeps.overview import plot_overview

        save(plot_overview(stored).axes[0], plot)
