"""Edge lists: a link a row, with or without a header."""

import ast
import re
from collections.abc import Sequence

import networkx as nx

from triadyn.files.cells import Row, Sheet, column_name, usual_width
from triadyn.files.convert import parse_weight
from triadyn.files.header import SOURCE, TARGET, header_and_rows, sign_column
from triadyn.files.links import NO_SIGN, Entry, build, is_weight, refuse_layers
from triadyn.files.text import FileFault

Columns = Sequence[Sequence[str]]
Roles = tuple[int, int, int | None]  # the columns of the two nodes and of the sign

_ROW_NUMBERS = ("", "unnamed0", "index", "id", "row")


def read_edges(sheet: Sheet, sign: str | None, header: bool | None) -> nx.MultiGraph:
    if any(comment.cells[:1] == ["bip"] for comment in sheet.comments[:1]):
        raise FileFault("a KONECT bipartite file numbers its two sides alike: rename one side", 1)
    names, rows = header_and_rows(sheet, sign, header)
    columns = _columns(names, rows, sheet.separator)
    source, target, weight = _named(names, columns, sign) if names else _unnamed(columns, sign)
    for line, cells in sheet.tight_comments:
        fits = len(cells) == len(columns) and (weight is None or is_weight(cells[weight]))
        if fits and (names is None or line > names.line):
            cause = "this could be a comment or a link: quote the name, or add a space after the #"
            raise FileFault(cause, line)
    weights = [None] * len(rows) if weight is None else columns[weight]
    # An apostrophe in front keeps a spreadsheet from running a name; `write_graph` adds it.
    ends = (
        [re.sub(r"^'(?='*\s*[-=+@])", "", name) for name in columns[i]] for i in (source, target)
    )
    entries = map(Entry, (row.line for row in rows), *ends, weights)
    return build(list(entries), (), sheet.separator)


def read_networkx_edges(text: str) -> nx.MultiGraph | None:
    """The default form of `networkx.write_edgelist`, ``u v {'sign': 1}``; None for other text."""
    if not re.match(r"\S+ \S+ \{.*\}\s*$", text.partition("\n")[0]):
        return None
    graph = nx.MultiGraph()
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            if line.strip():
                source, target, data = line.split(maxsplit=2)
                graph.add_edges_from([(source, target, dict(ast.literal_eval(data)))])
        except (ValueError, SyntaxError, TypeError):
            raise FileFault("expected two nodes and a dictionary of plain values", number) from None
    return graph


def _columns(names: Row | None, rows: Sequence[Row], separator: str | None) -> Columns:
    width = max(len(names.cells) if names else usual_width(rows), 2)
    if not names and width == 2 and any(len(row.cells) == 3 for row in rows):
        width = 3  # most signs are missing
    for line, cells in rows:
        if names and cells == names.cells:
            raise FileFault("the header comes again, as if for a second network: keep one", line)
        # Between spaces there is no telling which cell is missing.
        if len(cells) < 2 or len(cells) > width or (separator is None and 2 < len(cells) < width):
            hint = "" if separator else "; put names with spaces in double quotes"
            raise FileFault(f"expected {width} columns, found {len(cells)}{hint}", line)
    return list(zip(*(row.cells + [""] * (width - len(row.cells)) for row in rows), strict=True))


def _named(header: Row, columns: Columns, sign: str | None) -> Roles:
    names = [column_name(cell) for cell in header.cells]
    weight = sign_column(header.cells, sign)
    if weight is None and sign not in (None, NO_SIGN):
        weight = _numbered_column(str(sign), len(columns), f"one of {', '.join(header.cells)}")
    for name, column in zip(header.cells, columns, strict=True):
        refuse_layers(name, column)
    free = [i for i in range(len(columns)) if i != weight]
    if len(free) > 2:
        numbering = [
            i for i in free if names[i] in _ROW_NUMBERS and len(set(columns[i])) == len(columns[i])
        ]
        free = [i for i in free if any(columns[i]) and i not in numbering]
    ends = [i for kind in (SOURCE, TARGET) for i in free if kind.fullmatch(names[i])]
    if len(ends) < 2 <= len(free) and (weight is None or sum(i < weight for i in free) <= 2):
        ends = free[:2]
    if len(ends) != 2:
        cause = "cannot tell which two columns hold the nodes: call them source and target"
        raise FileFault(cause, header.line)
    if weight is not None and names.count(names[weight]) > 1:
        raise FileFault(f"two columns are called {header.cells[weight]}: rename one", header.line)
    others = [header.cells[i] for i in free if i not in ends]
    if weight is None and others and sign != NO_SIGN:
        raise FileFault(
            f"no column is called sign, weight or rating: with the option sign, name one of "
            f"{', '.join(others)}, or {NO_SIGN}",
            header.line,
        )
    return ends[0], ends[1], weight


def _unnamed(columns: Columns, sign: str | None) -> Roles:
    if sign == NO_SIGN:
        return 0, 1, None
    if sign is not None:
        weight = _numbered_column(sign, len(columns), "a column's number, as there is no header")
        source, target = [i for i in range(len(columns)) if i != weight][:2]
        return source, target, weight
    negative = [
        any((parse_weight(cell.replace(",", ".")) or 0) < 0 for cell in set(column))
        for column in columns
    ]
    if len(columns) > 5 or any(negative[:2]) or (any(negative[3:]) and not negative[2]):
        raise FileFault(
            "this is neither a square matrix nor columns of node, node, sign: "
            "add a header, or give the sign's column number as the option sign"
        )
    return 0, 1, 2 if len(columns) > 2 else None


def _numbered_column(sign: str, width: int, expected: str) -> int:
    if not (sign.isdecimal() and 1 <= int(sign) <= width and width > 2):
        raise FileFault(f"there is no column {sign!r}: the option sign must be {expected}")
    return int(sign) - 1
