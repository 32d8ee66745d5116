"""Excel and OpenDocument workbooks, read by calamine."""

import io

from python_calamine import CalamineError, CalamineWorkbook

from triadyn.io.networks import sheets
from triadyn.io.networks.decoded import LinkList, LinkTable
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet
from triadyn.io.text.decoding import ReadError, normalise, refuse_large_archive
from triadyn.io.text.rows import Rows


def decode(data: bytes, reading: Reading) -> LinkTable | LinkList:
    """Decode the only sheet that holds data, or the one that the option `sheet` names."""
    refuse_large_archive(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        by_name = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except CalamineError as error:
        raise ReadError(
            f"this Office file is no readable workbook ({error}): save it as CSV"
        ) from None
    filled = [name for name, sheet in by_name.items() if sheet.height]
    chosen = [name for name in filled if reading.sheet in (None, name)]
    if not filled:
        raise ReadError("the workbook is empty")
    if len(chosen) != 1:
        advice = " or ".join(f"`sheet={name}`" for name in filled)
        cause = "several sheets hold data" if chosen else f"no sheet {reading.sheet!r} holds data"
        raise ReadError(f"{cause}: give {advice}")
    sheet = by_name[chosen[0]]
    first_row = sheet.start[0] + 1 if sheet.start else 1
    cells = ([_as_text(cell) for cell in row] for row in sheet.to_python())
    rows = Rows.of(enumerate(cells, start=first_row))
    if not rows:
        raise ReadError("the workbook is empty")
    return sheets.decode(Sheet(rows, comments=[], doubtful_comments=[], separator="\t"), reading)


def _as_text(cell: object) -> str:
    """Write a cell as text. A workbook holds every number as a float, so 7.0 becomes 7."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else normalise(str(cell))
