"""Opening a table of measurements: finding its header, and which column is which."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from triadyn.io.output import PathLike
from triadyn.io.tables import npy
from triadyn.io.tables.closing import closing_lines, note_on_closing
from triadyn.io.text.cells import Sheet, split, with_row_numbers
from triadyn.io.text.columns import MAX_NAMES_SHOWN, Column
from triadyn.io.text.decoding import ReadError, as_text, read_bytes
from triadyn.io.text.names import column_name
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_numeral

TableLike: TypeAlias = pd.DataFrame | PathLike
Renaming = Mapping[str, str | int]  # from our name to the table's, or to a column's number from 1
RowTest = Callable[[Row], bool]

_SPREADSHEET_ERROR = re.compile(r"#?(N/[AV]|NV|[A-Z/0]+!|NAME\?)")  # such as #N/A and #DIV/0!
_TOP_ROWS = 50  # the header is looked for among these
_BOTTOM_ROWS = 5  # these show how wide the table is


@dataclass(frozen=True, eq=False)
class MeasurementTable:
    """A table of measurements. A column is extracted only when it is asked for."""

    header: list[str]  # "1", "2", ... if the file has none
    has_header: bool
    column: Callable[[int], Column]  # gives the column in a position, counted from 0
    places: Any  # where each row is: its line in a text file, or its label in a DataFrame's index
    is_text: bool
    separator: str | None = ","
    notes: tuple[str, ...] = ()  # what the user should know about how it was read

    def place(self, row: int) -> str:
        """Say where a row is, for a message."""
        return f"{'line' if self.is_text else 'row'} {self.places[row]}"

    def find(self, wanted: Collection[str], renamed: Renaming | None = None) -> dict[str, int]:
        """Return the positions of those `wanted` columns that are there, from left to right."""
        renamed = renamed or {}
        found = {name: self._position(column) for name, column in renamed.items()}
        if len(set(found.values())) < len(found):
            raise ValueError("`columns` gives one column two names")
        named = range(len(self.header)) if self.has_header else ()
        free = [i for i in named if i not in found.values()]
        for name in wanted:
            matches = [] if name in renamed else [i for i in free if self._is_called(i, name)]
            if len(matches) > 1:
                raise ReadError(f"two columns are called {name}: rename one")
            if matches:
                found[name] = matches[0]
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def positions(self, columns: str) -> list[int]:
        """Return the positions of columns that the user lists with plus signs, as in L+N."""
        listed = [columns] if columns in self.header else columns.split("+")
        return [self._position(column) for column in listed]

    def title(self, position: int) -> str:
        """Name a column for a message."""
        if self.has_header and self.header[position]:
            return self.header[position]
        return f"column {position + 1}"

    def titles(self, positions: Collection[int]) -> str:
        """List some columns for a message."""
        titles = [self.title(i) for i in positions]
        shown = ", ".join(titles[:MAX_NAMES_SHOWN])
        return f"{shown} and more" if len(titles) > MAX_NAMES_SHOWN else shown

    def _is_called(self, position: int, name: str) -> bool:
        # Case is usually ignored, but many tables call the order parameter P. If there is also a
        # column p or P_error, then P is not taken for the probability p.
        if name == "p" and ("p" in self.header or "perror" in map(column_name, self.header)):
            return self.header[position] == "p"
        return column_name(self.header[position]) == column_name(name)

    def _position(self, column: str | int) -> int:
        """Return the position of a column that the user gives by its number or its name."""
        text = str(column).strip()
        width = len(self.header)
        if text.isdecimal() and 1 <= int(text) <= width:
            return int(text) - 1
        for spelling in (str, column_name):
            matches = [i for i, name in enumerate(self.header) if spelling(name) == spelling(text)]
            if len(matches) == 1:
                return matches[0]
        cause = "is not one column" if matches else "is no column"
        raise ValueError(f"{text}, of `columns`, {cause}: there are {self.titles(range(width))}")


@contextmanager
def named_in_errors(source: TableLike) -> Iterator[None]:
    """Put the file's name in front of any ValueError from the block."""
    try:
        yield
    except ValueError as error:
        if isinstance(source, pd.DataFrame):
            raise
        raise ValueError(f"{source}: {error}") from None


def mostly_numbers(row: Row) -> bool:
    """Return whether more than half of the row's cells are numbers."""
    return sum(map(is_numeral, row.cells)) > len(row.cells) / 2


