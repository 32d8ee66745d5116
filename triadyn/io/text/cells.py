"""Text as rows of cells: the one place that finds separators, comments and decimal marks."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise

from triadyn.io.text.decoding import FileFault
from triadyn.io.text.names import column_name as column_name
from triadyn.io.text.rows import Row as Row
from triadyn.io.text.rows import Rows
from triadyn.io.text.values import is_sign_word, parse_weight

LARGE = 2**22  # characters; a shorter text is split before pyarrow has loaded
_HEAD = 2000  # lines that show the separator
_COMMENT = re.compile(r"\s*(?:[#%]+|//|[|:]*-{3}[-|: ]*$)")  # or a rule under a header
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_QUOTED_CELL = re.compile(r'(?<=[,;\t|])"(?:[^"]|"")*+"(?=[,;\t|\n]|$)')
_NUMERAL = re.compile(r"[-+\u2212\u2013]?\d[\d.,]*(?:[eE][-+]?\d+)?")
# A number with {0} between its thousands and {1} before its decimals.
_GROUPED = r"[^\d]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{1}]\d*)?"


@dataclass
class Sheet:
    rows: Rows
    comments: list[Row]  # without their marker
    tight_comments: list[Row]  # those with no space after the marker, which could be data
    separator: str | None  # None for runs of white space


def split(text: str) -> Sheet:
    hint = re.match(r'(?i) *"?sep=(.)"? *\n', text)
    start, line = (hint.end(), 2) if hint else (0, 1)
    plain = (each for each in _lines(text, start) if each.strip() and not _COMMENT.match(each))
    separator = hint[1] if hint else _separator(list(islice(plain, _HEAD)))
    splitter, rows = _Splitter(separator, line), None
    records = splitter.records(_lines(text, start))
    head = list(islice(records, _HEAD))
    if len(text) > LARGE and len(head) == _HEAD:
        from triadyn.io.text import bulk

        body = text.split("\n", splitter.line - 1)[-1].rstrip("\n")
        rows = bulk.split(head, body, splitter.line, separator)
    rows = rows or Rows.of(chain(head, records))
    if not rows:
        raise FileFault("there is nothing but comments and empty rows")
    return Sheet(rows, splitter.comments, splitter.tight_comments, separator)


@dataclass
class _Splitter:
    separator: str | None
    line: int  # the next one
    comments: list[Row] = field(default_factory=list)
    tight_comments: list[Row] = field(default_factory=list)

    def records(self, lines: Iterator[str]) -> Iterator[tuple[int, list[str]]]:
        for text in lines:
            line, self.line = self.line, self.line + 1
            if marker := _COMMENT.match(text):
                self._add_comment(line, text[marker.end() :])
            elif text.strip():
                quoted = '"' in text
                yield line, self._quoted(text, lines) if quoted else text.split(self.separator)

    def _add_comment(self, line: int, text: str) -> None:
        inner = self.separator if self.separator and self.separator in text.strip() else None
        cells = text.strip().rstrip(inner).split(inner)
        self.comments.append(Row(line, [cell.strip() for cell in cells]))
        if text[:1].strip() and inner == self.separator:
            self.tight_comments.append(self.comments[-1])

    def _quoted(self, first: str, lines: Iterator[str]) -> list[str]:
        """A quoted cell may go on over several lines, but a stray quote must not swallow rows."""
        if self.separator is None:
            return words(first)
        more: list[str] = []

        def source() -> Iterator[str]:
            yield first + "\n"
            for text in lines:
                more.append(text)
                yield text + "\n"
            raise csv.Error

        try:
            cells = next(csv.reader(source(), delimiter=self.separator, skipinitialspace=True))
            if any(self._are_alike(first, text) for text in more):
                raise csv.Error
        except csv.Error:
            raise FileFault("a quote is opened and not closed", self.line - 1) from None
        self.line += len(more)
        return cells

    def _are_alike(self, first: str, second: str) -> bool:
        """Whether two lines have as many cells and, if any, signs in the same place."""
        one, other = (text.replace('"', "").split(self.separator) for text in (first, second))
        pairs = zip(one, other, strict=False)
        signed = any(all(is_weight(c) or is_sign_word(c) for c in pair) for pair in pairs)
        return len(one) == len(other) and (signed or len(one) == 2)


def _lines(text: str, start: int) -> Iterator[str]:
    """Block by block, so that a large text is not held twice."""
    while start < len(text):
        stop = text.find("\n", start + 2**16) + 1 or len(text)
        yield from text[start:stop].removesuffix("\n").split("\n")
        start = stop


def with_row_numbers(header: Row, rows: Sequence[Row], separator: str | None) -> Row:
    """The header, with a blank name in front if the rows are numbered as R numbers them."""
    firsts = [int(row.cells[0]) if row.cells[0].isdecimal() else 0 for row in islice(rows, _HEAD)]
    rising = all(before < after for before, after in pairwise([0, *firsts]))
    longer = all(len(row.cells) == len(header.cells) + 1 for row in islice(rows, _HEAD))
    numbered = separator != "," and longer and rising
    return Row(header.line, ["", *header.cells]) if numbered else header


def words(line: str) -> list[str]:
    """Split at white space, except inside double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def is_numeral(cell: str) -> bool:
    return _NUMERAL.fullmatch(cell) is not None


def is_weight(cell: str) -> bool:
    return is_numeral(cell) or parse_weight(cell) is not None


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
    lines = _QUOTED_CELL.sub("q", "\n".join(lines)).split("\n")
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
