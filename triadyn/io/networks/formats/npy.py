"""The .npy and .npz files of numpy, and scipy's sparse .npz files. Nothing is ever unpickled."""

import io
from typing import Any

import numpy as np

from triadyn.io.networks import objects
from triadyn.io.networks.decoded import LinkList, LinkTable, check_declared_nodes
from triadyn.io.networks.objects.arrays import from_matrix
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError, check_archive_size


def decode(data: bytes, reading: Reading) -> LinkTable | LinkList:
    """Decode the file's one matrix or edge list. An array of text may label a matrix's nodes."""
    check_archive_size(data)
    try:
        arrays = _load(data)
    except Exception as error:  # a damaged header or archive gives errors of a dozen kinds
        if "allow_pickle" in str(error):
            cause = "it holds pickled objects, which could run code: save an array of numbers"
            raise ReadError(cause) from None
        raise ReadError(f"the numpy file cannot be read: {error}") from None
    tables = [name for name, array in arrays.items() if array.ndim > 1 or array.dtype.names]
    if len(tables) != 1:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ReadError(f"expected one matrix or edge list, found {shapes}: save one alone")
    table = arrays.pop(tables[0])
    labels = [
        array
        for array in arrays.values()
        if array.dtype.kind == "U" and array.shape == table.shape[:1]
    ]
    if len(labels) == 1 and table.ndim == 2 and table.shape[0] == table.shape[1]:
        return from_matrix(table, reading, labels[0].tolist())
    decoded = objects.decode(table, reading)
    if arrays:
        decoded.warnings.append(f"only {tables[0]} is read, and not {', '.join(arrays)}")
    return decoded


def _load(data: bytes) -> dict[str, Any]:
    """Return the file's arrays by name. The parts of a sparse matrix are joined into one."""
    loaded = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return {"an array": loaded}
    if not {"format", "shape", "data"} <= set(loaded):
        return {name: np.asarray(array) for name, array in loaded.items()}
    from scipy import sparse

    matrix = sparse.load_npz(io.BytesIO(data))
    check_declared_nodes(max(matrix.shape))
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # an index out of range would crash scipy
    return {"a matrix": matrix}
