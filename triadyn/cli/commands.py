"""The commands, each from the module of its name."""

from typing import Annotated

import typer

from triadyn.cli import analyse, check, exact, inspect, run, show, sweep, theory
from triadyn.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
for module in (run, exact, theory, check, sweep, analyse, inspect, show):
    app.command()(getattr(module, module.__name__.rpartition(".")[2]))


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Social-balance dynamics on signed graphs."""
    if version or context.invoked_subcommand is None:
        typer.echo(__version__ if version else context.get_help())
        raise typer.Exit
