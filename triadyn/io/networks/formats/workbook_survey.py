"""Checking the cells of a workbook before the library calamine reads it.

Calamine gives an empty cell for an error such as #DIV/0!, and for a formula that was never
computed. In a matrix, that would mean "no link". It also fills the whole rectangle between the
outermost cells, and aborts the process if one stray cell makes that too large.

Each kind of workbook (.xlsx, .ods, .xls and .xlsb) has a function here that lists its cells. A
"fault" is a cell that holds an error, or a formula whose result is not stored.
"""

import io
import re
import struct
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from triadyn.io.networks.formats.markup import local_name, stream
from triadyn.io.text.decoding import ReadError, check_unpacked_size
from triadyn.io.text.values import UNCOMPUTED

Faults = dict[tuple[int, int], str]  # text such as "#N/A in cell B2", by the row and column from 0


class _Cell(NamedTuple):
    """A cell that is not empty. Its row and its column count from 0."""

    row: int
    column: int
    fault: str | None = None
    characters: int = 0  # of text, if the file stores it once for many cells


_BYTES_PER_CELL = 32  # in calamine, for an empty cell too
_MAX_EMPTY_CELLS = 4 * 10**6  # in rows and columns that hold nothing at all
_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_OTHER_ERROR = "#VALUE!"

# In an .xls file, a record starts with its type and its length. That of a cell goes on with its row
# and its column. The four alternatives are a value, an error, a formula whose result is an
# error, and a formula as xlwt writes it, with the code 3 for an empty result.
_XLS_SHEET = re.compile(rb"\x09\x08[\x08\x10]\0\0[\x05\x06]\x10\0")
_XLS_CELL = re.compile(
    rb"(?s)(?:\x03\x02\x0e|\x7e\x02\x0a|\xfd\0\x0a)\0(...\0)"
    rb"|\x05\x02\x08\0(...\0)..(.)\x01"
    rb"|\x06\0..(...\0)..\x02\0(.)...\xff\xff"
    rb"|\x06\0..(...\0)..(\x03)\0{5}\xff\xff\0{6}"
)
_XLS_FAULTS = _ERROR_CODES | {3: UNCOMPUTED}
# These are types of records in an .xlsb file.
_XLSB_ROW, _XLSB_SHEET, _XLSB_CELLS, _XLSB_ERRORS = 0, 156, range(2, 12), (3, 11)


def survey(data: bytes, wanted: str | None) -> dict[int, Faults]:
    """Return the faults of each worksheet by its position, and refuse a sheet that is too large.

    Sheets other than the `wanted` one are passed over, unless calamine loads them anyway.
    """
    sheets: Iterable[Iterable[_Cell]]
    if not data.startswith(b"PK"):
        sheets = map(_xls_cells, _XLS_SHEET.split(data)[1:])
    elif "content.xml" in (archive := ZipFile(io.BytesIO(data))).namelist():
        sheets = _ods_sheets(archive.read("content.xml"))
    elif "xl/workbook.bin" in archive.namelist():
        sheets = _xlsb_sheets(archive, wanted)
    else:
        sheets = _xlsx_sheets(archive, wanted)
    found: dict[int, Faults] = {}
    size = 0
    for position, cells in enumerate(sheets):
        found[position], sheet_size = _faults_and_size(cells)
        size += sheet_size
        check_unpacked_size(size, memory=2 * size)
    return found


def _faults_and_size(cells: Iterable[_Cell]) -> tuple[Faults, int]:
    """Return a sheet's faults and the bytes that it needs. Refuse it if it has a stray cell."""
    faults = {}
    rows, columns = set(), set()
    farthest, reach, characters = (0, 0), 0, 0
    for row, column, fault, length in cells:
        rows.add(row)
        columns.add(column)
        characters += length
        if (row + 1) * (column + 1) > reach:
            farthest, reach = (row, column), (row + 1) * (column + 1)
        if fault:
            faults[row, column] = f"{fault} in cell {_cell_name(row, column)}"
    area = (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1) if rows else 0
    if area - len(rows) * len(columns) > _MAX_EMPTY_CELLS:
        raise ReadError(
            f"a sheet reaches as far as cell {_cell_name(*farthest)}, and is nearly all empty: "
            "delete the stray cells"
        )
    return faults, area * _BYTES_PER_CELL + characters


def _cell_name(row: int, column: int) -> str:
    """Name a cell as a spreadsheet does.

    >>> _cell_name(0, 0), _cell_name(9, 31)
    ('A1', 'AF10')
    """
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row + 1}"


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(letters[::-1])) - 1


def _elements(xml: bytes, tags: set[str], containers: set[str]) -> Iterator[Element]:
    for elements in stream(xml, containers):
        yield from (element for element in elements if local_name(element.tag) in tags)


def _attribute(element: Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.items() if local_name(key) == name), default)


def _members(archive: ZipFile, workbook: str) -> dict[str, str]:
    """Return the names of the files in an Excel archive, by their ids in the workbook.

    Sheets that are not worksheets, such as charts, are left out.
    """
    names = {name.lower(): name for name in archive.namelist()}
    relations = archive.read(f"xl/_rels/{workbook}.rels")
    members = {}
    for relation in _elements(relations, {"Relationship"}, {"Relationships"}):
        target = relation.get("Target", "").lower().removeprefix("/").removeprefix("xl/")
        if not target.startswith(("chartsheets/", "dialogsheets/", "macrosheets/")):
            members[relation.get("Id", "")] = names.get(f"xl/{target}", target)
    return members


