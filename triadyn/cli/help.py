"""The layout of ``--help``: what a command does, its examples, and then its flags by group.

typer's own layout writes a type, such as ``<str>``, after every argument and flag, and puts
examples last and rewraps them. Here a value has a placeholder instead, and an example stays on one
line, so that it can be copied.
"""

import inspect
from collections import defaultdict
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup

_MAX_FLAG_WIDTH = 24  # the help of a longer flag begins on the next line


class Command(TyperCommand):
    """A command with this layout. Its ``epilog`` holds its examples."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Write the help to typer's formatter."""
        words = [
            _placeholder(each) if each.required else f"[{_placeholder(each)}]"
            for each in self.params
            if isinstance(each, TyperArgument) and not each.hidden
        ]
        words += [
            _as_typed(each)
            for each in self.params
            if each.required and not isinstance(each, TyperArgument)
        ]
        formatter.write_usage(ctx.command_path, " ".join([*words, "[OPTIONS]"]))
        _write_description(self, formatter)
        _write_parameters(self, ctx, formatter)


class Program(TyperGroup):
    """The program itself, whose help lists the commands."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Write the help to typer's formatter."""
        formatter.write_usage(ctx.command_path, "COMMAND [OPTIONS]")
        _write_description(self, formatter)
        summaries = [
            (name, (command.help or "").partition("\n")[0])
            for name, command in self.commands.items()
        ]
        with formatter.section("Commands"):
            formatter.write_dl(summaries)
        _write_parameters(self, ctx, formatter)


def _write_description(command: Any, formatter: Any) -> None:
    formatter.write_paragraph()
    formatter.write_text(inspect.cleandoc(command.help))
    with formatter.section("Examples"):
        for line in command.epilog.strip().splitlines():
            formatter.write(f"  {line}".rstrip() + "\n")


def _write_parameters(command: Any, ctx: Any, formatter: Any) -> None:
    groups = defaultdict(list)
    for parameter in command.get_params(ctx):
        if parameter.hidden:
            continue
        if isinstance(parameter, TyperArgument):
            groups["Arguments"].append((_placeholder(parameter), parameter.help or ""))
        else:
            heading = parameter.rich_help_panel or "Options"
            groups[heading].append((_as_typed(parameter), _help_with_default(parameter)))
    for heading in sorted(groups, key=lambda heading: heading != "Arguments"):
        with formatter.section(heading):
            formatter.write_dl(groups[heading], col_max=_MAX_FLAG_WIDTH)


def _help_with_default(flag: Any) -> str:
    """Add the default to a flag's help, unless that is to do nothing."""
    if flag.required or flag.default is None or (flag.is_flag and flag.default is not True):
        return str(flag.help)
    return f"{flag.help} The default is {flag.opts[0] if flag.is_flag else flag.default}."


def _as_typed(flag: Any) -> str:
    """Write a flag with its other spellings, and with a placeholder if it takes a value."""
    names = ", ".join([*sorted(flag.opts, key=len), *flag.secondary_opts])
    return names if flag.is_flag else f"{names} {_placeholder(flag)}"


def _placeholder(parameter: Any) -> str:
    return str(parameter.metavar or placeholder_for(parameter.name))


def placeholder_for(name: str) -> str:
    """Return what stands for a value that has no ``metavar``, which is the last word of its name.

    >>> placeholder_for("max_time")
    'TIME'
    """
    return name.rpartition("_")[2].upper()
