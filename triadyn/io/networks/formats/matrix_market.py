"""Matrix Market files, whose nodes are numbered from 1.

A banner names the layout, and a line with the size comes before the entries::

    %%MatrixMarket matrix coordinate real symmetric
    5 5 2           the numbers of rows, columns and entries
    2 1 -0.5        a row, a column and a value
    3 1 1

The layout "array" lists all the values instead, column after column. A symmetric matrix gives only
one triangle. We do not use scipy's reader, which takes -0,5 for 0 and refuses +1.
"""

import re

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.decoded import DECIMAL_COMMAS, LinkList, from_entries, numbered_labels
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text import cells
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Rows

_BANNER = re.compile(r"(?i)Matrix ?Market\s+matrix\b.*")  # comments may come before it
_COMMENTED_SIZE = re.compile(r"(?m)^[%# \t]+(\d{1,18})[ \t]+\1[ \t]+(\d{1,18})[ \t]*$")
_HEAD_CHARACTERS = 2**16


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a Matrix Market file. The banner's type of value is ignored, as it is often wrong."""
    head = text[:_HEAD_CHARACTERS]
    banner = "".join(_BANNER.findall(head)[:1]).lower()
    if "complex" in banner:
        raise ReadError("complex numbers have no sign: give a matrix of real ones")
    if "skew" in banner and reading.sign != NO_SIGN:
        raise ReadError("in a skew-symmetric matrix, the two directions of every link cancel")
    is_symmetric = "symmetric" in banner or "hermitian" in banner
    rows = cells.split_at(re.sub(r"%.*", "", text), None).rows
    warnings: list[str] = []
    if "array" in banner:
        n, ends, entries, lines = _from_array(rows, is_symmetric)
    else:
        n, rows = _size_and_entries(rows, head, warnings)
        ends, entries, lines = _positions(rows, n), _values(rows), rows.lines
    if is_symmetric:  # move the entries to the upper triangle
        ends = np.sort(ends, axis=1)
    kept = np.flatnonzero(entries.are_links(reading.listed_values)[entries.codes])
    row_numbers, column_numbers = ends[kept].T
    kept = kept[np.lexsort((column_numbers, row_numbers))]  # row after row, as in any other matrix
    labels = numbered_labels(n or int(ends.max(initial=-1)) + 1, {}, warnings)
    listed = from_entries(labels, ends[kept], entries.select(kept), lines[kept])
    listed.separator = DECIMAL_COMMAS
    listed.warnings += warnings
    if "array" not in banner and (further := int((rows.widths > 3).sum())):
        listed.unreceived["column 4"] = further
    return listed


def _size_and_entries(rows: Rows, head: str, warnings: list[str]) -> tuple[int, Rows]:
    """Return the number of nodes, or 0 if the file does not give it, and the rows of entries."""
    line, first = rows[0]
    numbers = list(map(int, first)) if all(map(str.isdecimal, first)) else []
    if len(numbers) > 2 and numbers[:3] == [numbers[0], numbers[0], len(rows) - 1]:
        return numbers[0], rows.after(1)
    for n, count in _COMMENTED_SIZE.findall(head):  # Network Repository puts the size in a comment
        if int(count) == len(rows):
            return int(n), rows
    if len(numbers) > 2:  # this is either a size that does not fit, or the first entry
        height, width, count = numbers[:3]
        if count == len(rows) - 1:
            _refuse_unless_square(height, width)
        if height == width or count > len(rows):
            fault = "is cut short" if count >= len(rows) else f"has {len(rows) - 1:,}"
            raise ReadError(f"it declares {count:,} entries, and {fault}", line)
    if len(numbers) == 2 and numbers[0] == numbers[1] and rows.widths[-1] > 2:  # it has no count
        return numbers[0], rows.after(1)
    warnings.append("there is no line with the size, so the highest node number is taken for it")
    return 0, rows


def _refuse_unless_square(height: int, width: int) -> None:
    if height != width:
        shape = f"{height} by {width}"
        raise ReadError(f"an adjacency matrix is square, and this is {shape}: give one network")


def _positions(rows: Rows, n: int) -> Array:
    """Return the row and the column of each entry, counted from 0."""
    columns = [rows.column(position, "") for position in (0, 1)]
    numbers = np.column_stack([column.floats[column.codes] for column in columns])
    is_valid = (numbers >= 1) & (numbers <= (n or 2**31)) & (numbers == numbers.round())
    if not is_valid.all():
        line = rows[int(is_valid.all(axis=1).argmin())].line
        raise ReadError(f"expected two node numbers from 1{f' to {n}' if n else ''}", line)
    return numbers.astype(np.int64) - 1


def _values(rows: Rows) -> Column:
    """Return the value of each entry. In a bare pattern, which has no values, all are 1."""
    if not (rows.widths > 2).any():
        return Column.of("weight", np.ones(len(rows)))
    rows.refuse_wrong_width(rows.widths < 3, 3)
    return Column("weight", rows.values, rows.codes_at(2)).compacted()


def _from_array(rows: Rows, is_symmetric: bool) -> tuple[int, Array, Column, Array]:
    """Return the size, and the position, the value and the line of every entry."""
    line, size = rows[0]
    if len(size) < 2 or not all(map(str.isdecimal, size)):
        raise ReadError("expected the numbers of rows and of columns", line)
    n = int(size[0])
    _refuse_unless_square(n, int(size[1]))
    entries = Column("weight", rows.values, rows.codes[len(size) :]).compacted()
    expected = n * (n + 1) // 2 if is_symmetric else n**2
    if len(entries.codes) != expected or not n:
        raise ReadError(f"the matrix has {len(entries.codes)} entries, not {expected}", line)
    # Column after column of the lower triangle is row after row of the upper one.
    transposed = np.triu_indices(n) if is_symmetric else np.divmod(np.arange(n**2), n)
    lines = np.repeat(rows.lines[1:], rows.widths[1:])
    return n, np.column_stack(transposed[::-1]), entries, lines
