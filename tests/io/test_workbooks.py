import datetime
import io
import re
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

import fairpick as fp
from reading_support import ESTATE, as_file, read, refusal, with_warnings

ROWS = [[None, "piano", "car", "desk"], ["Ann", 34, 14, 8], ["Bo", 10, 36, 22]]


def saved(document):
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def xlsx(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(workbook)


def ods_cell(value):
    if value is None:
        return TableCell()
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value)
    if value.startswith("="):
        return TableCell(formula=f"of:{value}")
    cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell


def ods(**sheets):
    document = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for values in rows:
            row = TableRow()
            for value in values or [None]:
                row.addElement(ods_cell(value))
            table.addElement(row)
        document.spreadsheet.addElement(table)
    return saved(document)


def edited(data, pattern, replacement):
    """A workbook with a regular expression replaced in its XML."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(pattern, replacement, source.read(name)))
    assert stream.getvalue() != data
    return stream.getvalue()


either = pytest.mark.parametrize("workbook", [xlsx, ods])


@either
def test_a_sheet_equals_its_clean_twin(workbook):
    assert read(workbook(One=ROWS, Two=[])) == ESTATE
    moved = [[], [None, "Our estate"], [], *([None, None, *row] for row in ROWS)]
    assert read(workbook(One=moved)) == ESTATE


@either
def test_places_are_named_as_in_the_spreadsheet(workbook):
    moved = [[], [], *([None, *row] for row in ROWS), [None, "Cy", 1, "two", 3]]
    assert "cell D6: 'two' is not a number" in refusal(workbook(One=moved))


@either
def test_stored_numbers_need_no_convention(workbook):
    rows = [["Ann", 1.125, "2,5", 10**12 + 1, 1.1 * 100, 0.1234567890123456, 1e-7]]
    expected = ["1.125", "2.5", 10**12 + 1, 110, "0.1234567890123456", "1e-7"]
    assert read(workbook(One=rows)).values == (tuple(map(Fraction, expected)),)


@either
def test_choosing_a_sheet(workbook):
    data = workbook(Cover=[["Read me"]], Estate=ROWS, Old=[["Ann", 1]])
    assert read(data, "sheet 'Estate': this sheet was read, and not 'Cover', 'Old'") == ESTATE
    assert read(data, sheet="estate") == read(data, sheet="2") == read(data, sheet=1) == ESTATE
    assert "did you mean 'Estate'" in refusal(data, sheet="Estat")
    assert "the workbook is empty" in refusal(workbook(One=[]))
    worded = workbook(Cover=[["Read me"]], Form=[["Name", "1st", "2nd"], ["Ann", "x", "y"]])
    assert read(worded, "sheet 'Form'", scoring="2,1").values == ((2, 1),)


@either
def test_an_allocation_beside_its_values(workbook):
    given = [["Item", "Heir"], ["piano", "Ann"], ["car", 2], ["desk", "Bo"]]
    source = as_file(workbook(Values=ROWS, Allocation=given))
    allocation, messages = with_warnings(fp.read_allocation, source, ESTATE)
    assert allocation.owners == (0, 1, 1)
    assert "sheet 'Allocation'" in messages[0]


@either
def test_a_formula_without_a_result_is_not_zero(workbook):
    message = refusal(workbook(One=[*ROWS, ["Cy", 1, 2, "=1+2"]]))
    assert "cell D4: this formula has no result yet" in message
    totals = ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)", "=SUM(D2:D3)"]
    assert read(workbook(One=[*ROWS, totals]), "row 4, 'Total', holds no values") == ESTATE


def test_a_formula_counts_as_its_saved_result():
    data = edited(xlsx(One=[["Ann", 1, "=1+2"]]), rb"<v ?/>|<v></v>", b"<v>3</v>")
    assert read(data).values == ((1, 3),)


@pytest.mark.parametrize(
    ("cell", "shown"),
    [("#DIV/0!", "#DIV/0!"), (datetime.date(2024, 1, 3), "2024-01-03"), (True, "True")],
)
def test_cells_that_are_no_numbers(cell, shown):
    assert f"cell C4: '{shown}' is not a number" in refusal(xlsx(One=[*ROWS, ["Cy", 1, cell, 3]]))


def test_a_failed_formula_in_ods():
    marked = (
        b'xmlns:calcext="urn:calcext" calcext:value-type="error" '
        b'office:value-type="string" office:string-value="" table:formula='
    )
    data = edited(ods(One=[*ROWS, ["Cy", 1, "=1/0", 3]]), b"table:formula=", marked)
    assert "cell C4: '#ERROR' is not a number" in refusal(data)


def test_a_small_file_that_claims_a_huge_sheet_is_refused():
    assert "spans 1,048,576 rows by 16,384" in refusal(
        edited(xlsx(One=ROWS), b'"D3"', b'"XFD1048576"')
    )
    rows = b'<table:table-row table:number-rows-repeated="3000">'
    cells = b'<table:table-cell table:number-columns-repeated="2500" '
    data = edited(edited(ods(One=ROWS), b"<table:table-row>", rows), b"<table:table-cell ", cells)
    assert "beyond the limit" in refusal(data)


def test_a_stray_cell_is_pointed_out():
    assert "nearly empty" in refusal(edited(xlsx(One=ROWS), b'"D3"', b'"Y1000000"'))
    assert "row 9 has values, but no name" in refusal(edited(xlsx(One=ROWS), b'"D3"', b'"H9"'))


def test_formatting_far_from_the_table_is_harmless():
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    assert read(edited(xlsx(One=ROWS), b"</sheetData>", far)) == ESTATE
    far = (
        b'<table:table-row table:number-rows-repeated="1048000">'
        b'<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>'
    )
    assert read(edited(ods(One=ROWS), b"</table:table>", far)) == ESTATE


def test_cells_without_references():
    assert read(edited(xlsx(One=[["x", *ROWS[0][1:]], *ROWS[1:]]), rb' r="\w+"', b"")) == ESTATE


@either
def test_damaged_workbooks(workbook):
    data = workbook(One=ROWS)
    assert "damaged" in refusal(data[: len(data) // 2])


def test_other_archives():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("values.csv", "1,2")
    assert "not an xlsx or ods workbook" in refusal(stream.getvalue())


def test_the_zeros_of_a_library_that_cannot_calculate():
    blank = xlsx(One=[["Ann", 1, "=1+2", "=1-1"]])
    zeros = edited(blank, rb"<v ?/>|<v></v>", b"<v>0</v>")
    assert "cell C1: this formula has no result yet" in refusal(zeros)
    assert read(edited(zeros, rb"(1\+2</f>)<v>0", rb"\1<v>3")).values == ((1, 3, 0),)
    assert read(edited(zeros, b' fullCalcOnLoad="1"', b"")).values == ((1, 0, 0),)


def merged(rows, *ranges):
    cells = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    return edited(
        xlsx(One=rows), b"</sheetData>", f"</sheetData><mergeCells>{cells}</mergeCells>".encode()
    )


def test_merged_values_are_refused():
    assert "cells C4:D4 are merged" in refusal(merged([*ROWS, ["Cy", 1, 2]], "C4:D4"))
    assert "cells D3:D4 are merged" in refusal(merged([*ROWS, ["Cy", 1, 2]], "D3:D4"))
    spanned = rb'\1 table:number-columns-spanned="2"'
    data = edited(ods(One=[*ROWS, ["Cy", 1, 77, None]]), rb'(office:value="77")', spanned)
    assert "cells C4:D4 are merged" in refusal(data)


def test_merged_titles_and_sections_are_harmless():
    assert read(merged([["Our estate"], *ROWS], "A1:D1")) == ESTATE
    rows = [ROWS[0], ["Children"], *ROWS[1:]]
    assert read(merged(rows, "A2:D2"), "row 2, 'Children', heads a section") == ESTATE


def test_a_name_merged_down_a_column_counts_in_each_row():
    given = merged([["Heir", "Item"], ["Ann", "piano"], [None, "car"], ["Bo", "desk"]], "A2:A3")
    assert fp.read_allocation(as_file(given), ESTATE).owners == (0, 0, 1)
    slots = merged([["Slot", "Item"], ["Mon", "piano"], [None, "car"], ["Tue", "desk"]], "A2:A3")
    instance = read(xlsx(One=ROWS), "same text", clashes=as_file(slots))
    assert instance.to_dict()["clashes"] == [{"objects": ["piano", "car"], "at_most": 1}]


def test_old_excel_files():
    data = (Path(__file__).parents[1] / "fixtures" / "estate.xls").read_bytes()
    assert read(data, "and not 'Merged'") == read(data, sheet=0, format="xls") == ESTATE
    assert "cells C3:D3 are merged" in refusal(data, sheet="Merged")


def test_true_is_not_one():
    assert "cell C1: 'True' is not a number" in refusal(
        xlsx(One=[["Ann", 1, True, 2], ["Bo", 1, 1, 1]])
    )
