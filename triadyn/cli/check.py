"""`triadyn check`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import check_outputs
from triadyn.model.options import RunOptions


@flags.with_flags()
def check(
    topology: flags.Topology,
    against: Annotated[
        Path | None,
        typer.Option(
            help="Your runs, with columns time, flips, negative or largest; or their means, with "
            "NAME_error."
        ),
    ] = None,
    curve: Annotated[
        Path | None,
        typer.Option(
            help="Your curve: time and negative_fraction, positive_fraction or "
            "frustrated_fraction, with run or NAME_error."
        ),
    ] = None,
    log: Annotated[
        Path | None,
        typer.Option(help="The links that you flipped, as u and v, from the signs of TOPOLOGY."),
    ] = None,
    columns: Annotated[
        str | None, typer.Option(help="Your columns, by name or number: time=T,negative=3.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw your results over ours.")] = None,
    self_test: Annotated[
        bool, typer.Option("--self-test", help="With a file, compare our engines too.")
    ] = False,
    runs: Annotated[int | None, typer.Option(help="Of each fast kernel.")] = None,
    reference_runs: Annotated[
        int | None, typer.Option(help="Of the reference; asks for --self-test.")
    ] = None,
    seed: flags.Seed = None,
    workers: flags.Workers = None,
    as_json: flags.Json = False,
    **options: Unpack[RunOptions[float]],
) -> None:
    """Test your simulator's runs, curve or log, or else our engines. Exit 1 if they disagree."""
    for file in (topology, against, curve, log):
        check_outputs(str(file), plot=plot)
    found = triadyn.check(
        topology,
        against=against,
        curve=curve,
        log=log,
        columns=columns,
        plot=plot,
        self_test=self_test,
        runs=runs,
        reference_runs=reference_runs,
        rng=seed,
        workers=workers,
        **options,
    )
    flags.report(found, as_json)
    if found.agree is None:
        raise ValueError(found.verdict)
    raise typer.Exit(0 if found.agree else 1)
