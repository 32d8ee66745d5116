"""Flags: those of the model are made from its declarations, and a few are the commands' own."""

import functools
import inspect
import json
from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer

from triadyn.common import parsing
from triadyn.common.options import Option, split_signature
from triadyn.common.wording import IN_SHELL
from triadyn.model.catalogue import TOPOLOGIES

Command = Callable[..., None]

Topology = Annotated[
    str, typer.Argument(help=f"{', '.join(TOPOLOGIES)}, or a file.", show_default=False)
]
Seed = Annotated[int | None, typer.Option(help="By default one is drawn, and printed.")]
Workers = Annotated[int | None, typer.Option(help="By default one a core.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]

_LISTS: dict[Any, Any] = {parsing.number: parsing.numbers, parsing.integer: parsing.integers}
_METAVARS: dict[Any, str] = {parsing.number: "NUMBER", parsing.integer: "INTEGER"}


def with_flags(lists: Collection[str] = ()) -> Callable[[Command], Command]:
    """Turn a command's ``**options`` into flags. Those in `lists` take lists and ranges.

    The command gets only the flags that were given, parsed, so that the API's defaults hold.
    """

    def decorate(command: Command) -> Command:
        own, options = split_signature(command)

        @functools.wraps(command)
        def parsed(**values: Any) -> None:
            for name, option in options.items():
                if (text := values.pop(name)) is not None:
                    parse = _LISTS[option.parse] if name in lists else option.parse
                    values[name] = parse(name, text) if parse else text
            command(**values)

        flags = [_flag(name, option, name in lists) for name, option in options.items()]
        flags.sort(key=lambda flag: options[flag.name].panel != "Model")
        parsed.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
        parsed.__annotations__ = {each.name: each.annotation for each in own + flags}
        return parsed

    return decorate


def _flag(name: str, option: Option, is_list: bool) -> inspect.Parameter:
    flag, shell = name.replace("_", "-"), IN_SHELL.set(True)
    text = option.help_with_default()
    IN_SHELL.reset(shell)
    if is_list:
        text += " It may be a list A,B or a range FIRST:LAST:STEP."
    declaration = typer.Option(
        f"--{flag}" if option.parse else f"--{flag}/--no-{flag}",
        help=text,
        metavar=option.metavar or ("LIST" if is_list else _METAVARS.get(option.parse)),
        rich_help_panel=option.panel,
        show_default=False,
    )
    kind: Any = str | None if option.parse else bool | None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, declaration]
    )


def given(**options: Any) -> dict[str, Any]:
    """The options that were set, so that the API's defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}


def report(result: Any, as_json: bool) -> None:
    print(json.dumps(result.to_dict(), allow_nan=False) if as_json else result, flush=True)
