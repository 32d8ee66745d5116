"""`triadyn exact`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import options as o
from triadyn.cli.outputs import check_outputs, write_csv
from triadyn.model.options import SystemOptions


@o.with_flags()
def exact(
    topology: o.Topology,
    as_json: o.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write each final state's probability.")] = None,
    **options: Unpack[SystemOptions[float]],
) -> None:
    """Solve the Markov chain of a graph of up to 21 links."""
    check_outputs(topology, csv)
    solution = triadyn.exact(topology, **options)
    o.report(solution, as_json)
    if csv:
        write_csv(solution.states, csv)
