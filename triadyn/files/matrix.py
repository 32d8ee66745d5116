"""Adjacency matrices, with labels above, beside, both or neither."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from refimpl.convert import parse_weight
from triadyn.files.cells import Row, Sheet, is_numeral
from triadyn.files.links import Entry, build, is_weight
from triadyn.files.text import FileFault

_MAX_TITLE_ROWS = 10


@dataclass
class Matrix:
    rows: list[Row]  # the entries alone, padded to a square
    row_names: list[str]
    column_names: list[str]
    certain: bool  # it cannot be an edge list

    def graph(self, separator: str | None) -> nx.MultiGraph:
        if len(set(self.row_names)) < len(self.rows):
            twice = Counter(self.row_names).most_common(1)[0][0]
            raise FileFault(f"two nodes are called {twice!r}: rename one", self.rows[0].line)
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
    for skipped in range(min(_MAX_TITLE_ROWS, len(sheet.rows) - 1)):
        for matrix in _readings(sheet.rows[skipped:], forced):
            return matrix
        cells = [cell for cell in sheet.rows[skipped].cells if cell]
        if len(cells) > 1 and all(map(is_weight, cells[1 if len(cells) == 2 else 2 :])):
            break  # data, not a title
    if forced:
        raise FileFault("this is not a square matrix of numbers, with or without labels")
    return None


def _readings(rows: Sequence[Row], forced: bool) -> Iterator[Matrix]:
    n, (top, *below) = len(rows), rows
    if n > max(len(row.cells) for row in rows[:200]) + 200:
        return
    beside = [row.cells[0] for row in below]
    above = top.cells[-(n - 1) :]
    shared = [name for name in set(top.cells) & set(beside) if name and not is_weight(name)]
    if len(top.cells) in (n - 1, n) and sorted(above) == sorted(beside):
        # A number in the corner, or a negative label, is rather an entry of a bare matrix.
        doubtful = (len(top.cells) == n and is_numeral(top.cells[0])) or any(
            (parse_weight(name) or 0) < 0 for name in above
        )
        if (square := _square(below, 1, n - 1)) and (not doubtful or forced):
            yield Matrix(square, beside, above, certain=True)
    elif len(shared) > 1 and all(is_weight(cell) for cell in below[-1].cells[1:] if cell):
        odd = ", ".join(sorted(map(repr, {*top.cells[1:]} ^ {*beside} - {top.cells[0]}))[:3])
        raise FileFault(
            f"the labels above and beside this matrix differ: {odd or 'in order'}", top.line
        )
    if len(top.cells) == n - 1 > 1 and (square := _square(below, 0, n - 1)):
        counting = top.cells in ([str(i + first) for i in range(n - 1)] for first in (0, 1))
        worded = not any(map(is_weight, top.cells))
        if (worded or counting) and _is_numeric(square) and (forced or _is_adjacency(square)):
            yield Matrix(square, top.cells, top.cells, certain=worded or n > 5)
    if (square := _square(rows, 0, n)) and _is_numeric(square):
        names = [str(i) for i in range(n)]
        if n > 3 or all(len(row.cells) == n for row in rows) or forced:
            yield Matrix(square, names, names, certain=n > 5 or (n > 3 and _is_adjacency(square)))
    if n > 2 and (square := _square(rows, 1, n)) and _is_numeric(square):
        names = [row.cells[0] for row in rows]
        if forced or (_is_adjacency(square) and len(set(names)) == n):
            yield Matrix(square, names, names, certain=n > 4 or not any(map(is_numeral, names)))


def _square(rows: Sequence[Row], first: int, n: int) -> list[Row] | None:
    """The cells from column `first` on, if they are n wide. Blank cells are zeros."""
    widths = [len(row.cells) - first for row in rows]
    if max(widths) > n or (max(widths) < n and not first):
        return None
    return [
        Row(row.line, row.cells[first:] + [""] * (n - w))
        for row, w in zip(rows, widths, strict=True)
    ]


def _is_numeric(square: Sequence[Row]) -> bool:
    """Most entries are numbers: one that is not is then an error, not another kind of file."""
    cells = [cell for i, row in enumerate(square) for j, cell in enumerate(row.cells) if i != j]
    return sum(not is_weight(cell) for cell in cells if cell) * 10 < len(cells)


def _is_adjacency(square: Sequence[Row]) -> bool:
    """Whether the diagonal is constant, as it seldom is in an edge list."""
    return len({parse_weight(row.cells[i]) or 0 for i, row in enumerate(square)}) == 1


def _is_zero(cell: str) -> bool:
    return cell in ("", "0") or parse_weight(cell.replace(",", ".")) == 0
