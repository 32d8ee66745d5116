"""A column of a table, and what its values look like.

A column stores its distinct values and an integer code for each row (dictionary encoding). All
parsing is done on the distinct values, so the rows cost no time in Python.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import column_name
from triadyn.io.text.values import (
    SPREADSHEET_ERROR,
    is_blank,
    is_sign_word,
    plain_float,
    plain_floats,
    signed_value,
)

MAX_NAMES_SHOWN = 20  # in a message that lists columns
_MAX_CHARACTERS_SHOWN = 30  # of a value in a message
_MANY_VALUES = 100  # a column with more distinct values is judged by its first rows
_SAMPLE_ROWS = 1000
_MAX_KINDS_OF_RELATION = 10  # a column with more distinct words more likely names nodes
_DASHES = "-\u2013\u2014"
_THOUSANDS_MARK = re.compile(r"(?<=\d)[.,'\u2019 ](?=\d{3}\b)")


def encode(items: Iterable[Hashable]) -> tuple[list[Any], Array]:
    """Return the distinct items in order of appearance, and each item's index among them.

    >>> values, codes = encode("abba")
    >>> values, codes.tolist()
    (['a', 'b'], [0, 1, 1, 0])
    """
    indices: dict[Hashable, int] = defaultdict(count().__next__)  # a new item gets the next index
    codes = np.fromiter(map(indices.__getitem__, items), np.int32)
    return list(indices), codes


def stacked_codes(columns: Sequence["Column"]) -> Array:
    """Return the codes of one column after another, shifted so that no two columns share one."""
    offsets = np.cumsum([0, *(len(column.values) for column in columns[:-1])])
    return np.concatenate([c.codes + offset for c, offset in zip(columns, offsets, strict=True)])


@dataclass(frozen=True, eq=False)
class Column:
    """A named column, whose cell in row i is ``values[codes[i]]``.

    The arrays that describe the values, such as `numbers` and `blank`, have one entry for each
    distinct value. Index them with `codes` to get one for each row.
    """

    name: str
    values: Any  # the distinct values, as a list or as an array of numbers
    codes: Array
    number: int | None = None  # its position in a table, from 1; None for a graph's attribute

    @classmethod
    def of(cls, name: str, items: Any, number: int | None = None) -> "Column":
        """Build a column from an array of numbers, or from any objects, which become text."""
        if isinstance(items, np.ndarray) and items.dtype.kind in "iuf":
            values, codes = np.unique(items, return_inverse=True)
            return cls(name, values, codes, number)
        texts, codes = encode("" if item is None else str(item) for item in items)
        return cls(name, texts, codes, number)

    @classmethod
    def stacked(cls, columns: Sequence["Column"]) -> "Column":
        """Put columns one below another. Their values become text."""
        texts, codes = encode(str(value) for column in columns for value in column.values)
        return cls(columns[0].name, texts, codes[stacked_codes(columns)])

    def select(self, rows: Any) -> "Column":
        """Return some of the rows, with only the values that they use."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        kept = np.flatnonzero(used)
        is_array = isinstance(self.values, np.ndarray)
        values = self.values[kept] if is_array else [self.values[i] for i in kept.tolist()]
        new_codes = np.cumsum(used, dtype=np.int32) - 1
        return replace(self, values=values, codes=new_codes[codes])

    def compacted(self) -> "Column":
        """Return the column without the values that no row uses."""
        return self.select(slice(None))

    def first_rows(self) -> Array:
        """Return the row in which each value first occurs."""
        return np.unique(self.codes, return_index=True)[1]

    @property
    def title(self) -> str:
        """The name of the column as a message shows it."""
        return f"column {self.name}" if self.name.isdecimal() else self.name

    def text(self, code: Any) -> str:
        """Return the value with this code as text."""
        value = self.values[code]
        return "" if value is None else str(value)

    def examples(self, codes: Any = None, most: int = 4) -> str:
        """List some values for a message: those with these codes, or else those not blank."""
        if codes is None:
            codes = np.flatnonzero(~self.blank)
        shown = [
            text if np.isfinite(plain_float(text)) else repr(text[:_MAX_CHARACTERS_SHOWN])
            for text in map(self.text, codes[:most])
        ]
        if len(codes) > most:
            return f"{', '.join(shown)} and more"
        if len(shown) > 1:
            return f"{', '.join(shown[:-1])} and {shown[-1]}"
        return "".join(shown)

    def among(self, wanted: Sequence[str]) -> Array:
        """Return which values are among the `wanted`. Case is ignored, and 2 equals 2.0."""
        if not wanted:
            return np.zeros(len(self.values), bool)
        numbers = [plain_float(value) for value in wanted]
        words = {value.casefold() for value in wanted}
        hits = np.isin(self.floats, numbers)
        for code in np.flatnonzero(np.isnan(self.floats)).tolist():
            text = self.text(code).strip().casefold()
            hits[code] = text in words or (not is_sign_word(text) and self.numbers[code] in numbers)
        return hits

    def are_links(self, listed: Sequence[str]) -> Array:
        """Return which values, as entries of an adjacency matrix, stand for a link.

        A blank or a zero means no link, unless it is `listed` in the option `hostile` or
        `friendly`. A spreadsheet's error is a link whose sign is missing.
        """
        return self.among(listed) | self.errors | ~(self.blank | (self.numbers == 0))

    @cached_property
    def errors(self) -> Array:
        """Whether each value is a spreadsheet's error, such as #N/A."""
        errors = np.isnan(self.floats)
        texts = map(self.text, np.flatnonzero(errors).tolist())
        errors[errors] = [bool(SPREADSHEET_ERROR.fullmatch(text)) for text in texts]
        return errors

    @cached_property
    def floats(self) -> Array:
        """Each value as a float if it is written as Python writes numbers, and otherwise NaN."""
        if not isinstance(self.values, np.ndarray):
            numbers = plain_floats(self.values)
        elif self.values.dtype.kind == "f" and self.values.itemsize < 8:
            # By way of text, a single-precision 0.1 becomes 0.1 and not 0.10000000149, so that
            # weights such as 0.1, 0.2 and -0.3 can still cancel.
            numbers = self.values.astype(str).astype(float)
        else:
            numbers = self.values.astype(float)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    @cached_property
    def numbers(self) -> Array:
        """Each value as a float if it is a number or a sign in any notation, and otherwise NaN.

        Only the sign is reliable, because the decimal mark is not yet known: 1,234 gives 1234.
        """
        numbers = self.floats.copy()
        for code in np.flatnonzero(np.isnan(numbers) & ~self.blank).tolist():
            numbers[code] = signed_value(_THOUSANDS_MARK.sub("", self.text(code)).replace(",", "."))
        return numbers

    @cached_property
    def blank(self) -> Array:
        """Whether each value is missing: empty, NA or the like."""
        blank = np.isnan(self.floats)
        blank[blank] = [is_blank(self.text(code)) for code in np.flatnonzero(blank).tolist()]
        # Among negative numbers, and with no + to match it, a dash marks a missing value.
        if (self.floats < 0).any() and isinstance(self.values, list) and "+" not in self.values:
            dashes = [self.values.index(dash) for dash in _DASHES if dash in self.values]
            blank[dashes] = True
        return blank

    @property
    def is_empty(self) -> bool:
        """Whether every cell is empty. This is stricter than `blank`, since NA may name a node."""
        return len(self.values) == 1 and self.text(0) in ("", "nan")

    @cached_property
    def distinct(self) -> int:
        """The number of distinct values. To save time, a column with many counts its blanks too."""
        if len(self.values) > _MANY_VALUES:
            return len(self.values)
        return int((~self.blank).sum())

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of the cells that are not blank are numbers or signs."""
        sample = self.select(slice(_SAMPLE_ROWS)) if len(self.values) > _MANY_VALUES else self
        codes = sample.codes[~sample.blank[sample.codes]]
        return bool(np.isfinite(sample.numbers[codes]).sum() > len(codes) / 2)

    @cached_property
    def has_negative_words(self) -> bool:
        """Whether it has words such as "enemy", and they seem to be signs and not nodes' names."""
        if len(self.values) > _MANY_VALUES:
            return False
        signs = self.numbers[[is_sign_word(str(value)) for value in self.values]]
        names_relations = (signs > 0).any() and self.distinct <= _MAX_KINDS_OF_RELATION
        return bool((signs < 0).any() and (self.is_numeric or names_relations))

    @cached_property
    def has_negatives(self) -> bool:
        """Whether it has negative numbers, or words for them."""
        return self.has_negative_words or bool(self.is_numeric and (self.numbers < 0).any())

    @cached_property
    def holds_only_signs(self) -> bool:
        """Whether it has both 1 and -1 in some spelling, and otherwise only zeros and blanks."""
        if len(self.values) > _MANY_VALUES:
            return False
        return set(self.numbers[~self.blank].tolist()) - {0} == {1, -1}


def find_column(columns: Sequence[Column], option: str, wanted: str) -> Column:
    """Return the column that an option names: exactly, in another spelling, or by its number."""
    for matches in (
        [column for column in columns if column.name == wanted],
        [column for column in columns if column_name(column.name) == column_name(wanted)],
        [column for column in columns if str(column.number) == wanted],
    ):
        if len(matches) > 1 and matches[0].number:
            advice = " or ".join(f"`{option}={column.number}`" for column in matches)
            raise ReadError(f"two columns are called {wanted}: give {advice}")
        if matches:
            return matches[0]
    kind = "column" if any(column.number for column in columns) else "attribute"
    names = ", ".join(column.name for column in columns[:MAX_NAMES_SHOWN])
    advice = f"`{option}` must be one of {names}" if names else f"leave out `{option}`"
    raise ReadError(f"the links have no {kind} {wanted!r}: {advice}")
