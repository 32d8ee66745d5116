"""The options that say how to read a network. `--help` imports this, so it stays light."""

from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Annotated, Any, TypedDict

from triadyn.common import checks
from triadyn.common.options import Option, with_defaults
from triadyn.io.networks.formats import FORMATS

Values = str | float | Iterable[str | float] | None


def _text(_name: str, value: Any) -> str:
    return str(value)


def _values(name: str, values: Any) -> tuple[str, ...]:
    given = values.split(",") if isinstance(values, str) else checks.listed(name, values)
    return tuple(str(value).strip() for value in given)


def _truth(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise TypeError(f"`{name}` must be True or False, not {value!r}")
    return bool(value)


def _option(help: str, check: Any = _text, **more: Any) -> Option:
    return Option(help, check, panel="Reading a network", **more)


_SOURCE = _option("The column with one node, by name or by number from 1.", metavar="COLUMN")
_TARGET = _option("The column with the other node.", metavar="COLUMN")
_SIGN = _option("The column or attribute with the signs, or none.", metavar="COLUMN")
_HOSTILE = _option("The values that mean a negative link.", _values, metavar="VALUE,...")
_FRIENDLY = _option("The values that mean a positive link.", _values, metavar="VALUE,...")
_MISSING = _option(
    "refuse (the default) or drop the links with a blank, NA or unlisted sign.",
    checks.one_of("refuse", "drop"),
)
_FORMAT = _option(f"{', '.join(FORMATS)}. By default the contents decide.", checks.one_of(*FORMATS))


class ReadingOptions(TypedDict, total=False):
    source: Annotated[str | int | None, _SOURCE]
    target: Annotated[str | int | None, _TARGET]
    sign: Annotated[str | int | None, _SIGN]
    hostile: Annotated[Values, _HOSTILE]
    friendly: Annotated[Values, _FRIENDLY]
    missing: Annotated[str | None, _MISSING]
    format: Annotated[str | None, _FORMAT]
    header: Annotated[bool | None, _option("Whether an edge list has one.", _truth, parse=None)]
    sheet: Annotated[str | None, _option("Of a workbook with several.")]
    encoding: Annotated[str | None, _option("Of a text file, such as cp1251.")]


class Reading(SimpleNamespace):
    """The `ReadingOptions`, checked, as attributes. `codes` are the hostile and friendly values."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        super().__init__(**with_defaults(ReadingOptions, given))
        self.hostile: tuple[str, ...] = self.hostile or ()
        self.friendly: tuple[str, ...] = self.friendly or ()
        self.codes = self.hostile + self.friendly
        if (self.source is None) != (self.target is None):
            raise ValueError("give both `source` and `target`, or neither")
        if self.codes and self.sign == "none":
            raise ValueError("`sign=none` ignores the signs: leave out `hostile` and `friendly`")
