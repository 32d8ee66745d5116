"""The command ``triadyn sweep``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, print_result, write_csv
from triadyn.common import parsing
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import SWEPT, ModelOptions, Numbers

EXAMPLES = """
# Make 100 runs at each of two sizes and five values of p.
triadyn sweep triangular --size 9,17 --p 0.4:0.6:0.05 --out scan

# Draw the stored sweep, without making any more runs.
triadyn sweep --out scan --plot scan.png
"""


@flags.from_options(lists=SWEPT)
def sweep(
    out: Annotated[
        Path,
        typer.Option(
            metavar="FOLDER",
            help="Store the sweep in this folder, or extend the sweep that is there.",
        ),
    ],
    topology: Annotated[
        str | None,
        typer.Argument(
            help=f"The graph is a file, or one of {', '.join(TOPOLOGIES)}. Leave it out to read "
            "the sweep in the folder without making any runs.",
            show_default=False,
        ),
    ] = None,
    runs: Annotated[
        str | None,
        typer.Option(
            metavar="N,...",
            help="Bring each point up to this many runs. Give one number, or one for each size. "
            "The default is 100.",
        ),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(
            help="Seed the random numbers with this number. By default it is the folder's seed, or "
            "a new one for a new folder."
        ),
    ] = None,
    workers: flags.Workers = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS", help="Run on the Dask scheduler at this address, tcp://HOST:PORT."
        ),
    ] = None,
    as_json: flags.Json = False,
    csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write all the stored runs to this CSV file."),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Draw the order parameter against the swept option in this file, such as a .png, "
            ".pdf or .svg.",
        ),
    ] = None,
    of: Annotated[
        str | None,
        typer.Option(
            help="Draw this column instead, or the probability of an event such as wraps=2. A list "
            "A,B gives a panel for each.",
            metavar="COLUMN",
        ),
    ] = None,
    over: Annotated[
        str | None,
        typer.Option(
            help="Draw against this option. By default it is the one with the most values.",
            metavar="OPTION",
        ),
    ] = None,
    **options: Unpack[ModelOptions[Numbers]],
) -> None:
    """Simulate every combination of the listed options, and store the runs in a folder.

    Repeating the command makes only the runs that are still missing.
    """
    for name, value in {"of": of, "over": over}.items():
        if value is not None and not plot:
            raise ValueError(f"`{name}` says what to draw: give `plot` too, with a file's name")
    check_outputs(topology or "", csv, plot=plot)
    if topology is None:
        for_runs = {"runs": runs, "seed": seed, "workers": workers, "scheduler": scheduler}
        if given := [
            name for name, value in (for_runs | dict(options)).items() if value is not None
        ]:
            raise ValueError(
                f"`{given[0]}` needs a topology: name one, as in `triadyn sweep triangular`, or "
                "leave the option out to read the stored sweep"
            )
        stored = triadyn.open_sweep(out)
    else:
        stored = triadyn.sweep(
            topology,
            out=out,
            runs=parsing.integers("runs", "100" if runs is None else runs),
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
        from triadyn.sweeps.picture import panels

        columns = [None] if of is None else [name.strip() for name in of.split(",")]
        axes = panels(len(columns))
        for column, ax in zip(columns, axes, strict=True):
            stored.plot(column, over=over, ax=ax)
        save(axes[0], plot)
