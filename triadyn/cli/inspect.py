"""`triadyn inspect`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

from triadyn.cli import flags
from triadyn.model.options import CycleOptions


@flags.with_flags()
def inspect(
    file: Annotated[Path, typer.Argument(help="A signed network.")],
    frustration: Annotated[
        bool,
        typer.Option(
            "--frustration", help="Find the fewest links whose flipping leaves two factions."
        ),
    ] = False,
    seconds: Annotated[
        float | None, typer.Option(help="The most time for that search. By default 60.")
    ] = None,
    shuffles: Annotated[
        int | None, typer.Option(help="Compare with this many shuffles of the signs.")
    ] = None,
    seed: flags.Seed = None,
    as_json: flags.Json = False,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the best factions and the links that violate them.")
    ] = None,
    save_graph: Annotated[
        Path | None, typer.Option(help="Write them as attributes: .csv, .tsv, .graphml or .gml.")
    ] = None,
    **options: Unpack[CycleOptions],
) -> None:
    """Print a signed network's census of cycles, its factions, and how far it is from balance."""
    from triadyn.balance.inspection import examine
    from triadyn.balance.outputs import Outputs

    outputs = Outputs(file, plot, save_graph)
    found = examine(file, outputs, frustration, seconds, shuffles, seed, **options)
    flags.report(found, as_json)  # first, so that a full disk does not lose it
    outputs.write(found)
    if found.interrupted:
        raise KeyboardInterrupt
