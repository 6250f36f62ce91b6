"""Cutting a table out of what surrounds it: titles above, and footnotes below."""

import re
from dataclasses import replace

from fairpick._io.grid import Grid, as_name
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading
from fairpick._io.tables.headers import is_label, is_text
from fairpick._io.tables.number_formats import is_number
from fairpick._model.errors import InputError
from fairpick._model.names import quoted
from fairpick._model.packed import SEPARATOR, width_of

_DEEPEST_HEADER = 50
_REMARK = deferred(r"^(?:#(?!\w*$)|\*|//)|:(?: |$)")
_SENTENCE = deferred(r"^\(| \S++ \S++ \S| \S{3,30}[.!]$")


def cropped(grid: Grid, reading: Reading) -> Grid:
    """The table alone, with the same number of cells in each row."""
    start = _start(grid, reading)
    stop = _stop(grid, start, reading)
    if (start, stop) != (0, len(grid.rows)):
        grid = grid.between(start, stop).without_empty_columns()
    grid = _with_corner(grid, reading)
    width = width_of(grid.rows[0])
    if len(grid.widths()) > 1:
        odd = next(at for at, row in enumerate(grid.rows) if width_of(row) != width)
        found = width_of(grid.rows[odd])
        raise InputError(
            f"{grid.line(odd)} has {found:,} cell{'' if found == 1 else 's'}, "
            f"but {grid.line(0)} has {width:,}{_hint(grid, odd, found > width)}"
        )
    return grid


def _hint(grid: Grid, row: int, is_long: bool) -> str:
    if is_long and grid.delimiter == "," and re.search(r"\d\0\d{3}\b", grid.rows[row]):
        return "; a number with a comma in it needs quotation marks"
    return ""


def _start(grid: Grid, reading: Reading) -> int:
    rows = [grid.cells(row) for row in range(min(len(grid.rows), _DEEPEST_HEADER))]
    filled = [[cell for cell in cells if cell] for cells in rows]
    fullest = max(map(len, filled))

    def is_title(at: int) -> bool:
        if at + 1 == len(rows):
            return False
        if len(filled[at]) == 1:
            return fullest > 2 or (fullest == 2 and bool(rows[at][0]))
        is_short = len(rows[at]) < len(rows[at + 1]) and is_text(rows[at + 1][1:])
        heads_groups = not all(rows[at][1:]) and all(rows[at + 1]) and is_label(rows[at + 1][0])
        return (
            len(filled[at]) < fullest - 1
            or heads_groups
            or is_short
            or _is_remark(filled[at], fullest)
        )

    start = next(at for at in range(len(rows)) if not is_title(at))
    first = rows[start]
    is_header = reading.header is not False and (
        is_text(first[1:]) or is_label(filled[start][0]) or (not first[0] and all(first[1:]))
    )
    # Rows that hold numbers are the table's own, however sparse.
    if is_header and not any(_has_values(cells) for cells in filled[:start]):
        doubtful = [at for at in range(start) if len(filled[at]) > 1]
    else:
        doubtful = []
        for at, cells in enumerate(rows[:start]):
            if not (cells[0] and is_text(cells[:1]) and not any(map(is_number, cells))):
                break
            if len(filled[at]) > 1 and not _REMARK.search(cells[0]):
                break
            doubtful.append(at)
        start = len(doubtful)
    for at in doubtful:
        reading.warn(f"{grid.line(at)}, {quoted(as_name(filled[at][0]))}, was taken for a title")
    for at in range(start):
        reading.leave_out(grid.line(at), as_name(filled[at][0]), "is a title")
    return start


def _has_values(cells: list[str]) -> bool:
    return len(cells) > 2 and all(map(is_number, cells[1:]))


def _is_remark(cells: list[str], width: int) -> bool:
    return len(cells) < width and bool(_REMARK.search(cells[0]))


def _stop(grid: Grid, start: int, reading: Reading) -> int:
    stop, width = len(grid.rows), width_of(grid.rows[start])
    first_loose = stop
    while (
        first_loose > start + 1 and width > 1 and _could_be_note(grid.cells(first_loose - 1), width)
    ):
        first_loose -= 1
    for at in range(first_loose, stop):
        cells = grid.cells(at)
        text = next(filter(None, cells))
        is_set_apart = grid.lines[at] > grid.lines[at - 1] + 1 and (
            grid.lines[at - 1] - grid.lines[start] < 2 * (at - 1 - start)
        )
        is_prose = (
            _REMARK.search(text) or _SENTENCE.search(text) or (" " in text and len(cells) == 1)
        )
        if is_set_apart or is_prose:
            more = f" and the {stop - at - 1:,} below it were" if stop > at + 1 else " was"
            reading.warn(f"{grid.line(at)}, {quoted(as_name(text))},{more} taken for a footnote")
            reading.leave_out(grid.line(at), as_name(text), "is a footnote")
            return at
    return stop


def _could_be_note(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:
        return is_text(filled)
    return len(cells) < width and _is_remark(filled, width) and is_text(filled[:2])


def _with_corner(grid: Grid, reading: Reading) -> Grid:
    """R, and many people, put nothing above the column of names."""
    if len(grid.rows) < 2 or False in (reading.header, reading.agent_column):
        return grid
    first = grid.cells(0)
    if (
        not first[0]
        or is_label(first[0])
        or any(width_of(row) != len(first) + 1 for row in grid.rows[1:])
        or not (reading.header or is_text(first))
        or not (reading.agent_column or is_text(grid.column(0)[1:]))
    ):
        return grid
    if reading.agent_column is None:
        reading.warn(
            f"{grid.line(0)} is one cell short, so {quoted(as_name(first[0]))} "
            "was taken to head the second column"
        )
    return replace(grid, rows=[SEPARATOR + grid.rows[0], *grid.rows[1:]])
