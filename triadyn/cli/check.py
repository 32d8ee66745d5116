"""The command ``triadyn check``."""

from functools import partial
from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import print_result
from triadyn.common.progress import say
from triadyn.model.options import RunOptions

EXAMPLES = """
# Check a table of runs. The first command stands in for your own program.
triadyn run triangular --size 5 --p 0.6 --runs 500 --seed 1 --csv mine.csv
triadyn check triangular --size 5 --p 0.6 --against mine.csv --seed 2
"""


@flags.from_options()
def check(
    topology: flags.Topology,
    more_files: Annotated[
        list[Path] | None,
        typer.Argument(hidden=True, metavar="FILE", help="These are more of your files."),
    ] = None,
    against: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Check this table of your runs, with any of the columns time, flips, negative and "
            "largest. It may instead hold their means, with errors as NAME_error. Several files "
            "are joined, as for --curve.",
        ),
    ] = None,
    curve: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Check this time series of yours. It has the column time, any of "
            "negative_fraction, frustrated_fraction, energy and magnetisation, and either run or "
            "NAME_error. For several files, repeat the flag, or give a pattern: 'run_*.csv'.",
        ),
    ] = None,
    log: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Check this list of the links that your program flipped, in the columns u and v, "
            "starting from the signs of TOPOLOGY.",
        ),
    ] = None,
    average: Annotated[
        str | None,
        typer.Option(
            metavar="FROM:TO",
            help="Take --against as averages over these times, such as the energy at each "
            "temperature.",
        ),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=COLUMN,...",
            help="Say which of your columns is which, by name or by number from 1, as in "
            "time=T,negative=3. In a curve, negative_fraction=run* reads a column for each run. "
            "ignore=L leaves a column out.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw your results over ours in this file.")
    ] = None,
    self_test: Annotated[
        bool,
        typer.Option(
            "--self-test",
            help="Compare our own engines with each other, even though a file is given.",
        ),
    ] = False,
    runs: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Make this many runs with each fast kernel. By default they take a few seconds.",
        ),
    ] = None,
    reference_runs: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Make this many runs with the reference engine. This implies --self-test.",
        ),
    ] = None,
    seed: flags.Seed = None,
    workers: flags.Workers = None,
    as_json: flags.Json = False,
    **options: Unpack[RunOptions[float]],
) -> None:
    """Test your simulator's output against the model, or our engines against each other.

    The exit code is 0 if they agree, 1 if they disagree, and 2 if the data cannot tell.
    """
    # The shell turns a pattern without quotes into several files, and the flag takes only one.
    for path in more_files or ():
        if not (tables := against or curve or log) or not path.is_file():
            raise ValueError(f"{path} is neither the value of a flag nor one more of your files")
        tables.append(path)
    result = triadyn.check(
        topology,
        against=against or None,
        curve=curve or None,
        log=log or None,
        average=average,
        columns=",".join(columns) if columns else None,
        plot=plot,
        self_test=self_test,
        runs=runs,
        reference_runs=reference_runs,
        rng=seed,
        workers=workers,
        on_verdict=None if as_json else partial(print, flush=True),
        **options,
    )
    # The first line of the text is the verdict, which is already printed.
    print_result(result if as_json else str(result).partition("\n")[2], as_json)
    if result.agree is None:
        say(result.verdict)
    raise typer.Exit({True: 0, False: 1, None: 2}[result.agree])
