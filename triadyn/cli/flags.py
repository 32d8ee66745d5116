"""The flags that several commands share.

Those of the model are generated from the declarations in `triadyn.model.options`, so a flag and the
Python keyword of the same name cannot disagree.
"""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer

from triadyn.cli.help import placeholder_for
from triadyn.common import checks, parsing
from triadyn.common.options import Option, split_signature
from triadyn.common.wording import IN_SHELL
from triadyn.model.catalogue import TOPOLOGIES

Command = Callable[..., None]

Topology = Annotated[
    str,
    typer.Argument(
        help=f"The graph is a file, or one of {', '.join(TOPOLOGIES)}.", show_default=False
    ),
]
Seed = Annotated[
    int | None,
    typer.Option(
        help="Seed the random numbers with this number, so that the result can be repeated. By "
        "default a seed is drawn, and printed."
    ),
]
Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Use this many parallel workers. By default there is one per core."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]

_LIST_PARSERS: dict[Any, Any] = {parsing.number: parsing.numbers, parsing.integer: parsing.integers}


def from_options(lists: Collection[str] = ()) -> Callable[[Command], Command]:
    """Return a decorator that turns a command's ``**options`` into flags.

    The options named in `lists` take lists and ranges. The command receives only the flags that
    were given, parsed, so that the defaults of the Python API apply to the rest.
    """

    def decorate(command: Command) -> Command:
        own, options = split_signature(command)

        @functools.wraps(command)
        def parsed(**values: Any) -> None:
            for name, option in options.items():
                text = values.pop(name)
                if text is not None:
                    parse = _LIST_PARSERS[option.parse] if name in lists else option.parse
                    values[name] = parse(name, text) if parse else text
            command(**values)

        flags = [_flag(name, option, name in lists) for name, option in options.items()]
        flags.sort(key=lambda flag: options[flag.name].panel != "Model")  # the model comes first
        # typer finds a command's flags in its signature and its annotations.
        parsed.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
        parsed.__annotations__ = {each.name: each.annotation for each in own + flags}
        return parsed

    return decorate


def _flag(name: str, option: Option, is_list: bool) -> inspect.Parameter:
    """Return the parameter from which typer makes an option's flag. Its value is left as text."""
    token = IN_SHELL.set(True)
    text = option.help_with_default()
    IN_SHELL.reset(token)
    if is_list:
        text += " Give one value, a list A,B or a range FIRST:LAST:STEP."
    flag = name.replace("_", "-")
    is_probability = option.check is checks.rounded_probability and name != "p"
    placeholder = option.metavar or ("PROBABILITY" if is_probability else placeholder_for(name))
    declaration = typer.Option(
        f"--{flag}" if option.parse else f"--{flag}/--no-{flag}",
        help=text,
        metavar=f"{placeholder},..." if is_list else placeholder,
        rich_help_panel=option.panel,
        show_default=False,
    )
    kind: Any = (str | None) if option.parse else (bool | None)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, declaration]
    )
