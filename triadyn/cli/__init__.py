"""The command line: a thin layer over the API, which it imports only when a command runs."""

import gc
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import typer

from triadyn.common.progress import say
from triadyn.common.shadowing import check_neighbours
from triadyn.common.wording import IN_SHELL, spell_options


class _ToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _say(message: str) -> None:
    say(spell_options(message))


def execute(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit code."""
    logger, handler = logging.getLogger("triadyn"), _ToStderr()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    shell = IN_SHELL.set(True)
    try:
        check_neighbours()
        from triadyn.cli.commands import app

        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # among our dependencies
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return int(app(list(arguments), prog_name="triadyn", standalone_mode=False) or 0)
    except KeyboardInterrupt:
        return 130
    except typer.Abort as abort:
        if not isinstance(abort.__cause__, EOFError):
            return 130
        # typer takes any EOFError for Ctrl-D at a prompt, but no command has a prompt.
        _say(f"error: a file or stream ended too early: {abort.__cause__}")
    except MemoryError:
        _say("error: the memory ran out: ask for a smaller size, or fewer workers")
    except (ValueError, TypeError, OSError, ImportError) as error:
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
    # Imports make many objects and no garbage, so collect seldom; but old graphs must go soon.
    gc.set_threshold(100_000, 1, 1)
    code = execute(sys.argv[1:])
    if code == 130:
        _say("interrupted")
        os._exit(code)  # a thread that is still compiling would hold up an orderly exit
    gc.freeze()  # which spares the exit a last collection
    sys.exit(code)
