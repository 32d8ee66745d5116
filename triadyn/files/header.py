"""Where an edge list's title ends, which row is its header, and where its links begin."""

import logging
import re
from collections import Counter
from collections.abc import Sequence

from triadyn.files.cells import Row, Sheet, column_name, is_numeral, usual_width, with_row_numbers
from triadyn.files.convert import SIGN_NAMES
from triadyn.files.links import NO_SIGN, is_weight
from triadyn.files.text import FileFault

_ID = "(node)?(id|name)?"
SOURCE = re.compile(f"(source|src|from|sender|ego|tail){_ID}|(node|id|vertex|v)[1a]|u|i")
TARGET = re.compile(f"(target|tgt|dst|to|receiver|alter|head){_ID}|(node|id|vertex|v)[2b]|v|j")
_MAX_TITLE_ROWS = 30


def sign_column(cells: Sequence[str], sign: str | None) -> int | None:
    names = [column_name(cell) for cell in cells]
    wanted = SIGN_NAMES if sign is None else () if sign == NO_SIGN else (column_name(sign),)
    return next((names.index(name) for name in wanted if name in names), None)


def announces_edges(cells: Sequence[str]) -> bool:
    """Whether a row or comment is one that only an edge list has: its header, or KONECT's."""
    if len(cells) == 2 and cells[0] in ("sym", "asym", "bip"):
        return True
    words = [cell for cell in cells if len(cell) > 1]  # a matrix may have nodes called i and j
    return _is_header(words, None) or sign_column(cells[2:], None) is not None


def header_and_rows(
    sheet: Sheet, sign: str | None, header: bool | None
) -> tuple[Row | None, list[Row]]:
    rows = sheet.rows
    if header is False:
        return None, rows
    width = usual_width(rows[len(rows) // 2 :])
    above = rows[: max(_first_link(rows, width, sign, bool(header)), bool(header))]
    known = [row for row in above if _is_header(row.cells, sign)]
    names = known[-1] if known else above[-1] if above and len(above[-1].cells) >= width else None
    title = rows[: rows.index(names)] if names else above
    if title:
        logging.getLogger("triadyn").info(f"skipped a title, up to line {title[-1].line}")
    rows = rows[len(title) + bool(names) :]
    if not rows:
        raise FileFault("found no row of two nodes and a sign: is this a network?")
    for comment in sheet.comments if names is None else ():  # as in SNAP's files
        if (
            comment.line < rows[0].line
            and len(comment.cells) == width
            and _is_header(comment.cells, sign)
        ):
            names = comment
    return names and with_row_numbers(names, rows, sheet.separator), rows


def _is_header(cells: Sequence[str], sign: str | None) -> bool:
    names = [column_name(cell) for cell in cells]
    if len(names) >= 2 and sign_column(cells, sign) is not None:
        return not any(map(is_numeral, cells))
    return any(map(SOURCE.fullmatch, names)) and any(map(TARGET.fullmatch, names))


def _first_link(rows: Sequence[Row], width: int, sign: str | None, has_header: bool) -> int:
    """A row that might be a link counts as one, so a faulty link is not taken for a title."""
    mentions = Counter(cell for row in rows for cell in row.cells[:2])
    numbered = all(is_numeral(cell) for row in rows[len(rows) // 2 :] for cell in row.cells[:2])

    def is_link(cells: Sequence[str]) -> bool:
        nodes = [cell for cell in cells[:2] if cell]
        if len(cells) > 2 and _is_header(cells, sign) and not any(map(is_weight, cells)):
            return False
        if numbered:
            fit = any if len(cells) == width > 2 and is_weight(cells[2]) else all
            return len(cells) > 1 and bool(nodes) and fit(map(is_numeral, nodes))
        if len(cells) != width:
            return len(cells) > 1 and all(mentions[node] > 1 for node in nodes)
        if any(map(is_weight, cells[0 if sign else 2 :])) or any(
            mentions[node] > 1 for node in nodes
        ):
            return True
        return width == 2 and not has_header and not _is_header(cells, sign)

    first = next((i for i, row in enumerate(rows[:_MAX_TITLE_ROWS]) if is_link(row.cells)), None)
    if first is None and (has_header or _is_header(rows[0].cells, sign)):
        return 1
    return len(rows) if first is None else first
