"""Cells that have no value, and cells that lie far from the others."""

import io
import struct
import zipfile

import openpyxl
import pandas as pd
import pytest

from tests.triadyn.io.networks.sample import MATRIX, NAMED, NODES, is_sample, outcome
from triadyn.io.networks.formats.workbook_survey import survey

AS_MATRIX = [
    [None, *NODES],
    *([name, *row] for name, row in zip(NODES, MATRIX.tolist(), strict=True)),
]
AS_EDGES = [["source", "target", "sign", "note"], *NAMED]


def xlsx(table, **cells):
    book = openpyxl.Workbook()
    for row in table:
        book.active.append(row)
    for name, value in cells.items():
        book.active[name] = value
    book.save(file := io.BytesIO())
    return file.getvalue()


def archive(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


def edited(data, old, new):
    packed = zipfile.ZipFile(io.BytesIO(data))
    members = {name: packed.read(name) for name in packed.namelist()}
    assert any(old.encode() in content for content in members.values())
    return archive({name: x.replace(old.encode(), new.encode()) for name, x in members.items()})


def ods(last_row):
    pd.DataFrame(NAMED).to_excel(file := io.BytesIO(), engine="odf", index=False, header=False)
    return edited(file.getvalue(), "</table:table>", f"{last_row}</table:table>")


def ods_link(sign):
    node = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    return f"<table:table-row>{node.format('ash')}{node.format('elm')}{sign}</table:table-row>"


ODS_ERROR = (
    '<table:table-cell xmlns:c="c" office:value-type="string" office:string-value="" '
    'c:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
)
ODS_GAP = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
)
ODS_FAR = '<table:table-cell table:number-columns-repeated="29"/>' + ODS_ERROR
FAULTY = {
    "cell D2 holds the error #DIV/0!": lambda: xlsx(AS_MATRIX, D2="#DIV/0!"),
    "cell E4 holds the error #N/A": lambda: xlsx(AS_MATRIX, E4="#N/A"),
    "cell C2 holds a formula with no stored value": lambda: xlsx(AS_MATRIX, C2="=1-2"),
    "cell C3 holds a formula": lambda: edited(xlsx(AS_EDGES, C3="=1-2"), "<v />", "<v>0</v>"),
    "two nodes, but cell A3 holds the error #REF!": lambda: xlsx(AS_EDGES, A3="#REF!"),
    "a name, but cell A3 holds the error": lambda: xlsx(AS_MATRIX[1:], A3="#REF!"),
    "cell C1 holds a formula": lambda: xlsx([[u, v, "=1"] for u, v, _ in NAMED]),
    "cell A7 holds a formula": lambda: xlsx(AS_EDGES, A7="=A2", B7="=B3", C7="=C2"),
    "cell A1 holds a formula": lambda: xlsx([["=1"]]),
    "cell C6 holds the error #DIV/0!": lambda: ods(ods_link(ODS_ERROR)),
    "cell C6 holds a formula": lambda: ods(ods_link('<table:table-cell table:formula="of:=1"/>')),
    "as far as cell XFD1048576": lambda: xlsx(AS_EDGES, XFD1048576="x"),
    "as far as cell AF1000006": lambda: ods(ODS_GAP + ods_link(ODS_FAR)),
}


@pytest.mark.parametrize("cause", FAULTY)
def test_a_faulty_cell_is_named(read, cause):
    graph, messages = outcome(read, FAULTY[cause]())
    assert graph is None
    assert cause in messages


@pytest.mark.parametrize(
    ("table", "cell", "options"),
    [(AS_EDGES, "D2", {}), (AS_MATRIX, "B2", {}), (AS_MATRIX, "E3", {"missing": "drop"})],
)
def test_a_fault_that_is_not_needed_gives_a_warning(read, table, cell, options):
    graph, messages = outcome(read, xlsx(table, **{cell: "#NUM!"}), **options)
    assert is_sample(graph)
    assert f"cell {cell} holds the error #NUM!" in messages


def test_a_formula_with_a_stored_value_is_read(read):
    graph, messages = outcome(read, edited(xlsx(AS_EDGES, C3="=1-2"), "<v />", "<v>-1</v>"))
    assert is_sample(graph)
    assert not messages


def test_a_chart_is_no_sheet_with_data(read):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(AS_MATRIX, D2="#N/A")))
    book.create_chartsheet("chart", 0).add_chart(openpyxl.chart.BarChart())
    book.save(file := io.BytesIO())
    assert "cell D2 holds the error #N/A: correct" in outcome(read, file.getvalue())[1]


def test_the_errors_of_excels_binary_formats_are_found():
    start_of_sheet = struct.pack("<4H", 0x809, 16, 0x600, 0x10)
    constant = struct.pack("<5H2B", 0x205, 8, 1, 2, 0, 7, 1)
    result = struct.pack("<6H2BHH", 6, 30, 3, 0, 0, 2, 42, 0, 0, 0xFFFF)
    no_result = struct.pack("<5HQ3H", 6, 30, 4, 0, 0, 0xFFFF000000000003, 0, 0, 0)
    faults = survey(b"\xd0\xcf" + start_of_sheet + constant + result + no_result, None)[0]
    assert list(faults.values()) == [
        "#DIV/0! in cell C2",
        "#N/A in cell A4",
        "#FORMULA! in cell A5",
    ]

    sheet = bytes(8) + b"\1\0\0\0r\0" + b"\1\0\0\0S\0"
    members = {
        "xl/workbook.bin": b"\x9c\x01" + bytes([len(sheet)]) + sheet,
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="r" Target="s.bin"/>'
        "</Relationships>",
        "xl/s.bin": struct.pack("<BBI", 0, 4, 1) + struct.pack("<BBIIB", 3, 9, 2, 0, 7),
    }
    assert survey(archive(members), "S") == {0: {(1, 2): "#DIV/0! in cell C2"}}


@pytest.mark.parametrize(
    ("table", "cell", "value"),
    [(AS_EDGES, "F2", "=SUM(C2:C6)"), (AS_EDGES, "C7", "=SUM(C2:C6)"), (AS_MATRIX, "G3", "#N/A")],
)
def test_a_fault_outside_the_table_gets_only_a_warning(read, table, cell, value):
    graph, messages = outcome(read, xlsx(table, **{cell: value}))
    assert is_sample(graph)
    assert f"cell {cell} holds" in messages


def test_a_sheet_of_uncomputed_formulas_is_no_rival_to_the_table(read):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(AS_EDGES)))
    book.create_sheet("sums")["A1"] = "=SUM(Sheet!C2:C6)"
    book.save(file := io.BytesIO())
    assert is_sample(read(file.getvalue()))
