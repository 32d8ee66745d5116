"""Messages name an option as their reader types it.

A message holds it in backticks, alone or with a value. It is spelled out on its way to the reader.
"""

import re
import shlex
from contextvars import ContextVar

IN_SHELL = ContextVar("in_shell", default=False)

_OPTION = re.compile(r"`([a-z][a-z_]*)(?:=([^`]+))?`( must)?")
_LITERAL = re.compile(r"True|False|None|-?[\d.]+|[(\[{\"'].*")


def spell_options(message: str) -> str:
    """
    >>> spelled("raise `max_time`, or give `missing=drop`")
    'raise max_time=, or give missing="drop"'
    """
    return _OPTION.sub(_as_flag if IN_SHELL.get() else _as_keyword, message)


def _as_flag(match: re.Match[str]) -> str:
    name, value, rest = match.groups("")
    name = "seed" if name == "rng" else name.replace("_", "-")
    if value in ("True", "False"):
        return f"--{'no-' * (value == 'False')}{name}{rest}"
    return f"--{name} {shlex.quote(value)}{rest}" if value else f"--{name}{rest}"


def _as_keyword(match: re.Match[str]) -> str:
    name, value, rest = match.groups("")
    if not value:
        return name + (rest or "=")
    return f"{name}={value}{rest}" if _LITERAL.fullmatch(value) else f'{name}="{value}"{rest}'
