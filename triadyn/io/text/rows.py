"""Rows of cells, held as arrays: ten million of them take no Python object each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple, overload

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.columns import Column, encode


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, without the empty ones at the end


@dataclass(frozen=True, eq=False)
class Rows(Sequence[Row]):
    values: list[str]  # the distinct cells, the empty one first
    codes: Array  # of every cell, row after row
    starts: Array  # of each row among the codes
    widths: Array
    lines: Array

    @classmethod
    def of(cls, records: Iterable[tuple[int, Sequence[str]]]) -> "Rows":
        """From each row's line and cells."""
        lines, widths = [], []

        def cells() -> Iterator[Sequence[str]]:
            for line, record in records:
                lines.append(line)
                widths.append(len(record))
                yield record

        values, codes = encode(chain([""], chain.from_iterable(cells())))
        return cls.tidied(values, codes[1:], np.array(widths, np.int32), np.array(lines, np.int32))

    @classmethod
    def tidied(cls, values: list[str], codes: Array, widths: Array, lines: Array) -> "Rows":
        """Without spaces around cells, empty rows, empty cells at the end and an empty margin."""
        if (joined := "".join(values)).split(maxsplit=1) != [joined]:
            values, recoded = encode(value.replace("\u00a0", " ").strip() for value in values)
            codes = recoded[codes]
        starts = np.cumsum(widths, dtype=np.int64) - widths
        if codes.all() and widths.all():
            return cls(values, codes, starts, widths, lines)
        filled = np.flatnonzero(codes)
        first, stop = np.searchsorted(filled, starts), np.searchsorted(filled, starts + widths)
        used = stop > first
        margin = min(filled[first[used]] - starts[used], default=0)
        starts = starts[used] + margin
        return cls(values, codes, starts, filled[stop[used] - 1] + 1 - starts, lines[used])

    def __len__(self) -> int:
        return len(self.lines)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        codes = self.codes[self.starts[index] :][: self.widths[index]]
        return Row(int(self.lines[index]), [self.values[code] for code in codes.tolist()])

    def after(self, count: int) -> "Rows":
        rest = slice(count, None)
        return replace(
            self, starts=self.starts[rest], widths=self.widths[rest], lines=self.lines[rest]
        )

    def at(self, places: Any) -> Array:
        """The codes in one place of every row, or in an array of places; 0 past a row's end."""
        starts, widths = self.starts, self.widths
        if np.ndim(places):
            starts, widths = starts[:, None], widths[:, None]
        return np.where(places < widths, self.codes.take(starts + places, mode="clip"), 0)

    def column(self, place: int, name: str) -> Column:
        return Column(name, self.values, self.at(place), place + 1).select(slice(None))

    def usual_width(self) -> int:
        """The commonest number of cells; of two as common, the one that comes first."""
        return int(self.widths[np.bincount(self.widths)[self.widths].argmax()])
