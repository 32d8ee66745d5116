"""The command line: a thin layer over the API, which it imports only when a command runs."""

import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from triadyn.cli import analyse, check, exact, inspect, run, show, sweep, theory
from triadyn.common.progress import say
from triadyn.common.wording import IN_SHELL, spelled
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


class _ToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _say(message: str) -> None:
    say(spelled(message))


def execute(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit code."""
    logger, handler = logging.getLogger("triadyn"), _ToStderr()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    shell = IN_SHELL.set(True)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # among our dependencies
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return int(app(list(arguments), prog_name="triadyn", standalone_mode=False) or 0)
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except MemoryError:
        _say("error: the memory ran out: ask for a smaller size, or fewer workers")
    except (ValueError, TypeError, OSError) as error:
        _say(f"error: {getattr(error, 'strerror', None) or error}")
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer's usage errors have no public base class
            raise
        _say(f"error: {error.format_message()}")
    finally:
        logger.removeHandler(handler)
        IN_SHELL.reset(shell)
    return 2


def main() -> NoReturn:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may not hold every name
    code = execute(sys.argv[1:])
    if code == 130:
        _say("interrupted")
        os._exit(code)  # a thread that is still compiling would hold up an orderly exit
    sys.exit(code)
