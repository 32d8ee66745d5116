"""Searching a sheet for an adjacency matrix, with labels above, beside, on both sides or neither.

Each layout is tried below each possible title, and the first that fits is taken. A small square of
numbers could also be an edge list, so a layout also judges whether its matrix is certain. The
evidence is the size, labels that are words, symmetry, and a constant diagonal.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from triadyn.io.networks.decoded import MAX_UNNAMED_COLUMNS
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.square import Matrix, Square, counts_up, matched_labels
from triadyn.io.text.cells import Sheet
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_number, is_numeral, parse_number

_MAX_TITLE_ROWS = 10
_LINK_WIDTH = 3  # node, node, sign: a square of this size is the easiest to mistake
_CELLS_PER_FAULT = 10  # a square is no matrix if a tenth of its off-diagonal cells are unreadable

# A few very long rows among many short ones would make a huge square that is nearly empty. The
# search is skipped if the square has more than this many times the sheet's cells, plus a margin.
_MAX_PADDING = 10
_PADDING_MARGIN = 10**6

_MAX_LABELS_SHOWN = 3
_MAX_COLUMNS_SHOWN = 9


def find_matrix(sheet: Sheet, reading: Reading, expects_edges: bool) -> Matrix | None:
    """Return the sheet as a matrix, if it has the shape and the contents of one.

    `expects_edges` says that an option or a header points to an edge list. A matrix is then
    returned only if its evidence is strong enough to set `Matrix.overrules_header`.
    """
    rows = sheet.rows
    widest = int(rows.widths.max())
    if len(rows) * widest > _MAX_PADDING * len(rows.codes) + _PADDING_MARGIN:
        return None
    search = _Layouts(Column("weight", rows.values, rows.codes), reading, expects_edges)
    layouts = (
        search.among_other_columns,
        search.labels_on_both_sides,
        search.labels_above,
        search.no_labels,
        search.labels_beside,
    )
    # A first row like "4 4" gives the size of the matrix. It is a title, though it looks like data.
    size_rows = 1 if rows[0].cells == [str(len(rows) - 1)] * 2 else 0
    # A matrix has at most two more rows than columns, so any further rows must be a title. That
    # leaves nothing to try for a long edge list.
    shortest_title = max(len(rows) - widest - 2, 0)
    for title_rows in range(shortest_title, min(_MAX_TITLE_ROWS, len(rows) - 1)):
        if any(map(_is_data, rows[size_rows:title_rows])):
            break
        for layout in layouts:
            matrix = layout(rows.after(title_rows))
            if matrix and (matrix.overrules_header or not expects_edges):
                return matrix
    return None


@dataclass
class _Layouts:
    """The ways to label a matrix. Each takes the rows below the title, and returns what fits."""

    cells: Column  # all the cells of the sheet
    reading: Reading
    expects_edges: bool

    @property
    def is_forced(self) -> bool:
        """Whether the user has said that the sheet is a matrix."""
        return self.reading.format == "matrix"

    def among_other_columns(self, rows: Rows) -> Matrix | None:
        """Find a column whose cells name other columns. Any further columns describe the nodes."""
        top, below = rows[0].cells, rows.after(1)
        n = len(below)
        if below.widths.max() > len(top):  # the column of labels comes last, and has no name
            top = [*top, ""]
        if not len(top) > n > 2:
            return None
        for position, cell in enumerate(below[0].cells[: len(top)]):
            is_plain_matrix = position == 0 and len(top) == n + 1  # `labels_on_both_sides` reads it
            if not cell or is_number(cell) or cell not in top or is_plain_matrix:
                continue
            labels = below.cells_at(position)
            if not (_are_labels(labels) and all(top.count(name) == 1 for name in labels)):
                continue
            square = Square.of(below, below.codes_at(np.array([top.index(x) for x in labels])))
            matrix = Matrix(square, labels, labels, is_certain=True, overrules_header=True)
            ignored = [name for i, name in enumerate(top) if name not in labels and i != position]
            if any(ignored):
                shown = ", ".join(ignored[:_MAX_COLUMNS_SHOWN])
                matrix.warning = f"columns that are not nodes are ignored: {shown}"
            return matrix
        return None

    def labels_on_both_sides(self, rows: Rows) -> Matrix | None:
        """Find labels in the first row and the first column, with or without a corner cell.

        The two sides may have the same labels, labels that differ harmlessly, or different ones.
        Each of these cases has a method below, and they are tried in turn.
        """
        top, below = rows[0].cells, rows.after(1)
        n = len(below)
        corner, above, beside = top[:-n], top[-n:], below.cells_at(0)
        if _are_entries(corner, above, beside, below):
            return None
        matrix = square = None
        if len(top) in (n, n + 1) and _are_labels(above) and _are_labels(beside):
            if sorted(above) == sorted(beside):
                matrix = self._with_same_labels(top, beside, below)
            elif square := self._square(below, 1):
                matrix = self._with_matched_labels(above, beside, square)
        return matrix or self._with_different_labels(rows, beside, square)

    def _with_same_labels(self, top: list[str], beside: list[str], below: Rows) -> Matrix | None:
        """Handle two sides with the same labels, in any order.

        Words on both sides prove a matrix. Numbers could be those of a short edge list, unless the
        table is too wide for one, or has both a corner cell and a constant diagonal.
        """
        n = len(beside)
        above = top[-n:]
        are_words = not is_number(above[0])
        square = self._square(below, 1, lenient=are_words and n > 2)
        if not square:
            return None
        has_corner = len(top) > n
        is_large = n > MAX_UNNAMED_COLUMNS
        is_certain = are_words or is_large or (has_corner and square.has_constant_diagonal)
        is_header = [name.lower() for name in top[:2]] == ["source", "target"]
        return Matrix(square, beside, above, is_certain, are_words and not is_header)

    def _with_matched_labels(
        self, above: list[str], beside: list[str], square: Square
    ) -> Matrix | None:
        """Handle one side that is only numbered, or respelled by R, as `matched_labels` finds.

        Such labels prove nothing, so the entries must look like those of an adjacency matrix.
        """
        labels = matched_labels(above, beside)
        if not labels:
            return None
        is_constant = square.has_constant_diagonal
        are_only_numbered = labels is beside and counts_up(beside)
        if not (self.is_forced or square.is_one_mode or (are_only_numbered and is_constant)):
            return None
        is_regular = is_constant and square.is_symmetric
        is_certain = is_regular or len(labels) > _LINK_WIDTH
        return Matrix(square, labels, labels, is_certain, overrules_header=is_regular)

    def _with_different_labels(
        self, rows: Rows, beside: list[str], square: Square | None
    ) -> Matrix | None:
        """Handle labels that differ between the two sides.

        They may be abbreviated, which gets a warning. If they are misspelt, or belong to two kinds
        of nodes, the matrix is refused. If they do not look like labels at all, it is no matrix.
        """
        if self.expects_edges:
            return None
        line, top = rows[0]
        n = len(beside)
        are_words = not any(map(is_number, top))
        shared = [name for name in set(top) & set(beside) if name and not is_number(name)]
        ends_in_entries = all(is_number(cell) for cell in rows[-1].cells[1:] if cell)
        match_partly = len(shared) > 1 and are_words and ends_in_entries
        has_words_beside = n > 2 and not is_number(beside[0])
        has_words_above = are_words and (
            n > MAX_UNNAMED_COLUMNS or (n > _LINK_WIDTH and not top[0])
        )
        if not (match_partly or (square and (has_words_beside or has_words_above))):
            return None
        unmatched = set(top[1:]) ^ (set(beside) - {top[0]})
        shown = ", ".join(sorted(map(repr, unmatched))[:_MAX_LABELS_SHOWN])
        cause = f"the labels above and beside this matrix differ ({shown or 'in their number'})"
        if square and square.is_one_mode and not match_partly:
            same_initials = _initials(top[-n:]) == _initials(beside)
            if square.is_symmetric or same_initials or self.is_forced:
                warning = f"{cause}; the columns are taken to be in the order of the rows"
                return Matrix(square, beside, beside, is_certain=True, warning=warning)
        raise ReadError(f"{cause}: make them alike, or list links between two kinds in rows", line)

    def labels_above(self, rows: Rows) -> Matrix | None:
        """Find labels in the first row only."""
        top, below = rows[0].cells, rows.after(1)
        are_words = not any(map(is_number, top))
        is_large = len(below) > MAX_UNNAMED_COLUMNS
        fits = len(top) == len(below) and _are_labels(top)
        if not (fits and (are_words or is_large or counts_up(top))):
            return None
        square = self._square(below, 0)
        if not (square and (self.is_forced or square.has_constant_diagonal)):
            return None
        is_regular = are_words and square.is_symmetric
        return Matrix(square, top, top, is_regular or is_large, overrules_header=is_regular)

    def no_labels(self, rows: Rows) -> Matrix | None:
        """Find a bare square, whose nodes are numbered from 0."""
        n = len(rows)
        square = self._square(rows, 0)
        if not (square and (self.is_forced or n > _LINK_WIDTH or (rows.widths == n).all())):
            return None
        labels = [str(i) for i in range(n)]
        is_certain = n > MAX_UNNAMED_COLUMNS or (n > _LINK_WIDTH and not square.diagonal.any())
        return Matrix(square, labels, labels, is_certain)

    def labels_beside(self, rows: Rows) -> Matrix | None:
        """Find labels in the first column only."""
        n = len(rows)
        labels = rows.cells_at(0)
        square = self._square(rows, 1)
        if not (square and _are_labels(labels)):
            return None
        is_wide = rows.widths.max() > n > 2
        if not (self.is_forced or (is_wide and square.has_constant_diagonal)):
            return None
        is_certain = n + 1 > MAX_UNNAMED_COLUMNS or not any(map(is_numeral, labels))
        return Matrix(square, labels, labels, is_certain)

    def _square(self, rows: Rows, first: int, lenient: bool = False) -> Square | None:
        """Return the cells from column `first` on, if they are a square of numbers and blanks.

        A few unreadable cells make a faulty matrix, and not another kind of file. If the labels
        already show that this is a matrix, `lenient` allows any number of them.
        """
        n = len(rows)
        widest = rows.widths.max() - first
        if n < 2 or not n - first <= widest <= n:  # a labelled triangle may lack its last column
            return None
        cells = self.cells
        codes = rows.codes_at(np.arange(n) + first)
        is_entry = ~np.isnan(cells.numbers) | cells.among(self.reading.listed_values)
        faulty = ~(is_entry | cells.blank | cells.errors)[codes]
        faults = faulty.sum() - faulty.diagonal().sum()
        has_many_faults = _CELLS_PER_FAULT * faults >= n * (n - 1)
        starts_with_title = faulty[0, 0] and rows.widths[0] < n and len(cells.text(codes[0, 0])) > 1
        # Words and blanks without any number are links, some of them to a node that is called NA.
        has_only_names = not is_entry[codes].any()
        if starts_with_title or ((has_many_faults or has_only_names) and not lenient):
            return None
        return Square.of(rows, codes)


def _are_entries(corner: list[str], above: list[str], beside: list[str], below: Rows) -> bool:
    """Return whether the numbers that look like labels are more likely a matrix's own entries."""
    if not corner:
        # If the rows are no longer than the labels above, they have no room for a label beside.
        return all(map(is_numeral, above)) and bool((below.widths == len(above)).all())
    # The first row and the first column of any symmetric matrix are equal.
    are_numbered = sorted(above) == sorted(beside) and counts_up(above)
    return is_numeral("".join(corner)) and not (are_numbered and len(above) > MAX_UNNAMED_COLUMNS)


def _is_data(row: Row) -> bool:
    """Return whether a row is one or two cells followed by numbers, and so is not a title."""
    cells = [cell for cell in row.cells if cell]
    after_names = cells[1:] if len(cells) == 2 else cells[2:]
    return len(cells) > 1 and all(map(is_number, after_names))


def _are_labels(names: Sequence[str]) -> bool:
    """Return whether the names are distinct, and none is empty or a negative number."""
    are_distinct = all(names) and len(set(names)) == len(names)
    return are_distinct and not any((parse_number(name) or 0) < 0 for name in names)


def _initials(names: Sequence[str]) -> list[str]:
    return [name[:1].lower() for name in names]
