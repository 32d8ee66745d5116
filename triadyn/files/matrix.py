"""Adjacency matrices, with labels above, beside, both or neither."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

from triadyn.files.cells import Row, Sheet, is_numeral
from triadyn.files.convert import parse_weight
from triadyn.files.links import Entry, build, is_weight
from triadyn.files.text import FileFault

_MAX_TITLE_ROWS = 10
_WIDEST_EDGE_LIST = 5  # without a header


class Matrix(NamedTuple):
    rows: list[Row]  # the entries alone, padded to a square
    row_names: list[str]
    column_names: list[str]
    certain: bool  # it cannot be an edge list

    def graph(self, separator: str | None) -> nx.MultiGraph:
        cells = {
            (source, target): Entry(row.line, source, target, cell)
            for source, row in zip(self.row_names, self.rows, strict=True)
            for target, cell in zip(self.column_names, row.cells, strict=True)
            if not _is_zero(cell) and (source != target or is_numeral(cell))
        }
        entries = list(cells.values())
        if all((v, u) in cells and cells[v, u].weight == e.weight for (u, v), e in cells.items()):
            position = {name: i for i, name in enumerate(self.row_names)}
            entries = [e for e in entries if position[e.source] <= position[e.target]]
        if all(parse_weight(e.weight) == 1 and e.weight != "+" for e in entries):
            entries = [entry._replace(weight=None) for entry in entries]
        return build(entries, self.row_names, separator)


def find_matrix(sheet: Sheet, forced: bool) -> Matrix | None:
    """The sheet as a matrix, if it has the shape and the contents of one."""
    widest = max(len(row.cells) for row in sheet.rows)
    # A table much longer than it is wide is an edge list.
    for title in range(
        max(len(sheet.rows) - widest - 2, 0), min(_MAX_TITLE_ROWS, len(sheet.rows) - 1)
    ):
        if any(_is_data(row) for row in sheet.rows[:title]):
            break
        for reading in (_labels_on_both_sides, _labels_above, _no_labels, _labels_beside):
            if matrix := reading(sheet.rows[title:], forced):
                return matrix
    if forced:
        raise FileFault("this is not a square matrix of numbers, with distinct labels or none")
    return None


def _labels_on_both_sides(rows: Sequence[Row], forced: bool) -> Matrix | None:
    (line, top), below, n = rows[0], rows[1:], len(rows) - 1
    above, beside = top[-n:], [row.cells[0] for row in below]
    if len(top) - n in (0, 1) and sorted(above) == sorted(beside) and _are_labels(above):
        square, corner = (
            _square(below, first=1, lenient=not is_weight(above[0]) and n > 2),
            "".join(top[:-n]),
        )
        # Under a number in the corner, they are rather the first entries of a symmetric matrix.
        if not square or (is_numeral(corner) and not (n > _WIDEST_EDGE_LIST and _count_up(above))):
            return None
        plain = not is_weight(above[0]) or len(top) > n or n > _WIDEST_EDGE_LIST
        return Matrix(square, beside, above, plain)
    shared = [name for name in {*top} & {*beside} if name and not is_weight(name)]
    if (
        len(shared) > 1
        and not any(map(is_weight, top))
        and all(is_weight(c) for c in below[-1].cells[1:] if c)
    ):
        odd = ", ".join(sorted(map(repr, {*top[1:]} ^ {*beside} - {top[0]}))[:3])
        cause = f"the labels above and beside this matrix differ: {odd or 'in their number'}"
        raise FileFault(cause, line)
    return None


def _labels_above(rows: Sequence[Row], forced: bool) -> Matrix | None:
    top, n = rows[0].cells, len(rows) - 1
    worded = not any(map(is_weight, top))
    square = _square(rows[1:], first=0) if len(top) == n and _are_labels(top) else None
    if square and (worded or _count_up(top)) and (forced or _has_even_diagonal(square)):
        return Matrix(square, top, top, n > _WIDEST_EDGE_LIST or (worded and _is_symmetric(square)))
    return None


def _no_labels(rows: Sequence[Row], forced: bool) -> Matrix | None:
    square, names = _square(rows, first=0), [str(i) for i in range(len(rows))]
    if square and (forced or len(rows) > 3 or all(len(row.cells) == len(rows) for row in rows)):
        is_hollow = len(rows) > 3 and all(_is_zero(row.cells[i]) for i, row in enumerate(square))
        return Matrix(square, names, names, is_hollow or len(rows) > _WIDEST_EDGE_LIST)
    return None


def _labels_beside(rows: Sequence[Row], forced: bool) -> Matrix | None:
    square, names = _square(rows, first=1), [row.cells[0] for row in rows]
    is_wide = max(len(row.cells) for row in rows) > len(rows) > 2
    if square and _are_labels(names) and (forced or (is_wide and _has_even_diagonal(square))):
        return Matrix(
            square, names, names, len(rows) >= _WIDEST_EDGE_LIST or not any(map(is_numeral, names))
        )
    return None


def _square(rows: Sequence[Row], first: int, lenient: bool = False) -> list[Row] | None:
    """The cells from column `first` on, if they form a square of numbers. Blank cells are zeros.

    A few cells that are not numbers make a faulty matrix, not another kind of file. Where the
    labels already show a matrix, `lenient` allows up to half.
    """
    n, widest = len(rows), max(len(row.cells) for row in rows) - first
    if n < 2 or widest > n or widest < n - first:
        return None
    square = [Row(row.line, (row.cells[first:] + [""] * n)[:n]) for row in rows]
    cells = [cell for i, row in enumerate(square) for j, cell in enumerate(row.cells) if i != j]
    faulty = sum(not is_weight(cell) for cell in cells if cell)
    return square if faulty * (2 if lenient else 10) < len(cells) else None


def _is_data(row: Row) -> bool:
    """Whether a row holds a link or a matrix's entries, unlike a title."""
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and all(map(is_weight, cells[1 if len(cells) == 2 else 2 :]))


def _are_labels(names: Sequence[str]) -> bool:
    distinct = all(names) and len(set(names)) == len(names)
    return distinct and not any((parse_weight(name) or 0) < 0 for name in names)


def _count_up(names: list[str]) -> bool:
    return names in ([str(first + i) for i in range(len(names))] for first in (0, 1))


def _has_even_diagonal(square: Sequence[Row]) -> bool:
    """A matrix nearly always has, and an edge list seldom."""
    return len({parse_weight(row.cells[i]) or 0 for i, row in enumerate(square)}) == 1


def _is_symmetric(square: Sequence[Row]) -> bool:
    cells = [tuple(row.cells) for row in square]
    return cells == list(zip(*cells, strict=True))


def _is_zero(cell: str) -> bool:
    return cell in ("", "0") or parse_weight(cell.replace(",", ".")) == 0
