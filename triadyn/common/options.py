"""Declare the options that several commands share, once.

A group of options is a TypedDict, each of whose fields is annotated with an `Option`. A function
takes the group as ``**options: Unpack[Group]``, so editors and type checkers know the names. The
decorator `public` adds the options to the function's signature and docstring, and the command line
makes its flags from the same fields.
"""

import difflib
import functools
import inspect
import re
import textwrap
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

from triadyn.common import parsing
from triadyn.common.interruption import is_interruption
from triadyn.common.progress import SILENT
from triadyn.common.wording import spell_options

P = ParamSpec("P")
R = TypeVar("R")

_DOCSTRING_WIDTH = 96
# The headings that follow "Other Parameters" in a NumPy docstring.
_LATER_SECTION = re.compile(
    r"^(Raises|Warns|Warnings|See Also|Notes|References|Examples)\n-+$", re.MULTILINE
)
# For each of our keywords, what other libraries or the papers call it, in lower case.
_OTHER_NAMES = {
    "rng": ("seed", "random_seed", "random_state", "generator"),
    "size": ("l", "n", "nodes"),
    "temperature": ("t", "temp"),
    "runs": ("samples", "trials", "repeats", "realisations", "realizations"),
    "workers": ("n_jobs", "jobs", "processes", "threads", "cores"),
    "max_time": ("t_max", "tmax"),
    "graph": ("topology", "network", "g"),
}
_MIN_SIMILARITY = 0.75  # of a misspelt keyword to the right one, by the measure of difflib


@dataclass(frozen=True)
class Option:
    """The declaration of one option, for both Python and the shell.

    Attributes
    ----------
    help
        Whole sentences that say what the option does. `help_with_default` adds the default.
    check
        A function of the option's name and a value. It returns the value to use, or raises.
    parse
        A function of the option's name and the text of its flag, which returns the value.
        None makes a pair of switches, ``--name`` and ``--no-name``.
    default
        The value if the option is not given.
    swept
        Whether a sweep takes a list of values. Such an option is a column of the table of runs.
    panel
        The heading under which ``--help`` lists the flag.
    metavar
        What stands for the flag's value in ``--help``. By default it is the last word of the name.
    """

    help: str
    check: Callable[[str, Any], Any] = lambda _, value: value
    parse: Callable[[str, str], Any] | None = parsing.text
    default: Any = None
    swept: bool = False
    panel: str = "Model"
    metavar: str | None = None

    def help_with_default(self) -> str:
        """Return the help and the default. In the shell, options are spelled as flags."""
        text = spell_options(self.help)
        if self.default is None:
            return text
        default = self.default if isinstance(self.default, str) else f"{self.default:g}"
        return f"{text} The default is {default}."


@functools.cache
def _annotations(group: Any) -> dict[str, Any]:
    return get_type_hints(get_origin(group) or group, include_extras=True)


@functools.cache
def declared_options(group: Any) -> dict[str, Option]:
    """Return the options of a group by name, inherited ones first."""
    return {name: hint.__metadata__[0] for name, hint in _annotations(group).items()}


def with_defaults(group: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return a value for every option of a group: the given one, checked, or else the default."""
    return {
        name: option.default if given.get(name) is None else option.check(name, given[name])
        for name, option in declared_options(group).items()
    }


def only(group: Any, options: Mapping[str, Any]) -> Any:
    """Select the options that belong to a group and are not None."""
    return {key: options[key] for key in declared_options(group) if options.get(key) is not None}


def _group_of(function: Callable[..., Any]) -> Any:
    """Return the group in a function's ``**options: Unpack[Group]``, or None if it takes none."""
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is inspect.Parameter.VAR_KEYWORD:
            return get_args(parameter.annotation)[0]
    return None


def split_signature(
    function: Callable[..., Any],
) -> tuple[list[inspect.Parameter], dict[str, Option]]:
    """Return a function's own parameters, and the shared options that it takes besides."""
    parameters = list(inspect.signature(function).parameters.values())
    group = _group_of(function)
    if group is None:
        return parameters, {}
    own = parameters[:-1]
    own_names = {parameter.name for parameter in own}
    options = declared_options(group)
    return own, {name: option for name, option in options.items() if name not in own_names}


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Make a function part of the public interface.

    Its shared options appear in its signature and docstring, and an unknown keyword is refused
    with a guess at the right one. Its error messages name options as the caller types them, and
    ``progress=False`` silences everything that it calls.
    """
    own, options = split_signature(function)
    # As in ``--help``, the model's options come before those for reading a file.
    options = dict(sorted(options.items(), key=lambda item: item[1].panel))
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
        for name, option in options.items()
    ]
    signature = inspect.signature(function).replace(parameters=own + shared)

    @functools.wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        unknown = [name for name in keywords if name not in signature.parameters]
        if unknown:
            message = f"{function.__name__}() got an unexpected keyword argument {unknown[0]!r}"
            meant = _keyword_meant(unknown[0], signature.parameters)
            raise TypeError(f"{message}: did you mean {meant}=?" if meant else message)
        token = SILENT.set(SILENT.get() or not keywords.get("progress", True))
        try:
            return function(*arguments, **keywords)
        except (ValueError, TypeError) as error:
            if len(error.args) == 1 and isinstance(error.args[0], str):
                error.args = (spell_options(error.args[0]),)
            raise
        except SystemError as error:
            if is_interruption(error):
                raise KeyboardInterrupt from None
            raise
        finally:
            SILENT.reset(token)

    checked.__signature__ = signature  # type: ignore[attr-defined]
    if options:
        checked.__doc__ = _docstring_with_options(function, options)
    return checked


def _keyword_meant(unknown: str, keywords: Collection[str]) -> str | None:
    """Return the keyword of which `unknown` is another name or a misspelling, if there is one."""
    name = unknown.lower()
    for keyword in keywords:
        if name in _OTHER_NAMES.get(keyword, ()):
            return keyword
    similar = difflib.get_close_matches(name, keywords, n=1, cutoff=_MIN_SIMILARITY)
    return similar[0] if similar else None


def _docstring_with_options(function: Callable[..., Any], options: Mapping[str, Option]) -> str:
    """Insert the section "Other Parameters" where the NumPy convention puts it."""
    group = _group_of(function)
    lines = ["Other Parameters", "----------------"]
    for name, option in options.items():
        kind = _type_in_words(get_args(_annotations(group)[name])[0], option, group)
        lines.append(f"{name} : {kind}, optional")
        lines += textwrap.wrap(
            option.help_with_default(),
            _DOCSTRING_WIDTH,
            initial_indent="    ",
            subsequent_indent="    ",
        )
    docstring = inspect.getdoc(function) or ""
    later = _LATER_SECTION.search(docstring)
    position = later.start() if later else len(docstring)
    parts = [docstring[:position].rstrip(), "\n".join(lines), docstring[position:]]
    return "\n\n".join(part for part in parts if part) + "\n"


def _type_in_words(hint: Any, option: Option, group: Any) -> str:
    """Write an option's annotation as a docstring does, such as "str or callable"."""
    origin = get_origin(hint)
    if origin in (Union, UnionType):
        members = [member for member in get_args(hint) if member is not NoneType]
        return " or ".join(_type_in_words(member, option, group) for member in members)
    if isinstance(hint, TypeVar):
        # The group's type argument says whether this function takes one number or several.
        number = "int" if option.parse is parsing.integer else "float"
        return number if get_args(group) == (float,) else f"{number} or iterable of {number}"
    return str((origin or hint).__name__).lower()
