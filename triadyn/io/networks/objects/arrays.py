"""numpy and scipy arrays: adjacency matrices, or a link a row."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from triadyn.io.networks.decoded import EDGES_OR_MATRIX, Listing, Table, from_entries
from triadyn.io.networks.options import Reading
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import FileFault


def from_matrix(matrix: Any, reading: Reading, labels: Sequence[Hashable] | None = None) -> Listing:
    """From an adjacency matrix, dense or sparse."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " by ".join(map(str, matrix.shape))
        raise FileFault(f"an adjacency matrix is square, and this is {shape}: give one network")
    if matrix.dtype.kind == "c":
        raise FileFault("complex numbers have no sign: give a matrix of real ones")
    if isinstance(matrix, np.ndarray):
        matrix = np.asarray(np.ma.filled(matrix, 0))
        skip_zeros = matrix.dtype.kind in "biuf" and not reading.listed_values
        rows, columns = np.nonzero(matrix if skip_zeros else np.ones(matrix.shape, bool))
        values = matrix[rows, columns]
    else:
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        matrix = matrix.tocoo()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    entries = Column.of("weight", values.astype(np.int8) if values.dtype == bool else values)
    kept = entries.are_links(reading.listed_values)[entries.codes]
    labels = range(matrix.shape[0]) if labels is None else distinct(labels)
    return from_entries(labels, np.column_stack([rows, columns])[kept], entries.select(kept))


def from_array(array: np.ndarray, reading: Reading) -> Table | Listing:
    """A square array is a matrix, and a tall and narrow one a list of links."""
    if reading.format == "matrix" or array.ndim != 2:
        return from_matrix(array, reading)
    if reading.format != "edges" and reading.source is None:
        if not _could_list_links(array):
            return from_matrix(array, reading)
        if len(array) == array.shape[1]:
            raise FileFault(EDGES_OR_MATRIX)
    columns = enumerate(np.asarray(array).T, start=1)
    return Table([table_column(str(i), items, i) for i, items in columns], named=False)


def table_column(name: str, items: Any, number: int) -> Column:
    """Unlike `Column.of`, this keeps objects as they are, since they may be nodes."""
    if isinstance(items, np.ndarray) and items.dtype.kind in "iuf":
        return Column.of(name, items, number)
    items = items.tolist() if isinstance(items, np.ndarray) else items
    try:
        return Column(name, *encode(None if item != item else item for item in items), number)
    except (TypeError, ValueError):  # lists or arrays, which cannot be nodes
        return Column.of(name, items, number)


def distinct(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    if len(set(labels)) < len(labels):
        raise FileFault(f"two nodes are called {Counter(labels).most_common(1)[0][0]!r}")
    return labels


def _could_list_links(array: np.ndarray) -> bool:
    rows, width = array.shape
    if not 2 <= width <= 5:
        return False
    if array.dtype.kind not in "biuf":
        return rows != width or (
            not np.array_equal(array, array.T) and len(set(array.diagonal())) > 1
        )
    ends = array[:, :2].astype(float)
    numbered = ((ends >= 0) & (ends == ends.round())).all() and ends.max(initial=0) > 1
    is_regular = rows == width and (np.array_equal(array, array.T) or not array.diagonal().any())
    return bool(numbered and not is_regular)
