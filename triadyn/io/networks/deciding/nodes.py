"""From two columns of names to the labels of the nodes and the ends of the links."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import as_labels

_ESCAPED = re.compile(r"^'(?='*\s*[-=+@])")  # `write_graph` keeps a spreadsheet from running it


def numbered(source: Column, target: Column, lines: Array | None) -> tuple[list[Hashable], Array]:
    """The labels in order of appearance, and each row's two places among them.

    Columns with `lines` are text from a file; the others hold the caller's own labels.
    """
    spelled = _names(source, lines) + _names(target, lines)
    labels, places = encode(spelled if lines is None else as_labels(spelled))
    ends = np.column_stack([places[source.codes], places[len(source.values) :][target.codes]])
    first_seen = np.full(len(labels), ends.size)
    np.minimum.at(first_seen, ends.ravel(), np.arange(ends.size))
    order = np.argsort(first_seen)
    return [labels[i] for i in order.tolist()], np.argsort(order).astype(np.int32)[ends]


def _names(column: Column, lines: Array | None) -> list[Any]:
    values = column.values
    if isinstance(values, np.ndarray):
        absent = np.flatnonzero(np.isnan(values)).tolist()
        whole = values.dtype.kind == "f" and (abs(values) < 2**63).all() and not (values % 1).any()
        values = (values.astype(np.int64) if whole else values).tolist()
    else:
        absent = [values.index(nothing) for nothing in ("", None) if nothing in values]
    if absent:
        row = int(np.isin(column.codes, absent).argmax())
        where = f"row {row + 1}" if lines is None else f"line {lines[row]}"
        raise FileFault(f"{where}: a link needs two nodes, and one is missing")
    if lines is not None and "'" in "".join(values):
        return [_ESCAPED.sub("", name) for name in values]
    return values