def _xlsx_sheets(archive: ZipFile, wanted: str | None) -> Iterator[Iterable[_Cell]]:
    workbook = archive.read("xl/workbook.xml")
    members = _members(archive, "workbook.xml")
    # XlsxWriter stores 0 as the value of every formula, and asks Excel to compute them on loading.
    zero_is_uncomputed = b'fullCalcOnLoad="1"' in workbook
    lengths = {}  # a cell may refer by its index to one of these shared strings
    if "xl/sharedStrings.xml" in archive.namelist():
        strings = _elements(archive.read("xl/sharedStrings.xml"), {"si"}, {"sst"})
        lengths = {str(i): len("".join(string.itertext())) for i, string in enumerate(strings)}
    for sheet in _elements(workbook, {"sheet"}, {"workbook", "sheets"}):
        if member := members.get(_attribute(sheet, "id")):
            is_wanted = wanted in (None, sheet.get("name"))
            yield (
                _xlsx_cells(archive.read(member), lengths, zero_is_uncomputed) if is_wanted else ()
            )


def _xlsx_cells(xml: bytes, lengths: dict[str, int], zero_is_uncomputed: bool) -> Iterator[_Cell]:
    row = -1
    for cells in _elements(xml, {"row"}, {"worksheet", "sheetData"}):
        row, column = int(cells.get("r", row + 2)) - 1, -1
        for cell in cells:
            if name := cell.get("r"):  # without a name, a cell follows the one before
                letters = name.rstrip("0123456789")
                row, column = int(name[len(letters) :]) - 1, _column_number(letters.upper())
            else:
                column += 1
            parts = {local_name(part.tag): part.text or "" for part in cell}
            kind, value = cell.get("t"), parts.get("v", "")
            is_blank = not value and not (kind == "str" and "v" in parts)  # "" is a result too
            if kind == "e":
                yield _Cell(row, column, value if value in _ERROR_CODES.values() else _OTHER_ERROR)
            elif "f" in parts and (is_blank or (value == "0" and zero_is_uncomputed)):
                yield _Cell(row, column, UNCOMPUTED)
            elif parts:
                yield _Cell(row, column, None, lengths.get(value, 0) if kind == "s" else 0)


def _ods_sheets(xml: bytes) -> Iterator[Iterable[_Cell]]:
    containers = {"document-content", "body", "spreadsheet", "table"}
    containers |= {"table-row-group", "table-header-rows", "table-rows"}
    elements = _elements(xml, {"table", "table-row"}, containers)
    cells: list[_Cell] = []
    row = 0
    for element in elements:
        if local_name(element.tag) == "table":  # it comes after its rows
            yield cells
            cells, row = [], 0
        else:
            height = int(_attribute(element, "number-rows-repeated", "1"))
            cells += _ods_cells(element, row, height)
            row += height


def _ods_cells(cells: Element, row: int, height: int) -> Iterator[_Cell]:
    """Yield the cells of a row. Of a block of equal cells, yield only two opposite corners."""
    column = 0
    for cell in cells:
        width = int(_attribute(cell, "number-columns-repeated", "1"))
        types = [value for key, value in cell.items() if local_name(key) == "value-type"]
        text = "".join(cell.itertext()).strip()
        fault = None
        if "error" in types:
            fault = text if text in _ERROR_CODES.values() else _OTHER_ERROR
        elif not types and not len(cell) and _attribute(cell, "formula"):
            fault = UNCOMPUTED
        if types or fault:
            yield _Cell(row, column, fault, len(text) * width * height)
            if width * height > 1:
                yield _Cell(row + height - 1, column + width - 1, fault)
        column += width


def _xls_cells(data: bytes) -> Iterator[_Cell]:
    for match in _XLS_CELL.finditer(data):
        position, *error = filter(None, match.groups())
        row, column = struct.unpack("<HH", position)
        yield _Cell(row, column, _XLS_FAULTS.get(error[0][0], _OTHER_ERROR) if error else None)


def _xlsb_sheets(archive: ZipFile, wanted: str | None) -> Iterator[Iterable[_Cell]]:
    members = _members(archive, "workbook.bin")
    for kind, content in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind == _XLSB_SHEET:  # after eight bytes come its id and its name, each with its length
            stop = 12 + 2 * int.from_bytes(content[8:12], "little")
            member, name = (
                part.decode("utf-16-le") for part in (content[12:stop], content[stop + 4 :])
            )
            if member in members:
                yield _xlsb_cells(archive.read(members[member])) if wanted in (None, name) else ()


def _xlsb_cells(data: bytes) -> Iterator[_Cell]:
    row = 0
    for kind, content in _xlsb_records(data):
        number = int.from_bytes(content[:4], "little")
        if kind == _XLSB_ROW:
            row = number
        elif kind in _XLSB_CELLS:
            fault = _ERROR_CODES.get(content[8], _OTHER_ERROR) if kind in _XLSB_ERRORS else None
            yield _Cell(row, number, fault)


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the contents of each record."""
    file = io.BytesIO(data)

    def number() -> int:
        """Read seven bits from each byte. The eighth says that another byte follows."""
        value = 0
        for shift in (0, 7, 14, 21):
            byte = int.from_bytes(file.read(1))
            value += (byte % 128) << shift
            if byte < 128:
                break
        return value

    while file.tell() < len(data):
        kind = number()
        yield kind, file.read(number())
