"""Tables that hold one term: a number by name, forbidden pairs, or groups that clash."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

from fairpick._io import vocabulary as words
from fairpick._io.grid import Grid, as_name
from fairpick._io.naming import NameIndex, folded
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading, some
from fairpick._io.tables.allocations import Entry, names_in, table_entries
from fairpick._io.tables.number_formats import is_like_a_value, is_number, plain_numbers
from fairpick._io.tables.terms import HEADINGS
from fairpick._io.vocabulary import normalised, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_AT_MOST = deferred(r"at most|max(?:imum)?|limit")
_LIMIT = deferred(r"(?i)(?:at[ _]most|max|<=|≤) ?(\d{1,9})")
_SLOT = deferred(
    r"(?:\w+ )?(?:(?:time)?slot|time|group|(?:week)?day|date|period|hour|block|start|end)s?"
)
_MARKS = frozenset(["x", "1", "yes", "true"])
_UNMARKED = ("", "0", "no", "n", "false", "-")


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
    others = [at for at in range(len(columns)) if at != name_at]
    numeric = [at for at in others if any(map(is_number, columns[at]))]
    is_entry = [
        known([cells[name_at]]) or any(cells[at] and is_like_a_value(cells[at]) for at in numeric)
        for cells in rows
    ]
    if not (others and any(is_entry)):
        raise InputError(f"expected a table with a column of {names.kind}s and a column of numbers")
    start = next(at for at, found in enumerate(is_entry) if found)
    headings = {at: rows[start - 1][at] for at in others} if start else {}
    number_at = _number_column(headings, numeric or others, what)
    entries = [at for at in range(start, len(rows)) if rows[at][number_at]]
    last = as_name(rows[entries[-1]][name_at]) if entries else "?"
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


def _number_column(header: dict[int, str], numeric: list[int], what: str) -> int:
    """The column that is headed as the term, even if it holds no numbers, or else one that does."""
    headings = {at: normalised(heading) for at, heading in header.items()}
    among = {at: headings[at] for at in numeric} if header else {}
    for found in (
        [at for at, text in headings.items() if HEADINGS.get(what, words.APPRAISAL).fits(text)],
        numeric,
        [at for at, text in among.items() if what.partition("_")[0] in text],
        [
            at
            for at, text in among.items()
            if not (words.IDENTIFIER.fits(text) or says(text, words.LABELS))
        ],
    ):
        if len(found) == 1:
            return found[0]
    named = f" ({some([header[at] for at in numeric])})" if header else ""
    raise InputError(f"several columns hold numbers{named}; head the right one {quoted(what)}")


def forbidden_pairs(
    grid: Grid, agents: NameIndex, objects: NameIndex, reading: Reading
) -> list[tuple[int, int]]:
    """From rows of agent and object, or from marks in a table laid out like the values."""
    rows = [[*map(as_name, cells)] for cells in _padded(grid)]
    entries: Iterable[Entry]
    if (marked := _marked(grid, rows, agents, objects, reading)) is not None:
        entries = [Entry(place, agent, [item]) for place, agent, item in marked]
    elif (marked := _marked(grid, rows, objects, agents, reading)) is not None:
        entries = [Entry(place, agent, [item]) for place, item, agent in marked]
    elif len(rows) == 1 and not any(map(agents.knows, rows[0])):
        entries = []
    else:
        entries = table_entries(grid, agents, objects, reading, has_holders=True, agent_first=True)
    pairs = []
    for place, agent, items in entries:
        try:
            pairs += [
                (agents.position(agent), objects.position(item, strict=True)) for item in items
            ]
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return pairs


def _marked(
    grid: Grid, rows: list[list[str]], down: NameIndex, across: NameIndex, reading: Reading
) -> list[tuple[str, str, str]] | None:
    """The place and the two names of each mark, if names head both the rows and the columns."""
    top = next((at for at, cells in enumerate(rows) if any(map(across.named, cells))), 0)
    header, body = rows[top], rows[top + 1 :]
    columns = [at for at, name in enumerate(header) if across.named(name)]
    known = {
        at: sum(bool(down.named(cells[at])) for cells in body)
        for at, name in enumerate(header)
        if at not in columns and not down.named(name)
    }
    marks = {cells[at].lower() for cells in body for at in columns}.difference(_UNMARKED)
    has_names = any(down.named(m) or across.named(m) for m in marks if m not in _MARKS)
    if len(columns) < 2 or not any(known.values()) or has_names:
        return None
    side = max(known, key=known.__getitem__)
    if unread := [name for at, name in enumerate(header) if name and at not in (side, *columns)]:
        reading.warn(f"no {across.kind} is called {some(unread)}, so that column was not read")
    if not marks <= _MARKS and len(marks) > 1:
        reading.warn(f"each of {some(sorted(marks))} was taken to forbid a pair")
    return [
        (grid.line(line), cells[side], header[at])
        for line, cells in enumerate(body, top + 1)
        for at in columns
        if cells[at].lower() in marks
    ]


def clash_groups(grid: Grid, objects: NameIndex, reading: Reading) -> list[dict[str, Any]]:
    """A group to a row, or a row for each object with the name of its group, such as its hour."""
    rows = [[*map(as_name, cells)] for cells in _padded(grid.with_merged_names())]
    listed = [[names_in(cell, objects) if cell else [] for cell in cells] for cells in rows]
    is_entry = [any(map(objects.knows, chain(*cells))) for cells in listed]
    if not any(is_entry):
        if len(rows) > 1:
            raise InputError("no object of the instance is named here: expected a group to a row")
        return []
    start = is_entry.index(True)
    header = rows[start - 1] if start else [""] * len(grid.columns)
    limit_at = next(
        (at for at, name in enumerate(header) if _AT_MOST.fullmatch(normalised(name))), None
    )
    tokens = {
        at: [name for cells in listed[start:] for name in cells[at] if not _LIMIT.fullmatch(name)]
        for at in range(len(header))
        if at != limit_at
    }
    members, labels = _clash_columns(tokens, header, objects)
    groups: dict[object, dict[str, Any]] = {}
    for at, cells in enumerate(rows[start:], start):
        label = tuple(folded(cells[column]) for column in labels)
        group = groups.setdefault(label if any(label) else at, {"objects": [], "at_most": 1})
        try:
            for column, cell in enumerate(cells):
                if cell and column == limit_at:
                    group["at_most"] = cell
                elif limit := _LIMIT.fullmatch(cell):
                    group["at_most"] = limit[1]
                elif column in members:
                    names = listed[at][column]
                    group["objects"] += [objects.position(name, strict=True) for name in names]
        except InputError as error:
            raise InputError(f"{grid.line(at)}: {error}") from None
    if all(len(group["objects"]) < 2 for group in groups.values()):
        raise InputError("no group has two objects: expected the objects that clash in one row")
    if labels:
        places = " and ".join(
            quoted(header[n]) if header[n] else grid.column_name(n) for n in labels
        )
        reading.warn(
            f"objects clash where they have the same text in {places}; "
            "for one that overlaps several slots, give a row to each"
        )
    elif sum(map(bool, header)) > 1 and limit_at is None:
        reading.warn(f"{grid.line(start - 1)} was taken for a header, and each row for a group")
    return list(groups.values())


def _clash_columns(
    tokens: dict[int, list[str]], header: list[str], objects: NameIndex
) -> tuple[list[int], list[int]]:
    """The columns that list objects, and those that name the groups."""
    filled = [at for at, names in tokens.items() if names]
    slots = [at for at in filled if _SLOT.fullmatch(normalised(header[at]))]
    others = [at for at in filled if at not in slots] or filled
    # Beside names, a column of numbers holds slots, and not the positions of objects.
    members = [at for at in others if any(map(objects.named, tokens[at]))]
    members = members or [at for at in others if any(map(objects.knows, tokens[at]))]
    return members, [at for at in slots or filled if at not in members]
