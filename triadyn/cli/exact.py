"""The command ``triadyn exact``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, print_result, write_csv
from triadyn.model.options import SystemOptions

EXAMPLES = """
# Find the mean freezing time of four nodes that are all linked.
triadyn exact complete --size 4 --p 1/3

# Save the probability of each frozen state.
triadyn exact complete --size 4 --p 0.6 --csv states.csv
"""


@flags.from_options()
def exact(
    topology: flags.Topology,
    as_json: flags.Json = False,
    csv: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write the probability of each final state to this CSV file."
        ),
    ] = None,
    **options: Unpack[SystemOptions[float]],
) -> None:
    """Solve the dynamics exactly, as a Markov chain, on a graph of up to 21 links."""
    check_outputs(topology, csv)
    solution = triadyn.exact(topology, **options)
    print_result(solution, as_json)
    if csv:
        write_csv(solution.states, csv)
