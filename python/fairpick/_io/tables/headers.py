"""Deciding whether the first row and the first column of a table hold names or values."""

import re
from collections.abc import Sequence

from fairpick._io.grid import Grid, as_name
from fairpick._io.reading import Reading, option
from fairpick._io.tables.number_formats import is_like_a_value
from fairpick._io.vocabulary import AGENTS, LABELS, OBJECTS, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_SAMPLE = 200
_WHOLE = re.compile(r"([0-9]{1,18})(?:\.0*)?")


def is_text(cells: Sequence[str]) -> bool:
    """Whether most of the filled cells are words."""
    filled = [cell for cell in cells[:_SAMPLE] if cell]
    return 2 * sum(map(is_like_a_value, filled)) < len(filled)


def is_label(cell: str) -> bool:
    """Whether a cell says what the names below it or beside it are, as "Student ID" does."""
    return cell == "#" or "\\" in cell or says(cell, AGENTS | OBJECTS | LABELS)


def is_numbering(cells: Sequence[str]) -> bool:
    """Whether the cells run 1, 2, 3, … or 0, 1, 2, …"""
    return _run_start(cells) in (0, 1)


def has_header(grid: Grid, reading: Reading) -> bool:
    if reading.header is not None:
        return reading.header
    corner, *top = first = grid.cells(0)
    side = grid.between(1, _SAMPLE).column(0)
    is_named = is_text(side) if reading.agent_column is None else reading.agent_column
    # The first cell has a say only where it is not the name of a row.
    is_value = bool(corner) and is_like_a_value(corner)
    if is_text(first if is_value or (side and not is_named) or not top else top):
        if is_named and corner and not is_label(corner) and not all(is_text([c]) for c in top if c):
            reading.warn(_taken(grid.line(0), "names", "header", False))
        return True
    if not side or not top:
        return False
    if is_value:
        _warn_if_counting(grid, first, reading)
        return False
    is_marked = not corner or is_label(corner)
    if is_named and not is_marked:
        _warn_if_counting(grid, top, reading)
        return False
    is_numbered = is_numbering(top) and (is_named or is_numbering(side))
    if is_numbered and (is_marked or min(len(top), len(side)) > 1):
        return True
    if is_named or is_label(corner):
        reading.warn(_taken(grid.line(0), "names", "header", False))
        return True
    if reading.agent_column is False or not (corner or is_numbering(top) or is_numbering(side)):
        return False
    fault = f"{quoted(as_name(corner))} is not a number" if corner else "this cell is empty"
    raise InputError(
        f"{grid.place(0, 0)}: {fault}, and the first row could hold names or values; "
        f"use {option('header', True)} or {option('header', False)}"
    )


def has_name_column(grid: Grid, header: bool, reading: Reading) -> bool:
    if reading.agent_column is not None:
        return reading.agent_column
    if len(grid.columns) == 1:
        return False
    first = grid.cells(0)
    corner, side = first[0], grid.between(int(header), _SAMPLE).column(0)
    if is_text(side):
        return True
    kind = OBJECTS if reading.transpose else AGENTS
    if header:
        if corner == "#" or "\\" in corner or says(corner, LABELS | {"agent"}, AGENTS | OBJECTS):
            return True
        is_corner = not corner or says(corner, kind) or (is_text([corner]) and not is_text(first))
        if is_corner or (is_label(corner) and len(side) > 1 and is_numbering(side)):
            if not is_numbering(side) and all(map(is_like_a_value, side)):
                reading.warn(_taken(grid.column_name(0), "names", "agent_column", False))
            return True
    if _looks_like_ids(side):
        reading.warn(_taken(grid.column_name(0), "values", "agent_column", True))
    return False


def _looks_like_ids(cells: Sequence[str]) -> bool:
    """Whether these are consecutive numbers, and too many or too large to be so by chance."""
    start = _run_start(cells)
    return start is not None and len(cells) >= (3 if start < 1000 else 2)


def _run_start(cells: Sequence[str]) -> int | None:
    matches = [_WHOLE.fullmatch(cell) for cell in cells[:_SAMPLE]]
    starts = {int(match[1]) - at if match else None for at, match in enumerate(matches)}
    return starts.pop() if len(starts) == 1 else None


def _warn_if_counting(grid: Grid, cells: list[str], reading: Reading) -> None:
    # Borda scores run 1, 2, 3 in the first row as likely as in any other.
    is_ranking = sorted(grid.cells(1)[-len(cells) :]) == sorted(cells)
    if _looks_like_ids(cells) and not is_ranking:
        reading.warn(_taken(grid.line(0), "values", "header", True))


def _taken(place: str, content: str, name: str, remedy: bool) -> str:
    advice = f"if they are not, use {option(name, remedy)}"
    return f"the numbers in {place} were read as {content}; {advice}"
