"""Who gets what, from a grid."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from fairpick._io.grid import Grid, as_name
from fairpick._io.naming import NameIndex
from fairpick._io.reading import Reading, some
from fairpick._io.vocabulary import AGENTS, LABELS, OBJECTS, TOTALS, heading_for, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_OBJECT_HEADINGS = OBJECTS | {
    "bundle",
    "gets",
    "receives",
    "conflict",
    "forbidden",
    "room",
    "chore",
    "seat",
}
_AGENT_HEADINGS = AGENTS | LABELS | {"holder", "pupil", "tenant"}
_EXPECTED = "expected a table with a column of objects and a column of agents"
# The place of a row, the cells that name its agents, and those that name its objects.
_Row: TypeAlias = tuple[str, list[str], list[str]]


class Entry(NamedTuple):
    """An agent and some of her objects, as the file writes them."""

    place: str
    agent: str
    objects: list[str]


def table_entries(
    grid: Grid,
    agents: NameIndex,
    objects: NameIndex,
    reading: Reading,
    *,
    has_holders: bool,
    agent_first: bool = False,
) -> Iterator[Entry]:
    """With `has_holders`, an object may have several agents or none.

    `agent_first` settles the order of two columns that fit equally well either way.
    """
    grid = grid.with_merged_names()
    for place, holders, cells in _rows(grid, agents, objects, reading, has_holders, agent_first):
        items = [item for cell in cells if cell for item in names_in(cell, objects)]
        names = [name for cell in holders if cell for name in names_in(cell, agents)]
        if not names and not has_holders:
            given = f"no agent is given for {some(items)}" if items else "the agent is missing"
            raise InputError(f"{place}: {given}")
        yield from (Entry(place, name, items) for name in names)


def _rows(
    grid: Grid,
    agents: NameIndex,
    objects: NameIndex,
    reading: Reading,
    has_holders: bool,
    agent_first: bool,
) -> Iterator[_Row]:
    rows = [list(map(as_name, grid.cells(row))) for row in range(len(grid.rows))]
    start, columns = _start(rows, agents, objects)
    headings = rows[start - 1] if start else []
    stop = len(rows)
    while stop > start and _is_footnote(rows[stop - 1], agents, objects):
        stop -= 1
        reading.warn(f"{grid.line(stop)}, {quoted(rows[stop][0])}, was left out")
    body = [(grid.line(at), rows[at] + [""] * 2) for at in range(start, stop)]
    if not body:
        raise InputError(f"nothing is allocated here: {_EXPECTED}")
    if columns is None:
        if not any(map(agents.knows, rows[start])) and len(rows[start]) > 3:
            raise InputError(f"{grid.line(start)} names no agent: {_EXPECTED}")
        for at, cells in enumerate(rows[:start]):
            if any(cells[1:]):
                reading.warn(f"{grid.line(at)}, {some(cells)}, was taken for a header")
        names = [cell for cell in rows[start] if cell]
        if len(names) > 1 and all(agents.named(n) and not objects.knows(n) for n in names):
            yield from _below_agents(rows[start], body[1:])
        else:
            yield from _unheaded(body, agents, objects, has_holders, agent_first)
        return
    item, agent = columns
    if unused := [name for at, name in enumerate(headings) if name and at not in columns]:
        reading.warn(f"only the objects and their agents were read, not {some(unused)}")
    for place, cells in body:
        cells += [""] * len(headings)
        spilled = [cell for cell in cells[len(headings) :] if cell]
        if has_holders and agent == len(headings) - 1:
            yield place, [cells[agent], *spilled], [cells[item]]
        elif spilled and item != len(headings) - 1:
            raise InputError(f"{place}: {quoted(spilled[0])} is under no heading")
        else:
            yield place, [cells[agent]], [cells[item], *spilled]


def _start(
    rows: list[list[str]], agents: NameIndex, objects: NameIndex
) -> tuple[int, tuple[int, int] | None]:
    """The first row below any title and header, and the columns of object and agent if headed."""
    for at, cells in enumerate(rows):
        item = heading_for(cells, _OBJECT_HEADINGS)
        agent = heading_for(cells, _AGENT_HEADINGS, apart_from=[item])
        if item is not None and agent is not None:
            is_entry = objects.named(cells[item]) and agents.named(cells[agent])
            # With an object called "object" and an agent called "agent", the count decides.
            if not is_entry or len(rows) - at > len(objects.names):
                return at + 1, (item, agent)
        filled = [cell for cell in cells if cell]
        if any(map(agents.knows, filled)) or any(map(objects.knows, filled)):
            return at, None
    raise InputError(f"no agent or object of the instance is named here: {_EXPECTED}")


def _is_footnote(cells: list[str], agents: NameIndex, objects: NameIndex) -> bool:
    first, *others = cells
    if agents.knows(first) or objects.knows(first):
        return False
    is_prose = first.count(" ") > 1 and not any(others) and len(names_in(first, objects)) == 1
    return is_prose or says(first, TOTALS)


def _below_agents(names: list[str], body: list[tuple[str, list[str]]]) -> Iterator[_Row]:
    """A column for each agent, with her objects below her name."""
    for place, cells in body:
        for agent, cell in zip_longest(names, cells, fillvalue=""):
            if cell:
                yield place, [agent], [cell]


def _unheaded(
    body: list[tuple[str, list[str]]],
    agents: NameIndex,
    objects: NameIndex,
    has_holders: bool,
    agent_first: bool,
) -> Iterator[_Row]:
    """Rows of an object and its agents, or of an agent and her objects."""

    def fit(agent: int, item: int) -> tuple[int, int]:
        pairs = [(cells[agent], cells[item]) for _, cells in body]
        named = sum(bool(agents.named(a)) + bool(objects.named(o)) for a, o in pairs)
        return named, sum(agents.knows(a) + objects.knows(o) for a, o in pairs)

    is_agent_first = (fit(0, 1), agent_first) > (fit(1, 0), False)
    for place, cells in body:
        if is_agent_first:
            yield place, cells[:1], cells[1:]
        elif any(cells[2:]) and not has_holders:
            raise InputError(f"{place} has more than two cells: {_EXPECTED}")
        else:
            yield place, cells[1:], cells[:1]


def names_in(cell: str, objects: NameIndex) -> list[str]:
    """One cell may list several names."""
    if objects.knows(cell):
        return [cell]
    parts = [part.strip() for part in re.split(r"[,;\n]", cell) if part.strip()]
    return parts if any(map(objects.knows, parts)) else [cell]
