"""Decimal points, decimal commas, and the separators between thousands.

One cell cannot always say which convention it follows: 1,234 is about a thousand in English and
about one in German. So the decimal mark is found from all the cells of a column together.
"""

import re
from collections.abc import Iterable

from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import is_numeral

# This matches a number whose digits are grouped in threes, such as -1,234,567.8.
_GROUPED = r"[^\d]?[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+(?:[{decimal}]\d*)?"
_OTHER_THOUSANDS_MARKS = " '\u2019\u00a0\u202f"  # spaces and apostrophes

OTHER_MARK = {".": ",", ",": "."}


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str | None) -> str:
    """Return whether "." or "," marks the decimals in these pairs of a line number and a cell.

    If no cell settles it, the point in 1.234 marks decimals. The comma in 1,234 does so in a file
    split by semicolons, and is refused in any other.

    >>> decimal_mark([(1, "1.234"), (2, "0,5")], separator=None)
    ','
    """
    evidence: dict[str, tuple[int, str]] = {}  # for each mark, the first cell that requires it
    ambiguous: tuple[int, str] | None = None
    for line, cell in cells:
        for mark, other in OTHER_MARK.items():
            # The added zero lets .5 count as a numeral.
            if mark not in cell or not is_numeral(cell.lstrip("+-").replace(mark, "0" + mark, 1)):
                continue
            if not re.fullmatch(_GROUPED.format(thousands=mark, decimal=other), cell):
                evidence.setdefault(mark, (line, cell))
            elif cell.count(mark) > 1:
                evidence.setdefault(other, (line, cell))
            elif mark == "," and ambiguous is None:
                ambiguous = line, cell
    if len(evidence) == 2:
        (_, first), (line, second) = sorted(evidence.values())
        raise ReadError(f"{second} and {first} have different decimal marks: use one", line)
    if evidence:
        return next(iter(evidence))
    if ambiguous is None:
        return "."
    if separator == ";":
        return ","
    line, cell = ambiguous
    raise ReadError(f"the comma in {cell} could mark decimals or thousands: write it without", line)


def plain_number(cell: str, mark: str) -> str:
    """Rewrite a number with the given decimal mark as Python writes it. Other text stays invalid.

    >>> plain_number("1.234,5", ",")
    '1234.5'
    """
    thousands = OTHER_MARK[mark] + _OTHER_THOUSANDS_MARKS
    if re.fullmatch(_GROUPED.format(thousands=thousands, decimal=mark), cell):
        cell = re.sub(rf"(?<=\d)[{thousands}]", "", cell)
    return cell.replace(",", ".") if mark == "," else cell
