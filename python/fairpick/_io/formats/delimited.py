"""Splitting CSV, TSV and their kin into a grid."""

import csv
import re
from array import array
from collections.abc import Callable, Iterator
from itertools import islice

from fairpick import _native
from fairpick._io.encoded import Encoded
from fairpick._io.formats.source import MAX_BYTES
from fairpick._io.grid import Grid, check_extent, encoded_grid, make_grid
from fairpick._io.naming import BLANKS
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading
from fairpick._model.errors import InputError
from fairpick._model.packed import SEPARATOR, pack

# The comma is last, since it also turns up inside numbers and names.
_DELIMITERS = "\t;|,"
_DECLARATION = deferred(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_FILLED_LINE = deferred(r"[^\n]+")
_MARKDOWN_RULE = deferred(r"^(?=[^\n]*---)[-|: ]++$", re.MULTILINE)
# What opens a comment in a table that is set out with spaces, as NumPy saves it.
_COMMENT = "# "
_TALL = 20_000
_NARROW = 8
_SAMPLE_LINES = 40
_SAMPLE_WIDTH = 1000


def split_text(text: str, reading: Reading, is_expected: Callable[[str], bool]) -> Grid:
    """`is_expected` knows a sound cell, by which the right delimiter shows."""
    delimiter = reading.delimiter
    if declaration := _DECLARATION.match(text):
        delimiter = delimiter or declaration[1]
        text = text[declaration.end() - 1 :]
    delimiter = delimiter or _detect(text, is_expected)
    reading.infer("delimiter", {"\t": "tab", " ": "space"}.get(delimiter, delimiter))
    height = text.count("\n")
    check_extent(height, 1)
    if height > _TALL and delimiter in "\t;," and (grid := _split_encoded(text, delimiter)):
        return grid
    if delimiter == " ":
        lines = text.split("\n")
        text = "\n".join(
            "" if line.startswith(_COMMENT) else " ".join(line.split()) for line in lines
        )
    if delimiter == "|":
        text = _MARKDOWN_RULE.sub("", text)
    if '"' not in text:
        rows = text.replace(delimiter, SEPARATOR).split("\n")
        while len(rows) > 1 and not rows[-1]:
            rows.pop()
        return make_grid(rows, range(1, len(rows) + 1), delimiter)
    try:
        return _split_quoted(text, delimiter)
    except InputError:
        if delimiter == " ":
            raise
    # Spaces after a closing quote are harmless, but the csv module refuses them.
    return _split_quoted(re.sub(f'" +(?={re.escape(delimiter)}|\n|$)', '"', text), delimiter)


def _split_encoded(text: str, delimiter: str) -> Grid | None:
    """The same grid without a string for each row, where the table is narrow and regular."""
    try:
        columns = _native.cells.encoded_columns(text, ord(delimiter), _NARROW) or []
        unquoted = [
            Encoded([_unquoted(cell, delimiter) if '"' in cell else cell for cell in cells], codes)
            for cells, codes in columns
        ]
    except (csv.Error, ValueError):
        return None
    return encoded_grid(unquoted, delimiter) if columns else None


def _unquoted(written: str, delimiter: str) -> str:
    [[cell]] = csv.reader([written], delimiter=delimiter, skipinitialspace=True, strict=True)
    return cell


def _split_quoted(text: str, delimiter: str) -> Grid:
    ended = (line + "\n" for line in text.split("\n"))
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], array("l", [1])
    limit = csv.field_size_limit(MAX_BYTES)
    try:
        for cells in reader:
            rows.append(pack(cells))
            lines.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(
            f"line {lines[-1]}: a quotation mark is not closed at the end of its cell"
        ) from None
    finally:
        csv.field_size_limit(limit)
    return make_grid(rows, lines[:-1], delimiter)


def _detect(text: str, is_expected: Callable[[str], bool]) -> str:
    filled = (match[0][:_SAMPLE_WIDTH] for match in _FILLED_LINE.finditer(text))
    sample = list(islice((line for line in filled if line.strip()), _SAMPLE_LINES))

    def score(delimiter: str) -> tuple[float, int]:
        rows = list(_split_roughly(sample, delimiter))
        cells = [cell.strip(BLANKS) for row in rows for cell in row[1:] if cell.strip(BLANKS)]
        split = sum(len(row) > 1 for row in rows)
        unsplit = len(rows) - split
        return sum(map(is_expected, cells)) / (len(cells) + unsplit or 1), split

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    share, split = scores[best]
    if split < len(sample):
        # A form lists several answers in one cell, as in 3|1|2, below a header without that mark.
        for delimiter in _DELIMITERS:
            rows = zip(sample, _split_roughly(sample, delimiter), strict=False)
            widths = {len(row) for line, row in rows if len(line) < _SAMPLE_WIDTH}
            if scores[delimiter][1] == len(sample) and len(widths) <= 1 and widths != {2}:
                return delimiter
    if not share and 2 * split <= len(sample):
        share, spaced = score(" ")
        if share and 2 * spaced > sum(not line.startswith(_COMMENT) for line in sample):
            return " "
    return best if split else ","


def _split_roughly(sample: list[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        sample = [" ".join(line.split()) for line in sample if not line.startswith(_COMMENT)]
    return csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
