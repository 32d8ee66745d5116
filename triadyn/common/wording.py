"""Name an option in a message as its reader types it.

The code that raises an error does not know whether it was called from Python or from the shell. So
it writes an option in backticks, alone or with a value, and `spell_options` translates that just
before the message is shown.
"""

import re
import shlex
from collections.abc import Mapping
from contextvars import ContextVar
from typing import Any

IN_SHELL = ContextVar("in_shell", default=False)  # set while the command line runs
ARGUMENTS: ContextVar[tuple[str, ...]] = ContextVar("arguments", default=())  # of that command line

# The groups are the name, any value, and a following "must". A bare name is written as "name=" in
# Python, except as the subject of "must".
_OPTION = re.compile(r"`([a-z][a-z_]*)(?:=([^`]+))?`( must)?")
# A value that needs no quotes in Python.
_LITERAL = re.compile(r"True|False|None|-?[\d.]+|[(\[{\"'].*")


def spell_options(message: str) -> str:
    """Rewrite the options in a message as flags in the shell, or as keywords in Python.

    >>> spell_options("raise `max_time`, or give `missing=drop`")
    'raise max_time=, or give missing="drop"'
    """
    return _OPTION.sub(_as_flag if IN_SHELL.get() else _as_keyword, message)


def command_with(options: Mapping[str, Any]) -> str | None:
    """Return the running command line with other values of some options, or None in Python.

    An option whose value is None is left out. Each of the options must be one that takes a value.
    """
    if not ARGUMENTS.get():
        return None
    flags = {f"--{name.replace('_', '-')}": value for name, value in options.items()}
    added = [
        word for flag, value in flags.items() if value is not None for word in (flag, str(value))
    ]
    kept: list[str] = []
    words = iter(ARGUMENTS.get())
    for word in words:
        if word == "--":  # no flag may follow this
            return shlex.join(["triadyn", *kept, *added, word, *words])
        if word in flags:
            next(words, None)  # its old value
        elif word.partition("=")[0] not in flags:
            kept.append(word)
    return shlex.join(["triadyn", *kept, *added])


def _as_flag(match: re.Match[str]) -> str:
    name, value, rest = match.groups("")
    name = "seed" if name == "rng" else name.replace("_", "-")
    if value == "False":
        return f"--no-{name}{rest}"
    if value in ("True", ""):
        return f"--{name}{rest}"
    return f"--{name} {shlex.quote(value)}{rest}"


def _as_keyword(match: re.Match[str]) -> str:
    name, value, rest = match.groups("")
    if not value:
        return name + (rest or "=")
    return f"{name}={value}{rest}" if _LITERAL.fullmatch(value) else f'{name}="{value}"{rest}'
