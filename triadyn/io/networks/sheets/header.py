"""Where an edge list's title ends, which row is its header, and where its links begin."""

import logging
import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet, is_numeral, is_weight, with_row_numbers
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.names import SIGN_NAMES, SOURCE, TARGET, column_name, twins
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_sign_word

_MAX_TITLE_ROWS = 30
_SAMPLE = 500  # rows from the end that show what a link looks like
_HEADER_OR_LINK = "give `header=True` if it is a header, or `header=False` if it is a link"
_LONELY = f"its names occur nowhere else: {_HEADER_OR_LINK}"


def announces_edges(cells: Sequence[str]) -> bool:
    """Whether a row or comment is one that an edge list would have: its header, or KONECT's."""
    if len(cells) == 2 and cells[0] in ("sym", "asym", "bip"):
        return True
    # A matrix may have nodes called i and j, and R calls any columns V1, V2, V3.
    words = [cell for cell in cells if len(cell) > 1 and not re.fullmatch(r"V\d+", cell)]
    return _is_header(words, ()) or any(column_name(cell) in SIGN_NAMES for cell in cells[2:])


def header_and_rows(sheet: Sheet, reading: Reading, notes: list[str]) -> tuple[Row | None, Rows]:
    rows = sheet.rows
    if reading.header is False:
        return None, rows
    named = (reading.sign, reading.source, reading.target)
    given = [column_name(name) for name in named if name and not name.isdecimal()]
    width = rows.after(len(rows) // 2).usual_width()
    start = _first_link(rows, width, given, reading, notes)
    if start < len(rows) and _holds_counts(rows.after(start), width, reading):
        start += 1
    elif start < len(rows) and _numbers_the_columns(rows.after(start), reading, notes):
        return rows[start], rows.after(start + 1)
    above = rows[: max(start, bool(reading.header))]
    known = [row for row in above if _is_header(row.cells, given)]
    wide = [row for row in above[-1:] if len(row.cells) >= width]
    header = next((row for row in known[-1:] + wide if not all(map(is_numeral, row.cells))), None)
    skipped = above.index(header) + 1 if header else len(above)
    if title := above[: skipped - bool(header)]:
        logging.getLogger("triadyn").info(f"skipped a title, up to line {title[-1].line}")
    rows = rows.after(skipped)
    if not rows:
        raise FileFault("found no row of two nodes and a sign: is this a network?")
    for line, cells in sheet.comments if header is None else ():  # as in SNAP's files
        if line < rows.lines[0] and len(cells) == width and _is_header(cells, given):
            header = Row(line, cells)
    return header and with_row_numbers(header, rows[:_SAMPLE], sheet.separator), rows


def _is_header(cells: Sequence[str], given: Sequence[str]) -> bool:
    names = [column_name(cell) for cell in cells]
    if len(names) >= 2 and not {*SIGN_NAMES, *given}.isdisjoint(names):
        return not any(map(is_numeral, cells))
    return any(map(SOURCE.fullmatch, names)) and any(map(TARGET.fullmatch, names))


def _first_link(
    rows: Rows, width: int, given: Sequence[str], reading: Reading, notes: list[str]
) -> int:
    """A row that might be a link counts as one, so a faulty link is not taken for a title."""
    sample = [row.cells for row in rows[max(len(rows) // 2, len(rows) - _SAMPLE) :]]
    numbered = all(is_numeral(cell) for cells in sample for cell in cells[:2])
    worded = any(is_sign_word(cell) for cells in sample for cell in cells[1:])

    @cache
    def recurs(cell: str, places: tuple[int, ...] = (0, 1)) -> bool:
        code = rows.values.index(cell)
        return sum(int(np.count_nonzero(rows.at(place) == code)) for place in places) > 1

    def is_sign(cell: str) -> bool:
        return is_weight(cell) or (worded and is_sign_word(cell))

    def is_link(cells: Sequence[str]) -> bool:
        nodes = [cell for cell in cells[:2] if cell]
        if len(cells) > 2 and _is_header(cells, given) and not any(map(is_sign, cells)):
            return False
        if numbered:
            fit = any if len(cells) == width > 2 and is_sign(cells[2]) else all
            return len(cells) > 1 and bool(nodes) and fit(map(is_numeral, nodes))
        if len(cells) != width:
            return len(cells) > 1 and all(map(recurs, nodes))
        if any(map(recurs, nodes)):
            return True
        if len(nodes) == 2 and min(map(len, nodes)) > 3 and _is_header(nodes, ()):
            return False
        if width == 2:
            like_names = any(row[0][:-1] == cells[0][:-1] for row in sample)
            paired = twins(cells) and not like_names
            if reading.header or paired or _is_header(cells, given):
                return False
            if len(rows) > 3:
                notes.append(f"{' - '.join(cells)} is read as a link, but {_LONELY}")
            return True
        return any(map(is_sign, cells)) or any(cell and recurs(cell, (2,)) for cell in cells[2:3])

    first = next((i for i, row in enumerate(rows[:_MAX_TITLE_ROWS]) if is_link(row.cells)), None)
    if first is None and (reading.header or _is_header(rows[0].cells, given)):
        return 1
    return len(rows) if first is None else first


def _holds_counts(rows: Rows, width: int, reading: Reading) -> bool:
    """Whether the first row gives the numbers of nodes and links."""
    (line, cells), links = rows[0], rows.after(1)
    if not 1 < len(cells) <= 3 or len(links) < 3 or not all(cell.isdecimal() for cell in cells):
        return False
    is_size = len(cells) == 3 and cells[0] == cells[1]  # rows, columns, entries
    counts = [int(cell) for cell in (cells[1:] if is_size else cells[:2])]
    if len(links) not in counts:
        return False
    counts.remove(len(links))
    ends = np.union1d(links.at(0), links.at(1))
    if len(cells) != width:
        return counts[0] >= len(ends)
    # It has the shape of a link, and is one unless it would bring a node of its own.
    if all(rows.values.index(cell) in ends for cell in cells[:2]):
        return False
    if is_size or counts[0] != len(ends):
        return is_size and counts[0] >= len(ends)
    if not reading.header and len(links) <= len(ends) + 1:  # that may be just one more node
        if width == 3 and int(cells[2]) < 2:
            return False
        raise FileFault(f"this row could count the nodes and links: {_HEADER_OR_LINK}", line)
    return True


def _numbers_the_columns(rows: Rows, reading: Reading, notes: list[str]) -> bool:
    """Whether the first row is 0,1,2, as pandas calls columns that have no names."""
    (line, cells), links = rows[0], rows.after(1)
    indexed = cells[0] == ""
    numbers = [str(i) for i in range(len(cells) - indexed)]
    if not links or cells[indexed:] != numbers or len(cells) != links.usual_width():
        return False
    source, target = links.column(0, ""), links.column(1, "")
    if reading.header or indexed or not (source.is_numeric or target.is_numeric):
        return True
    if len(cells) == 2:
        return False
    third = links.column(2, "")
    if len(links) > 3 and (third.holds_only_signs or third.has_hostile_words):
        return True
    doubt = f"{','.join(cells)} could number the columns, as pandas does: {_HEADER_OR_LINK}"
    if len(cells) > 3 or "0" not in (*source.values, *target.values):
        raise FileFault(doubt, line)
    notes.append(f"line {line} is read as a link, but {doubt}")
    return False
