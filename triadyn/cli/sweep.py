"""`triadyn sweep`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, write_csv
from triadyn.common import parsing
from triadyn.model.options import SWEPT, ModelOptions, Numbers


@flags.with_flags(lists=SWEPT)
def sweep(
    topology: flags.Topology,
    out: Annotated[Path, typer.Option(help="The folder that stores the sweep.")],
    runs: Annotated[str, typer.Option(help="At each point: one number, or one a size.")] = "100",
    seed: Annotated[int | None, typer.Option(help="By default the folder's, or a new one.")] = None,
    workers: flags.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler, tcp://HOST:PORT.")
    ] = None,
    as_json: flags.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write all the stored runs.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw means against the swept option.")] = None,
    **options: Unpack[ModelOptions[Numbers]],
) -> None:
    """Run a grid of options into a folder. The same command again does what is missing."""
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
    flags.report(stored, as_json)
    if csv:
        write_csv(stored.runs, csv)
    if plot:
        from triadyn.plots.canvas import save
        from triadyn.sweeps.overview import plot_overview

        save(plot_overview(stored).axes[0], plot)