def open_table(
    source: TableLike,
    names: Collection[str | int],
    encoding: str | None = None,
    is_data: RowTest = mostly_numbers,
) -> MeasurementTable:
    """Open a text file, a Parquet file, a .npy file or a DataFrame.

    In a text file, the header is found with the help of the `names` that it may contain, and of
    `is_data`, which tells a row of data from a title or a header.
    """
    if isinstance(source, pd.DataFrame):
        return _from_frame(source)
    if Path(source).suffix == ".parquet":
        try:
            return _from_frame(pd.read_parquet(source))
        except (OSError, pa.ArrowException):
            raise ReadError("it is missing, or not a readable Parquet file") from None
    data = read_bytes(Path(source))
    if data.startswith(npy.SIGNATURE):
        return _from_array(*npy.read_array(data))
    text = as_text(data, encoding, Path(source))
    del data  # a large file should not stay in memory twice
    wanted = {column_name(str(name)) for name in names if not str(name).isdecimal()}
    return _from_sheet(split(text), wanted, is_data)


def _from_array(frame: pd.DataFrame, has_header: bool) -> MeasurementTable:
    rows, columns = frame.shape
    notes = []
    if columns > rows and not has_header:
        notes.append(f"the array is read as {rows} rows of {columns} columns: is it transposed?")
    return replace(_from_frame(frame), has_header=has_header, notes=tuple(notes))


def _from_frame(frame: pd.DataFrame) -> MeasurementTable:
    titles = list(map(str, frame.columns))

    def column(position: int) -> Column:
        codes, values = pd.factorize(frame.iloc[:, position], use_na_sentinel=False)
        is_numeric = np.asarray(values).dtype.kind in "iuf"
        distinct = np.asarray(values) if is_numeric else [_as_text(value) for value in values]
        return Column(titles[position], distinct, codes)

    return MeasurementTable(
        titles, has_header=True, column=column, places=frame.index, is_text=False
    )


def _as_text(value: Any) -> str:
    is_missing = value is None or value is pd.NA or value != value  # NaN is unequal to itself
    return "" if is_missing else str(value)


def _from_sheet(sheet: Sheet, wanted: set[str], is_data: RowTest) -> MeasurementTable:
    for line, cells in sheet.doubtful_comments:
        if cells and _SPREADSHEET_ERROR.fullmatch(cells[0]):
            raise ReadError(f"a cell holds the error #{cells[0].lstrip('#')}: correct it", line)
    if closing := closing_lines(sheet.rows, is_data):
        sheet = replace(sheet, rows=sheet.rows.select(slice(-len(closing))))
    header = _find_header(sheet, wanted, is_data)
    rows = _data_rows(sheet.rows, header, is_data)
    if not rows:
        raise ReadError("there are no runs below the header", header.line if header else None)
    if header:
        titles = with_row_numbers(header, rows, sheet.separator).cells
    else:
        titles = [str(i + 1) for i in range(rows.usual_width())]
    # A short row ends in empty cells, but between spaces there is no telling which are missing.
    is_wrong = rows.widths > len(titles) if sheet.separator else rows.widths != len(titles)
    rows.refuse_wrong_width(is_wrong, len(titles))
    return MeasurementTable(
        titles,
        has_header=header is not None,
        column=lambda position: rows.column(position, titles[position]),
        places=rows.lines,
        is_text=True,
        separator=sheet.separator,
        notes=(note_on_closing(closing, sheet.separator),) if closing else (),
    )


def _find_header(sheet: Sheet, wanted: set[str], is_data: RowTest) -> Row | None:
    """Return the row or comment that contains the largest number of `wanted` names.

    If none contains any, return the last one above the data that is as wide as the table and not
    mostly numbers. A row is preferred to a comment.
    """

    def wanted_names(row: Row) -> int:
        return len(wanted.intersection(map(column_name, row.cells)))

    top = sheet.rows[:_TOP_ROWS]
    width = max(len(row.cells) for row in sheet.rows[-_BOTTOM_ROWS:])
    # If nodes are called u and v, the header of a log looks like a row of data.
    data = [row for row in top if is_data(row) and not (row is top[0] and wanted_names(row) > 1)]
    candidates = sorted(row for row in sheet.comments[:_TOP_ROWS] + top if row not in data)
    if named := [row for row in candidates if wanted_names(row)]:
        header = max(
            named, key=lambda row: (wanted_names(row), len(row.cells) == width, row in top)
        )
        if data and data[0].line < header.line and len(data[0].cells) == width > 1:
            raise ReadError("there are numbers above the header", data[0].line)
        return header
    first_data_line = data[0].line if data else top[0].line + 1
    fitting = [
        row
        for row in candidates
        if row.line < first_data_line and len(row.cells) == width and not mostly_numbers(row)
    ]
    return max(fitting, key=lambda row: (row in top, row.line), default=None)


def _data_rows(rows: Rows, header: Row | None, is_data: RowTest) -> Rows:
    """Return the rows below the header, without the repeats of it that joined files contain."""
    if header is None:
        return rows.after(next((i for i, row in enumerate(rows[:_TOP_ROWS]) if is_data(row)), 0))
    kept = rows.lines > header.line
    if not is_data(header):
        kept &= ~rows.equal_to(header.cells)
    return rows.select(kept)
