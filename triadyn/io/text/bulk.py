"""Splitting the body of a large table with pyarrow, which is several times as fast as Python.

The result must be exactly what `cells` would give. So this module gives up, and returns None, as
soon as it meets anything that the two might treat differently.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from refimpl.arrays import Array
from triadyn.io.text.rows import Rows

_MAX_WIDTH = 100  # pyarrow is slow on the many columns of a matrix
_COMMENT = r"^\s*(#|%|//)"
_WHITE_SPACE_OR_QUOTE = r'[\s\pZ\x0b\x1c-\x1f\x85"]'  # white space as `str.split` sees it


def split(
    head: Sequence[tuple[int, Sequence[str]]], body: str, line: int, separator: str | None
) -> Rows | None:
    """Return the rows of `head`, which are split already, and then those of `body`.

    The `body` starts at line number `line`.
    """
    width = len(head[-1][1]) if head else 0
    table = _parse(body, width, separator)
    if table is None:
        return None
    count = table.num_rows
    head_cells = ["", *chain.from_iterable(cells for _, cells in head)]  # code 0 is the empty cell
    distinct, codes = _encode(head_cells, table)
    del table
    head_codes = codes[1 : len(head_cells)]
    body_codes = codes[len(head_cells) :].reshape(width, count)  # column after column
    if _any_match(distinct, r"\n" if separator else _WHITE_SPACE_OR_QUOTE):
        return None
    if separator is None and not body_codes.all():  # no cell between spaces can be empty
        return None
    pa.default_memory_pool().release_unused()
    return Rows.trimmed(
        distinct.to_pylist(),
        np.concatenate([head_codes, body_codes.T.ravel()]),
        np.concatenate([[len(cells) for _, cells in head], np.full(count, width)], dtype=np.int32),
        np.concatenate([[number for number, _ in head], line + np.arange(count)], dtype=np.int32),
    )


def _parse(body: str, width: int, separator: str | None) -> pa.Table | None:
    """Parse the text into columns of strings, if every line is a row of `width` cells."""
    delimiter = separator or " "
    if separator is None:
        body = _single_spaced(body)
    has_awkward_quote = (' "' if separator else '"') in body
    if not 0 < width <= _MAX_WIDTH or not delimiter.isascii() or has_awkward_quote:
        return None
    last_line = body[body.rfind("\n") + 1 :]
    if last_line.count('"') % 2:  # pyarrow would close the open quote without complaint
        return None
    names = list(map(str, range(width)))
    try:
        table = csv.read_csv(
            pa.py_buffer(body.encode()),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    lines = body.count("\n") + (1 if last_line else 0)
    if table.num_rows != lines or _any_match(table[0], _COMMENT):
        return None
    return table


def _encode(head_cells: Sequence[str], table: pa.Table) -> tuple[pa.Array, Array]:
    """Return the distinct cells, and the codes of the head's cells and then of each column's."""
    chunks = [_string_array(head_cells), *(chunk for column in table for chunk in column.chunks)]
    encoded = pa.chunked_array(chunks).dictionary_encode()
    codes = np.concatenate([np.from_dlpack(chunk.indices) for chunk in encoded.chunks])
    return encoded.chunks[0].dictionary, codes


def _any_match(strings: pa.Array, pattern: str) -> bool:
    return pc.any(pc.match_substring_regex(strings, pattern)).as_py()


def _single_spaced(text: str) -> str:
    text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n").strip(" ")


def _string_array(cells: Sequence[str]) -> pa.Array:
    """Do what `pyarrow.array` does, but without importing pandas, which would double the time."""
    encoded = [cell.encode() for cell in cells]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    buffers = pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))
    return pa.LargeStringArray.from_buffers(len(cells), *buffers)
