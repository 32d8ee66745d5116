"""Options that several commands share are declared once, as the fields of a TypedDict.

A function takes them as ``**options: Unpack[TheirClass]``, which editors complete. `public` adds
them to its signature and docstring, and the command line makes its flags from the same fields.
"""

import functools
import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar, get_args, get_origin, get_type_hints

from triadyn.common import typed
from triadyn.common.progress import SILENT
from triadyn.common.wording import spell_options

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Option:
    help: str
    check: Callable[[str, Any], Any] = lambda _, value: value  # returns the value to use
    parse: Callable[[str, str], Any] | None = typed.text  # of a flag; None for --x/--no-x
    default: Any = None
    swept: bool = False  # a sweep takes a list of it, and it is a column of the table
    panel: str = "Model"  # its heading in --help
    metavar: str | None = None


@functools.cache
def declared_options(group: Any) -> dict[str, Option]:
    hints = get_type_hints(get_origin(group) or group, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items()}


def with_defaults(group: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option of a group: checked if it is given, else its default."""
    return {
        name: option.default if given.get(name) is None else option.check(name, given[name])
        for name, option in declared_options(group).items()
    }


def only(group: Any, options: Mapping[str, Any]) -> Any:
    """Those of the options that belong to a group, and are given."""
    return {key: options[key] for key in declared_options(group) if options.get(key) is not None}


def split_signature(
    function: Callable[..., Any],
) -> tuple[list[inspect.Parameter], dict[str, Option]]:
    """A function's own parameters, and the shared options that it takes."""
    own = list(inspect.signature(function).parameters.values())
    if not own or own[-1].kind is not inspect.Parameter.VAR_KEYWORD:
        return own, {}
    options = declared_options(get_args(own.pop().annotation)[0])
    named = {parameter.name for parameter in own}
    return own, {name: option for name, option in options.items() if name not in named}


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Show the function's options in `help`, refuse others, and spell options in its errors."""
    own, options = split_signature(function)
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
        for name, option in options.items()
    ]
    signature = inspect.signature(function).replace(parameters=own + shared)

    @functools.wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        for name in keywords.keys() - signature.parameters.keys():
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
        silent = SILENT.set(SILENT.get() or not keywords.get("progress", True))
        try:
            return function(*arguments, **keywords)
        except (ValueError, TypeError) as error:
            if len(error.args) == 1 and isinstance(error.args[0], str):
                error.args = (spell_options(error.args[0]),)
            raise
        finally:
            SILENT.reset(silent)

    checked.__signature__ = signature  # type: ignore[attr-defined]
    if options:
        entries = (
            f"{name}\n{textwrap.indent(textwrap.fill(spell_options(option.help), 92), '    ')}"
            for name, option in options.items()
        )
        heading = inspect.getdoc(function) or "", "", "Other Parameters", "----------------"
        checked.__doc__ = "\n".join([*heading, *entries])
    return checked
