"""Finding the header of an edge list, and the row where its links begin.

Above the links there may be a title of several rows, a row with the numbers of nodes and links, and
a header. Any of these can be missing, and the header can be a comment. The second half of the sheet
is taken to be links, and shows what a link looks like.

KONECT and SNAP are public collections of networks, whose files describe themselves in comments.
"""

import logging
import re
from collections.abc import Sequence

import numpy as np

from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet, with_row_numbers
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import SIGN_NAMES, SOURCE, TARGET, column_name, paired_names
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_number, is_numeral, is_sign_word

MAX_TITLE_ROWS = 30
_SAMPLE_ROWS = 500
_FEW_ROWS = 3  # so few rows cannot show what is usual in a file
_SHORT_NAME = 3  # characters; a node could well be called u, to or src
_KONECT_KINDS = ("sym", "asym", "bip")  # a file from KONECT starts with a line like "% sym signed"
_HEADER_OR_LINK = "give `header=True` if it is a header, or `header=False` if it is a link"


def suggests_edge_list(cells: Sequence[str]) -> bool:
    """Return whether a row or comment is the header of an edge list, or KONECT's first line."""
    if len(cells) == 2 and cells[0] in _KONECT_KINDS:
        return True
    # A matrix may have nodes called i and j, and R calls any columns V1, V2, V3.
    words = [cell for cell in cells if len(cell) > 1 and not re.fullmatch(r"V\d+", cell)]
    return _has_known_names(words) or any(column_name(cell) in SIGN_NAMES for cell in cells[2:])


