"""Telling whether a sheet of cells is an edge list or an adjacency matrix, and decoding it.

A sheet comes from a text file or a workbook. `matrix` tries each way in which a matrix can be
labelled, and `square` holds the matrix that it finds. Any other sheet is an edge list, which
`edges` turns into columns once `header` has found where the links begin.

A small table can be both: three links with their signs fill three rows of three numbers. Such a
sheet is refused unless the option `format` says which it is.
"""

from triadyn.io.networks.decoded import EDGES_OR_MATRIX, LinkList, LinkTable
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.networks.sheets.edges import read_edge_list
from triadyn.io.networks.sheets.header import MAX_TITLE_ROWS, suggests_edge_list
from triadyn.io.networks.sheets.matrix import find_matrix
from triadyn.io.text.cells import Sheet
from triadyn.io.text.decoding import ReadError


def decode(sheet: Sheet, reading: Reading) -> LinkTable | LinkList:
    """Decode the sheet as a matrix if it is one, and otherwise as an edge list."""
    if reading.format == "matrix":
        matrix = find_matrix(sheet, reading, expects_edges=False)
        if matrix is None:
            raise ReadError("this is not a square matrix of numbers, with distinct labels or none")
        return matrix.links(sheet, reading)
    if reading.says_edge_list or reading.header is False:
        return read_edge_list(sheet, reading)
    top = [*sheet.comments[:MAX_TITLE_ROWS], *sheet.rows[:MAX_TITLE_ROWS]]
    expects_edges = (
        bool(reading.header)
        or reading.sign not in (None, NO_SIGN)
        or any(suggests_edge_list(row.cells) for row in top)
    )
    matrix = find_matrix(sheet, reading, expects_edges)
    if matrix is None:
        return read_edge_list(sheet, reading)
    if not matrix.is_certain:
        raise ReadError(EDGES_OR_MATRIX)
    return matrix.links(sheet, reading)
