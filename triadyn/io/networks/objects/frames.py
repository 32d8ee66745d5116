"""DataFrames: a link a row, or an adjacency matrix."""

from typing import Any

import numpy as np
import pandas as pd

from triadyn.io.networks.decoded import Listing, Table
from triadyn.io.networks.formats.labels import counts_up, matched_labels
from triadyn.io.networks.objects.arrays import from_array, from_matrix
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.edges import refuse_two_modes
from triadyn.io.networks.sheets.header import announces_edges
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import FileFault


def decode(data: Any, reading: Reading) -> Table | Listing:
    frame = pd.DataFrame(data)
    names = list(map(str, frame.columns))
    if frame.empty:
        raise FileFault("the table has no links")
    if reading.format != "edges" and reading.source is None:
        counted = frame.index.equals(pd.RangeIndex(len(frame)))
        if counted and len(frame) == len(names) and counts_up(names) and names[0] == "0":
            return from_array(_entries(frame), reading)
        # A matrix that was read without index_col has its labels in its first column.
        square = frame.set_index(frame.columns[0]) if len(names) == len(frame) + 1 else frame
        if len(square) == len(square.columns) and (matrix := _as_matrix(square, reading)):
            return matrix
        if reading.format == "matrix":
            raise FileFault("this is not a square matrix with the same labels on both sides")
    # After a groupby the nodes are in the index.
    if isinstance(frame.index, pd.MultiIndex) or frame.index.name not in (None, *frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [_column(str(name), series, i + 1) for i, (name, series) in enumerate(frame.items())]
    table = Table(columns, named=not all(column.name.isdecimal() for column in columns))
    if reading.format != "edges" and reading.source is None:
        beside = [] if frame.index.dtype.kind in "iu" else [Column.of("", frame.index)]
        refuse_two_modes(Table([*beside, *columns], named=True))
    return table


def _as_matrix(frame: pd.DataFrame, reading: Reading) -> Listing | None:
    above, beside = list(map(str, frame.columns)), list(map(str, frame.index))
    if sorted(above) == sorted(beside):
        place = {name: i for i, name in enumerate(above)}
        entries = _entries(frame)[:, [place[name] for name in beside]]
        return from_matrix(entries, reading, frame.index.tolist())
    entries, names = _entries(frame), matched_labels(above, beside)
    if names is None or entries.dtype == object:
        return None
    diagonal = set(np.nan_to_num(entries.diagonal()).tolist())
    even, hollow = len(diagonal) == 1, diagonal == {0}
    symmetric = np.array_equal(entries, entries.T, equal_nan=True)
    if reading.format == "matrix" or (
        even and (symmetric or (hollow and not announces_edges(above)))
    ):
        labels = frame.index if names is beside else frame.columns
        return from_matrix(entries, reading, labels.tolist())
    return None


def _entries(frame: pd.DataFrame) -> np.ndarray:
    if all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return frame.to_numpy(float, na_value=np.nan)
    return frame.to_numpy(object, na_value=None)


def _column(name: str, series: pd.Series, number: int) -> Column:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iuf":
        return Column.of(name, series.to_numpy(), number)
    try:
        codes, distinct = pd.factorize(series)
    except TypeError:  # lists or dictionaries, which cannot be nodes
        return Column.of(name, series, number)
    values = [*distinct.tolist(), None]
    return Column(name, values, codes % len(values), number).select(slice(None))
