"""Values from a grid with a row per agent and a column per object."""

from collections.abc import Callable, Collection
from dataclasses import replace

from fairpick._io.grid import Grid, as_name
from fairpick._io.reading import Reading, option, some
from fairpick._io.tables.annotations import non_values, summaries
from fairpick._io.tables.cropping import cropped
from fairpick._io.tables.headers import has_header, has_name_column, is_label, is_text
from fairpick._io.tables.long import long_columns, long_values
from fairpick._io.tables.number_formats import plain_numbers, zero_filled
from fairpick._io.vocabulary import AGENTS, LABELS, OBJECTS, REMARKS, says
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_CELLS, check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import quoted
from fairpick._model.packed import SEPARATOR, PackedRow


def table_values(grid: Grid, reading: Reading) -> Matrix:
    grid = cropped(grid, reading)
    if columns := long_columns(grid, reading):
        return long_values(grid, columns, reading)
    if len(grid.rows) * len(grid.columns) > 2 * MAX_CELLS or len(grid.rows) > MAX_CELLS // 10:
        check_size(len(grid.rows), len(grid.columns))
    grid = _names_first(_without_leading_labels(grid, reading), reading)
    header = has_header(grid, reading)
    is_named = has_name_column(grid, header, reading)
    if len(grid.rows) == header or len(grid.columns) == is_named:
        raise InputError(f"the table holds names but no values{_delimiter_hint(grid)}")
    body = grid.between(header).without_columns([0] if is_named else [])
    table = _Table(
        body,
        list(map(as_name, grid.column(0)[header:])) if is_named else [],
        list(map(as_name, grid.cells(0)[is_named:])) if header else [],
    )
    if header and is_named:
        _warn_of_corner(as_name(grid.cells(0)[0]), reading)
    elif not header and body.columns[-1] - body.columns[0] >= len(body.columns):
        reading.warn("the empty columns between the values were left out")
    if reading.layout != "plain":
        table.drop(
            non_values(table.row_names, body.cells, body.line, reading),
            non_values(table.column_names, body.column, body.column_name, reading),
        )
    table.body = plain_numbers(table.body, reading, _hint(grid, header, is_named))
    if reading.layout != "plain":
        table.drop(*summaries(table.body.rows, table.row_names, table.column_names, reading))
    return table.matrix(reading)


class _Table:
    """Values, and the names of their rows and columns; a list is empty if there are none."""

    def __init__(self, body: Grid, row_names: list[str], column_names: list[str]) -> None:
        self.body = body
        self.row_names = row_names
        self.column_names = column_names

    def drop(self, rows: Collection[int], columns: Collection[int]) -> None:
        if len(rows) == len(self.body.rows) or len(columns) == len(self.body.columns):
            raise InputError("the table holds no values")
        self.body = self.body.without_rows(rows).without_columns(columns)
        self.row_names = [name for at, name in enumerate(self.row_names) if at not in rows]
        self.column_names = [name for at, name in enumerate(self.column_names) if at not in columns]

    def matrix(self, reading: Reading) -> Matrix:
        body = self.body
        row_kind, column_kind = ("object", "agent") if reading.transpose else ("agent", "object")
        is_triple = len(body.columns) == 2 and reading.layout is None
        hint = f"; for rows of agent, object and value, use {option('layout', 'long')}"
        _check_names(self.row_names, row_kind, body.line, hint if is_triple else "")
        _check_names(self.column_names, column_kind, body.column_name, "")
        rows, empty = zero_filled(body.rows)
        named_rows = zip(self.row_names, body.rows, strict=False)
        blank = [name for name, row in named_rows if empty and not row.strip(SEPARATOR)]
        reading.warn_of_empty(
            empty, remark=f"; there are no values for {some(blank)}" * bool(blank)
        )
        return Matrix(list(map(PackedRow, rows)), self.row_names or None, self.column_names or None)


def _check_names(names: list[str], kind: str, place: Callable[[int], str], hint: str) -> None:
    seen: dict[str, int] = {}
    for at, name in enumerate(names):
        if not name:
            raise InputError(f"{place(at)} has values, but no name for their {kind}")
        first = seen.setdefault(name, at)
        if first != at:
            raise InputError(
                f"the {kind} name {quoted(name)} is repeated ({place(first)} and {place(at)}){hint}"
            )


def _without_leading_labels(grid: Grid, reading: Reading) -> Grid:
    """Forms and databases put a time or a row number before the names."""
    while len(grid.columns) > 2 and False not in (reading.header, reading.agent_column):
        first, second, *_ = grid.cells(0)
        if not (
            (first in ("", "#") or says(first, LABELS | REMARKS))
            and (says(second, REMARKS) or says(second, AGENTS | OBJECTS | LABELS))
            and not is_text(grid.between(1, 200).column(0))
            and is_text(grid.between(1, 200).column(1))
        ):
            break
        reading.warn(f"{grid.column_name(0)}, before the names, was left out")
        grid = grid.without_columns([0])
    return grid


def _names_first(grid: Grid, reading: Reading) -> Grid:
    """Bring a last column that is headed as the names to the front."""
    first, sample = grid.cells(0), grid.between(1, 200)
    if (
        False in (reading.header, reading.agent_column)
        or not is_label(first[-1])
        or is_label(first[0])
        or is_text(sample.column(0))
        or not is_text(sample.column(len(first) - 1))
    ):
        return grid
    parts = (row.rpartition(SEPARATOR) for row in grid.rows)
    rows = [name + SEPARATOR + values for values, _, name in parts]
    return replace(grid, rows=rows, columns=[grid.columns[-1], *grid.columns[:-1]])


def _warn_of_corner(corner: str, reading: Reading) -> None:
    if reading.transpose or reading.agent_column:
        return
    if says(corner, OBJECTS, frozenset(["name"])) and not {"\\", "/"} & set(corner):
        reading.warn(
            f"the rows were read as agents, though their names are headed {quoted(corner)}; "
            f"if they are objects, use {option('transpose', True)}"
        )


def _hint(grid: Grid, header: bool, is_named: bool) -> Callable[[int, int], str]:
    def hint(row: int, column: int) -> str:
        if column == 0 and not is_named and len(grid.columns) > 1:
            return f"; if the first column holds names, use {option('agent_column', True)}"
        if row == 0 and not header and len(grid.columns) > 1:
            return f"; if the first row holds names, use {option('header', True)}"
        return _delimiter_hint(grid)

    return hint


def _delimiter_hint(grid: Grid) -> str:
    is_unsplit = grid.delimiter and len(grid.columns) == 1
    return (
        f"; if the lines hold several cells, name the {option('delimiter')}" if is_unsplit else ""
    )
