"""Text as rows of cells: the one place that finds separators, comments and decimal marks."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from triadyn.files.text import FileFault

_COMMENT = re.compile(r"\s*(?:[#%]+|//)")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_NUMERAL = re.compile(r"[-+\u2212\u2013]?\d[\d.,]*(?:[eE][-+]?\d+)?")
# A number with {0} between its thousands and {1} before its decimals.
_GROUPED = r"[^\d]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{1}]\d*)?"


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, without the empty ones at the end


@dataclass
class Sheet:
    rows: list[Row]
    comments: list[Row]  # without their marker
    tight_comments: list[Row]  # those with no space after the marker, which could be data
    separator: str | None  # None for runs of white space


def split(text: str) -> Sheet:
    lines = list(enumerate(text.split("\n"), start=1))
    hint = re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "), re.IGNORECASE)
    lines = [(number, line) for number, line in lines[bool(hint) :] if line.strip()]
    plain = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    separator = hint[1] if hint else _separator([line for _, line in plain[:2000]])
    sheet = Sheet(_rows(plain, separator), [], [], separator)
    for number, line in lines:
        if marker := _COMMENT.match(line):
            rest = line[marker.end() :]
            inner = separator if separator and separator in rest.strip() else None
            row = Row(number, _trimmed(rest.strip().split(inner)))
            sheet.comments.append(row)
            if rest[:1].strip() and inner == separator:
                sheet.tight_comments.append(row)
    if not sheet.rows:
        raise FileFault("there is nothing but comments and empty rows")
    return sheet


def usual_width(rows: Sequence[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def with_row_numbers(header: Row, rows: Sequence[Row], separator: str | None) -> Row:
    """The header, with a blank name in front if the rows are numbered as R numbers them."""
    numbered = separator != "," and all(
        len(row.cells) == len(header.cells) + 1 and row.cells[0] == str(i + 1)
        for i, row in enumerate(rows)
    )
    return Row(header.line, ["", *header.cells]) if numbered else header


def words(line: str) -> list[str]:
    """Split at white space, except inside double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def column_name(cell: str) -> str:
    """A header cell without case, spacing or punctuation.

    >>> column_name(" From_Node ID ")
    'fromnodeid'
    """
    return re.sub(r"[\W_]", "", cell).lower()


def is_numeral(cell: str) -> bool:
    return _NUMERAL.fullmatch(cell) is not None


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str | None) -> str:
    """Which of . and , marks decimals in these (line, cell) pairs; the other groups thousands."""
    proof: dict[str, tuple[int, str]] = {}
    doubt: tuple[int, str] | None = None
    for line, cell in cells:
        for mark, other in (".,", ",."):
            if mark not in cell or not is_numeral(cell.lstrip("+-").replace(mark, "0" + mark, 1)):
                continue
            if not re.fullmatch(_GROUPED.format(mark, other), cell):
                proof.setdefault(mark, (line, cell))
            elif cell.count(mark) > 1:
                proof.setdefault(other, (line, cell))
            elif mark == ",":
                doubt = doubt or (line, cell)
    if len(proof) == 2:
        (_, first), (line, second) = sorted(proof.values())
        raise FileFault(f"{second} and {first} have different decimal marks: use one", line)
    if proof:
        return next(iter(proof))
    if doubt and separator != ";":
        cause = f"the comma in {doubt[1]} could mark decimals or thousands: write it without"
        raise FileFault(cause, doubt[0])
    return "," if doubt else "."


def plain_number(cell: str, mark: str) -> str:
    """A number as Python writes it, given its decimal mark. Other text stays unreadable."""
    groups = ("," if mark == "." else ".") + " '\u2019\u00a0\u202f"
    if re.fullmatch(_GROUPED.format(groups, mark), cell):
        cell = re.sub(f"(?<=\\d)[{groups}]", "", cell)
    return cell.replace(",", ".") if mark == "," else cell


def _separator(lines: Sequence[str]) -> str | None:
    bare = [re.sub(r"(?<=[,;])\t", "", re.sub(r'"[^"]*"', "q", line)).strip() for line in lines]
    tail = bare[min(len(bare) // 2, 20) :]  # clear of any title
    for separator in "\t;,|":
        if sum(separator in line for line in tail) * 2 <= len(tail):
            continue
        # "1 2<tab>-1" and "a b 0,5" are both split by white space.
        spaced = [line.split() for line in tail]
        numeric_end = all(len(cells) > 2 and is_numeral(cells[-1]) for cells in spaced)
        if separator == "\t" and numeric_end and any(line.count("\t") < 2 for line in tail):
            return None if len(set(map(len, spaced))) == 1 else separator
        if separator == "," and numeric_end and all(map(_commas_are_decimal, spaced)):
            return None
        return separator
    return None


def _commas_are_decimal(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"\D?\d+,\d+(?:[eE]\S+)?", cell) for cell in cells if "," in cell)


def _rows(lines: Sequence[tuple[int, str]], separator: str | None) -> list[Row]:
    if separator is None:
        return [Row(number, _trimmed(words(line))) for number, line in lines]
    reader = csv.reader(
        (line + "\n" for _, line in lines), delimiter=separator, skipinitialspace=True
    )
    rows, read = [], 0
    try:
        for cells in reader:
            if reader.line_num > read + 1 and any(cell.count(separator) > 1 for cell in cells):
                raise csv.Error  # a stray quote would swallow whole rows
            rows.append(Row(lines[read][0], _trimmed(cells)))
            read = reader.line_num
    except csv.Error:
        raise FileFault("a quote is opened and not closed", lines[read][0]) from None
    rows = [row for row in rows if row.cells]
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [Row(row.line, row.cells[margin:]) for row in rows] if margin else rows


def _trimmed(cells: Iterable[str]) -> list[str]:
    trimmed = [cell.replace("\u00a0", " ").strip() for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed
