"""The columns of a sweep's three tables, and how to fill in those that an older file lacks."""

import numpy as np
import pyarrow as pa

from triadyn.engines.batch import FRACTIONS, LATER_COLUMNS, MEASURED
from triadyn.engines.estimates import link_fraction
from triadyn.sweeps.points import KEYS, Point, values_at

# The files of a batch are written in this order. The runs come last, because they make it count.
TABLES = ("clusters", "masses", "runs")

# These two tables hold sums over blocks of runs. The first two columns say what a row is about, and
# the others are the sums.
BY_BLOCK = {
    "clusters": ("block", "s", "count"),
    "masses": ("block", "r", "boxes", "box_mass", "discs", "disc_mass"),
}

# The value of a column that was not recorded, by numpy's letter for boolean, integer and float.
_UNRECORDED = {"b": False, "i": -1, "f": np.nan}


def standard_columns(table: str) -> dict[str, type]:
    """Return the names and types of the columns that this table has in every sweep, in order.

    A table of runs may have more, such as a user's observables.
    """
    columns: dict[str, type] = {"size": np.int64, "p": np.float64}
    if table == "runs":
        columns["run"] = np.int64
        for name, kind in MEASURED.items():
            if name not in LATER_COLUMNS:
                columns |= {"time": np.float64} if name == "attempts" else {name: kind}
    else:
        columns |= dict.fromkeys(BY_BLOCK[table], np.int64)
    columns |= {name: np.float64 for name in KEYS if name not in columns}
    return columns | LATER_COLUMNS if table == "runs" else columns


def empty(table: str) -> pa.Table:
    """Return a table with the standard columns and no rows."""
    return pa.table({name: np.empty(0, kind) for name, kind in standard_columns(table).items()})


def completed(table: str, rows: pa.Table, point: Point) -> pa.Table:
    """Add to the rows of one point any standard columns that they lack, and put those first."""
    options = values_at(point)
    columns = dict(zip(rows.column_names, rows.columns, strict=True))
    standard = standard_columns(table)
    for name in standard.keys() - columns.keys():
        value, dtype = options.get(name), np.dtype(standard[name])
        if name in FRACTIONS:
            counts = {count: columns[count].to_numpy() for count in (FRACTIONS[name], "links")}
            columns[name] = link_fraction(counts, FRACTIONS[name])
        elif value is None:
            columns[name] = np.full(len(rows), _UNRECORDED[dtype.kind], dtype)
        elif isinstance(value, int):  # it stays an integer, as in the rows that an engine makes
            columns[name] = np.full(len(rows), value)
        else:
            columns[name] = np.full(len(rows), value, dtype)
    return pa.table({name: columns[name] for name in standard | columns})
