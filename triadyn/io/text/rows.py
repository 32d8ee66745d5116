"""The rows of a table, stored in arrays so that millions of them need no Python object each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple, overload

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import ReadError


class Row(NamedTuple):
    """One row, with its line number in the file."""

    line: int
    cells: list[str]  # stripped of spaces, and without the empty cells at the end


@dataclass(frozen=True, eq=False)
class Rows(Sequence[Row]):
    """A sequence of rows, which may differ in width.

    The cell in position j of row i is ``values[codes[starts[i] + j]]``. Code 0 is the empty cell.
    """

    values: list[str]  # the distinct cells
    codes: Array  # one for each cell, row after row
    starts: Array  # where each row starts in `codes`
    widths: Array  # the number of cells in each row
    lines: Array  # the line number of each row

    @classmethod
    def of(cls, records: Iterable[tuple[int, Sequence[str]]]) -> "Rows":
        """Build the rows from pairs of a line number and the cells on that line."""
        lines, widths = [], []

        def cells() -> Iterator[Sequence[str]]:
            for line, record in records:
                lines.append(line)
                widths.append(len(record))
                yield record

        values, codes = encode(chain([""], chain.from_iterable(cells())))
        return cls.trimmed(values, codes[1:], np.array(widths, np.int32), np.array(lines, np.int32))

    @classmethod
    def trimmed(cls, values: list[str], codes: Array, widths: Array, lines: Array) -> "Rows":
        """Build the rows from encoded cells, without the blank space around the data.

        That is the spaces around a cell, empty rows, empty cells at the end of a row, and the
        columns at the left that are empty in every row.
        """
        joined = "".join(values)
        has_spaces = joined.split(maxsplit=1) != [joined]
        if has_spaces:
            values, recoded = encode(value.replace("\u00a0", " ").strip() for value in values)
            codes = recoded[codes]
        starts = np.cumsum(widths, dtype=np.int64) - widths
        if codes.all() and widths.all():
            return cls(values, codes, starts, widths, lines)
        # The cells of row i that are not empty are filled[first[i] : stop[i]].
        filled = np.flatnonzero(codes)
        first = np.searchsorted(filled, starts)
        stop = np.searchsorted(filled, starts + widths)
        kept = stop > first
        left_margin = min(filled[first[kept]] - starts[kept], default=0)
        starts = starts[kept] + left_margin
        widths = filled[stop[kept] - 1] + 1 - starts
        return cls(values, codes, starts, widths, lines[kept])

    def __len__(self) -> int:
        """Return the number of rows."""
        return len(self.lines)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        """Return a row, or a list of them, as Python objects. For many rows, use `select`."""
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        codes = self.codes[self.starts[index] :][: self.widths[index]]
        return Row(int(self.lines[index]), [self.values[code] for code in codes.tolist()])

    def select(self, which: slice | Array) -> "Rows":
        """Return the rows that a slice or a boolean mask picks."""
        return replace(
            self, starts=self.starts[which], widths=self.widths[which], lines=self.lines[which]
        )

    def after(self, count: int) -> "Rows":
        """Return all but the first `count` rows."""
        return self.select(slice(count, None))

    def codes_at(self, positions: Any) -> Array:
        """Return every row's code in one position, or in an array of them. Past its end it is 0."""
        starts, widths = self.starts, self.widths
        if np.ndim(positions):
            starts, widths = starts[:, None], widths[:, None]
        return np.where(positions < widths, self.codes.take(starts + positions, mode="clip"), 0)

    def cells_at(self, position: int) -> list[str]:
        """Return every row's cell in one position."""
        return [self.values[code] for code in self.codes_at(position).tolist()]

    def column(self, position: int, name: str) -> Column:
        """Return the cells in one position, counted from 0, as a column of that name."""
        return Column(name, self.values, self.codes_at(position), position + 1).compacted()

    def usual_width(self) -> int:
        """Return the most common number of cells. Of two as common, the earlier one wins."""
        return int(self.widths[np.bincount(self.widths)[self.widths].argmax()])

    def equal_to(self, cells: Sequence[str]) -> Array:
        """Return a mask of the rows that consist of these cells, such as repeats of a header."""
        same = self.widths == len(cells)
        for position, cell in enumerate(cells):
            if same.any():
                code = self.values.index(cell) if cell in self.values else -1
                same &= self.codes_at(position) == code
        return same

    def refuse_wrong_width(self, is_wrong: Array, width: int, hint: str = "") -> None:
        """Refuse the first row that the mask marks, because it does not have `width` cells."""
        if is_wrong.any():
            line, cells = self[int(is_wrong.argmax())]
            raise ReadError(f"expected {width} columns, found {len(cells)}{hint}", line)
