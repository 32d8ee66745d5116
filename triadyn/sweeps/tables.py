"""The three tables of a sweep, and the columns that older files lack."""

import numpy as np
import pyarrow as pa

from triadyn.engines.batch import MEASURED
from triadyn.sweeps.points import KEYS, Point, values_at

TABLES = ("clusters", "masses", "runs")  # in the order of writing: its runs make a batch whole
BY_BLOCK = {
    "clusters": ("block", "s", "count"),
    "masses": ("block", "r", "boxes", "box_mass", "discs", "disc_mass"),
}

_OF_A_RUN = {"run": np.int64} | dict(
    ("time", np.float64) if name == "attempts" else (name, kind) for name, kind in MEASURED.items()
)
_UNRECORDED = {"b": False, "i": -1, "f": np.nan}  # by the kind of the column


def standard_columns(table: str) -> dict[str, type]:
    """Those of every sweep. A table of runs may have more, such as a user's observables."""
    keys = {name: np.int64 if name == "size" else np.float64 for name in KEYS}
    own = _OF_A_RUN if table == "runs" else dict.fromkeys(BY_BLOCK[table], np.int64)
    return dict.fromkeys(("size", "p")) | own | keys  # type: ignore[return-value]


def empty(table: str) -> pa.Table:
    return pa.table({name: np.empty(0, kind) for name, kind in standard_columns(table).items()})


def completed(table: str, rows: pa.Table, point: Point) -> pa.Table:
    """The rows of one point, with any standard columns that they lack."""
    values, columns = values_at(point), dict(zip(rows.column_names, rows.columns, strict=True))
    standard = standard_columns(table)
    for name in standard.keys() - columns.keys():
        value, kind = values.get(name), np.dtype(standard[name])
        filler = _UNRECORDED[kind.kind] if value is None else value
        columns[name] = np.full(len(rows), filler, None if isinstance(value, int) else kind)
    return pa.table({name: columns[name] for name in standard | columns})
