"""Edge lists, which have one link in each row, with or without a header."""

from triadyn.io.networks.decoded import MAX_UNNAMED_COLUMNS, LinkTable
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.header import header_and_links, suggests_edge_list
from triadyn.io.text.cells import Sheet
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import paired_names
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_number

_MAX_WIDTH = 10_000


def read_edge_list(sheet: Sheet, reading: Reading) -> LinkTable:
    """Split an edge list into its columns, and refuse rows that do not fit."""
    if sheet.comments and sheet.comments[0].cells[:1] == ["bip"]:
        raise ReadError("a KONECT bipartite file numbers its two sides alike: rename one side", 1)
    warnings: list[str] = []
    header, rows = header_and_links(sheet, reading, warnings)
    width = _checked_width(header, rows, sheet.separator)
    if header:
        _refuse_repeated_header(header, rows)
    _refuse_doubtful_comments(sheet, header, width)
    # A header of one cell still has two columns below it.
    names = [*header.cells, ""] if header else [str(i + 1) for i in range(width)]
    columns = [rows.column(i, names[i]) for i in range(width)]
    has_names = header is not None and not all(name.isdecimal() for name in header.cells)
    table = LinkTable(columns, has_names, rows.lines, sheet.separator, warnings)
    if header and not reading.says_edge_list:
        refuse_two_mode_matrix(table, header.line)
    return table


def refuse_two_mode_matrix(table: LinkTable, line: int | None = None) -> None:
    """Refuse a matrix between two kinds of nodes, such as people and events.

    Its first column has a different name in each row, and three or more others have only numbers.
    """
    first, *rest = table.columns
    if len(rest) < 3 or len(first.values) < len(first.codes) or first.is_numeric:
        return
    names = [column.name for column in table.columns]
    if suggests_edge_list(names):
        return
    if len(names) <= MAX_UNNAMED_COLUMNS and first.name and paired_names(names):
        return
    if all(column.is_numeric or not column.distinct for column in rest):
        raise ReadError(
            f"the labels above and beside this matrix differ ({len(first.codes)} rows, "
            f"{len(rest)} columns), as for two kinds of nodes: list its links in three columns",
            line,
        )


def _checked_width(header: Row | None, rows: Rows, separator: str | None) -> int:
    """Return the number of columns, after checking that every row fits."""
    widths = rows.widths
    width = max(len(header.cells) if header else rows.usual_width(), 2)
    if not header and width == 2 and (widths == 3).any():
        width = 3  # there is a column of signs, but most of them are missing
    if width > _MAX_WIDTH:
        raise ReadError(f"{len(rows)} rows of {width} cells are neither links nor a square matrix")
    is_wrong = (widths < 2) | (widths > width)
    hint = ""
    if separator is None:
        # A short row ends in empty cells, but between spaces there is no telling which are missing.
        is_wrong |= (widths > 2) & (widths < width)
        hint = "; put names with spaces in double quotes"
    rows.refuse_wrong_width(is_wrong, width, hint)
    return width


def _refuse_repeated_header(header: Row, rows: Rows) -> None:
    if header.cells[-1].isdecimal():  # a header like 0,1,2 can also be a link
        return
    repeats = rows.select(rows.equal_to(header.cells))
    if repeats:
        cause = "the header comes again, as if for a second network: keep one"
        raise ReadError(cause, repeats[0].line)


def _refuse_doubtful_comments(sheet: Sheet, header: Row | None, width: int) -> None:
    """Refuse a line like "#tag,b,1", which may be a link from a node called #tag."""
    for line, cells in sheet.doubtful_comments:
        is_like_link = len(cells) == width and (width == 2 or any(map(is_number, cells[2:])))
        if is_like_link and (header is None or line > header.line):
            cause = "this could be a comment or a link: quote the name, or add a space after the #"
            raise ReadError(cause, line)
