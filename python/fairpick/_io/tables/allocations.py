"""Who gets what, from a grid."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from fairpick._io.grid import Grid, as_name
from fairpick._io.naming import NameIndex
from fairpick._io.reading import Reading, some
from fairpick._io.vocabulary import AGENTS, LABELS, OBJECTS, TOTALS, heading_for, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_OBJECT_HEADINGS = OBJECTS | {"bundle", "gets", "receives"}
_EXPECTED = "expected a table with a column of objects and a column of agents"


class Entry(NamedTuple):
    """An agent and some of her objects, as the file writes them."""

    place: str
    agent: str
    objects: list[str]


def table_entries(
    grid: Grid, agents: NameIndex, objects: NameIndex, reading: Reading
) -> Iterator[Entry]:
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
            yield from _below_agents(rows[start], body[1:], objects)
        else:
            yield from _unheaded(body, agents, objects)
        return
    item, agent = columns
    if unused := [name for at, name in enumerate(headings) if name and at not in columns]:
        reading.warn(f"only the objects and their agents were read, not {some(unused)}")
    for place, cells in body:
        cells += [""] * len(headings)
        spilled = [cell for cell in cells[len(headings) :] if cell]
        if spilled and item != len(headings) - 1:
            raise InputError(f"{place}: {quoted(spilled[0])} is under no heading")
        yield _entry(place, cells[agent], [cells[item], *spilled], objects)


def _start(
    rows: list[list[str]], agents: NameIndex, objects: NameIndex
) -> tuple[int, tuple[int, int] | None]:
    """The first row below any title and header, and the columns of object and agent if headed."""
    for at, cells in enumerate(rows):
        item = heading_for(cells, _OBJECT_HEADINGS)
        agent = heading_for(cells, AGENTS | LABELS, apart_from=[item])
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
    is_prose = first.count(" ") > 1 and not any(others) and len(_listed(first, objects)) == 1
    return is_prose or says(first, TOTALS)


def _below_agents(
    names: list[str], body: list[tuple[str, list[str]]], objects: NameIndex
) -> Iterator[Entry]:
    """A column for each agent, with her objects below her name."""
    for place, cells in body:
        for agent, cell in zip_longest(names, cells, fillvalue=""):
            if cell:
                yield _entry(place, agent, [cell], objects)


def _unheaded(
    body: list[tuple[str, list[str]]], agents: NameIndex, objects: NameIndex
) -> Iterator[Entry]:
    """Rows of an object and its agent, or of an agent and her objects."""

    def fit(agent: int, item: int) -> tuple[int, int]:
        pairs = [(cells[agent], cells[item]) for _, cells in body]
        named = sum(bool(agents.named(a)) + bool(objects.named(o)) for a, o in pairs)
        return named, sum(agents.knows(a) + objects.knows(o) for a, o in pairs)

    is_agent_first = fit(0, 1) > fit(1, 0)
    for place, cells in body:
        if is_agent_first:
            yield _entry(place, cells[0], cells[1:], objects)
        elif any(cells[2:]):
            raise InputError(f"{place} has more than two cells: {_EXPECTED}")
        else:
            yield _entry(place, cells[1], cells[:1], objects)


def _entry(place: str, agent: str, cells: list[str], objects: NameIndex) -> Entry:
    items = [item for cell in cells if cell for item in _listed(cell, objects)]
    if not agent:
        given = f"no agent is given for {some(items)}" if items else "the agent is missing"
        raise InputError(f"{place}: {given}")
    return Entry(place, agent, items)


def _listed(cell: str, objects: NameIndex) -> list[str]:
    """One cell may list several objects."""
    if objects.knows(cell):
        return [cell]
    parts = [part.strip() for part in re.split(r"[,;\n]", cell) if part.strip()]
    return parts if any(map(objects.knows, parts)) else [cell]
