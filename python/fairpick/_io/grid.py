"""The cells of a text table or of a sheet, with the place that each came from."""

from array import array
from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from fairpick import _native
from fairpick._io.encoded import Encoded, EncodedRows, filled
from fairpick._io.naming import BLANKS, unescaped
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_AGENTS, MAX_CELLS, MAX_OBJECTS
from fairpick._model.packed import SEPARATOR, blocks, pack, unpack, widths_of

# Stands for the point in a number that a sheet stores as a number, whatever its language.
TRUE_POINT = "\u2396"
# Stands for a formula that was saved without its result.
UNCALCULATED = "#UNCALCULATED"
_FAILURES = frozenset(["#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#ERROR"])
# The long layout takes three cells for a value.
MAX_GRID_CELLS = 3 * MAX_CELLS + MAX_AGENTS + MAX_OBJECTS


@dataclass(frozen=True)
class Grid:
    """Packed rows. `lines` and `columns` are their numbers in the file, counted from 1."""

    rows: Sequence[str]
    lines: Sequence[int]
    columns: Sequence[int]
    delimiter: str | None
    """None for a sheet, whose places are named as in a spreadsheet."""
    merged: Sequence[tuple[range, range]] = ()
    """The lines and the columns of each merged range that is not empty."""

    def line(self, row: int) -> str:
        return f"{'line' if self.delimiter else 'row'} {self.lines[row]}"

    def column_name(self, column: int) -> str:
        number = self.columns[column]
        return f"column {number if self.delimiter else _column_letters(number)}"

    def place(self, row: int, column: int) -> str:
        if self.delimiter:
            return f"{self.line(row)}, {self.column_name(column)}"
        return f"cell {_column_letters(self.columns[column])}{self.lines[row]}"

    def cells(self, row: int) -> list[str]:
        return unpack(self.rows[row])

    def column(self, column: int) -> list[str]:
        if column == 0:
            return [row[: row.find(SEPARATOR)] if SEPARATOR in row else row for row in self.rows]
        return [row.split(SEPARATOR, column + 1)[column] for row in self.rows]

    def widths(self) -> set[int]:
        return self.rows.widths() if isinstance(self.rows, EncodedRows) else widths_of(self.rows)

    def listed(self) -> "Grid":
        """With a string for each row, for work that goes through the rows one by one."""
        return replace(self, rows=list(self.rows))

    def with_row(self, row: int, cells: Iterable[str]) -> "Grid":
        return replace(self, rows=[*self.rows[:row], pack(cells), *self.rows[row + 1 :]])

    def refuse_merged(self) -> None:
        """A merged range stores its value once, which would leave its other cells at 0."""
        for lines, columns in self.merged:
            at = bisect_left(self.lines, lines.start)
            if at < len(self.lines) and self.lines[at] in lines and set(columns) & {*self.columns}:
                first, last = (f"{_column_letters(columns[n])}{lines[n]}" for n in (0, -1))
                raise InputError(
                    f"cells {first}:{last} are merged, so it is not clear what each is worth; "
                    "unmerge them and fill in each"
                )

    def with_merged_names(self) -> "Grid":
        """With a name that is merged down one column in each of its rows."""
        if not self.merged:
            return self
        rows = list(map(unpack, self.rows))
        for lines, columns in self.merged:
            if len(columns) == 1 and columns[0] in self.columns:
                column = self.columns.index(columns[0])
                top, stop = (bisect_left(self.lines, end) for end in (lines.start, lines.stop))
                for cells in rows[top + 1 : stop]:
                    cells[column] = rows[top][column]
        return replace(self, rows=list(map(pack, rows)))

    def between(self, start: int, stop: int | None = None) -> "Grid":
        return replace(self, rows=self.rows[start:stop], lines=self.lines[start:stop])

    def without_rows(self, dropped: Collection[int]) -> "Grid":
        if not dropped:
            return self
        kept = _mask(len(self.rows), dropped)
        rows, lines = list(compress(self.rows, kept)), list(compress(self.lines, kept))
        return replace(self, rows=rows, lines=lines)

    def without_columns(self, dropped: Iterable[int]) -> "Grid":
        kept = _mask(len(self.columns), dropped)
        if all(kept):
            return self
        rows: Sequence[str]
        if isinstance(self.rows, EncodedRows):
            rows = EncodedRows(list(compress(self.rows.columns, kept)))
        elif all(kept[1:]):
            rows = [row.partition(SEPARATOR)[2] for row in self.rows]
        else:
            rows = [pack(compress(unpack(row), kept)) for row in self.rows]
        return replace(self, rows=rows, columns=list(compress(self.columns, kept)))

    def without_empty_columns(self) -> "Grid":
        """Rows may differ in length here, and those that fall short stay short."""
        if isinstance(self.rows, EncodedRows):
            return self.without_columns(
                at for at, column in enumerate(self.rows.columns) if not filled(column).any()
            )
        empty = set(range(len(self.columns)))
        for row in self.rows:
            empty.difference_update(compress(range(len(self.columns)), unpack(row)))
            if not empty:
                break
        return self.without_columns(empty)


