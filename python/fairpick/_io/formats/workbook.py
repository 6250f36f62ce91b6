"""A sheet of an xlsx, xls or ods workbook as a grid."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fairpick._io.formats.sheet_scan import SheetScan, scan_sheets
from fairpick._io.grid import TRUE_POINT, Grid, make_grid
from fairpick._io.naming import NameIndex
from fairpick._io.reading import Reading, option, some
from fairpick._io.vocabulary import says
from fairpick._model.errors import InputError
from fairpick._model.names import Names, quoted
from fairpick._model.packed import SEPARATOR, pack, unpack, width_of

_SAMPLE = 100
_MOST_REMEMBERED = 200_000
# A result such as 110.00000000000001, which is this short at a spreadsheet's 15 digits, is noise.
_ROUND_LENGTH = 12


def read_sheet(
    data: bytes, reading: Reading, titles: frozenset[str], is_expected: Callable[[str], bool]
) -> Grid:
    """The sheet asked for, or else the first with one of `titles` or with an expected cell."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _damage_reported():
        is_archive = data.startswith(b"PK")
        scans = scan_sheets(zipfile.ZipFile(io.BytesIO(data))) if is_archive else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if not is_archive:
            # An xls sheet is too small to exhaust memory, and is loaded with the workbook.
            sheets = map(workbook.get_sheet_by_name, workbook.sheet_names)
            scans = {sheet.name: SheetScan(sheet.height, sheet.width) for sheet in sheets}
    kind = "ods" if b"opendocument" in data[:200] else "xlsx"
    reading.infer("format", kind if is_archive else "xls")
    reading.empty_remark = "" if is_archive else ", as does a failed formula in an xls file"

    def grid_of(name: str) -> Grid:
        scans[name].check(name)
        with _damage_reported():
            return _grid(workbook.get_sheet_by_name(name), scans[name])

    names = [name for name in workbook.sheet_names if name in scans]
    if reading.sheet is not None:
        sheet = reading.sheet
        if isinstance(sheet, str):
            name = names[NameIndex(names, "sheet").position(sheet)]
        else:
            name = names[Names("sheet", names, len(names)).position(sheet)]
        reading.part = f"sheet {quoted(name)}"
        return grid_of(name)
    shown = {s.name for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
    filled = [name for name in names if name in shown and scans[name].height]
    if not filled:
        raise InputError("the workbook is empty")
    if len(filled) == 1:
        reading.infer("sheet", filled[0])
        return grid_of(filled[0])
    for name in sorted(filled, key=lambda name: not says(name, titles)):
        grid = grid_of(name)
        sample = (grid.cells(row)[:_SAMPLE] for row in range(min(_SAMPLE, len(grid.rows))))
        if len(grid.columns) > 1 and any(is_expected(cell) for cells in sample for cell in cells):
            break
    else:
        name = max(filled, key=lambda name: scans[name].height * (scans[name].width - 1))
        grid = grid_of(name)
    reading.part = f"sheet {quoted(name)}"
    reading.infer("sheet", name)
    others = some([other for other in filled if other != name])
    reading.warn(f"this sheet was read, and not {others}; choose with {option('sheet')}")
    return grid


@contextmanager
def _damage_reported() -> Iterator[None]:
    """A damaged archive fails in zipfile, zlib, expat or calamine, each in its own way."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"the workbook is damaged or protected by a password ({quoted(str(error))}); "
            "open it in a spreadsheet and save it as .xlsx or CSV"
        ) from None


def _grid(sheet: Any, found: SheetScan) -> Grid:
    top, left = sheet.start or (0, 0)
    margin = SEPARATOR * left
    # The rows start at the top of the sheet, but their cells at its first filled column.
    cells = sheet.iter_rows() if sheet.start else []
    texts = _Texts()
    # True would find the text of 1.
    rows = [
        margin + pack(map(_text if bool in set(map(type, row)) else texts.__getitem__, row))
        for row in cells
    ]
    if sheet.start and len(rows) == sheet.height:
        rows[:0] = [""] * top
    by_row: dict[int, dict[int, str]] = {}
    for (row, column), text in found.errors.items():
        by_row.setdefault(row, {})[column] = text
    if by_row:
        rows += [""] * (max(by_row) + 1 - len(rows))
        width = max(found.width, *map(width_of, rows))
        rows = [row + SEPARATOR * (width - width_of(row)) for row in rows]
        for row, errors in by_row.items():
            rows[row] = pack(errors.get(at, cell) for at, cell in enumerate(unpack(rows[row])))
    merged = [
        (range(top + 1, bottom + 2), range(left + 1, right + 2))
        for (top, left), (bottom, right) in found.merged or sheet.merged_cell_ranges or ()
        if top < len(rows) and any(unpack(rows[top])[left : left + 1])
    ]
    return replace(make_grid(rows, range(1, len(rows) + 1), None), merged=merged)


class _Texts(dict[object, str]):
    """Most cells of a large sheet repeat, and are written out only once."""

    def __missing__(self, cell: object) -> str:
        text = _text(cell)
        if len(self) < _MOST_REMEMBERED:
            self[cell] = text
        return text


def _text(cell: object) -> str:
    if type(cell) is not float:
        return str(cell).replace(SEPARATOR, "")
    if cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    shown = f"{cell:.15g}"
    return (shown if len(shown) <= _ROUND_LENGTH else repr(cell)).replace(".", TRUE_POINT)
