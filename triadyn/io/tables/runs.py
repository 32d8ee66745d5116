"""`read_runs`, and the conversion of a table's columns to checked numbers."""

import math
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.common import checks
from triadyn.io.output import PathLike
from triadyn.io.tables.table import MeasurementTable, TableLike, named_in_errors, open_table
from triadyn.io.text.columns import Column
from triadyn.io.text.decimals import OTHER_MARK, decimal_mark, plain_number
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import is_blank, parse_number, plain_floats

# The name of a column decides how it is parsed. Any name not listed here is that of a float.
COUNTS = ("size", "run", "links", "flips", "negative", "largest", "clusters", "sum_squares")
FLAGS = ("frozen", "jammed")
SETTINGS = ("p", "temperature", "keep", "positive", "degree", "rewire")  # blank where not in use
COLUMNS = (*COUNTS, "p", "time", "frozen")
_OPTIONAL = tuple(name for name in (*SETTINGS, *FLAGS) if name not in COLUMNS)
_INTEGERS = (*COUNTS, "k", "runs", "attempt")
_INTEGERS_AMONG_MEANS = ("size", "runs")
_SIGNED = ("energy", "magnetisation")  # only these may be negative
_TEXTS = ("topology", "rule", "boundary", "start")
_INTEGER_LIMIT = 2**62  # larger counts stay floats, since int64 might overflow

_TRUTH_VALUES = {  # German and French spreadsheets translate them
    **dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "wahr", "vrai"], 1),
    **dict.fromkeys(["false", "f", "no", "n", "0", "0.0", "falsch", "faux"], 0),
}


def read_runs(
    path: PathLike, *, columns: Collection[str] = COLUMNS, encoding: str | None = None
) -> pd.DataFrame:
    r"""Read a table with one row for each run, written by triadyn or by another program.

    Parameters
    ----------
    path : str or path-like
        A Parquet file, a .npy file with a structured array, or a text file with a header whose
        cells are separated by commas, semicolons, tabs or spaces. A text file may be compressed.
        A few lines of text after its last row are skipped, with a warning.
    columns : collection of str, optional
        The columns to read if the file has them, in whatever case. Others are ignored. The default
        is size, run, links, flips, negative, largest, clusters, sum_squares, time, frozen, jammed
        and the model's options. An option that the model does not use, such as p under the
        heat-bath rule, may be blank throughout.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". By default it is detected.

    Returns
    -------
    pandas.DataFrame
        The columns that were found, in the file's order and with the names in `columns`.

    Raises
    ------
    ValueError
        If the file has none of the columns, or a value is missing, negative or not finite.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "runs.csv")
    ...     _ = path.write_text("Time;Frozen;Comment\n12,5;yes;first\n0,25;no;second\n")
    ...     read_runs(path)
        time  frozen
    0  12.50    True
    1   0.25   False
    """
    optional = _OPTIONAL if columns is COLUMNS else ()
    return as_runs(path, (*columns, *optional), encoding, optional)


def as_runs(
    source: TableLike,
    columns: Collection[str],
    encoding: str | None = None,
    optional: Collection[str] = (),
    free: Collection[str] = (),
) -> pd.DataFrame:
    """Read the runs like `read_runs`, from a file or from a DataFrame.

    Another program may mean something else by one of the `optional` names. If such a column cannot
    be parsed, it is left out with a warning. The `free` columns may hold any numbers or truth
    values, and blanks.
    """
    with named_in_errors(source):
        table = open_table(source, columns, encoding)
        found = table.find(columns)
        if not found:
            raise ReadError(f"no header names any of the columns {', '.join(columns)}: add one")
        for note in table.notes:
            checks.warn(f"{source}: {note}")
        doubtful = [] if is_ours(found) else [name for name in optional if name in found]
        for name in doubtful:
            try:
                parsed(table, {name: found[name]}, free=free)
            except ValueError as error:
                checks.warn(f"the column {name} is ignored: {error}")
                del found[name]
        return parsed(table, found, free=free)


def is_ours(columns: Collection[str]) -> bool:
    """Return whether triadyn wrote the table, which we assume if it has all the `SETTINGS`."""
    return all(name in columns for name in SETTINGS)


def parsed(
    table: MeasurementTable,
    found: Mapping[str, int],
    means: bool = False,
    free: Collection[str] = (),
) -> pd.DataFrame:
    """Convert and check the columns in the `found` positions, each as its name requires.

    In a table of `means`, the counts and the flags are averages over runs, and so are floats.
    """
    columns = {name: table.column(position) for name, position in found.items()}
    integers = _INTEGERS_AMONG_MEANS if means else _INTEGERS
    flags = () if means else FLAGS
    # A count has no decimals, so its points and commas say nothing about the decimal mark.
    floats = [columns[name] for name in columns if name not in (*integers, *flags, *_TEXTS)]
    mark = _shared_decimal_mark(table, floats)
    result = {}
    for name, column in columns.items():
        if name in _TEXTS:
            values = np.array(column.values, object)
        elif name in free:
            values = _as_free_numbers(table, name, column, mark)
        elif name in flags:
            values = _as_flags(table, name, column)
        elif name in integers:
            values = _as_numbers(table, name, column, _decimal_mark_of_counts(table, column))
            if (values == np.round(values)).all() and (values < _INTEGER_LIMIT).all():
                values = values.astype(np.int64)
        else:
            values = _as_numbers(table, name, column, mark)
        result[name] = values[column.codes]
    return pd.DataFrame(result)


def _as_flags(table: MeasurementTable, name: str, column: Column) -> Array:
    values = np.array([_TRUTH_VALUES.get(str(cell).lower(), math.nan) for cell in column.values])
    _refuse_invalid(table, name, column, np.isnan(values), "true or false")
    return values.astype(bool)


def _as_numbers(table: MeasurementTable, name: str, column: Column, mark: str) -> Array:
    """Parse the column's distinct values, and refuse any that is negative or not finite."""
    values = _as_floats(column, mark)
    invalid = ~np.isfinite(values) if name in _SIGNED else ~((values >= 0) & (values < math.inf))
    # A setting may be blank in all rows or in none, and a stationary average in any row.
    may_be_blank = (name in SETTINGS and invalid.all()) or name.startswith("stationary_")
    if may_be_blank:
        invalid[invalid] = [not is_blank(column.text(code)) for code in np.flatnonzero(invalid)]
    _refuse_invalid(
        table, name, column, invalid, "a number" if name in _SIGNED else "a number, 0 or more"
    )
    return values


def _as_free_numbers(table: MeasurementTable, name: str, column: Column, mark: str) -> Array:
    """Parse the column's distinct values, with 0 or 1 for a truth value and NaN for a blank."""
    values = _as_floats(column, mark)
    invalid = np.isinf(values)
    for code in np.flatnonzero(np.isnan(values)):
        cell = column.text(code)
        values[code] = _TRUTH_VALUES.get(cell.lower(), math.nan)
        invalid[code] = math.isnan(values[code]) and not is_blank(cell)
    _refuse_invalid(table, name, column, invalid, "a number")
    return values


def _as_floats(column: Column, mark: str) -> Array:
    """Parse the column's distinct values, with NaN for any that is no number."""
    if isinstance(column.values, np.ndarray):
        return column.values.astype(float)
    values = plain_floats(column.values) if mark == "." else np.full(len(column.values), np.nan)
    for code in np.flatnonzero(np.isnan(values)):
        values[code] = _number_or_fraction(column.values[code], mark)
    return values


def _number_or_fraction(cell: str, mark: str) -> float:
    """Parse a number, or a fraction such as 1/3. Anything else gives NaN."""
    top, slash, bottom = plain_number(cell, mark).partition("/")
    numerator = parse_number(top)
    denominator = parse_number(bottom) if slash else 1
    if numerator is None or top in ("+", "-") or not denominator:
        return math.nan
    return float(numerator / denominator)


def _refuse_invalid(
    table: MeasurementTable, name: str, column: Column, invalid: Array, expected: str
) -> None:
    """Refuse the first row whose value is marked as `invalid`."""
    if invalid.any():
        row = int(invalid[column.codes].argmax())
        cell = column.text(column.codes[row])
        shown = repr(cell) if cell else "missing"
        raise ValueError(f"{table.place(row)}: {name} is {shown}, and must be {expected}")


def _cells_with_lines(
    table: MeasurementTable, columns: Collection[Column]
) -> list[tuple[int, str]]:
    """List each distinct cell of the columns with the line where it first occurs, by line."""
    return sorted(
        pair
        for column in columns
        for pair in zip(table.places[column.first_rows()].tolist(), column.values, strict=True)
    )


def _shared_decimal_mark(table: MeasurementTable, columns: Collection[Column]) -> str:
    if table.is_text and any("," in "".join(column.values) for column in columns):
        return decimal_mark(_cells_with_lines(table, columns), table.separator)
    return "."


def _decimal_mark_of_counts(table: MeasurementTable, column: Column) -> str:
    """Return the decimal mark of a column of whole numbers.

    Here 1,234 and 1.234 both mean 1234, unless every cell ends in 000, as in 7.000 and 12.000.
    """
    marks = [mark for mark in ".," if table.is_text and mark in "".join(column.values)]
    if not marks:
        return "."
    if len(marks) == 2:
        return decimal_mark(_cells_with_lines(table, [column]), separator=";")
    mark = marks[0]
    other = OTHER_MARK[mark]
    could_mark_thousands = all(plain_number(cell, other).isdecimal() for cell in column.values)
    all_end_in_zeros = all(cell.endswith(mark + "000") for cell in column.values)
    return other if could_mark_thousands and not all_end_in_zeros else mark
