"""The body of a large, regular table, split by pyarrow: several times as fast as row by row."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from triadyn.io.text.rows import Rows

_WIDEST = 100  # pyarrow is slow on the many columns of a matrix


def split(
    head: Sequence[tuple[int, Sequence[str]]], body: str, line: int, separator: str | None
) -> Rows | None:
    """The rows of `head` and then of `body`, which starts at `line`.

    None if the body has anything that `cells` might split in another way.
    """
    width = len(head[-1][1]) if head else 0
    delimiter, body = (separator, body) if separator else (" ", _single_spaced(body))
    if not 0 < width <= _WIDEST or not delimiter.isascii() or (' "' if separator else '"') in body:
        return None
    if body[body.rfind("\n") + 1 :].count('"') % 2:  # pyarrow would close it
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
    count = table.num_rows
    has_comments = pc.any(pc.match_substring_regex(table[0], r"^\s*(#|%|//)")).as_py()
    if count != body.count("\n") + (not body.endswith("\n")) or has_comments:
        return None
    above = ["", *chain.from_iterable(cells for _, cells in head)]
    chunks = [_strings(above), *(c for each in table for c in each.chunks)]
    encoded = pa.chunked_array(chunks).dictionary_encode()
    del table, chunks
    distinct = encoded.chunks[0].dictionary
    codes = np.concatenate([np.from_dlpack(chunk.indices) for chunk in encoded.chunks])
    below = codes[len(above) :].reshape(width, count)
    odd = r"\n" if separator else r'[\s\pZ\x0b\x1c-\x1f\x85"]'
    if pc.any(pc.match_substring_regex(distinct, odd)).as_py() or not (separator or below.all()):
        return None
    del encoded
    pa.default_memory_pool().release_unused()
    values = distinct.to_pylist()
    return Rows.tidied(
        values,
        np.concatenate([codes[1 : len(above)], below.T.ravel()]),
        np.concatenate([[len(cells) for _, cells in head], np.full(count, width)], dtype=np.int32),
        np.concatenate([[number for number, _ in head], line + np.arange(count)], dtype=np.int32),
    )


def _single_spaced(text: str) -> str:
    text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n").strip(" ")


def _strings(cells: Sequence[str]) -> pa.Array:
    """`pyarrow.array` would import pandas, which takes as long as the reading."""
    encoded = [cell.encode() for cell in cells]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    buffers = pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))
    return pa.LargeStringArray.from_buffers(len(cells), *buffers)
