"""An adjacency matrix that was found in a sheet: its square of entries, and its labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.decoded import LinkList, from_entries
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Rows
from triadyn.io.text.values import as_labels, is_numeral, why_no_value


@dataclass
class Square:
    """A square block of cells, with the properties that tell a matrix from an edge list."""

    cells: Column  # its codes are a square array
    lines: Array  # the line number of each row

    @classmethod
    def of(cls, rows: Rows, codes: Array) -> "Square":
        """Build the square from an array of codes that was taken from these rows."""
        return cls(Column("weight", rows.values, codes).compacted(), rows.lines)

    @property
    def diagonal(self) -> Array:
        """The numbers on the diagonal, with 0 for any other cell."""
        return np.nan_to_num(self.cells.numbers[self.cells.codes.diagonal()])

    @property
    def has_constant_diagonal(self) -> bool:
        """Whether the diagonal is constant, which is usual in a matrix and rare in an edge list."""
        return len(set(self.diagonal.tolist())) == 1

    @property
    def is_symmetric(self) -> bool:
        """Whether the square equals its transpose."""
        return np.array_equal(self.cells.codes, self.cells.codes.T)

    @property
    def is_one_mode(self) -> bool:
        """Whether the entries alone suggest that the rows and the columns are the same nodes.

        Network analysts call such a matrix one-mode. A two-mode matrix links two kinds of nodes,
        such as people and events.
        """
        links = self.cells.are_links(())[self.cells.codes]
        is_triangular = not (np.triu(links, 1).any() and np.tril(links, -1).any())
        has_zero_diagonal = not self.diagonal.any()
        return self.has_constant_diagonal and (
            self.is_symmetric or is_triangular or has_zero_diagonal
        )


@dataclass
class Matrix:
    """A square with labels, and how sure we are that it is an adjacency matrix."""

    square: Square
    row_labels: list[str]
    column_labels: list[str]  # the same names, perhaps in another order
    is_certain: bool  # its shape and contents rule out an edge list
    overrules_header: bool = False  # it is a matrix even if its labels sound like a header
    warning: str | None = None

    def links(self, sheet: Sheet, reading: Reading) -> LinkList:
        """List the entries that are links."""
        if fault := next(filter(None, map(why_no_value, self.row_labels)), None):
            raise ReadError(f"a node needs a name, but {fault}")
        cells = self.square.cells
        is_link = cells.are_links(reading.listed_values)
        is_dash = cells.among(["-"])
        if is_dash[cells.codes.diagonal()].all() and not cells.among(["+"]).any():
            is_link &= ~is_dash  # a dash means "no link" on the diagonal, and so everywhere
        rows, columns = np.nonzero(is_link[cells.codes])
        row_of = {name: i for i, name in enumerate(self.row_labels)}
        targets = np.array([row_of[name] for name in self.column_labels])[columns]

        # On the diagonal a number is a loop, but a dash or an x only fills the space.
        kept = rows != targets
        on_diagonal = cells.codes[rows[~kept], columns[~kept]]
        kept[~kept] = [is_numeral(cells.text(code)) for code in on_diagonal]
        rows, columns, targets = rows[kept], columns[kept], targets[kept]

        labels, nodes = encode(as_labels(self.row_labels))
        ends = nodes[np.column_stack([rows, targets])]
        listed = from_entries(labels, ends, cells.select((rows, columns)), self.square.lines[rows])
        listed.separator = sheet.separator
        if self.warning:
            listed.warnings.append(self.warning)
        return listed


def counts_up(names: Sequence[str], prefix: str = "") -> bool:
    """Return whether the names are 0, 1, 2, ... or 1, 2, 3, ..., each after the `prefix`."""
    return any(
        list(names) == [f"{prefix}{first + i}" for i in range(len(names))] for first in (0, 1)
    )


def matched_labels(above: list[str], beside: list[str]) -> list[str] | None:
    """Return the true labels of a matrix whose two sides differ for a harmless reason, or None.

    One side may be mere numbering. Or R has respelled the labels above: it puts X before a digit,
    and a dot in place of a space.

    >>> matched_labels(["V1", "V2"], ["a", "b"]), matched_labels(["X7", "a.b"], ["7", "a b"])
    (['a', 'b'], ['7', 'a b'])
    """
    respelled = (
        top.removeprefix("X") == re.sub(r"\W", ".", side).removeprefix("X")
        for top, side in zip(above, beside, strict=True)
    )
    if any(counts_up(above, prefix) for prefix in ("", "V", "X")) or all(respelled):
        return beside
    return above if counts_up(beside) else None
