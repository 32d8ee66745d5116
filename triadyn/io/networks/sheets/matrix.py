"""Adjacency matrices in a sheet, with labels above, beside, both or neither."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from triadyn.io.networks.formats.labels import counts_up, matched_labels
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.square import Matrix, Square
from triadyn.io.text.cells import Sheet, is_numeral, is_weight
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import parse_weight

_MAX_TITLE_ROWS = 10
_WIDEST_EDGE_LIST = 5  # without a header


def find(sheet: Sheet, reading: Reading, only_proved: bool = False) -> Matrix | None:
    """The sheet as a matrix, if it has the shape and the contents of one."""
    rows, widest = sheet.rows, int(sheet.rows.widths.max())
    if len(rows) * widest > 10 * len(rows.codes) + 10**6:
        return None
    search = _Search(Column("weight", rows.values, rows.codes), reading, only_proved)
    # A table much longer than it is wide is an edge list.
    for title in range(max(len(rows) - widest - 2, 0), min(_MAX_TITLE_ROWS, len(rows) - 1)):
        sized = rows[0].cells == [str(len(rows) - 1)] * 2
        if any(map(_is_data, rows[sized:title])):
            break
        for layout in (
            search.among_others,
            search.both_sides,
            search.above,
            search.bare,
            search.beside,
        ):
            matrix = layout(rows.after(title))
            if matrix and (matrix.proved or not only_proved):
                return matrix
    return None


@dataclass
class _Search:
    cells: Column
    reading: Reading
    expects_edges: bool

    @property
    def forced(self) -> bool:
        return self.reading.format == "matrix"

    def both_sides(self, rows: Rows) -> Matrix | None:
        top, below, n = rows[0].cells, rows.after(1), len(rows) - 1
        above, beside = top[-n:], [rows.values[code] for code in below.at(0).tolist()]
        corner, worded = "".join(top[:-n]), not is_weight(above[0])
        fits = len(top) - n in (0, 1) and _are_labels(above) and _are_labels(beside)
        same = fits and sorted(above) == sorted(beside)
        square = self.square(below, first=1, lenient=same and worded and n > 2) if fits else None
        # Under a number in the corner, they are rather the first entries of a symmetric matrix.
        if is_numeral(corner) and not (same and n > _WIDEST_EDGE_LIST and counts_up(above)):
            return None
        if square and same:
            plain = worded or n > _WIDEST_EDGE_LIST or (len(top) > n and square.is_even)
            is_header = [name.lower() for name in top[:2]] == ["source", "target"]
            return Matrix(square, beside, above, plain, proved=worded and not is_header)
        if square and (names := matched_labels(above, beside)):
            unnamed = counts_up(beside) and names is beside
            if self.forced or square.is_one_mode or (unnamed and square.is_even):
                regular = square.is_even and square.is_symmetric
                return Matrix(square, names, names, regular or n > 3, proved=regular)
        return None if self.expects_edges else self._mismatched(rows, beside, square)

    def _mismatched(self, rows: Rows, beside: list[str], square: Square | None) -> Matrix | None:
        """Labels that differ are misspelt, shortened, or those of two kinds of nodes."""
        (line, top), n = rows[0], len(beside)
        worded = not any(map(is_weight, top))
        shared = [name for name in {*top} & {*beside} if name and not is_weight(name)]
        last = [cell for cell in rows[-1].cells[1:] if cell]
        partly = len(shared) > 1 and worded and all(map(is_weight, last))
        labelled = (n > 2 and not is_weight(beside[0])) or (worded and n > 3 and not top[0])
        if not (partly or (square and (labelled or (worded and n > _WIDEST_EDGE_LIST)))):
            return None
        odd = ", ".join(sorted(map(repr, {*top[1:]} ^ {*beside} - {top[0]}))[:3])
        cause = f"the labels above and beside this matrix differ ({odd or 'in their number'})"
        initials = [name[:1].lower() for name in top[-n:]] == [name[:1].lower() for name in beside]
        alike = square and square.is_one_mode and (square.is_symmetric or initials or self.forced)
        if square and alike and not partly:
            note = f"{cause}; the columns are taken to be in the order of the rows"
            return Matrix(square, beside, beside, certain=True, note=note)
        raise FileFault(f"{cause}: make them alike, or list links between two kinds in rows", line)

    def among_others(self, rows: Rows) -> Matrix | None:
        """One column, anywhere, names others: they are the matrix, and the rest describe nodes."""
        top, below, n = rows[0].cells, rows.after(1), len(rows) - 1
        if below.widths.max() > len(top):  # an empty corner at the end was trimmed
            top = [*top, ""]
        for place, cell in enumerate(below[0].cells[: len(top)] if len(top) > n > 2 else ()):
            if not cell or is_weight(cell) or cell not in top or (place, len(top)) == (0, n + 1):
                continue
            beside = [rows.values[code] for code in below.at(place).tolist()]
            if _are_labels(beside) and all(top.count(name) == 1 for name in beside):
                codes = below.at(np.array([top.index(name) for name in beside]))
                square = Square.of(below, codes)
                rest = [name for i, name in enumerate(top) if name not in beside and i != place]
                note = f"columns that are not nodes are ignored: {', '.join(rest[:9])}"
                return Matrix(square, beside, beside, True, True, note if any(rest) else None)
        return None

    def above(self, rows: Rows) -> Matrix | None:
        top, n = rows[0].cells, len(rows) - 1
        worded = not any(map(is_weight, top))
        square = self.square(rows.after(1), first=0) if len(top) == n and _are_labels(top) else None
        labelled = worded or counts_up(top) or n > _WIDEST_EDGE_LIST
        if not (square and labelled and (self.forced or square.is_even)):
            return None
        regular = worded and square.is_symmetric
        return Matrix(square, top, top, regular or n > _WIDEST_EDGE_LIST, proved=regular)

    def bare(self, rows: Rows) -> Matrix | None:
        square, n = self.square(rows, first=0), len(rows)
        if not (square and (self.forced or n > 3 or (rows.widths == n).all())):
            return None
        names, is_hollow = [str(i) for i in range(n)], n > 3 and not square.diagonal.any()
        return Matrix(square, names, names, is_hollow or n > _WIDEST_EDGE_LIST)

    def beside(self, rows: Rows) -> Matrix | None:
        square, names = self.square(rows, first=1), [rows.values[c] for c in rows.at(0).tolist()]
        is_wide = rows.widths.max() > len(rows) > 2
        if not (square and _are_labels(names) and (self.forced or (is_wide and square.is_even))):
            return None
        certain = len(rows) >= _WIDEST_EDGE_LIST or not any(map(is_numeral, names))
        return Matrix(square, names, names, certain)

    def square(self, rows: Rows, first: int, lenient: bool = False) -> Square | None:
        """The cells from column `first` on, if they form a square of numbers, signs and blanks.

        A few other cells make a faulty matrix, not another kind of file. Where the labels already
        show a matrix, `lenient` allows any.
        """
        n, widest = len(rows), rows.widths.max() - first
        if n < 2 or widest > n or widest < n - first:
            return None
        cells, codes = self.cells, rows.at(np.arange(n) + first)
        faulty = (
            np.isnan(cells.numbers) & ~cells.blank & ~cells.among(self.reading.listed_values)
        )[codes]
        too_many = 10 * (faulty.sum() - faulty.diagonal().sum()) >= n * (n - 1)
        is_title = faulty[0, 0] and rows.widths[0] < n and len(cells.text(codes[0, 0])) > 1
        if is_title or (too_many and not lenient):
            return None
        return Square.of(rows, codes)


def _is_data(row: Row) -> bool:
    """Whether a row holds a link or a matrix's entries, unlike a title."""
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and all(map(is_weight, cells[1 if len(cells) == 2 else 2 :]))


def _are_labels(names: Sequence[str]) -> bool:
    distinct = all(names) and len(set(names)) == len(names)
    return distinct and not any((parse_weight(name) or 0) < 0 for name in names)
