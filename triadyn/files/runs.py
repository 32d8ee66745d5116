"""`read_runs`: a table of runs from any program."""

import math
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from triadyn.files import cells
from triadyn.files.cells import Row, column_name
from triadyn.files.output import PathLike
from triadyn.files.text import FileFault, read_text
from triadyn.files.values import parse_weight

COUNTS = ("size", "run", "links", "flips", "negative", "largest", "clusters", "sum_squares")
COLUMNS = (*COUNTS, "p", "time", "frozen")
_TRUTH = dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "wahr", "vrai"], True) | dict.fromkeys(
    ["false", "f", "no", "n", "0", "0.0", "falsch", "faux"], False
)


def read_runs(
    path: PathLike, *, columns: Collection[str] = COLUMNS, encoding: str | None = None
) -> pd.DataFrame:
    """Read a CSV, TSV, space-separated or Parquet table with a header.

    Those of `columns` that the file has are returned, whatever their case; others are ignored.
    """
    try:
        if Path(path).suffix == ".parquet":
            return _checked(_read_parquet(Path(path)), columns)
        sheet = cells.split(read_text(Path(path), encoding))
        header, rows = _header_and_rows(sheet, columns)
        found = _positions(header.cells, columns, header.line)
        text = {
            name: [(line, "".join(row[i : i + 1])) for line, row in rows]
            for name, i in found.items()
        }
        # A count has no decimals, so its marks say nothing of the other columns'.
        decimals = [cell for name in ("p", "time") for cell in text.get(name, ())]
        mark = cells.decimal_mark(decimals, sheet.separator)
        return pd.DataFrame({name: _parse(name, column, mark) for name, column in text.items()})
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def as_runs(table: pd.DataFrame | PathLike, columns: Collection[str]) -> pd.DataFrame:
    """`read_runs` for a file, and the same checks for a table that is already in memory."""
    is_table = isinstance(table, pd.DataFrame)
    return _checked(table, columns) if is_table else read_runs(table, columns=columns)


def _checked(table: pd.DataFrame, columns: Collection[str]) -> pd.DataFrame:
    checked = {}
    for name, position in _positions(list(map(str, table.columns)), columns, None).items():
        column = table.iloc[:, position]
        if name == "frozen":
            values = column.astype(str).str.lower().map(_TRUTH).to_numpy(float)
        else:
            values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
        if (bad := ~np.isfinite(values) | (values < 0)).any():
            row = int(bad.argmax())
            raise ValueError(f"row {table.index[row]}: {_fault(name, str(column.iloc[row]))}")
        checked[name] = values.astype(bool) if name == "frozen" else _narrowed(name, values)
    return pd.DataFrame(checked)


def _read_parquet(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, pa.ArrowException):
        raise FileFault("it is missing, or not a readable Parquet file") from None


def _header_and_rows(sheet: cells.Sheet, columns: Collection[str]) -> tuple[Row, list[Row]]:
    wanted = set(map(column_name, columns))

    def known(row: Row) -> int:
        return len(wanted.intersection(map(column_name, row.cells)))

    numeric = (row.line for row in sheet.rows if not known(row) and _is_mostly_numbers(row))
    widest = max(len(row.cells) for row in sheet.rows[-5:])
    candidates = sorted(row for row in sheet.comments[:50] + sheet.rows[:50] if known(row))
    if not candidates:
        cause = f"no header names any of the columns {', '.join(columns)}: add one"
        raise FileFault(cause, next(numeric, None))
    header = max(
        candidates, key=lambda row: (known(row), len(row.cells) == widest, row in sheet.rows[:50])
    )
    if (first := next(numeric, header.line)) < header.line and any(
        len(row.cells) == widest > 1 and row.line == first for row in sheet.rows
    ):
        raise FileFault("there are numbers above the header", first)
    rows = [row for row in sheet.rows if row.line > header.line and row.cells != header.cells]
    if not rows:
        raise FileFault("there are no runs below the header", header.line)
    header = cells.with_row_numbers(header, rows, sheet.separator)
    width = len(header.cells)
    for line, row in rows:
        if len(row) > width or (sheet.separator is None and len(row) < width):
            raise FileFault(f"expected {width} columns, found {len(row)}", line)
    return header, rows


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(map(cells.is_numeral, row.cells)) > len(row.cells)


def _positions(header: Sequence[str], columns: Collection[str], line: int | None) -> dict[str, int]:
    names = [column_name(cell) for cell in header]
    positions = {}
    for name in columns:
        # P is the order parameter in many tables, so beside p it is not a second p.
        matches = [i for i, each in enumerate(names) if each == column_name(name)]
        if name == "p" and "p" in header:
            matches = [i for i in matches if header[i] == "p"]
        if len(matches) > 1:
            raise FileFault(f"two columns are called {name}: rename one", line)
        if matches:
            positions[name] = matches[0]
    if not positions:
        raise FileFault(f"the table has none of the columns {', '.join(columns)}", line)
    return dict(sorted(positions.items(), key=lambda item: item[1]))


def _parse(name: str, column: Sequence[tuple[int, str]], mark: str) -> np.ndarray:
    if name in COUNTS:
        mark = _count_mark(column)
    values: list[float] = []
    for line, cell in column:
        value = _TRUTH.get(cell.lower(), math.nan) if name == "frozen" else _number(cell, mark)
        if not 0 <= value < math.inf:
            raise FileFault(_fault(name, cell), line)
        values.append(value)
    return np.array(values) if name == "frozen" else _narrowed(name, np.array(values))


def _count_mark(column: Sequence[tuple[int, str]]) -> str:
    """In a count, 1,234 and 1.234 both group thousands, unless every cell ends in 000."""
    marks = {mark for _, cell in column for mark in ".," if mark in cell}
    if len(marks) != 1:
        return cells.decimal_mark(column, ";") if marks else "."
    mark = marks.pop()
    other = "," if mark == "." else "."
    grouped = all(cells.plain_number(cell, other).isdecimal() for _, cell in column)
    return other if grouped and not all(cell.endswith(mark + "000") for _, cell in column) else mark


def _number(cell: str, mark: str) -> float:
    if cell.isdecimal():
        return float(cell)
    top, slash, bottom = cells.plain_number(cell, mark).partition("/")
    value, divisor = parse_weight(top), parse_weight(bottom) if slash else 1
    return math.nan if value is None or not divisor or top in "+-" else float(value / divisor)


def _narrowed(name: str, values: np.ndarray) -> np.ndarray:
    whole = name in COUNTS and (values == np.round(values)).all() and (values < 2**62).all()
    return values.astype(np.int64) if whole else values


def _fault(name: str, cell: str) -> str:
    expected = "true or false" if name == "frozen" else "a number, 0 or more"
    return f"{name} is {repr(cell) if cell else 'missing'}, and must be {expected}"
