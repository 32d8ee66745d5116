"""Delimited text and workbooks: an edge list or an adjacency matrix."""

from triadyn.io.networks.decoded import EDGES_OR_MATRIX, Listing, Table
from triadyn.io.networks.formats import dictionaries
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.networks.sheets import edges, matrix
from triadyn.io.networks.sheets.header import announces_edges
from triadyn.io.text import cells, foreign
from triadyn.io.text.cells import Sheet
from triadyn.io.text.decoding import FileFault


def decode(text: str, reading: Reading) -> Table | Listing:
    if dictionaries.recognises(text):
        return dictionaries.decode(text)
    if reading.format is None and (kind := foreign.text_kind(text)):
        raise FileFault(f"this is {kind}")
    return from_sheet(cells.split(text), reading)


def from_sheet(sheet: Sheet, reading: Reading) -> Table | Listing:
    if reading.format == "matrix":
        if (found := matrix.find(sheet, reading)) is None:
            raise FileFault("this is not a square matrix of numbers, with distinct labels or none")
        return found.listing(sheet, reading)
    if reading.format == "edges" or reading.source is not None or reading.header is False:
        return edges.table(sheet, reading)
    headings = [*sheet.comments[:30], *sheet.rows[:30]]
    expects_edges = (
        reading.header
        or reading.sign not in (None, NO_SIGN)
        or any(announces_edges(row.cells) for row in headings)
    )
    found = matrix.find(sheet, reading, only_proved=bool(expects_edges))
    if found and not found.certain:
        raise FileFault(EDGES_OR_MATRIX)
    return found.listing(sheet, reading) if found else edges.table(sheet, reading)
