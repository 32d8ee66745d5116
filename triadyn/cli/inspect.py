"""The command ``triadyn inspect``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

from triadyn.cli import flags
from triadyn.cli.outputs import print_result
from triadyn.model.options import CycleOptions

EXAMPLES = """
# Test a network for balance. The first command makes one to try it on.
triadyn run complete --size 8 --p 0.3 --max-time 1 --save-graph network.csv
triadyn inspect network.csv

# Find the fewest flips that leave two factions, and draw the factions.
triadyn inspect network.csv --frustration --plot factions.png
"""


@flags.from_options()
def inspect(
    file: Annotated[
        Path,
        typer.Argument(
            help="This file holds the signed network, as an edge list, an adjacency matrix or a "
            "graph file such as GraphML."
        ),
    ],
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
        typer.Option(
            metavar="N", help="Compare the network with this many random shuffles of its signs."
        ),
    ] = None,
    seed: flags.Seed = None,
    as_json: flags.Json = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Draw the best factions, the links that violate them and any camps in this "
            "file, such as a .png or .pdf. This implies --frustration.",
        ),
    ] = None,
    save_graph: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write the network with its best factions, violating links and any camps as "
            "attributes, to a .csv, .tsv, .graphml or .gml file. This implies --frustration.",
        ),
    ] = None,
    **options: Unpack[CycleOptions],
) -> None:
    """Say whether a signed network is balanced or weakly balanced, and how far it is from balance.

    It prints the census of cycles by their negative links, and the two factions or the camps if
    there are any. Factions and camps have positive links within them and negative links between.
    """
    from triadyn.balance.inspection import examine
    from triadyn.balance.outputs import Outputs

    outputs = Outputs(file, plot, save_graph)
    inspection = examine(file, outputs, frustration, seconds, shuffles, seed, **options)
    print_result(inspection, as_json)  # first, so that a failed write cannot lose it
    outputs.write(inspection)
    if inspection.interrupted:
        raise KeyboardInterrupt
