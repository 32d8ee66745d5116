"""The typer application, which lists the commands in the order of ``--help``."""

from typing import Annotated

import typer

from triadyn.cli import analyse, check, exact, inspect, run, show, sweep, theory
from triadyn.cli.help import Command, Program
from triadyn.version import __version__

EXAMPLES = """
# Simulate 100 runs on a triangular lattice.
triadyn run triangular --size 17 --p 0.4

# See the examples and options of a command.
triadyn show --help
"""

app = typer.Typer(
    cls=Program,
    epilog=EXAMPLES,
    context_settings={"help_option_names": ["-h", "--help"]},
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command(cls=Command, epilog=run.EXAMPLES)(run.run)
app.command(cls=Command, epilog=exact.EXAMPLES)(exact.exact)
app.command(cls=Command, epilog=theory.EXAMPLES)(theory.theory)
app.command(cls=Command, epilog=check.EXAMPLES)(check.check)
app.command(cls=Command, epilog=sweep.EXAMPLES)(sweep.sweep)
app.command(cls=Command, epilog=analyse.EXAMPLES)(analyse.analyse)
app.command(cls=Command, epilog=inspect.EXAMPLES)(inspect.inspect)
app.command(cls=Command, epilog=show.EXAMPLES)(show.show)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Simulate social-balance (Heider) dynamics on signed graphs."""
    if version or context.invoked_subcommand is None:
        typer.echo(__version__ if version else context.get_help())
        raise typer.Exit
