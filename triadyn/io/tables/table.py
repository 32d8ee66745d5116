"""A table of measurements from any program: its header, and which column is which."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from refimpl.arrays import Array
from triadyn.io.output import PathLike
from triadyn.io.text import cells
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import FileFault, read_text
from triadyn.io.text.names import column_name
from triadyn.io.text.rows import Row, Rows

TableLike: TypeAlias = pd.DataFrame | PathLike
Renaming = Mapping[str, str | int]  # our name: the table's, or a column's number from 1
_SPREADSHEET_ERROR = re.compile(r"#?(N/[AV]|NV|[A-Z/0]+!|NAME\?)")
_TOP = 50  # rows among which the header stands


@dataclass(frozen=True, eq=False)
class Table:
    header: list[str]  # "1", "2", ... if the file has none
    has_header: bool
    column: Callable[[int], Column]  # by position
    places: Any  # of the rows: their lines, or a DataFrame's index
    unit: str  # "line" or "row"
    separator: str | None = ","

    def place(self, row: int) -> str:
        return f"{self.unit} {self.places[row]}"

    def find(self, wanted: Collection[str], renamed: Renaming | None = None) -> dict[str, int]:
        """The positions of those of the `wanted` columns that are there, from left to right."""
        found = {name: self._position(each) for name, each in (renamed or {}).items()}
        if len(set(found.values())) < len(found):
            raise ValueError("`columns` gives one column two names")
        free = [i for i in range(len(self.header) * self.has_header) if i not in found.values()]
        for name in (name for name in wanted if name not in (renamed or {})):
            matches = [i for i in free if column_name(self.header[i]) == column_name(name)]
            # P is the order parameter in many tables, so beside p it is not a second p.
            if name == "p" and ("p" in self.header or "perror" in map(column_name, self.header)):
                matches = [i for i in matches if self.header[i] == "p"]
            if len(matches) > 1:
                raise FileFault(f"two columns are called {name}: rename one")
            if matches:
                found[name] = matches[0]
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def _position(self, column: str | int) -> int:
        text, width = str(column).strip(), len(self.header)
        if text.isdecimal() and 1 <= int(text) <= width:
            return int(text) - 1
        for form in (str, column_name):
            matches = [i for i, name in enumerate(self.header) if form(name) == form(text)]
            if len(matches) == 1:
                return matches[0]
        cause = "is not one column" if matches else "is no column"
        raise ValueError(f"{text}, of `columns`, {cause}: there are {self.titles(range(width))}")

    def title(self, position: int) -> str:
        return (self.has_header and self.header[position]) or f"column {position + 1}"

    def titles(self, positions: Collection[int]) -> str:
        shown = [self.title(i) for i in positions]
        return ", ".join(shown[:20]) + " and more" * (len(shown) > 20)


@contextmanager
def named_in_errors(source: TableLike) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if isinstance(source, pd.DataFrame):
            raise
        raise ValueError(f"{source}: {error}") from None


def mostly_numbers(row: Row) -> bool:
    return 2 * sum(map(cells.is_numeral, row.cells)) > len(row.cells)


def open_table(
    source: TableLike,
    names: Collection[str | int],
    encoding: str | None = None,
    is_data: Callable[[Row], bool] = mostly_numbers,
) -> Table:
    """Text, Parquet or a DataFrame. The `names` that it may hold help to find the header."""
    if isinstance(source, pd.DataFrame):
        return _of_frame(source)
    if Path(source).suffix == ".parquet":
        try:
            return _of_frame(pd.read_parquet(source))
        except (OSError, pa.ArrowException):
            raise FileFault("it is missing, or not a readable Parquet file") from None
    sheet = cells.split(read_text(Path(source), encoding))
    for line, row in sheet.tight_comments:
        if row and _SPREADSHEET_ERROR.fullmatch(row[0]):  # it only looks like a comment
            raise FileFault(f"a cell holds the error #{row[0].lstrip('#')}: correct it", line)
    wanted = {column_name(str(name)) for name in names if not str(name).isdecimal()}
    header = _header(sheet, wanted, is_data)
    rows = _body(sheet.rows, header, is_data)
    if header and len(rows) and rows.widths[0] == len(header.cells) + 1:
        header = cells.with_row_numbers(header, rows, sheet.separator)
    if not len(rows):
        raise FileFault("there are no runs below the header", header and header.line)
    width = len(header.cells) if header else rows.usual_width()
    if (odd := (rows.widths > width) | ((rows.widths < width) & (sheet.separator is None))).any():
        line, row = rows[int(odd.argmax())]
        raise FileFault(f"expected {width} columns, found {len(row)}", line)
    titles = header.cells if header else [str(i + 1) for i in range(width)]
    return Table(
        titles,
        header is not None,
        lambda i: rows.column(i, titles[i]),
        rows.lines,
        "line",
        sheet.separator,
    )


def _of_frame(frame: pd.DataFrame) -> Table:
    titles = list(map(str, frame.columns))

    def column(position: int) -> Column:
        codes, values = pd.factorize(frame.iloc[:, position], use_na_sentinel=False)
        is_numeric = np.asarray(values).dtype.kind in "iuf"
        distinct = np.asarray(values) if is_numeric else [_text(value) for value in values]
        return Column(titles[position], distinct, codes)

    return Table(titles, True, column, frame.index, "row")


def _text(value: Any) -> str:
    return "" if value is None or value is pd.NA or value != value else str(value)


def _header(sheet: cells.Sheet, wanted: set[str], is_data: Callable[[Row], bool]) -> Row | None:
    def known(row: Row) -> int:
        return len(wanted.intersection(map(column_name, row.cells)))

    top, widest = sheet.rows[:_TOP], max(len(row.cells) for row in sheet.rows[-5:])
    # A node may be called u, so a row of data can look like a header.
    data = [row for row in top if is_data(row) and not (row is top[0] and known(row) > 1)]
    words = sorted(row for row in sheet.comments[:_TOP] + top if row not in data)
    if named := [row for row in words if known(row)]:
        header = max(named, key=lambda row: (known(row), len(row.cells) == widest, row in top))
        if data and data[0].line < header.line and len(data[0].cells) == widest > 1:
            raise FileFault("there are numbers above the header", data[0].line)
        return header
    above = [row for row in words if row.line < (data[0].line if data else top[0].line + 1)]
    fitting = [row for row in above if len(row.cells) == widest and not mostly_numbers(row)]
    return max(fitting, key=lambda row: (row in top, row.line), default=None)


def _body(rows: Rows, header: Row | None, is_data: Callable[[Row], bool]) -> Rows:
    """The rows below the header, without its repeats where files were joined."""
    if header is None:
        return rows.after(next((i for i, row in enumerate(rows[:_TOP]) if is_data(row)), 0))
    kept = rows.lines > header.line
    if not is_data(header):
        kept &= ~_equal_to(rows, header.cells)
    return Rows(rows.values, rows.codes, rows.starts[kept], rows.widths[kept], rows.lines[kept])


def _equal_to(rows: Rows, texts: Sequence[str]) -> Array:
    same = rows.widths == len(texts)
    for place, text in enumerate(texts):
        if same.any():
            same &= rows.at(place) == (rows.values.index(text) if text in rows.values else -1)
    return same
