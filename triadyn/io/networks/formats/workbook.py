"""Excel and OpenDocument workbooks, through calamine."""

import io

from python_calamine import CalamineError, CalamineWorkbook

from triadyn.io.networks.decoded import Listing, Table
from triadyn.io.networks.formats.delimited import from_sheet
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet
from triadyn.io.text.decoding import FileFault, refuse_large_archive, tidy
from triadyn.io.text.rows import Rows


def decode(data: bytes, reading: Reading) -> Table | Listing:
    refuse_large_archive(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except CalamineError as error:
        raise FileFault(
            f"this Office file is no readable workbook ({error}): save it as CSV"
        ) from None
    filled = [name for name, sheet in sheets.items() if sheet.height]
    chosen = [name for name in filled if reading.sheet in (None, name)]
    if len(chosen) != 1:
        advice = " or ".join(f"`sheet={name}`" for name in filled)
        cause = "several sheets hold data" if chosen else f"no sheet {reading.sheet!r} holds data"
        raise FileFault(f"{cause}: give {advice}" if filled else "the workbook is empty")
    sheet = sheets[chosen[0]]
    first = sheet.start[0] + 1 if sheet.start else 1
    cells = ([_text(cell) for cell in row] for row in sheet.to_python())
    if not (rows := Rows.of(enumerate(cells, start=first))):
        raise FileFault("the workbook is empty")
    return from_sheet(Sheet(rows, [], [], "\t"), reading)


def _text(cell: object) -> str:
    """A workbook holds every number as a float."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else tidy(str(cell))
