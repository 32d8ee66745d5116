"""`triadyn check`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import options as o
from triadyn.model.options import RunOptions


@o.with_flags()
def check(
    topology: o.Topology,
    against: Annotated[
        Path | None, typer.Option(help="Your runs, with columns time, negative or largest.")
    ] = None,
    runs: Annotated[int | None, typer.Option(help="Of each fast kernel.")] = None,
    reference_runs: Annotated[int | None, typer.Option(help="Of the reference.")] = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    as_json: o.Json = False,
    **options: Unpack[RunOptions[float]],
) -> None:
    """Compare the engines, the exact chain and your own runs. Exit 1 if they disagree."""
    found = triadyn.check(
        topology,
        against=against,
        runs=runs,
        reference_runs=reference_runs,
        rng=seed,
        workers=workers,
        **options,
    )
    o.report(found, as_json)
    if found.agree is None:
        raise ValueError(found.verdict)
    raise typer.Exit(0 if found.agree else 1)
