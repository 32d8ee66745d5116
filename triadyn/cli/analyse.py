"""`triadyn analyse`."""

import logging
from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.common import parsing
from triadyn.io.output import writable_folder
from triadyn.scaling.options import AXES, Picked


@flags.with_flags(lists=AXES)
def analyse(
    data: Annotated[
        Path,
        typer.Argument(
            help="A sweep's folder, or a table with size, links, largest and what varies."
        ),
    ],
    over: Annotated[
        str | None,
        typer.Option(help=f"{', '.join(AXES)}. By default the only one that varies."),
    ] = None,
    at: Annotated[str | None, typer.Option(help="Fix the threshold at this value.")] = None,
    report: Annotated[
        Path | None, typer.Option(help="Write tables, figures and a page here.")
    ] = None,
    size: Annotated[str | None, typer.Option(help="Use only these sizes.")] = None,
    window: Annotated[str | None, typer.Option(help="LOW,HIGH for the paper's quintic.")] = None,
    resamples: Annotated[int | None, typer.Option(help="Of the bootstrap. By default 400.")] = None,
    seed: Annotated[int, typer.Option(help="Of the bootstrap.")] = 0,
    as_json: flags.Json = False,
    **picked: Unpack[Picked],
) -> None:
    """Find the threshold in p or another option, and its exponents, by finite-size scaling."""
    options = flags.given(
        over=over,
        at=at and parsing.number("at", at),
        sizes=size and parsing.integers("size", size),
        window=window and parsing.numbers("window", window),
        resamples=resamples,
    )
    if report:
        writable_folder(report)
    analysis = triadyn.analyse(data, rng=seed, **options, **picked)
    flags.report(analysis, as_json)
    if report:
        logging.getLogger("triadyn").info(f"wrote {analysis.report(report)}")
