"""Reading a log of flips from another program.

A log has a row for each flip. Its columns u and v name the two nodes of the link. It may also give
the cycle that was picked (all its nodes in cycle, or the third node of a triangle in w), the number
of the attempt, and the run.
"""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from refimpl.arrays import Array
from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import MeasurementTable, mostly_numbers
from triadyn.io.text.columns import Column
from triadyn.io.text.rows import Row
from triadyn.io.text.values import is_blank, plain_float, without_numpy

_NO_NODE = -1
_CYCLE_SEPARATORS = (";", r"\|", ",", r"\s+", "-", "/", ":")  # tried in this order


class Nodes:
    """Finds a node's number from its label as a file spells it, so that 7, 7.0 and 07 are one."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._numbers = {str(label): number for number, label in enumerate(labels)}

    def number(self, cell: object) -> int:
        """Return the number of the node that the cell names, or -1 if there is none."""
        text = str(cell).strip()
        if text not in self._numbers:
            text = without_numpy(text)
            value = plain_float(text)
            if value.is_integer():
                text = str(int(value))
        return self._numbers.get(text, _NO_NODE)

    def in_column(self, column: Column) -> Array:
        """Return the number of the node in each row."""
        return np.array([self.number(cell) for cell in column.values], np.int64)[column.codes]

    def in_cycle(self, cell: object, k: int) -> list[int]:
        """Return the numbers of the k nodes in a cell such as "(1, 2, 3)" or "a-b-c"."""
        text = without_numpy(str(cell)).strip("()[]{} ")
        for separator in _CYCLE_SEPARATORS:
            parts = re.split(separator, text)
            if len(parts) == k:
                return [self.number(part.strip("'\" ")) for part in parts]
        return [_NO_NODE] * k

    def are_in(self, row: Row) -> bool:
        """Return whether a row is data and not a header: it names two nodes, or is numeric."""
        return mostly_numbers(row) or sum(self.number(cell) != _NO_NODE for cell in row.cells) > 1


@dataclass(frozen=True)
class Flips:
    """The flips of a log, run after run. Nodes are given by their numbers in the graph."""

    rows: Array  # the row of the table for each flip
    ends: Array  # the two nodes of each flipped link
    cycles: Array | None  # the nodes of each picked cycle, with -1 for a name that is no node
    attempts: Array | None  # the number of the attempt at which each flip happened
    starts: Array  # the first flip of each run, followed by the number of flips


def read_flips(table: MeasurementTable, found: Mapping[str, int], nodes: Nodes, k: int) -> Flips:
    """Read the flips of a log, whose cycles have k nodes.

    `found` gives the position of each column by its name. A row that names no link records an
    attempt that flipped nothing (an idle attempt), and is left out.
    """
    ends, rows = _read_links(table, found, nodes)
    runs = table.column(found["run"]).codes[rows] if "run" in found else np.zeros(len(rows), int)
    order = np.argsort(runs, kind="stable")
    rows = rows[order]
    starts = np.flatnonzero(np.diff(runs[order], prepend=-1, append=-1))
    cycles = None
    if "cycle" in found:
        column = table.column(found["cycle"])
        cycles = np.array([nodes.in_cycle(cell, k) for cell in column.values])[column.codes[rows]]
    elif "w" in found:
        cycles = np.column_stack([ends, nodes.in_column(table.column(found["w"]))])[rows]
    attempts = _read_attempts(table, found["attempt"], rows, starts) if "attempt" in found else None
    return Flips(rows, ends[rows], cycles, attempts, starts)


def _read_links(
    table: MeasurementTable, found: Mapping[str, int], nodes: Nodes
) -> tuple[Array, Array]:
    """Return the two nodes of every row, and the indices of the rows that hold a flip."""
    u, v = table.column(found["u"]), table.column(found["v"])
    ends = np.stack([nodes.in_column(u), nodes.in_column(v)], axis=1)
    is_idle = (ends == _NO_NODE).all(axis=1) & _names_nothing(u) & _names_nothing(v)
    unknown = (ends == _NO_NODE) & ~is_idle[:, None]
    if unknown.any():
        row, side = np.argwhere(unknown)[0]
        column = (u, v)[side]
        raise ValueError(
            f"{table.place(row)}: the graph has no node {column.text(column.codes[row])!r}: "
            "name nodes as its file does (does one count from 0, and the other from 1?)"
        )
    if is_idle.all():
        raise ValueError("there are no flips")
    return ends, np.flatnonzero(~is_idle)


def _names_nothing(column: Column) -> Array:
    """Return which rows are blank or -1, as programs write them for an idle attempt."""
    texts = map(column.text, range(len(column.values)))
    return np.array([is_blank(text) or text == "-1" for text in texts])[column.codes]


def _read_attempts(table: MeasurementTable, position: int, rows: Array, starts: Array) -> Array:
    """Return the attempt of each flip. It is an integer that never decreases within a run."""
    flips = replace(table, column=lambda i: table.column(i).select(rows), places=table.places[rows])
    attempts = parsed(flips, {"attempt": position})["attempt"].to_numpy()
    if attempts.dtype.kind == "f":
        row = int((attempts % 1 > 0).argmax())
        raise ValueError(f"{flips.place(row)}: attempt must be whole, not {attempts[row]:g}")
    falls = np.setdiff1d(np.flatnonzero(np.diff(attempts) < 0) + 1, starts)
    if len(falls):
        raise ValueError(
            f"{flips.place(falls[0])}: attempt goes back: for several runs, add a column run"
        )
    return attempts
