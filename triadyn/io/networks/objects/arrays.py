"""Arrays of numpy and scipy, which hold an adjacency matrix or one link in each row."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from triadyn.io.networks.decoded import (
    BYTES_PER_LINK,
    EDGES_OR_MATRIX,
    MAX_UNNAMED_COLUMNS,
    LinkList,
    LinkTable,
    from_entries,
)
from triadyn.io.networks.options import Reading
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import ReadError, check_memory


def from_matrix(
    matrix: Any, reading: Reading, labels: Sequence[Hashable] | None = None
) -> LinkList:
    """List the links of a dense or sparse adjacency matrix. By default its nodes count from 0."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " by ".join(map(str, matrix.shape))
        raise ReadError(f"an adjacency matrix is square, and this is {shape}: give one network")
    if matrix.dtype.kind == "c":
        raise ReadError("complex numbers have no sign: give a matrix of real ones")
    if isinstance(matrix, np.ndarray):
        matrix = np.asarray(np.ma.filled(matrix, 0))
        # Zero can be a link if `hostile` or `friendly` lists it.
        skip_zeros = matrix.dtype.kind in "biuf" and not reading.listed_values
        check_memory(BYTES_PER_LINK * int(np.count_nonzero(matrix) if skip_zeros else matrix.size))
        rows, columns = np.nonzero(matrix if skip_zeros else np.ones(matrix.shape, bool))
        values = matrix[rows, columns]
    else:
        check_memory(BYTES_PER_LINK * matrix.nnz)
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        matrix = matrix.tocoo()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    entries = Column.of("weight", values.astype(np.int8) if values.dtype == bool else values)
    kept = entries.are_links(reading.listed_values)[entries.codes]
    labels = range(matrix.shape[0]) if labels is None else distinct_labels(labels)
    return from_entries(labels, np.column_stack([rows, columns])[kept], entries.select(kept))


def from_array(array: np.ndarray, reading: Reading) -> LinkTable | LinkList:
    """Decode a square array as a matrix, and a narrow one as a table of links."""
    if reading.format == "matrix" or array.ndim != 2:
        return from_matrix(array, reading)
    if array.shape[1] <= MAX_UNNAMED_COLUMNS or reading.says_edge_list:
        check_memory(BYTES_PER_LINK * len(array))
    if not reading.says_edge_list:
        if not _could_be_edge_list(array):
            return from_matrix(array, reading)
        if array.shape[0] == array.shape[1]:
            raise ReadError(EDGES_OR_MATRIX)
    columns = [
        object_column(str(number), cells, number)
        for number, cells in enumerate(np.asarray(array).T, start=1)
    ]
    return LinkTable(columns, has_names=False)


def object_column(name: str, items: Any, number: int) -> Column:
    """Build a column that keeps its objects, since they may be nodes. `Column.of` makes text."""
    if isinstance(items, np.ndarray):
        if items.dtype.kind in "iuf":
            return Column.of(name, items, number)
        items = items.tolist()
    try:
        values, codes = encode(None if item != item else item for item in items)  # None for NaN
    except (TypeError, ValueError):  # the items are lists or arrays, which cannot be nodes
        return Column.of(name, items, number)
    return Column(name, values, codes, number)


def distinct_labels(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Return the labels, after checking that no two nodes have the same one."""
    if len(set(labels)) < len(labels):
        raise ReadError(f"two nodes are called {Counter(labels).most_common(1)[0][0]!r}")
    return labels


def _could_be_edge_list(array: np.ndarray) -> bool:
    """Return whether the array is narrow, and its first two columns could be nodes.

    A square array is a matrix instead if it is symmetric, or if its diagonal is zero (for text,
    constant). Numbers are nodes only if they are integers from 0, and some exceed 1.
    """
    height, width = array.shape
    if not 2 <= width <= MAX_UNNAMED_COLUMNS:
        return False
    is_square = height == width
    if is_square and np.array_equal(array, array.T):
        return False
    if array.dtype.kind not in "biuf":
        return not is_square or len(set(array.diagonal())) > 1
    if is_square and not array.diagonal().any():
        return False
    ends = array[:, :2].astype(float)
    return bool(((ends >= 0) & (ends == ends.round())).all() and ends.max(initial=0) > 1)
