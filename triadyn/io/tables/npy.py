"""Tables that `numpy.save` wrote. Nothing is ever unpickled."""

import io

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.io.text.decoding import ReadError

SIGNATURE = b"\x93NUMPY"


def read_array(data: bytes) -> tuple[pd.DataFrame, bool]:
    """Return the array as a table, and whether its columns have names.

    Only a structured array has names. The columns of any other are numbered from 1, and an array
    with one dimension is one column.
    """
    file = io.BytesIO(data)
    try:
        array = np.load(file, allow_pickle=False)
    except Exception as error:  # a damaged header gives errors of a dozen kinds
        if "allow_pickle" in str(error):
            cause = "it holds pickled objects, which could run code: save an array of numbers"
            raise ReadError(cause) from None
        raise ReadError(f"the numpy file cannot be read: {error}") from None
    if file.read(1):
        raise ReadError("more data follow the first array: save all the rows as one array")
    if not array.size:
        raise ReadError("the array is empty")
    names = array.dtype.names
    if names:
        columns = {name: array[name] for name in names}
    elif array.ndim == 2:
        columns = {str(number): column for number, column in enumerate(array.T, 1)}
    else:
        columns = {"1": array}
    for name, column in columns.items():
        if column.ndim != 1 or column.dtype.names:
            what = f"the field {name}" if names else "the array"
            raise ReadError(f"{what} has the shape {column.shape}: save rows and columns only")
    return pd.DataFrame({name: _for_pandas(each) for name, each in columns.items()}), bool(names)


def _for_pandas(column: Array) -> Array:
    if column.dtype.kind == "S":
        return np.char.decode(column, "utf-8", "replace")
    if column.dtype.kind == "f":
        # By way of text, a single-precision 0.1 stays 0.1, and so shows how it was rounded.
        return (column.astype(str) if column.itemsize < 8 else column).astype(float)
    return column.astype(column.dtype.newbyteorder("="))
