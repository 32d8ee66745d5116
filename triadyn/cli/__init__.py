"""The command line, a thin layer that turns flags into a call of the Python API.

Each command has a module of its name, with its flags and examples. `commands` gathers them, and
`help` lays out ``--help``. The numerical libraries are imported only when a command runs, so that
``--help`` is quick.
"""

import gc
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import typer

from triadyn.common.interruption import is_interruption
from triadyn.common.progress import say
from triadyn.common.shadowing import check_not_shadowed
from triadyn.common.wording import ARGUMENTS, IN_SHELL, spell_options

_FAILED = 2  # the exit code after bad input or a failed write
_INTERRUPTED = 130  # the exit code that shells use for Ctrl-C


class _ToStderr(logging.Handler):
    """Print the messages of the logger "triadyn", with their options spelled as flags."""

    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _say(message: str) -> None:
    say(spell_options(message))


def execute(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit code.

    A user's mistake becomes one line on stderr. Any other exception is a bug, and is raised.
    """
    logger = logging.getLogger("triadyn")
    handler = _ToStderr()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    token, arguments_token = IN_SHELL.set(True), ARGUMENTS.set(tuple(arguments))
    try:
        check_not_shadowed()
        from triadyn.cli.commands import app

        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # these come from dependencies
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return int(app(list(arguments), prog_name="triadyn", standalone_mode=False) or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except typer.Abort as abort:
        if not isinstance(abort.__cause__, EOFError):
            return _INTERRUPTED
        # typer takes any EOFError for Ctrl-D at a prompt, but no command has a prompt.
        _say(f"error: a file or stream ended too early: {abort.__cause__}")
    except MemoryError:
        _say("error: the memory ran out: ask for a smaller size, or fewer workers")
    except (ValueError, TypeError, OSError, ImportError) as error:
        _say(f"error: {getattr(error, 'strerror', None) or error}")
    except Exception as error:
        if is_interruption(error):
            return _INTERRUPTED
        if not hasattr(error, "format_message"):  # typer's usage errors have no public base class
            raise
        _say(f"error: {error.format_message()}")
    finally:
        logger.removeHandler(handler)
        IN_SHELL.reset(token)
        ARGUMENTS.reset(arguments_token)
    return _FAILED


def main() -> NoReturn:
    """Run the program ``triadyn``, and exit."""
    if hasattr(sys.stdout, "reconfigure"):
        # The console's encoding may lack some characters of the nodes' names.
        sys.stdout.reconfigure(errors="backslashreplace")
    # Imports make many objects and no garbage, so Python's garbage collector is told to run seldom.
    # The two 1s make it look at old objects often when it does run, so that the large graphs of
    # earlier runs do not pile up.
    gc.set_threshold(100_000, 1, 1)
    code = execute(sys.argv[1:])
    if code == _INTERRUPTED:
        _say("interrupted")
        os._exit(code)  # a thread that is still compiling would hold up an orderly exit
    gc.freeze()  # this skips a slow last collection at exit
    sys.exit(code)
