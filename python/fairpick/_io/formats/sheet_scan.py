"""What has to be known of a workbook before calamine opens it.

Calamine sets aside memory for the whole rectangle that a sheet spans, and ends the process if it
cannot. It also returns a failed or never calculated formula as an empty cell, which would count
as 0.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from fairpick import _native
from fairpick._io.formats.source import MAX_BYTES
from fairpick._io.grid import UNCALCULATED
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_AGENTS, MAX_CELLS, MAX_OBJECTS
from fairpick._model.names import quoted

_MAX_SHEET_CELLS = MAX_CELLS + MAX_AGENTS + MAX_OBJECTS
_CHEAP_SPAN = 2_000_000
_CHUNK = 2**22
_TAG = rb"<(?:\w+:)?"
_CELL = re.compile(_TAG + rb"c[\s>/]")
_ROW_TAG = re.compile(_TAG + rb"""row\b(?:[^>]*?\sr=["'](\d+))?""")
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]+)(\d+)""")
_ERROR = re.compile(_TAG + rb"""c(\s[^>]*?\bt=["']e["'][^>]*)>(?:.{0,9000}?>(#[^<]*)<)?""")
_NO_RESULT = re.compile(
    _TAG + rb"""c(\s(?![^>]*\bt=["']str["'])[^>]*+)>\s*+<(?:\w+:)?f\b[^>]*+>"""
    rb"(?:[^<]*+</(?:\w+:)?f>)?+\s*+(?:<(?:\w+:)?v\s*+(?:/>|></(?:\w+:)?v>))?+\s*+</(?:\w+:)?c>"
)
_RESULT = re.compile(
    _TAG + rb"""c(\s[^>]*+)>\s*+<(?:\w+:)?f\b[^>]*+>(?:[^<]*+</(?:\w+:)?f>)?+"""
    rb"\s*+<(?:\w+:)?v>([^<]++)<"
)


@dataclass
class SheetScan:
    height: int = 0
    width: int = 0
    cells: int = 0
    """At least as many as are filled."""
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text to show for a formula without a result, by row and column from 0."""
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    """The first and last cell of each merged range, where calamine does not report them."""

    def check(self, sheet: str) -> None:
        span = self.height * self.width
        if span > _MAX_SHEET_CELLS:
            fault = f"beyond the limit of {MAX_CELLS:,} values"
        # A table has a name or a value in each of its rows and columns.
        elif span > _CHEAP_SPAN and 2 * self.cells < max(self.height, self.width):
            fault = "but is nearly empty"
        else:
            return
        raise InputError(
            f"sheet {quoted(sheet)} spans {self.height:,} rows by {self.width:,} columns, "
            f"{fault}; clear any stray cells"
        )


def scan_sheets(archive: zipfile.ZipFile) -> dict[str, SheetScan]:
    """Each sheet by name."""
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise InputError(f"unpacked, the workbook is beyond the limit of {MAX_BYTES >> 20:,} MiB")
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "content.xml" in members:
        return _OpenDocument().read(archive)
    if "xl/workbook.xml" not in members:
        raise InputError("this archive is not an xlsx or ods workbook")
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheets = {}
    workbook = ElementTree.fromstring(archive.read(members["xl/workbook.xml"]))
    is_stale = any(
        settings.get("fullCalcOnLoad") in ("1", "true")
        for settings in workbook.iterfind(".//{*}calcPr")
    )
    for sheet in workbook.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.normpath(posixpath.join("/xl", targets[link])).lower().lstrip("/")
        member = members.get(path) or members[path.removeprefix("xl/")]
        with archive.open(member) as stream:
            sheets[sheet.get("name", "")] = _excel_sheet(_whole_rows(stream), is_stale)
    return sheets


def _whole_rows(stream: IO[bytes]) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row."""
    rest = b""
    while chunk := stream.read(_CHUNK):
        rows, end, tail = chunk.rpartition(b"row>")
        if end:
            yield rest + rows + end
            rest = b""
        rest += tail
    yield rest


def _excel_sheet(pieces: Iterable[bytes], is_stale: bool) -> SheetScan:
    """A stale workbook asks to be calculated when it is opened."""
    found, row = SheetScan(), 0
    errors, results = [], []
    for xml in pieces:
        cells, height, width, has_unplaced = _native.cells.sheet_extent(xml)
        found.cells += cells
        found.height, found.width = max(found.height, height), max(found.width, width)
        if has_unplaced:
            _, *parts = _ROW_TAG.split(xml)
            for number, row_xml in zip(parts[::2], parts[1::2], strict=True):
                row = int(number[:12]) if number else row + 1
                found.height = max(found.height, row)
                found.width = max(found.width, len(_CELL.findall(row_xml)))
        if b'"e"' in xml or b"'e'" in xml:
            errors += _ERROR.findall(xml)
        if b"f>" in xml:
            errors += [(cell, UNCALCULATED.encode()) for cell in _NO_RESULT.findall(xml)]
            results += _RESULT.findall(xml) if is_stale else []
    # Libraries that cannot calculate, such as XlsxWriter, store 0 for every formula.
    if all(result == b"0" for _, result in results):
        errors += [(cell, UNCALCULATED.encode()) for cell, _ in results]
    for attributes, text in errors:
        reference = _REFERENCE.search(attributes)
        if reference is None:
            raise InputError("a formula in the workbook has no result")
        place = int(reference[2]) - 1, _column_number(reference[1]) - 1
        found.errors[place] = text.decode(errors="replace") or "#ERROR"
    return found


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + letter - ord("A") + 1
    return number


class _OpenDocument:
    """Follows the rows and cells of an ods file, each of which may stand for many."""

    def __init__(self) -> None:
        self.sheets: dict[str, SheetScan] = {}
        self.sheet = SheetScan()
        self.row = self.next_row = self.column = 0

    def read(self, archive: zipfile.ZipFile) -> dict[str, SheetScan]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)
        # Calamine loads every sheet of an ods file at once.
        cells = sum(sheet.height * sheet.width for sheet in self.sheets.values())
        for name, sheet in self.sheets.items():
            sheet.check(name)
        if cells > _MAX_SHEET_CELLS:
            raise InputError(f"the sheets span more than the limit of {MAX_CELLS:,} values")
        return self.sheets

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheet = self.sheets.setdefault(attributes.get("table:name", ""), SheetScan())
            self.next_row = 0
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += max(1, int(attributes.get("table:number-rows-repeated", 1)))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            place = self.row, self.column
            self.column += max(1, int(attributes.get("table:number-columns-repeated", 1)))
            down, across = (
                int(attributes.get(f"table:number-{axis}-spanned", 1))
                for axis in ("rows", "columns")
            )
            if down * across > 1:
                self.sheet.merged.append((place, (place[0] + down - 1, place[1] + across - 1)))
            has_value = any(key.startswith("office:") for key in attributes)
            if attributes.get("calcext:value-type") == "error":
                self.sheet.errors[place] = "#ERROR"
            elif "table:formula" in attributes and not has_value:
                self.sheet.errors[place] = UNCALCULATED
            elif not has_value and "table:formula" not in attributes:
                return
            self.sheet.cells += (self.next_row - self.row) * (self.column - place[1])
            self.sheet.height = self.next_row
            self.sheet.width = max(self.sheet.width, self.column)
