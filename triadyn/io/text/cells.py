"""Splitting text into rows of cells. Only this module deals with separators, quotes and comments.

A separator of None stands for any run of white space, as it does in `str.split`.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise, takewhile
from operator import methodcaller

from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Row, Rows
from triadyn.io.text.values import is_number, is_numeral, is_sign_word

LARGE = 2**22  # characters; Python splits a shorter text in less time than pyarrow takes to load
_SAMPLE_LINES = 2000  # these first lines decide the separator
_MAX_TITLE_LINES = 20  # up to this many may be a title, and do not count towards the separator
_BLOCK_CHARACTERS = 2**16

_COMMENT = re.compile(r"\s*(?:[#%]+|//|[|:]*-{3}[-|: ]*$)")  # also the rule in a Markdown table
_SEPARATOR_HINT = re.compile(r'(?i) *"?sep=(.)"? *\n')  # Excel understands a first line "sep=;"
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_QUOTED_CELL = re.compile(r'(?<=[,;\t|])"(?:[^"]|"")*+"(?=[,;\t|\n]|$)')
_DECIMAL_COMMA = re.compile(r"\D?\d+,\d+(?:[eE]\S+)?")


@dataclass
class Sheet:
    """The cells of a text file or of a workbook's sheet, before any header has been identified."""

    rows: Rows
    comments: list[Row]  # split like rows, without the # or other marker
    doubtful_comments: list[Row]  # those with no space after the marker, which could be data
    separator: str | None


def split(text: str) -> Sheet:
    r"""Find the separator of a text, and split it into rows and comments.

    >>> sheet = split("# a note\nash;birch;-1\nash;cedar;1\n")
    >>> sheet.separator, sheet.rows[0]
    (';', Row(line=2, cells=['ash', 'birch', '-1']))
    """
    if hint := _SEPARATOR_HINT.match(text):
        return split_at(text, hint[1], start=hint.end())
    return split_at(text, _find_separator(text))


def split_at(text: str, separator: str | None, start: int = 0) -> Sheet:
    """Split a text into rows and comments at a known separator, from position `start` on."""
    splitter = _Splitter(separator, next_line=text.count("\n", 0, start) + 1)
    records = splitter.records(_lines(text, start))
    head = list(islice(records, _SAMPLE_LINES))
    rows = None
    if len(text) > LARGE and len(head) == _SAMPLE_LINES:
        from triadyn.io.text import bulk

        body = text.split("\n", splitter.next_line - 1)[-1].rstrip("\n")
        rows = bulk.split(head, body, splitter.next_line, separator)
    if not rows:
        rows = Rows.of(chain(head, records))
    if not rows:
        raise ReadError("there is nothing but comments and empty rows")
    return Sheet(rows, splitter.comments, splitter.doubtful_comments, separator)


