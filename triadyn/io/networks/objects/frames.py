"""DataFrames, which hold an adjacency matrix or one link in each row."""

from typing import Any

import numpy as np
import pandas as pd

from triadyn.io.networks.decoded import BYTES_PER_LINK, LinkList, LinkTable
from triadyn.io.networks.objects.arrays import from_array, from_matrix
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.edges import refuse_two_mode_matrix
from triadyn.io.networks.sheets.header import suggests_edge_list
from triadyn.io.networks.sheets.square import matched_labels
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError, check_memory


def decode(data: Any, reading: Reading) -> LinkTable | LinkList:
    """Decode a DataFrame, or a structured numpy array."""
    frame = pd.DataFrame(data)
    if frame.empty:
        raise ReadError("the table has no links")
    check_memory(BYTES_PER_LINK * len(frame))
    if reading.says_edge_list:
        return _as_table(_with_index_as_columns(frame))
    if _is_unlabelled_square(frame):
        return from_array(_entries(frame), reading)
    if matrix := _as_matrix(frame, reading):
        return matrix
    if reading.format == "matrix":
        raise ReadError("this is not a square matrix with the same labels on both sides")
    frame = _with_index_as_columns(frame)
    table = _as_table(frame)
    row_labels = [] if frame.index.dtype.kind in "iu" else [Column.of("", frame.index)]
    refuse_two_mode_matrix(LinkTable([*row_labels, *table.columns], has_names=True))
    return table


def _is_unlabelled_square(frame: pd.DataFrame) -> bool:
    """Return whether both the rows and the columns are called 0, 1, ..., n - 1."""
    n = len(frame)
    if len(frame.columns) != n or not frame.index.equals(pd.RangeIndex(n)):
        return False
    return list(map(str, frame.columns)) == list(map(str, range(n)))


def _as_matrix(frame: pd.DataFrame, reading: Reading) -> LinkList | None:
    """Return the links if the frame is an adjacency matrix with labels, and otherwise None."""
    if len(frame.columns) == len(frame) + 1:
        # A matrix that was read without index_col has its labels in its first column.
        frame = frame.set_index(frame.columns[0])
    if len(frame.columns) != len(frame):
        return None
    above, beside = list(map(str, frame.columns)), list(map(str, frame.index))
    entries = _entries(frame)
    if sorted(above) == sorted(beside):
        position = {name: i for i, name in enumerate(above)}
        in_order_of_rows = entries[:, [position[name] for name in beside]]
        return from_matrix(in_order_of_rows, reading, frame.index.tolist())
    # The labels differ between the two sides, so the entries must show that this is a matrix.
    labels = matched_labels(above, beside)
    if labels is None or entries.dtype == object:
        return None
    diagonal = set(np.nan_to_num(entries.diagonal()).tolist())
    is_regular = len(diagonal) == 1 and np.array_equal(entries, entries.T, equal_nan=True)
    has_zero_diagonal = diagonal == {0}
    is_matrix = is_regular or (has_zero_diagonal and not suggests_edge_list(above))
    if not (is_matrix or reading.format == "matrix"):
        return None
    side = frame.index if labels is beside else frame.columns
    return from_matrix(entries, reading, side.tolist())


def _entries(frame: pd.DataFrame) -> np.ndarray:
    if all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return frame.to_numpy(float, na_value=np.nan)
    return frame.to_numpy(object, na_value=None)


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Move a named index into the columns, because after a groupby it holds the nodes."""
    if isinstance(frame.index, pd.MultiIndex) or frame.index.name not in (None, *frame.columns):
        return frame.reset_index(allow_duplicates=True)
    return frame


def _as_table(frame: pd.DataFrame) -> LinkTable:
    columns = [_column(str(name), series, i + 1) for i, (name, series) in enumerate(frame.items())]
    return LinkTable(columns, has_names=not all(column.name.isdecimal() for column in columns))


def _column(name: str, series: pd.Series, number: int) -> Column:
    """Build a column that keeps its objects, with None for a missing value."""
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iuf":
        return Column.of(name, series.to_numpy(), number)
    try:
        codes, distinct = pd.factorize(series)
    except TypeError:  # the items are lists or dictionaries, which cannot be nodes
        return Column.of(name, series, number)
    values = [*distinct.tolist(), None]
    # pandas gives a missing value the code -1, which the remainder turns into the index of None.
    return Column(name, values, codes % len(values), number).compacted()
