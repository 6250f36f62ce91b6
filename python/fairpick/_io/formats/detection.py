"""Telling what kind of file this is."""

import re
from collections.abc import Callable

from fairpick._io.formats.decoding import decode
from fairpick._io.formats.delimited import split_text
from fairpick._io.formats.source import File
from fairpick._io.grid import Grid
from fairpick._io.patterns import deferred
from fairpick._io.reading import FOR_ANY_TABLE, Reading
from fairpick._model.errors import InputError
from fairpick._model.names import choose

PREFLIB_TYPES = ("soc", "soi", "toc", "toi", "cat")
FORMATS = {
    **dict.fromkeys(("csv", "tsv"), "table"),
    **dict.fromkeys(("xlsx", "xls", "ods"), "workbook"),
    "json": "json",
    "spliddit": "spliddit",
    **dict.fromkeys(("preflib", *PREFLIB_TYPES), "preflib"),
}
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNREAD = {
    b"\x1f\x8b": "a compressed file; unpack it first",
    b"%PDF-": "a PDF; save the table as .xlsx or CSV",
    b"\x93NUMPY": "a NumPy file; pass numpy.load(path) to fairpick.Instance",
}
_JSON_START = deferred(r'[ \n]*+(?:\{\s*+["}]|\[\s*+[\[{\]])')
_SPLIDDIT = deferred(r"\s*+(\d{1,30})[^\S\n]++(\d{1,30})[^\S\n]*+\n(\s*\n)?([^\n]*)")
_PREFLIB_HEADER = deferred(r"\s*+(?:#[^\n]*+\s*+)*?# NUMBER ALTERNATIVES:")


def identify(file: File, format: str | None, reading: Reading) -> tuple[str, str]:
    """The kind of file, which is a value of `FORMATS`, and its text unless it is a workbook."""
    kind = None if format is None else choose("format", format, FORMATS)
    if isinstance(file.content, bytes):
        for signature, description in _UNREAD.items():
            if file.content.startswith(signature):
                raise InputError(f"this is {description}")
        if file.content.startswith((_ZIP, _OLD_EXCEL)) and kind in (None, "workbook"):
            return "workbook", ""
    if kind == "workbook":
        raise InputError(f"this is not an {format} file, or it was not opened in binary mode")
    # A large file is not held twice.
    text = file.content = decode(file.content, reading)
    if format == "tsv":
        reading.delimiter = reading.delimiter or "\t"
    if kind is None:
        kind = _kind_of_text(text, file.extension)
        reading.infer("format", "csv" if kind == "table" else kind)
    return kind, text


def grid_of(
    file: File,
    text: str,
    reading: Reading,
    sheet_titles: frozenset[str],
    is_expected: Callable[[str], bool],
) -> Grid:
    """The cells of a workbook or of a text table. `is_expected` knows a sound cell."""
    options = ("header", "agent_column", "decimal", *FOR_ANY_TABLE)
    if isinstance(file.content, bytes) and not text:
        reading.allow_only([*options, "sheet"], "a workbook")
        # Its XML and archive modules are slow to import.
        from fairpick._io.formats.workbook import read_sheet

        return read_sheet(file.content, reading, sheet_titles, is_expected)
    reading.allow_only([*options, "encoding", "delimiter"], "a text table")
    return split_text(text, reading, is_expected)


def _kind_of_text(text: str, extension: str) -> str:
    if extension == "json" or _JSON_START.match(text):
        return "json"
    if (
        extension in PREFLIB_TYPES
        or _PREFLIB_HEADER.match(text, 0, 2**16)
        or _is_older_preflib(text)
    ):
        return "preflib"
    if extension == "instance" or _is_spliddit(text):
        return "spliddit"
    if re.match(r"\s*+<(?:!doctype|html|\?xml|table)", text, re.IGNORECASE):
        raise InputError("this is a web page or XML; save the table as .xlsx or CSV")
    return "table"


def _is_older_preflib(text: str) -> bool:
    """A count, that many numbered names, and a line of three counts."""
    opening = re.match(r"\s*+(\d{1,4}) *\n(?=[01] *,)", text)
    rest = opening and rf"(?:\d+ *,[^\n]*\n){{{int(opening[1])}}}\d+ *, *\d+ *, *\d+ *\n"
    return bool(opening and rest and re.compile(rest).match(text, opening.end()))


def _is_spliddit(text: str) -> bool:
    opening = _SPLIDDIT.match(text)
    if opening is None:
        return False
    width = len(opening[4].split())
    if width != 2:
        return bool(opening[3]) or width == int(opening[2])
    # Otherwise this could be a bare matrix with two columns.
    if not opening[3] or int(opening[2]) != 2:
        return False
    lines = [line for line in text.split("\n") if line.strip()]
    return len(lines) == int(opening[1]) + 2 or lines[-1].split() == ["1", "1"]
