"""Edge lists: a link a row, with or without a header."""

import numpy as np

from triadyn.io.networks.decoded import Table
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.header import announces_edges, header_and_rows
from triadyn.io.text.cells import Sheet, is_weight
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.names import twins
from triadyn.io.text.rows import Row, Rows

_WIDEST = 10_000


def table(sheet: Sheet, reading: Reading) -> Table:
    if any(comment.cells[:1] == ["bip"] for comment in sheet.comments[:1]):
        raise FileFault("a KONECT bipartite file numbers its two sides alike: rename one side", 1)
    notes: list[str] = []
    header, rows = header_and_rows(sheet, reading, notes)
    width = _width(header, rows, sheet.separator)
    for line, cells in sheet.tight_comments:
        fits = len(cells) == width and (width == 2 or any(map(is_weight, cells[2:])))
        if fits and (header is None or line > header.line):
            cause = "this could be a comment or a link: quote the name, or add a space after the #"
            raise FileFault(cause, line)
    names = [*header.cells, ""] if header else [str(i + 1) for i in range(width)]
    columns = [rows.column(i, names[i]) for i in range(width)]
    named = header is not None and not all(name.isdecimal() for name in header.cells)
    found = Table(columns, named, rows.lines, sheet.separator, notes)
    if header and reading.format != "edges" and reading.source is None:
        refuse_two_modes(found, header.line)
    return found


def refuse_two_modes(table: Table, line: int | None = None) -> None:
    """Distinct names beside nothing but numbers are the rows of a matrix, not ends of links."""
    first, *rest = table.columns
    names = [column.name for column in table.columns]
    is_edges = announces_edges(names) or (twins(names[:20]) and len(names) < 6 and first.name)
    if len(rest) < 3 or is_edges or len(first.values) < len(first.codes) or first.is_numeric:
        return
    if all(column.is_numeric or not column.distinct for column in rest):
        raise FileFault(
            f"the labels above and beside this matrix differ ({len(first.codes)} rows, "
            f"{len(rest)} columns), as for two kinds of nodes: list its links in three columns",
            line,
        )


def _width(header: Row | None, rows: Rows, separator: str | None) -> int:
    widths = rows.widths
    width = max(len(header.cells) if header else rows.usual_width(), 2)
    if not header and width == 2 and (widths == 3).any():
        width = 3  # most signs are missing
    if width > _WIDEST:
        raise FileFault(f"{len(rows)} rows of {width} cells are neither links nor a square matrix")
    # Between spaces there is no telling which cell is missing.
    odd = (widths < 2) | (widths > width) | ((separator is None) & (widths > 2) & (widths < width))
    if odd.any():
        line, cells = rows[int(odd.argmax())]
        hint = "" if separator else "; put names with spaces in double quotes"
        raise FileFault(f"expected {width} columns, found {len(cells)}{hint}", line)
    if header and not header.cells[-1].isdecimal() and header.cells[-1] in rows.values:
        last = rows.at(len(header.cells) - 1) == rows.values.index(header.cells[-1])
        for line, cells in (rows[i] for i in np.flatnonzero(last)[:100].tolist()):
            if cells == header.cells:
                raise FileFault(
                    "the header comes again, as if for a second network: keep one", line
                )
    return width
