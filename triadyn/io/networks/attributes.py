"""The attributes of nodes and links, from the text in a file to Python values.

The attributes of the links stay in columns while a file is read. A dictionary for each link would
take more time and memory than all the rest, so one is made only when it is asked for.
"""

import json
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.columns import Column
from triadyn.io.text.values import plain_float, unescape_formula

Attributes = Mapping[Any, Any]

_INTEGER_TYPES = ("int", "integer", "long", "short", "byte")
_FLOAT_TYPES = ("float", "double")
_TRUTH_VALUES = {"true": True, "1": True, "false": False, "0": False}
_INTEGER = re.compile(r"\s*[-+]?\d{1,300}\s*")
_NOT_FINITE = re.compile(r"(?i)[-+]?(nan|inf|infinity)")
_LEADING_ZERO = re.compile(r"0\d")  # this marks a code, such as 007, and not a number


def typed(text: str, kind: str | None) -> Any:
    """Convert text to a type that the file declares, or keep it if it is not of that type.

    Text of an integer type that is another number, such as 0.5, becomes a float.

    >>> typed("7", "int"), typed(" false ", "boolean"), typed("NA", "int"), typed("7", "string")
    (7, False, 'NA', '7')
    """
    if kind == "boolean":
        return _TRUTH_VALUES.get(text.strip().lower(), text)
    if kind in _INTEGER_TYPES and _INTEGER.fullmatch(text):
        return int(text)
    if kind in _INTEGER_TYPES or kind in _FLOAT_TYPES:
        if _NOT_FINITE.fullmatch(text):
            return float(text)
        number = plain_float(text)
        return text if math.isnan(number) else number
    if kind == "json" and text.startswith(("{", "[")):  # a list of GML
        with suppress(ValueError):
            return json.loads(text)
    return text


@dataclass(frozen=True, eq=False)
class LinkAttributes(Sequence[Attributes]):
    """The attributes of each link as a dictionary, which leaves out the link's empty cells."""

    columns: Sequence[Column]
    types: Mapping[str, str]  # by the column's name, if the file declares a type
    rows: Array  # the row of each link in the columns, or -1 if it has no attributes

    def __len__(self) -> int:
        """Return the number of links."""
        return len(self.rows)

    def __getitem__(self, link: Any) -> Any:
        """Return the attributes of the link with this index."""
        row = self.rows[link]
        if row < 0:
            return {}
        cells = ((name, values[codes[row]]) for name, values, codes in self._converted)
        return {name: value for name, value in cells if value is not None}

    @cached_property
    def _converted(self) -> list[tuple[str, list[Any], Array]]:
        return [(c.name, _python_values(c, self.types.get(c.name)), c.codes) for c in self.columns]


def _python_values(column: Column, kind: str | None) -> list[Any]:
    """Convert the distinct values of a column, with None for an empty cell.

    If no type is declared, a column of text becomes numbers only if all its values are numbers.
    """
    if isinstance(column.values, np.ndarray):
        return [None if math.isnan(value) else value for value in column.values.tolist()]
    if not all(isinstance(value, str | None) for value in column.values):
        return column.values
    texts = [text or "" for text in column.values]
    if kind is None:
        are_numbers = (np.isfinite(column.floats) | column.blank).all() and column.distinct
        if are_numbers and not any(map(_LEADING_ZERO.match, texts)):
            pairs = zip(texts, column.blank.tolist(), strict=True)
            return [None if is_blank else typed(text, "int") for text, is_blank in pairs]
        return [unescape_formula(text) or None for text in texts]
    return [typed(text, kind) if text else None for text in texts]