def make_grid(rows: list[str], lines: Sequence[int], delimiter: str | None) -> Grid:
    """Trim the cells, and leave out the rows and the columns that are empty."""
    if rows and any(map(_is_padded, blocks(rows))):
        rows = list(map(_trimmed, rows))
    is_filled = [bool(row.strip(SEPARATOR)) for row in rows]
    if not any(is_filled):
        raise InputError("the table is empty")
    if not all(is_filled):
        rows, lines = list(compress(rows, is_filled)), array("l", compress(lines, is_filled))
    width = max(widths_of(rows))
    check_extent(len(rows), width)
    return Grid(rows, lines, range(1, width + 1), delimiter).without_empty_columns()


def encoded_grid(columns: list[Encoded], delimiter: str) -> Grid:
    """As `make_grid`, for the lines of a text."""
    trimmed = [Encoded([cell.strip(BLANKS) for cell in cells], codes) for cells, codes in columns]
    rows = EncodedRows([column.merged(column.cells) for column in trimmed])
    is_filled = rows.are_filled()
    if not is_filled.any():
        raise InputError("the table is empty")
    lines: Sequence[int] = range(1, len(rows) + 1)
    if not is_filled.all():
        rows, lines = (
            rows[is_filled],
            array("i", (np.flatnonzero(is_filled) + 1).astype("i").tobytes()),
        )
    width = max(rows.widths())
    check_extent(len(rows), width)
    rows = EncodedRows(rows.columns[:width])
    return Grid(rows, lines, range(1, width + 1), delimiter).without_empty_columns()


def check_extent(height: int, width: int) -> None:
    if height * width > MAX_GRID_CELLS or width > 2 * MAX_OBJECTS or height > 2 * MAX_CELLS:
        raise InputError(
            f"a table of {height:,} rows by {width:,} columns is too large: the limits are "
            f"{MAX_AGENTS:,} agents, {MAX_OBJECTS:,} objects and {MAX_CELLS:,} values"
        )


def as_name(cell: str) -> str:
    return unescaped(cell.replace(TRUE_POINT, "."))


def formula_fault(cell: str) -> str | None:
    """What is wrong with a cell that holds a formula without a result."""
    if cell == UNCALCULATED:
        return (
            "this formula has no result yet; recalculate the workbook in a spreadsheet, and save it"
        )
    return f"this formula failed with {cell}" if cell in _FAILURES else None


def _is_padded(text: str) -> bool:
    if text.isascii() and not _native.cells.may_be_padded(text):
        return False
    edged = SEPARATOR + text + SEPARATOR
    present = (blank for blank in BLANKS if blank in text)
    return any(SEPARATOR + blank in edged or blank + SEPARATOR in edged for blank in present)


def _trimmed(row: str) -> str:
    return pack([cell.strip(BLANKS) for cell in unpack(row)])


def _mask(length: int, dropped: Iterable[int]) -> list[bool]:
    kept = [True] * length
    for position in dropped:
        kept[position] = False
    return kept


def _column_letters(number: int) -> str:
    higher, last = divmod(number - 1, 26)
    return (_column_letters(higher) if higher else "") + chr(ord("A") + last)
