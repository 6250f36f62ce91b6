"""Tables that hold one term: a number by name, forbidden pairs, or groups that clash."""

import re
from typing import Any

from fairpick._io import vocabulary as words
from fairpick._io.grid import Grid, as_name
from fairpick._io.naming import NameIndex
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading, some
from fairpick._io.tables.allocations import names_in, table_entries
from fairpick._io.tables.number_formats import is_like_a_value, is_number, plain_numbers
from fairpick._io.tables.terms import HEADINGS
from fairpick._io.vocabulary import normalised, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_AT_MOST = deferred(r"at most|max(?:imum)?|limit")
_LIMIT = deferred(r"(?i)(?:at[ _]most|max|<=|≤) ?(\d{1,9})")
_UNMARKED = ("", "0", "no", "false", "-")


def _padded(grid: Grid) -> list[list[str]]:
    rows = map(grid.cells, range(len(grid.rows)))
    return [cells + [""] * (len(grid.columns) - len(cells)) for cells in rows]


def named_numbers(
    grid: Grid, names: NameIndex, what: str, reading: Reading
) -> list[tuple[str, str, str]]:
    """The place, the name and the plain number of each entry, in rows or else in columns."""
    rows = _padded(grid)
    places = [grid.line(at) for at in range(len(rows))]

    def known(cells: Any) -> int:
        return sum(bool(cell and names.named(as_name(cell))) for cell in cells)

    columns = list(zip(*rows, strict=True))
    if max(map(known, rows[:5])) > max(1, *map(known, columns)) and len(columns) > len(rows):
        rows, columns = list(map(list, columns)), list(map(tuple, rows))
        places = [grid.column_name(at) for at in range(len(rows))]
    name_at = max(range(len(columns)), key=lambda at: known(columns[at]))
    counts = [sum(map(is_number, cells)) for cells in columns]
    numeric = [at for at, count in enumerate(counts) if count and at != name_at]
    if not numeric:
        raise InputError(f"expected a table with a column of {names.kind}s and a column of numbers")
    start = next(
        at
        for at, cells in enumerate(rows)
        if any(is_like_a_value(cells[n]) and cells[n] for n in numeric)
        or (at > 1 and known([cells[name_at]]))
    )
    number_at = _number_column(rows[start - 1] if start else [], numeric, what)
    entries = [at for at in range(start, len(rows)) if rows[at][number_at]]
    last = as_name(rows[entries[-1]][name_at])
    if not names.named(last) and (not last or says(last, words.TOTALS, words.VALUES)):
        reading.warn(f"{places[entries.pop()]}, the total, was left out")
    if not entries:
        raise InputError("the table holds no numbers")
    lines = (
        [grid.lines[at] for at in entries]
        if len(rows) == len(grid.rows)
        else [grid.lines[number_at]] * len(entries)
    )
    column = grid.columns[number_at if len(rows) == len(grid.rows) else 0]
    cells = Grid([rows[at][number_at] for at in entries], lines, [column], grid.delimiter)
    numbers = plain_numbers(cells, reading).rows
    return [
        (places[at], as_name(rows[at][name_at]), number)
        for at, number in zip(entries, numbers, strict=True)
        if number
    ]


def _number_column(header: list[str], numeric: list[int], what: str) -> int:
    if len(numeric) == 1:
        return numeric[0]
    headings = {at: normalised(header[at]) for at in numeric} if header else {}
    word = what.partition("_")[0]
    for fits in (
        HEADINGS.get(what, words.APPRAISAL).fits,
        lambda heading: word in heading,
        lambda heading: not (words.IDENTIFIER.fits(heading) or says(heading, words.LABELS)),
    ):
        if len(found := [at for at, heading in headings.items() if fits(heading)]) == 1:
            return found[0]
    named = f" ({some([header[at] for at in numeric])})" if header else ""
    raise InputError(f"several columns hold numbers{named}; head the right one {quoted(what)}")


def forbidden_pairs(
    grid: Grid, agents: NameIndex, objects: NameIndex, reading: Reading
) -> list[tuple[int, int]]:
    """From rows of agent and object, or from marks in a table laid out like the values."""
    header, *body = ([*map(as_name, cells)] for cells in _padded(grid))
    is_matrix = (
        len(header) > 2 and all(map(objects.named, header[1:])) and not agents.named(header[0])
    )
    if is_matrix:
        entries = [
            (
                grid.line(at),
                cells[0],
                [
                    o
                    for o, mark in zip(header[1:], cells[1:], strict=True)
                    if mark.lower() not in _UNMARKED
                ],
            )
            for at, cells in enumerate(body, 1)
        ]
    elif not body and not any(map(agents.knows, header)):
        entries = []
    else:
        entries = list(
            table_entries(grid, agents, objects, reading, has_holders=True, agent_first=True)
        )
    pairs = []
    for place, agent, items in entries:
        try:
            pairs += [
                (agents.position(agent), objects.position(item, strict=True)) for item in items
            ]
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return pairs


def clash_groups(grid: Grid, objects: NameIndex, reading: Reading) -> list[dict[str, Any]]:
    """A group to a row, or a row for each object with the name of its group, such as its hour."""
    rows = [[*map(as_name, cells)] for cells in _padded(grid)]

    def members(cell: str) -> list[str]:
        return [name for name in names_in(cell, objects) if objects.knows(name)] if cell else []

    start = next((at for at, cells in enumerate(rows) if any(map(members, cells))), len(rows))
    header = [*map(normalised, rows[start - 1])] if start else []
    if start == len(rows) and start > 1:
        raise InputError("no object of the instance is named here: expected a group to a row")
    limit_at = next((at for at, heading in enumerate(header) if _AT_MOST.fullmatch(heading)), None)
    columns = [at for at in range(len(grid.columns)) if at != limit_at]
    labels = [
        at
        for at in columns
        if any(cells[at] for cells in rows[start:])
        and not any(objects.named(name) for cells in rows[start:] for name in members(cells[at]))
        and (
            (header[at:] and re.search("slot|time|group|day|period|hour", header[at]))
            or not any(members(cells[at]) for cells in rows[start:])
        )
    ]
    groups: dict[object, dict[str, Any]] = {}
    for at, cells in enumerate(rows[start:], start):
        label = tuple(cells[column] for column in labels)
        group = groups.setdefault(label if any(label) else at, {"objects": [], "at_most": 1})
        try:
            for column, cell in enumerate(cells):
                if cell and column == limit_at:
                    group["at_most"] = cell
                elif limit := _LIMIT.fullmatch(cell):
                    group["at_most"] = limit[1]
                elif cell and column not in labels:
                    group["objects"] += [
                        objects.position(n, strict=True) for n in names_in(cell, objects)
                    ]
        except InputError as error:
            raise InputError(f"{grid.line(at)}: {error}") from None
    if labels:
        places = ", ".join(map(grid.column_name, labels))
        reading.warn(f"{places} names no object, and was taken to name the groups")
    if groups and all(len(group["objects"]) < 2 for group in groups.values()):
        raise InputError("no group has two objects: expected the objects that clash in one row")
    return list(groups.values())