def words(line: str) -> list[str]:
    """Split a line at white space, except inside double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def with_row_numbers(header: Row, rows: Sequence[Row], separator: str | None) -> Row:
    """Put a blank name in front of the header if the rows are numbered as R numbers them.

    R's ``write.table`` starts each row with its number, and gives that column no name.
    """
    are_longer = (len(row.cells) == len(header.cells) + 1 for row in islice(rows, _SAMPLE_LINES))
    if separator == "," or not all(are_longer):
        return header
    firsts = [row.cells[0] for row in islice(rows, _SAMPLE_LINES)]
    numbers = [int(cell) if cell.isdecimal() else 0 for cell in firsts]
    are_rising = all(before < after for before, after in pairwise([0, *numbers]))
    return Row(header.line, ["", *header.cells]) if are_rising else header


@dataclass
class _Splitter:
    """Splits lines into cells, while it counts the lines and collects the comments."""

    separator: str | None
    next_line: int
    comments: list[Row] = field(default_factory=list)
    doubtful_comments: list[Row] = field(default_factory=list)

    def records(self, lines: Iterator[str]) -> Iterator[tuple[int, list[str]]]:
        """Yield the line number and the cells of each row."""
        for text in lines:
            line = self.next_line
            self.next_line += 1
            if marker := _COMMENT.match(text):
                self._add_comment(line, text[marker.end() :])
            elif '"' in text:
                yield line, self._split_quoted(text, lines)
            elif text.strip():
                yield line, text.split(self.separator)

    def _add_comment(self, line: int, text: str) -> None:
        # A comment may be a header, which can be split by spaces even where the rows are not.
        separator = self.separator if self.separator and self.separator in text.strip() else None
        cells = text.strip().rstrip(separator).split(separator)
        comment = Row(line, [cell.strip() for cell in cells])
        self.comments.append(comment)
        if text[:1].strip() and separator == self.separator:
            self.doubtful_comments.append(comment)

    def _split_quoted(self, first: str, lines: Iterator[str]) -> list[str]:
        """Split a row with quotes, taking further lines if a quoted cell goes on over them."""
        if self.separator is None:
            return words(first)
        taken: list[str] = []

        def source() -> Iterator[str]:
            yield first + "\n"
            for text in lines:
                taken.append(text)
                yield text + "\n"
            raise csv.Error  # the file ends inside a quote

        try:
            cells = next(csv.reader(source(), delimiter=self.separator, skipinitialspace=True))
            # A stray quote must not swallow the rows up to the next stray quote.
            if any(self._are_alike(first, text) for text in taken):
                raise csv.Error
        except csv.Error:
            raise ReadError("a quote is opened and not closed", self.next_line - 1) from None
        self.next_line += len(taken)
        return cells

    def _are_alike(self, first: str, second: str) -> bool:
        """Return whether two lines look like rows of the same table.

        They must have equally many cells. Unless that is two, they must also both have a number or
        a word for a sign in the same column.
        """
        one, other = (text.replace('"', "").split(self.separator) for text in (first, second))
        if len(one) != len(other):
            return False
        return len(one) == 2 or any(
            all(is_number(cell) or is_sign_word(cell) for cell in pair)
            for pair in zip(one, other, strict=True)
        )


def _lines(text: str, start: int = 0) -> Iterator[str]:
    """Yield the lines block by block, so that a large text is not held in memory twice."""
    while start < len(text):
        stop = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield from text[start:stop].removesuffix("\n").split("\n")
        start = stop


def _find_separator(text: str) -> str | None:
    """Return the first of tab, semicolon, comma and bar that most lines have, or else None."""
    sample = _sample_without_quotes(text)
    lines = sample[min(len(sample) // 2, _MAX_TITLE_LINES) :]
    for separator in "\t;,|":
        if sum(separator in line for line in lines) > len(lines) / 2:
            return None if _is_split_by_spaces(lines, separator) else separator
    # In a short file, a few closing lines of text can outnumber the last rows.
    for separator in ";,":
        rows = list(takewhile(methodcaller("count", separator), sample))
        is_table = len(rows) > 1 and all(is_numeral(c.strip()) for c in rows[-1].split(separator))
        if is_table and not any(
            is_numeral(line.split()[0]) for line in sample[len(rows) :] if line
        ):
            return separator
    return None


def _sample_without_quotes(text: str) -> list[str]:
    """Return the first rows with q in place of quoted text, whose separators do not count."""
    rows = (line for line in _lines(text) if line.strip() and not _COMMENT.match(line))
    sample = _QUOTED_CELL.sub("q", "\n".join(islice(rows, _SAMPLE_LINES)))
    lines = [re.sub(r'"[^"]*"', "q", line) for line in sample.split("\n")]
    # A tab after a comma or a semicolon only aligns the columns.
    return [re.sub(r"(?<=[,;])\t", "", line).strip() for line in lines]


def _is_split_by_spaces(lines: Sequence[str], separator: str) -> bool:
    """Recognise rows like "1 2<tab>-1" and "a b 0,5", whose tab or comma is not the separator."""
    rows = [line.split() for line in lines]
    if not all(len(cells) > 2 and is_numeral(cells[-1]) for cells in rows):
        return False
    if separator == "\t":
        has_few_tabs = any(line.count("\t") < 2 for line in lines)
        return has_few_tabs and len(set(map(len, rows))) == 1
    if separator == ",":
        return all(_DECIMAL_COMMA.fullmatch(cell) for row in rows for cell in row if "," in cell)
    return False
