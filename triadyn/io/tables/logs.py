"""A log of flips from any program, with its nodes as numbers of a graph."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from refimpl.arrays import Array
from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import Table, mostly_numbers
from triadyn.io.text.columns import Column
from triadyn.io.text.rows import Row
from triadyn.io.text.values import is_blank, plain_float, without_numpy

_BETWEEN_NODES = (";", r"\|", ",", r"\s+", "-", "/", ":")


class Nodes:
    """Finds a node by its label as a file spells it: 7, 7.0 and 07 are one."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._numbers = {str(label): number for number, label in enumerate(labels)}

    def number(self, cell: object) -> int:
        """-1 if there is no such node."""
        if (text := str(cell).strip()) not in self._numbers:
            value = plain_float(text := without_numpy(text))
            text = str(int(value)) if value % 1 == 0 else text
        return self._numbers.get(text, -1)

    def of(self, column: Column) -> Array:
        return np.array([self.number(cell) for cell in column.values], np.int64)[column.codes]

    def are_in(self, row: Row) -> bool:
        return mostly_numbers(row) or sum(self.number(cell) >= 0 for cell in row.cells) > 1

    def around(self, cell: object, k: int) -> list[int]:
        text = without_numpy(str(cell)).strip("()[]{} ")
        for separator in _BETWEEN_NODES:
            if len(parts := re.split(separator, text)) == k:
                return [self.number(part.strip("'\" ")) for part in parts]
        return [-1] * k


@dataclass(frozen=True)
class Flips:
    rows: Array  # of the table
    ends: Array
    cycles: Array | None  # the nodes of the cycle picked; -1 for what is no node
    attempts: Array | None
    starts: Array  # where each run begins, and where the last one ends


def read_flips(table: Table, found: Mapping[str, int], nodes: Nodes, k: int) -> Flips:
    """Rows without a link, such as idle attempts, are left out."""
    u, v = table.column(found["u"]), table.column(found["v"])
    ends = np.stack([nodes.of(u), nodes.of(v)], axis=1)
    is_idle = (ends < 0).all(axis=1) & _blanks(u) & _blanks(v)
    if (unknown := (ends < 0) & ~is_idle[:, None]).any():
        row, side = np.argwhere(unknown)[0]
        column = (u, v)[side]
        raise ValueError(
            f"{table.place(row)}: the graph has no node {column.text(column.codes[row])!r}: "
            "name nodes as its file does (does one count from 0, and the other from 1?)"
        )
    rows = np.flatnonzero(~is_idle)
    if not len(rows):
        raise ValueError("there are no flips")
    runs = table.column(found["run"]).codes[rows] if "run" in found else np.zeros(len(rows), int)
    rows, runs = rows[np.argsort(runs, kind="stable")], np.sort(runs)
    starts = np.flatnonzero(np.diff(runs, prepend=-1, append=-1))
    cycles = attempts = None
    if "cycle" in found:
        column = table.column(found["cycle"])
        cycles = np.array([nodes.around(cell, k) for cell in column.values])[column.codes[rows]]
    elif "w" in found:
        cycles = np.column_stack([ends, nodes.of(table.column(found["w"]))])[rows]
    if "attempt" in found:
        kept = replace(
            table, column=lambda i: table.column(i).select(rows), places=table.places[rows]
        )
        attempts = parsed(kept, {"attempt": found["attempt"]})["attempt"].to_numpy()
        if attempts.dtype.kind == "f":
            row = int((attempts % 1 > 0).argmax())
            raise ValueError(f"{kept.place(row)}: attempt must be whole, not {attempts[row]:g}")
        if len(back := np.setdiff1d(np.flatnonzero(np.diff(attempts) < 0) + 1, starts)):
            raise ValueError(
                f"{kept.place(back[0])}: attempt goes back: for several runs, add a column run"
            )
    return Flips(rows, ends[rows], cycles, attempts, starts)


def _blanks(column: Column) -> Array:
    texts = map(column.text, range(len(column.values)))
    return np.array([is_blank(text) or text == "-1" for text in texts])[column.codes]
