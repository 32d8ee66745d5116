"""The typer application, which lists the commands in the order of ``--help``."""

from typing import Annotated

import typer

from triadyn.cli import analyse, check, exact, inspect, run, show, sweep, theory
from triadyn.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.command()(run.run)
app.command()(exact.exact)
app.command()(theory.theory)
app.command()(check.check)
app.command()(sweep.sweep)
app.command()(analyse.analyse)
app.command()(inspect.inspect)
app.command()(show.show)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Simulate social-balance (Heider) dynamics on signed graphs."""
    if version or context.invoked_subcommand is None:
        typer.echo(__version__ if version else context.get_help())
        raise typer.Exit
