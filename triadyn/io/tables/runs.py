"""`read_runs`: a table of runs from any program."""

import math
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.common import checks
from triadyn.io.output import PathLike
from triadyn.io.tables.table import Table, TableLike, named_in_errors, open_table
from triadyn.io.text import cells
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import is_blank, parse_weight, plain_floats

COUNTS = ("size", "run", "links", "flips", "negative", "largest", "clusters", "sum_squares")
FLAGS = ("frozen", "jammed")
SETTINGS = ("p", "temperature", "keep", "positive", "degree", "rewire")  # blank where not in use
COLUMNS = (*COUNTS, "p", "time", "frozen")
_WHOLE = (*COUNTS, "k", "runs", "attempt")
_WORDS = ("topology", "rule", "boundary", "start")
_TRUTH = dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "wahr", "vrai"], 1) | dict.fromkeys(
    ["false", "f", "no", "n", "0", "0.0", "falsch", "faux"], 0
)


def read_runs(
    path: PathLike, *, columns: Collection[str] = COLUMNS, encoding: str | None = None
) -> pd.DataFrame:
    """Read a CSV, TSV, space-separated or Parquet table with a header.

    Those of `columns` that the file has are returned, whatever their case; others are ignored.
    The default brings jammed and the model's options too. An option that the model does not use,
    such as p under the heat bath, may be blank throughout.
    """
    optional = (*SETTINGS[1:], "jammed") if columns is COLUMNS else ()
    return as_runs(path, (*columns, *optional), encoding, optional)


def as_runs(
    source: TableLike,
    columns: Collection[str],
    encoding: str | None = None,
    optional: Collection[str] = (),
) -> pd.DataFrame:
    """`read_runs`, also for a table that is already in memory.

    Another program may mean something else by an `optional` name: that column is left out.
    """
    with named_in_errors(source):
        table = open_table(source, columns, encoding)
        if not (found := table.find(columns)):
            raise FileFault(f"no header names any of the columns {', '.join(columns)}: add one")
        for name in () if is_ours(found) else [name for name in optional if name in found]:
            try:
                parsed(table, {name: found[name]})
            except ValueError as error:
                checks.warn(f"the column {name} is ignored: {error}")
                del found[name]
        return parsed(table, found)


def is_ours(columns: Collection[str]) -> bool:
    """Whether triadyn wrote the table, so that each name means what it does here."""
    return all(name in columns for name in SETTINGS)


def parsed(table: Table, found: Mapping[str, int], means: bool = False) -> pd.DataFrame:
    """The columns at these positions, checked. If they hold `means`, few of them are whole."""
    columns = {name: table.column(position) for name, position in found.items()}
    whole = {"size", "runs"} if means else set(_WHOLE)
    flags = () if means else FLAGS
    # A count has no decimals, so its marks say nothing of the other columns'.
    decimals = [each for name, each in columns.items() if name not in (*whole, *flags, *_WORDS)]
    mark = _decimal_mark(table, decimals)
    result = {}
    for name, column in columns.items():
        if name in _WORDS:
            result[name] = np.array(column.values, object)[column.codes]
            continue
        if name in flags:
            values = np.array([_TRUTH.get(str(v).lower(), math.nan) for v in column.values], float)
        else:
            values = _numbers(column, _count_mark(table, column) if name in whole else mark)
        _refuse_faults(table, name, column, values, name in flags)
        if name in whole and (values == np.round(values)).all() and (values < 2**62).all():
            values = values.astype(np.int64)
        result[name] = (values.astype(bool) if name in flags else values)[column.codes]
    return pd.DataFrame(result)


def _refuse_faults(table: Table, name: str, column: Column, values: Array, is_flag: bool) -> None:
    bad = ~((values >= 0) & (values < math.inf))
    blank = (is_blank(column.text(code)) for code in np.flatnonzero(bad))
    if (name in SETTINGS and bad.all()) or name.startswith("stationary_"):
        bad[bad] = [not each for each in blank]
    if bad.any():
        row = int(bad[column.codes].argmax())
        cell = column.text(column.codes[row])
        expected = "true or false" if is_flag else "a number, 0 or more"
        raise ValueError(
            f"{table.place(row)}: {name} is {repr(cell) if cell else 'missing'}, "
            f"and must be {expected}"
        )


def _with_lines(table: Table, column: Column) -> list[tuple[int, str]]:
    """Each distinct cell, and the line where it first stands."""
    firsts = np.unique(column.codes, return_index=True)[1]
    return sorted(zip(table.places[firsts].tolist(), column.values, strict=True))


def _decimal_mark(table: Table, columns: Collection[Column]) -> str:
    if table.unit != "line" or not any("," in "".join(column.values) for column in columns):
        return "."
    written = sorted(cell for column in columns for cell in _with_lines(table, column))
    return cells.decimal_mark(written, table.separator)


def _count_mark(table: Table, column: Column) -> str:
    """In a count, 1,234 and 1.234 both group thousands, unless every cell ends in 000."""
    marks = {mark for mark in ".," if table.unit == "line" and mark in "".join(column.values)}
    if len(marks) != 1:
        return cells.decimal_mark(_with_lines(table, column), ";") if marks else "."
    mark = marks.pop()
    other = "," if mark == "." else "."
    grouped = all(cells.plain_number(cell, other).isdecimal() for cell in column.values)
    return other if grouped and not all(v.endswith(mark + "000") for v in column.values) else mark


def _numbers(column: Column, mark: str) -> Array:
    if isinstance(column.values, np.ndarray):
        return column.values.astype(float)
    values = plain_floats(column.values) if mark == "." else np.full(len(column.values), np.nan)
    for code in np.flatnonzero(np.isnan(values)):
        values[code] = _number(column.values[code], mark)
    return values


def _number(cell: str, mark: str) -> float:
    top, slash, bottom = cells.plain_number(cell, mark).partition("/")
    value, divisor = parse_weight(top), parse_weight(bottom) if slash else 1
    return math.nan if value is None or not divisor or top in "+-" else float(value / divisor)
