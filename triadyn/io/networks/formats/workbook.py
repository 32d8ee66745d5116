"""Excel and OpenDocument workbooks, read by calamine after a check by `workbook_survey`."""

import io
from collections import Counter
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from triadyn.io.networks import sheets
from triadyn.io.networks.decoded import LinkList, LinkTable
from triadyn.io.networks.formats.workbook_survey import Faults, survey
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import Sheet
from triadyn.io.text.decoding import ReadError, check_archive_size, normalise
from triadyn.io.text.rows import Rows
from triadyn.io.text.values import why_no_value


def decode(data: bytes, reading: Reading) -> LinkTable | LinkList:
    """Decode the only sheet that holds data, or the one that the option `sheet` names."""
    check_archive_size(data)
    try:
        faults_by_sheet = survey(data, reading.sheet)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet, faults = _chosen_sheet(book, faults_by_sheet, reading.sheet)
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # a damaged archive gives errors of a dozen kinds
        raise ReadError(
            f"this Office file is no readable workbook ({error}): save it as CSV"
        ) from None
    rows = Rows.of(_numbered_rows(sheet, faults))
    first_fault = why_no_value(faults[min(faults)]) if faults else None
    try:
        if not rows:
            raise ReadError("the workbook is empty")
        decoded = sheets.decode(Sheet(rows, [], [], separator="\t"), reading)
    except ReadError as error:
        raise ReadError(f"{first_fault}; {error}" if first_fault else str(error)) from None
    if first_fault:  # a fault among the nodes or the signs is refused later
        decoded.warnings.append(f"{first_fault}; cells without a value: {len(faults)}")
    return decoded


def _chosen_sheet(
    book: CalamineWorkbook, faults_by_sheet: dict[int, Faults], wanted: str | None
) -> tuple[CalamineSheet, Faults]:
    filled = {}
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for position, name in enumerate(names):
        if wanted in (None, name):
            sheet, faults = book.get_sheet_by_name(name), faults_by_sheet.get(position, {})
            if sheet.height or faults:
                filled[name] = sheet, faults
    # A sheet of nothing but faults, such as a few sums, is no rival to a sheet with values.
    filled = {name: pair for name, pair in filled.items() if pair[0].height} or filled
    if len(filled) == 1:
        return filled.popitem()[1]
    others = list(filled) or [name for name in names if wanted not in (None, name)]
    if not others:
        raise ReadError("the workbook is empty")
    cause = "several sheets hold data" if filled else f"no sheet {wanted!r} holds data"
    raise ReadError(f"{cause}: give {' or '.join(f'`sheet={name}`' for name in others)}")


def _numbered_rows(sheet: CalamineSheet, faults: Faults) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's number and its cells as text, with a description in each faulty cell."""
    top, left = sheet.start or (0, 0)
    rows = dict(enumerate(sheet.to_python(), start=top))
    if faults:
        faults = _faults_in_table(faults, rows, left)
    first_column = min([left, *(column for _, column in faults)])
    if first_column < left:
        rows = {number: [""] * (left - first_column) + row for number, row in rows.items()}
    for (number, column), fault in faults.items():
        row = rows.setdefault(number, [])
        row += [""] * (column - first_column + 1 - len(row))
        row[column - first_column] = fault
    for number in sorted(rows):
        yield number + 1, ["" if cell == "" else _as_text(cell) for cell in rows.pop(number)]


def _faults_in_table(faults: Faults, rows: dict[int, list[Any]], left: int) -> Faults:
    """Leave out the faults that lie beside or below the table, as the sum of a column may.

    A row or a column without any value belongs to the table only if it has enough faults to be a
    link, or to be a column of signs. The `rows` begin at the column `left`.
    """
    filled_rows, filled_columns = set(), set()
    for number, row in rows.items():
        if columns := [column for column, cell in enumerate(row, start=left) if cell != ""]:
            filled_rows.add(number)
            filled_columns.update(columns)
    in_row = Counter(row for row, _ in faults)
    in_column = Counter(column for _, column in faults)
    return {
        (row, column): fault
        for (row, column), fault in faults.items()
        if (row in filled_rows or in_row[row] > 1)
        and (column in filled_columns or in_column[column] >= len(filled_rows) / 2)
    }


def _as_text(cell: object) -> str:
    """Write a cell as text. A workbook holds every number as a float, so 7.0 becomes 7."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else normalise(str(cell))
