"""The command ``triadyn analyse``."""

import logging
from pathlib import Path
from typing import Annotated, Any, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import print_result
from triadyn.common import parsing
from triadyn.io.output import writable_folder
from triadyn.scaling.options import AXES, Picked


@flags.from_options(lists=AXES)
def analyse(
    data: Annotated[
        Path,
        typer.Argument(
            help="The runs are a sweep's folder, or a table with the columns size, links, largest "
            "and the option that varies."
        ),
    ],
    over: Annotated[
        str | None,
        typer.Option(
            help=f"Find the threshold in this option, one of {', '.join(AXES)}. "
            "By default it is the only one that varies."
        ),
    ] = None,
    at: Annotated[
        str | None, typer.Option(help="Fix the threshold at this value, instead of estimating it.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(help="Write tables, figures and a web page to this folder.")
    ] = None,
    size: Annotated[str | None, typer.Option(help="Use only the runs of these sizes.")] = None,
    window: Annotated[
        str | None,
        typer.Option(
            help="Fit the paper's quintic to the Binder cumulant between these two values, "
            "LOW,HIGH."
        ),
    ] = None,
    resamples: Annotated[
        int | None,
        typer.Option(help="The number of bootstrap resamples for the errors. The default is 400."),
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the bootstrap.")] = 0,
    as_json: flags.Json = False,
    **picked: Unpack[Picked],
) -> None:
    """Find the threshold in p or another option, and its exponents, by finite-size scaling."""
    # Only the flags that were given are passed on, so that the API's defaults apply to the rest.
    options: dict[str, Any] = {}
    if at is not None:
        options["at"] = parsing.number("at", at)
    if size is not None:
        options["sizes"] = parsing.integers("size", size)
    if window is not None:
        options["window"] = parsing.numbers("window", window)
    if resamples is not None:
        options["resamples"] = resamples
    if report:
        writable_folder(report)
    analysis = triadyn.analyse(data, over=over, rng=seed, **options, **picked)
    print_result(analysis, as_json)
    if report:
        logging.getLogger("triadyn").info(f"wrote {analysis.report(report)}")
