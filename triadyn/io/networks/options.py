"""The options that say how to read a network.

Every command's ``--help`` imports this module, so it must not import numpy or any reader.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypedDict

from triadyn.common import checks
from triadyn.common.options import Option, with_defaults
from triadyn.io.networks.formats import FORMATS

NO_SIGN = "none"  # the value of the option `sign` that reads the links without signs

Values = str | float | Iterable[str | float] | None


def _as_text(_name: str, value: Any) -> str:
    return str(value)


def _as_texts(name: str, values: Any) -> tuple[str, ...]:
    given = values.split(",") if isinstance(values, str) else checks.listed(name, values)
    return tuple(str(value).strip() for value in given)


def _as_bool(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise TypeError(f"`{name}` must be True or False, not {value!r}")
    return bool(value)


def _option(help: str, check: Any = _as_text, **more: Any) -> Option:
    return Option(help, check, panel="Reading a network", **more)


_SOURCE = _option(
    "This column holds one node of each link. Give its name, or its number counted from 1.",
    metavar="COLUMN",
)
_TARGET = _option("This column holds the other node of each link.", metavar="COLUMN")
_SIGN = _option(
    "This column or attribute holds the signs. The value none reads the links without signs.",
    metavar="COLUMN",
)
_HOSTILE = _option("These values stand for a negative link.", _as_texts, metavar="VALUE,...")
_FRIENDLY = _option("These values stand for a positive link.", _as_texts, metavar="VALUE,...")
_MISSING = _option(
    "Choose whether to refuse (the default) or drop a link whose sign is blank, NA or not listed. "
    "The value positive gives the weight 1 to a link whose sign is blank or NA.",
    checks.one_of("refuse", "drop", "positive"),
)
_FORMAT = _option(
    f"Read the file in this format, one of {', '.join(FORMATS)}. By default the format is "
    "recognised from the contents.",
    checks.one_of(*FORMATS),
)
_HEADER = _option("Say whether the first row of an edge list is a header.", _as_bool, parse=None)
_SHEET = _option("Read this sheet of a workbook that has several.")
_ENCODING = _option("Read a text file in this encoding, such as cp1251.")


class ReadingOptions(TypedDict, total=False):
    """The keywords of every function that takes a network."""

    source: Annotated[str | int | None, _SOURCE]
    target: Annotated[str | int | None, _TARGET]
    sign: Annotated[str | int | None, _SIGN]
    hostile: Annotated[Values, _HOSTILE]
    friendly: Annotated[Values, _FRIENDLY]
    missing: Annotated[str | None, _MISSING]
    format: Annotated[str | None, _FORMAT]
    header: Annotated[bool | None, _HEADER]
    sheet: Annotated[str | None, _SHEET]
    encoding: Annotated[str | None, _ENCODING]


@dataclass(frozen=True)
class Reading:
    """The `ReadingOptions` after they have been checked."""

    source: str | None = None
    target: str | None = None
    sign: str | None = None
    hostile: tuple[str, ...] = ()
    friendly: tuple[str, ...] = ()
    missing: str | None = None
    format: str | None = None
    header: bool | None = None
    sheet: str | None = None
    encoding: str | None = None
    suffix: str = ""  # of the file's name, for the rare case that its contents leave a doubt

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Reading":
        """Check the caller's keywords, each alone and then together."""
        options = with_defaults(ReadingOptions, given)
        reading = cls(**{name: value for name, value in options.items() if value is not None})
        if (reading.source is None) != (reading.target is None):
            raise ValueError("give both `source` and `target`, or neither")
        if reading.listed_values and reading.sign == NO_SIGN:
            raise ValueError("`sign=none` ignores the signs: leave out `hostile` and `friendly`")
        return reading

    @property
    def listed_values(self) -> tuple[str, ...]:
        """The values to which the options `hostile` and `friendly` give a sign."""
        return self.hostile + self.friendly

    @property
    def says_edge_list(self) -> bool:
        """Whether the options leave no doubt that a table is an edge list, and not a matrix."""
        return self.format == "edges" or self.source is not None
