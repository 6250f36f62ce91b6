"""Values from a grid, in whichever layout it is."""

from fairpick._io.grid import Grid, as_name
from fairpick._io.reading import Reading, option
from fairpick._io.tables.cropping import cropped
from fairpick._io.tables.header_rows import (
    matching,
    with_poll_header,
    with_question_texts,
    with_subheadings,
)
from fairpick._io.tables.long import long_columns, long_values
from fairpick._io.tables.name_column import is_form
from fairpick._io.tables.responses import without_trials
from fairpick._io.tables.wide import wide_values
from fairpick._model.errors import InputError
from fairpick._model.matrix import Matrix


def table_values(grid: Grid, reading: Reading) -> Matrix:
    """The matrix has a row per agent, whichever way round the table is."""
    may_be_export = reading.header is not False and reading.layout != "plain"
    if may_be_export:
        grid = with_poll_header(with_subheadings(grid), reading)
    grid, codes = cropped(grid, reading), dict[int, str]()
    if may_be_export:
        grid, codes = with_question_texts(grid, reading)
        reading.is_form = is_form(grid)
    if reading.is_form:
        grid = without_trials(grid, reading)
    width = len(grid.columns)
    grid = _without_ignored(grid, codes, reading)
    aliases = _by_position(grid, codes)
    if columns := long_columns(grid, reading):
        return long_values(grid, columns, reading)
    return wide_values(grid.listed(), aliases, width, reading)


def _by_position(grid: Grid, codes: dict[int, str]) -> dict[int, str]:
    return {at: codes[number] for at, number in enumerate(grid.columns) if number in codes}


def _without_ignored(grid: Grid, codes: dict[int, str], reading: Reading) -> Grid:
    """A name that heads no column may be the first cell of a row."""
    headings, columns, rows = grid.cells(0), set[int](), set[int]()
    aliases = _by_position(grid, codes)
    for pattern in reading.ignore or ():
        try:
            columns.update(matching([pattern], headings, aliases))
        except InputError:
            names = [*headings, *grid.column(0)[1:]]
            for at in matching([pattern], names, aliases, "column or row"):
                columns.add(at) if at < len(headings) else rows.add(at - len(headings) + 1)
    for at in sorted(columns):
        reading.leave_out(grid.column_name(at), as_name(headings[at]), "was ignored")
    for at in sorted(rows):
        reading.leave_out(grid.line(at), as_name(grid.cells(at)[0]), "was ignored")
    if len(columns) == len(headings):
        raise InputError(f"{option('ignore')} leaves no column")
    return grid.without_rows(rows).without_columns(columns)
