"""`triadyn exact`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs, write_csv
from triadyn.model.options import SystemOptions


@flags.with_flags()
def exact(
    topology: flags.Topology,
    as_json: flags.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write each final state's probability.")] = None,
    **options: Unpack[SystemOptions[float]],
) -> None:
    """Solve the Markov chain of a graph of up to 21 links."""
    check_outputs(topology, csv)
    solution = triadyn.exact(topology, **options)
    flags.report(solution, as_json)
    if csv:
        write_csv(solution.states, csv)
