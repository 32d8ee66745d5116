"""Recognising the lines of text, such as "done in 3.2 s", that a program prints after its table.

A last row that is damaged or half-written must not pass for such a line. So a line counts as text
only if it has words where the rows above have numbers, and does not begin as those rows do.
"""

import re
from collections.abc import Callable

from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_blank, is_number

MAX_CLOSING_LINES = 5
_MAX_CHARACTERS_SHOWN = 40

_WORD = re.compile(r"(?i)(?![-+]?inf(inity)?$|[-+]?nan)\D*[^\W\d_]{2}")
_STARTS_WITH_NUMBER = re.compile(r"[-+.]*\d")
_COUNT_AND_WORDS = re.compile(r"\d+( [^\W\d_]+){2}")  # as in "100 runs in 3.2 s"
_UNDERLINE = re.compile(r"[=_~`]{3,}")


def closing_lines(rows: Rows, is_data: Callable[[Row], bool]) -> list[Row]:
    """Return the lines of text that follow the last row of data."""
    bottom = rows[-MAX_CLOSING_LINES - 1 :]
    for position, last in enumerate(bottom, 1):
        below = bottom[position:]
        if all(not is_data(row) and _is_text(row.cells, last.cells) for row in below):
            return below
    return []


def note_on_closing(lines: list[Row], separator: str | None) -> str:
    """Say which lines were skipped, and quote the first."""
    first, last = lines[0], lines[-1]
    text = repr((separator or " ").join(first.cells)[:_MAX_CHARACTERS_SHOWN])
    if len(lines) == 1:
        return f"line {first.line} is text after the table, and is skipped: {text}"
    return f"lines {first.line} to {last.line} are text after the table, and are skipped: {text}"


def _is_text(cells: list[str], data: list[str]) -> bool:
    """Return whether the cells are a line of text, and not a row like that of the `data`."""
    line = " ".join(cells)
    if _UNDERLINE.fullmatch(line):
        return True
    if _STARTS_WITH_NUMBER.match(line) and not _COUNT_AND_WORDS.match(line):
        return False
    if len(cells) == 1 and " " in line and " " not in data[0] and len(data) > 1:
        return True  # a sentence without the table's separator
    for_numbers = [cell for cell, above in zip(cells, data, strict=False) if is_number(above)]
    words = sum(bool(_WORD.match(cell)) and not is_blank(cell) for cell in for_numbers)
    could_be_row = len(cells) == len(data) and not cells[0].endswith((":", "="))
    return words > (sum(map(is_number, for_numbers)) if could_be_row else 0)
