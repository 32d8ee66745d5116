"""A square of cells that was found in a sheet, and its links."""

from dataclasses import dataclass

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.decoded import Listing, from_entries
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet, is_numeral
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.rows import Rows
from triadyn.io.text.values import as_labels


@dataclass
class Square:
    cells: Column  # its codes are a square
    lines: Array

    @classmethod
    def of(cls, rows: Rows, codes: Array) -> "Square":
        return cls(Column("weight", rows.values, codes).select(slice(None)), rows.lines)

    @property
    def diagonal(self) -> Array:
        return np.nan_to_num(self.cells.numbers[self.cells.codes.diagonal()])

    @property
    def is_even(self) -> bool:
        """A matrix's diagonal nearly always is, and an edge list's seldom."""
        return len(set(self.diagonal.tolist())) == 1

    @property
    def is_symmetric(self) -> bool:
        return np.array_equal(self.cells.codes, self.cells.codes.T)

    @property
    def is_one_mode(self) -> bool:
        """Whether the entries alone show that rows and columns are the same nodes."""
        links = self.cells.are_links(())[self.cells.codes]
        half = not (np.triu(links, 1).any() and np.tril(links, -1).any())
        return self.is_even and bool(self.is_symmetric or half or not self.diagonal.any())


@dataclass
class Matrix:
    square: Square
    beside: list[str]
    above: list[str]  # the same names, perhaps in another order
    certain: bool  # it cannot be an edge list
    proved: bool = False  # not even with labels that sound like a header
    note: str | None = None

    def listing(self, sheet: Sheet, reading: Reading) -> Listing:
        cells, position = self.square.cells, {name: i for i, name in enumerate(self.beside)}
        links, dash = cells.are_links(reading.listed_values), cells.among(["-"])
        if dash[cells.codes.diagonal()].all() and not cells.among(["+"]).any():
            links &= ~dash  # it stands for nothing there, and so elsewhere
        rows, places = np.nonzero(links[cells.codes])
        columns = np.array([position[name] for name in self.above])[places]
        # On the diagonal, a dash or an x says that there is nothing to say.
        kept = rows != columns
        kept[~kept] = [is_numeral(cells.text(c)) for c in cells.codes[rows[~kept], places[~kept]]]
        labels, nodes = encode(as_labels(self.beside))
        ends = nodes[np.column_stack([rows, columns])[kept]]
        entries = cells.select((rows[kept], places[kept]))
        listing = from_entries(labels, ends, entries, self.square.lines[rows[kept]])
        listing.separator, listing.notes = sheet.separator, [self.note] if self.note else []
        return listing
