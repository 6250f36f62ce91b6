"""Values from a grid with a row for each agent, object and value."""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairpick._io.grid import Grid, as_name
from fairpick._io.naming import folded
from fairpick._io.reading import Reading, option, some
from fairpick._io.tables.headers import is_text
from fairpick._io.tables.number_formats import plain_numbers
from fairpick._io.vocabulary import AGENTS, LABELS, OBJECTS, TOTALS, VALUES, heading_for, says
from fairpick._model.errors import InputError
from fairpick._model.limits import check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import quoted
from fairpick._model.packed import PackedRow, blocks, pack, transposed, unpack

_SAMPLE = 200
# The distinct names of a column in order of appearance, and each row's position among them.
_Numbered: TypeAlias = tuple[list[str], NDArray[np.int64]]


class Columns(NamedTuple):
    agent: int
    item: int
    value: int
    header: bool


def long_columns(grid: Grid, reading: Reading) -> Columns | None:
    """Where the agents, objects and values are, if the table is in the long layout."""
    if reading.layout in ("wide", "plain"):
        return None
    first, body = grid.cells(0), grid.between(1, _SAMPLE)
    roles = [heading_for(first, words) for words in (AGENTS, OBJECTS, VALUES)]
    if reading.header is False:
        roles = [None] * 3
    elif roles[0] is None and None not in roles[1:]:
        roles[0] = heading_for(first, LABELS, apart_from=roles[1:])
    known = [role for role in roles if role is not None]
    if len(set(known)) == 3 and (len(first) == 3 or _repeats(body, known[:2])):
        return Columns(known[0], known[1], known[2], True)
    if len(first) != 3:
        if reading.layout == "long":
            raise InputError(
                "the long layout needs three columns, or columns headed agent, object and value"
            )
        return None
    header = is_text(first[2:]) if reading.header is None else reading.header
    sample = grid.between(header, _SAMPLE)
    if reading.layout is None and not (
        first[0]
        and all(is_text(sample.column(column)) for column in (0, 1))
        and _repeats(sample, [0, 1])
    ):
        return None
    if not header or len(set(known)) < len(known):
        roles = [None] * 3
    free = (column for column in range(3) if column not in roles)
    agent, item, value = (next(free) if role is None else role for role in roles)
    if header and roles[:2] == [None, None] and reading.layout is None and not reading.transpose:
        reading.warn(
            f"{quoted(as_name(first[agent]))} was read as the agents and "
            f"{quoted(as_name(first[item]))} as the objects; "
            f"to swap them, use {option('transpose', True)}"
        )
    return Columns(agent, item, value, header)


def _repeats(grid: Grid, columns: list[int]) -> bool:
    return any(len(set(grid.column(column))) < len(grid.rows) for column in columns)


def long_values(grid: Grid, columns: Columns, reading: Reading) -> Matrix:
    if unused := [name for at, name in enumerate(grid.cells(0)) if at not in columns[:3]]:
        reading.warn(f"only the agents, objects and values were read, not {some(unused)}")
    grid = grid.between(columns.header)
    if grid.rows and _is_total(grid.cells(-1), columns):
        reading.warn(f"{grid.line(-1)}, the total, was left out")
        grid = grid.between(0, -1)
    if not grid.rows:
        raise InputError("the table holds names but no values")
    as_typed = _numbered(grid, columns.agent, "agent"), _numbered(grid, columns.item, "object")
    # Two spellings are one name, unless that would give some value twice.
    for (agents, agent_at), (objects, object_at) in (tuple(map(_merged, as_typed)), as_typed):
        check_size(*(len(agents), len(objects))[:: -1 if reading.transpose else 1])
        slots = agent_at * len(objects) + object_at
        source = np.full(len(agents) * len(objects), len(slots))
        source[slots] = np.arange(len(slots))
        earlier = np.flatnonzero(source[slots] != np.arange(len(slots)))
        if not earlier.size:
            break
    else:
        first, second = np.flatnonzero(slots == slots[earlier[0]])[:2]
        agent, item = agents[agent_at[first]], objects[object_at[first]]
        raise InputError(
            f"the value of {quoted(item)} to {quoted(agent)} "
            f"is given twice ({grid.line(first)} and {grid.line(second)})"
        )
    for (typed, _), kept in zip(as_typed, (agents, objects), strict=True):
        if respelled := sorted(set(typed) - set(kept)):
            reading.warn(f"another spelling was taken to be the same name: {some(respelled)}")
    written = unpack(transposed(grid.rows)[columns.value])
    column = replace(grid, rows=written, columns=[grid.columns[columns.value]])
    cells = np.array([*plain_numbers(column, reading).rows, ""], dtype=object)
    is_empty = cells == ""
    cells[is_empty] = "0"
    reading.warn_of_empty(int(is_empty[source].sum()), "missing value")
    rows = [PackedRow(pack(cells[row].tolist())) for row in source.reshape(len(agents), -1)]
    return Matrix(rows, agents, objects)


def _is_total(cells: list[str], columns: Columns) -> bool:
    names = cells[columns.agent], cells[columns.item]
    return not all(names) and says("".join(names), TOTALS)


def _numbered(grid: Grid, column: int, kind: str) -> _Numbered:
    positions: dict[str, int] = {}
    found = []
    for block in blocks(grid.rows):
        cells = unpack(block)[column :: len(grid.columns)]
        for cell in dict.fromkeys(cells):
            positions.setdefault(cell, len(positions))
        found.append(np.fromiter(map(positions.__getitem__, cells), np.int64))
    numbered = np.concatenate(found)
    if "" in positions:
        row = int(np.argmax(numbered == positions[""]))
        raise InputError(f"{grid.place(row, column)}: the {kind} is missing")
    return list(map(as_name, positions)), numbered


def _merged(numbered: _Numbered) -> _Numbered:
    """Names that differ only in letter case or spacing, under their first spelling."""
    names, positions = numbered
    groups: dict[str, tuple[int, str]] = {}
    merged = [groups.setdefault(folded(name), (len(groups), name))[0] for name in names]
    return [name for _, name in groups.values()], np.array(merged)[positions]