def header_and_links(
    sheet: Sheet, reading: Reading, warnings: list[str]
) -> tuple[Row | None, Rows]:
    """Return the header, if there is one, and the rows of links. Add any doubt to `warnings`."""
    rows = sheet.rows
    if reading.header is False:
        return None, rows
    options = (reading.sign, reading.source, reading.target)
    given = [column_name(name) for name in options if name and not name.isdecimal()]
    width = rows.after(len(rows) // 2).usual_width()
    start = _LinkFinder(rows, width, given, reading, warnings).first_link()
    if start < len(rows):
        if _holds_counts(rows.after(start), width, reading):
            start += 1
        elif _numbers_the_columns(rows.after(start), reading, warnings):
            return rows[start], rows.after(start + 1)
    if reading.header:
        start = max(start, 1)

    above = rows[:start]
    header = _header_among(above, width, given)
    if header and _is_sentence(header, rows.after(start), sheet.separator, given):
        header = None
    title = above[: above.index(header)] if header else above
    if title:
        logging.getLogger("triadyn").info(f"skipped a title, up to line {title[-1].line}")
    links = rows.after(len(title) + 1 if header else len(title))
    if not links:
        raise ReadError("found no row of two nodes and a sign: is this a network?")
    header = header or _header_in_comments(sheet.comments, links[0].line, width, given)
    if header:
        header = with_row_numbers(header, links[:_SAMPLE_ROWS], sheet.separator)
    return header, links


def _has_known_names(cells: Sequence[str], given: Sequence[str] = ()) -> bool:
    """Return whether the cells name the signs, both nodes, or a column `given` in an option.

    Cytoscape has both nodes in its column "shared name".
    """
    names = [column_name(cell) for cell in cells]
    if len(names) >= 2 and not {*SIGN_NAMES, "sharedname", *given}.isdisjoint(names):
        return not any(map(is_numeral, cells))
    return any(map(SOURCE.fullmatch, names)) and any(map(TARGET.fullmatch, names))


def _header_among(above: Sequence[Row], width: int, given: Sequence[str]) -> Row | None:
    """Return the last row with known names, or else the row above the links if it is as wide."""
    known = [row for row in above if _has_known_names(row.cells, given)]
    wide = [row for row in above[-1:] if len(row.cells) >= width]
    return next((row for row in known[-1:] + wide if not all(map(is_numeral, row.cells))), None)


def _is_sentence(row: Row, links: Rows, separator: str | None, given: Sequence[str]) -> bool:
    """Return whether a row is a title like "nodes: 5 links: 7", with more words than any link."""
    if len(row.cells) <= links.widths.max(initial=0) or _has_known_names(row.cells, given):
        return False
    return separator is None or any(map(is_numeral, row.cells))


def _header_in_comments(
    comments: Sequence[Row], first_link_line: int, width: int, given: Sequence[str]
) -> Row | None:
    """Return the last comment above the links that is a header, as in the files of SNAP."""
    for comment in reversed(comments):
        fits = comment.line < first_link_line and len(comment.cells) == width
        if fits and _has_known_names(comment.cells, given):
            return comment
    return None


class _LinkFinder:
    """Tells links from the title and the header, by comparing them with the last rows.

    A row that might be a link counts as one. A faulty link is then refused later, where it would
    otherwise be skipped as a title without a word.
    """

    def __init__(
        self, rows: Rows, width: int, given: Sequence[str], reading: Reading, warnings: list[str]
    ) -> None:
        self.rows = rows
        self.width = width
        self.given = given
        self.has_header = bool(reading.header)
        self.warnings = warnings
        self.sample = [row.cells for row in rows[max(len(rows) // 2, len(rows) - _SAMPLE_ROWS) :]]
        self.nodes_are_numbers = all(is_numeral(cell) for row in self.sample for cell in row[:2])
        self.signs_are_words = any(is_sign_word(cell) for row in self.sample for cell in row[1:])
        self._recurring: dict[tuple[str, tuple[int, ...]], bool] = {}

    def first_link(self) -> int:
        """Return the index of the first link, or the number of rows if none is found."""
        for index, row in enumerate(self.rows[:MAX_TITLE_ROWS]):
            if self._is_link(row.cells):
                return index
        if self.has_header or _has_known_names(self.rows[0].cells, self.given):
            return 1
        return len(self.rows)

    def _is_link(self, cells: Sequence[str]) -> bool:
        if len(cells) < 2 and (self.nodes_are_numbers or self.width > 1):
            return False
        has_sign = any(map(self._is_sign, cells))
        if len(cells) > 2 and not has_sign and _has_known_names(cells, self.given):
            return False
        nodes = [cell for cell in cells[:2] if cell]
        if self.nodes_are_numbers:
            # In a full row with a sign, one numbered node is enough: the other may be mistyped.
            if len(cells) == self.width > 2 and self._is_sign(cells[2]):
                return any(map(is_numeral, nodes))
            return bool(nodes) and all(map(is_numeral, nodes))
        if len(cells) != self.width:
            return all(map(self._recurs, nodes))
        if any(map(self._recurs, nodes)):
            return True

        # From here on, neither name occurs in another row.
        if len(nodes) == 2 and min(map(len, nodes)) > _SHORT_NAME and _has_known_names(nodes):
            return False
        if self.width == 2:
            return self._is_isolated_link(cells)
        return has_sign or any(cell and self._recurs(cell, (2,)) for cell in cells[2:3])

    def _is_isolated_link(self, cells: Sequence[str]) -> bool:
        """Return whether two names that occur nowhere else are a link. If so, warn of the doubt."""
        # The names node1 and node2 are a header, unless other rows have nodes such as node3.
        is_like_other_nodes = any(row[0][:-1] == cells[0][:-1] for row in self.sample)
        is_pair = paired_names(cells) and not is_like_other_nodes
        if self.has_header:
            return False
        if is_pair or _has_known_names(cells, self.given):
            # Among nodes called w and z, the names u and v could be nodes too.
            if all(len(name) <= _SHORT_NAME for row in (cells, *self.sample) for name in row):
                self.warnings.append(
                    f"{' - '.join(cells)} is read as a header, but its names are like the nodes': "
                    "give `header=False` if it is a link"
                )
            return False
        if len(self.rows) > _FEW_ROWS:
            self.warnings.append(
                f"{' - '.join(cells)} is read as a link, but its names occur nowhere else: "
                f"{_HEADER_OR_LINK}"
            )
        return True

    def _is_sign(self, cell: str) -> bool:
        return is_number(cell) or (self.signs_are_words and is_sign_word(cell))

    def _recurs(self, cell: str, positions: tuple[int, ...] = (0, 1)) -> bool:
        """Return whether the cell occurs more than once in these columns, by default the nodes'."""
        if (cell, positions) not in self._recurring:
            code = self.rows.values.index(cell)
            count = sum(int(np.count_nonzero(self.rows.codes_at(i) == code)) for i in positions)
            self._recurring[cell, positions] = count > 1
        return self._recurring[cell, positions]


def _holds_counts(rows: Rows, width: int, reading: Reading) -> bool:
    """Return whether the first row gives the numbers of nodes and of links, in either order."""
    line, cells = rows[0]
    links = rows.after(1)
    if len(cells) not in (2, 3) or len(links) < _FEW_ROWS or not all(map(str.isdecimal, cells)):
        return False
    # Matrix Market gives three counts: the rows, the columns and the entries.
    is_matrix_size = len(cells) == 3 and cells[0] == cells[1]
    counts = [int(cell) for cell in (cells[1:] if is_matrix_size else cells[:2])]
    if len(links) not in counts:
        return False
    counts.remove(len(links))
    declared_nodes = counts[0]
    nodes = np.union1d(links.codes_at(0), links.codes_at(1))
    if len(cells) != width:
        return declared_nodes >= len(nodes)

    # The row has the shape of a link, and it is one if it joins two nodes of the other links.
    if all(rows.values.index(cell) in nodes for cell in cells[:2]):
        return False
    if is_matrix_size:
        return declared_nodes >= len(nodes)
    if declared_nodes != len(nodes):
        return False
    # With about as many links as nodes, the number of links could simply name one more node.
    if not reading.header and len(links) <= len(nodes) + 1:
        if width == 3 and int(cells[2]) < 2:  # a third cell of 0 or 1 is a sign
            return False
        raise ReadError(f"this row could count the nodes and links: {_HEADER_OR_LINK}", line)
    return True


def _numbers_the_columns(rows: Rows, reading: Reading, warnings: list[str]) -> bool:
    """Return whether the first row is a header 0,1,2, as pandas writes for unnamed columns."""
    line, cells = rows[0]
    links = rows.after(1)
    has_index = cells[0] == ""  # pandas gives its column of row numbers no name
    names = cells[1:] if has_index else cells
    counts_from_zero = names == [str(i) for i in range(len(names))]
    if not links or not counts_from_zero or len(cells) != links.usual_width():
        return False
    source, target = links.column(0, ""), links.column(1, "")
    if reading.header or has_index or not (source.is_numeric or target.is_numeric):
        return True
    if len(cells) == 2:
        return False

    # The row could also be a link of weight 2 between the nodes 0 and 1.
    third = links.column(2, "")
    if len(links) > _FEW_ROWS and (third.holds_only_signs or third.has_negative_words):
        return True
    doubt = f"{','.join(cells)} could number the columns, as pandas does: {_HEADER_OR_LINK}"
    if len(cells) > 3 or "0" not in (*source.values, *target.values):
        raise ReadError(doubt, line)
    warnings.append(f"line {line} is read as a link, but {doubt}")
    return False
