"""A column as its distinct values and a code for each row, so that no row costs Python time."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.names import column_name
from triadyn.io.text.values import is_blank, is_sign_word, plain_float, plain_floats, signed_value

_FEW = 100  # a column of more distinct values than this is judged by its first ones


def encode(items: Iterable[Hashable]) -> tuple[list[Any], Array]:
    """The distinct items in order of appearance, and the place of each item among them."""
    places: dict[Hashable, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), np.int32)
    return list(places), codes


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: Any  # distinct: a list, or an array of numbers
    codes: Array
    number: int | None = None  # its place in a table, from 1

    @classmethod
    def of(cls, name: str, items: Any, number: int | None = None) -> "Column":
        """From an array of numbers, or from any objects, which are taken as text."""
        if isinstance(items, np.ndarray) and items.dtype.kind in "iuf":
            values, codes = np.unique(items, return_inverse=True)
            return cls(name, values, codes, number)
        return cls(name, *encode("" if item is None else str(item) for item in items), number)

    def select(self, rows: Any) -> "Column":
        """Some of the rows, without the values that they do not use."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        kept = np.flatnonzero(used)
        is_array = isinstance(self.values, np.ndarray)
        values = self.values[kept] if is_array else [self.values[i] for i in kept.tolist()]
        return replace(self, values=values, codes=(np.cumsum(used, dtype=np.int32) - 1)[codes])

    @property
    def title(self) -> str:
        return f"column {self.name}" if self.name.isdecimal() else self.name

    def text(self, code: Any) -> str:
        value = self.values[code]
        return "" if value is None else str(value)

    def examples(self, codes: Any = None, most: int = 4) -> str:
        codes = np.flatnonzero(~self.blank) if codes is None else codes
        shown = [self.text(code) for code in codes[:most]]
        shown = [text if np.isfinite(plain_float(text)) else repr(text[:30]) for text in shown]
        if len(codes) > most:
            return f"{', '.join(shown)} and more"
        return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))

    def among(self, wanted: Sequence[str]) -> Array:
        """Which values are among the wanted: 2 is 2.0, and case does not count."""
        if not wanted:
            return np.zeros(len(self.values), bool)
        numbers = [plain_float(value) for value in wanted]
        hits, words = np.isin(self.floats, numbers), {value.casefold() for value in wanted}
        for code in np.flatnonzero(np.isnan(self.floats)).tolist():
            text = self.text(code).strip().casefold()
            hits[code] = text in words or (not is_sign_word(text) and self.numbers[code] in numbers)
        return hits

    def are_links(self, listed: Sequence[str]) -> Array:
        """Which values of a matrix are links: all but blanks and zeros, unless they are listed."""
        return self.among(listed) | ~(self.blank | (self.numbers == 0))

    @cached_property
    def floats(self) -> Array:
        """Each value as a plainly written number, else NaN."""
        if isinstance(self.values, np.ndarray):
            # By way of text, single precision keeps 0.1 + 0.2 - 0.3 at zero.
            narrow = self.values.dtype.kind == "f" and self.values.itemsize < 8
            numbers = (self.values.astype(str) if narrow else self.values).astype(float)
        else:
            numbers = plain_floats(self.values)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    @cached_property
    def numbers(self) -> Array:
        """Each value as a number or a sign, else NaN. Only its sign is sure: 1,234 gives 1234."""
        numbers = self.floats.copy()
        for code in np.flatnonzero(np.isnan(numbers)).tolist():
            text = self.text(code)
            bare = re.sub(r"(?<=\d)[.,'\u2019 ](?=\d{3}\b)", "", text).replace(",", ".")
            numbers[code] = np.nan if self.blank[code] else signed_value(bare)
        return numbers

    @cached_property
    def blank(self) -> Array:
        blank = np.isnan(self.floats)
        blank[blank] = [is_blank(self.text(code)) for code in np.flatnonzero(blank).tolist()]
        # Among negative numbers, a dash with no plus to match says "nothing".
        if (self.floats < 0).any() and isinstance(self.values, list) and "+" not in self.values:
            blank[[self.values.index(dash) for dash in "-\u2013\u2014" if dash in self.values]] = (
                True
            )
        return blank

    @property
    def is_empty(self) -> bool:
        """Unlike a blank sign, NA may be a node."""
        return len(self.values) == 1 and self.text(0) in ("", "nan")

    @cached_property
    def distinct(self) -> int:
        many = len(self.values) > _FEW
        return len(self.values) if many else int((~self.blank).sum())

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most cells that are not blank are numbers or signs."""
        head = self.select(slice(10 * _FEW)) if len(self.values) > _FEW else self
        cells = head.codes[~head.blank[head.codes]]
        return bool(2 * np.isfinite(head.numbers[cells]).sum() > len(cells))

    @cached_property
    def has_hostile_words(self) -> bool:
        if len(self.values) > _FEW:
            return False
        words = self.numbers[[is_sign_word(str(value)) for value in self.values]]
        among_kinds = (words > 0).any() and self.distinct <= 10
        return bool((words < 0).any() and (self.is_numeric or among_kinds))

    @cached_property
    def has_negatives(self) -> bool:
        return self.has_hostile_words or bool(self.is_numeric and (self.numbers < 0).any())

    @cached_property
    def holds_only_signs(self) -> bool:
        """Whether it has 1 and -1 in some spelling, and nothing else but zeros and blanks."""
        if len(self.values) > _FEW:
            return False
        return set(self.numbers[~self.blank].tolist()) - {0} == {1, -1}


def find(columns: Sequence[Column], option: str, wanted: str) -> Column:
    """The column that an option names: by its name, in any case, or by its number."""
    for matches in (
        [column for column in columns if column.name == wanted],
        [column for column in columns if column_name(column.name) == column_name(wanted)],
        [column for column in columns if str(column.number) == wanted],
    ):
        if len(matches) > 1 and matches[0].number:
            advice = " or ".join(f"`{option}={column.number}`" for column in matches)
            raise FileFault(f"two columns are called {wanted}: give {advice}")
        if matches:
            return matches[0]
    kind = "column" if any(column.number for column in columns) else "attribute"
    names = ", ".join(column.name for column in columns[:20])
    mend = f"`{option}` must be one of {names}" if names else f"leave out `{option}`"
    raise FileFault(f"the links have no {kind} {wanted!r}: {mend}")
