"""The command ``triadyn inspect``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

from triadyn.cli import flags
from triadyn.cli.outputs import print_result
from triadyn.model.options import CycleOptions


@flags.from_options()
def inspect(
    file: Annotated[Path, typer.Argument(help="The file that holds the signed network.")],
    frustration: Annotated[
        bool,
        typer.Option(
            "--frustration",
            help="Find the frustration index (the line index of balance), which is the least "
            "number of links that must flip to leave two factions.",
        ),
    ] = False,
    seconds: Annotated[
        float | None,
        typer.Option(
            help="Stop the search for the best factions after this many seconds. The default is 60."
        ),
    ] = None,
    shuffles: Annotated[
        int | None,
        typer.Option(help="Compare the network with this many random shuffles of its signs."),
    ] = None,
    seed: flags.Seed = None,
    as_json: flags.Json = False,
    plot: Annotated[
        Path | None,
        typer.Option(help="Draw the best factions, and the links that violate them, in this file."),
    ] = None,
    save_graph: Annotated[
        Path | None,
        typer.Option(
            help="Write the network with its best factions and violating links as attributes, to a "
            ".csv, .tsv, .graphml or .gml file."
        ),
    ] = None,
    **options: Unpack[CycleOptions],
) -> None:
    """Print a signed network's census of cycles, its factions, and how far it is from balance."""
    from triadyn.balance.inspection import examine
    from triadyn.balance.outputs import Outputs

    outputs = Outputs(file, plot, save_graph)
    inspection = examine(file, outputs, frustration, seconds, shuffles, seed, **options)
    print_result(inspection, as_json)  # first, so that a failed write cannot lose it
    outputs.write(inspection)
    if inspection.interrupted:
        raise KeyboardInterrupt
