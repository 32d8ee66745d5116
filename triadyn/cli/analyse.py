"""The command ``triadyn analyse``."""

import logging
from pathlib import Path
from typing import Annotated, Any, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import print_result
from triadyn.common import checks, parsing
from triadyn.io.output import writable_folder
from triadyn.scaling.options import AXES, FORMATS, Picked

EXAMPLES = """
# Make a sweep over several sizes, and find its threshold in p.
triadyn sweep triangular --size 9,13,17 --p 0.4:0.52:0.02 --seed 1 --out scan
triadyn analyse scan
"""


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
            metavar="OPTION",
            help=f"Find the threshold in this option, one of {', '.join(AXES)}. "
            "By default it is the only one that varies.",
        ),
    ] = None,
    of: Annotated[
        str,
        typer.Option(
            metavar="COLUMN",
            help="Use this column as the order parameter, such as negative_fraction, energy, a "
            "stationary average or an observable of your own.",
        ),
    ] = "p_inf",
    at: Annotated[
        str | None,
        typer.Option(
            metavar="VALUE",
            help="Fix the threshold at this value, instead of estimating it. The word crossing "
            "fixes it where the Binder cumulants of these sizes cross.",
        ),
    ] = None,
    wrapping: Annotated[
        bool,
        typer.Option(help="Use the wrapping probabilities, if the runs have the column wraps."),
    ] = True,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write tables, figures and a web page to this folder."),
    ] = None,
    format: Annotated[
        str,
        typer.Option(
            help="Save the report's figures in this format, pdf or svg, as well as in png."
        ),
    ] = "png",
    size: Annotated[
        str | None, typer.Option(metavar="SIZE,...", help="Use only the runs of these sizes.")
    ] = None,
    window: Annotated[
        str | None,
        typer.Option(
            metavar="LOW,HIGH",
            help="Fit the paper's quintic to the Binder cumulant between these two values.",
        ),
    ] = None,
    resamples: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Find the errors from this many bootstrap resamples. The default is 400.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="Seed the bootstrap with this number.")] = 0,
    as_json: flags.Json = False,
    **picked: Unpack[Picked],
) -> None:
    """Find the threshold in p or another option, and its exponents, by finite-size scaling."""
    # Only the flags that were given are passed on, so that the API's defaults apply to the rest.
    options: dict[str, Any] = {}
    if at is not None:
        options["at"] = at if at == "crossing" else parsing.number("at", at)
    if size is not None:
        options["sizes"] = parsing.integers("size", size)
    if window is not None:
        options["window"] = parsing.numbers("window", window)
    if resamples is not None:
        options["resamples"] = resamples
    checks.one_of(*FORMATS)("format", format)
    if format != "png" and not report:
        raise ValueError("`format` is that of the report's figures: give `report` too")
    if report:
        writable_folder(report)
    analysis = triadyn.analyse(
        data, over=over, of=of, wrapping=wrapping, rng=seed, **options, **picked
    )
    print_result(analysis, as_json)
    if report:
        logging.getLogger("triadyn").info(f"wrote {analysis.report(report, format=format)}")
