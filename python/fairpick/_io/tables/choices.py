"""Choices in a table: the names of objects, under each place or listed in one cell."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from fairpick._io.grid import as_name, formula_fault
from fairpick._io.naming import folded, loosely
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading, option, some
from fairpick._io.scoring import Scoring, place_scores, scored_ranking
from fairpick._io.tables.header_rows import split_question
from fairpick._io.tables.table import Line, Table
from fairpick._io.tables.words import are_answers, place_in
from fairpick._model.errors import InputError
from fairpick._model.limits import check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import Names, quoted

_MOST_COMPARED = 200
LONGEST_RANKING = 1000
_NO_CHOICE = deferred(r"[-–—]+|n/?a|nan|null|none|no (?:preference|choice|answer)")


def choice_places(headings: Sequence[str]) -> dict[int, int]:
    """The positions that are headed as first, second, … choice, with their places."""
    if len(headings) > LONGEST_RANKING:
        return {}
    places: dict[int, int] = {}
    # Of "First choice" and "Why is it your first choice?", the shorter is the choice.
    for at in sorted(range(len(headings)), key=lambda at: len(headings[at])):
        heading = (split_question(headings[at], True) or (headings[at],))[-1]
        place = place_in(heading) or (1 if heading.lower() == "choice" else None)
        if place and place not in places.values():
            places[at] = place
    return places if sorted(places.values()) == list(range(1, len(places) + 1)) else {}


def choice_columns(table: Table, lines: Sequence[Line]) -> list[int]:
    """The lines whose headings and cells say that they name objects, the first choice first."""
    layout = table.reading.layout
    if layout not in (None, "choices") or not lines or lines[0].kind != "object":
        return []
    places = choice_places([line.name for line in lines])
    chosen = [lines[at] for at in sorted(places, key=places.__getitem__)]
    cells = [cell for line in chosen for cell in line.filled]
    if layout is None and not table.scoring.is_for_places:
        is_worded = cells and not all(line.has_numbers or not line.filled for line in chosen)
        is_aside = len(chosen) == 1 and any(line.has_numbers for line in lines)
        if not is_worded or is_aside or are_answers(cells, table.scoring):
            return []
    return [line.at for line in chosen]


def is_ranked_list(cells: Sequence[str]) -> bool:
    """Whether each cell lists the same objects, as Microsoft Forms writes a ranking question."""
    lists = {frozenset(cell.split(";")) - {""} for cell in cells}
    return len(lists) == 1 and len(lists.pop()) > 1


def are_ticks(cells: Sequence[str]) -> bool:
    """Whether the cells list some of the same few objects, as a form writes ticked boxes."""
    names = list(chain(*_lists(cells)))
    uses = Counter(names)
    is_recurring = 2 * sum(uses[name] > 1 for name in names) > len(names)
    return is_recurring and len(names) > len(cells) and not is_ranked_list(cells)


def _lists(cells: Sequence[str]) -> list[list[str]]:
    def split(cell: str) -> list[str]:
        mark = next((mark for mark in ";>\n," if mark in cell), ";")
        return [name.strip() for name in cell.split(mark) if name.strip()]

    # A lone name may hold a comma, as another's list then shows.
    members = set(chain(*map(split, cells)))
    return [[cell] if cell in members else split(cell) for cell in cells]


def choice_values(table: Table, order: Sequence[int]) -> Matrix:
    """`order` has the positions of the choices, or is empty if they stand in their order."""
    reading, scoring, rows = table.reading, table.scoring, []
    for agent, cells in enumerate(table.by_agent()):
        positions = order or range(len(cells))
        for at in positions:
            if fault := formula_fault(cells[at]):
                raise InputError(f"{table.place(agent, at)}: {fault}")
        rows.append([as_name(cells[at]) for at in positions])
    if len(rows[0]) == 1 and not order:
        cells = [cell for (cell,) in rows]
        rows = _lists(cells)
        if not (reading.layout or scoring.is_for_places) and are_ticks([*filter(None, cells)]):
            scoring = _tick_scoring(max(map(len, rows)), reading)
    rankings = [
        [[name] if name and not _NO_CHOICE.fullmatch(name.lower()) else [] for name in names]
        for names in rows
    ]
    agents = table.names(table.axis("agent")) or None
    return ranking_values(rankings, agents, scoring, reading, by_group=True)


def _tick_scoring(most: int, reading: Reading) -> Scoring:
    reading.infer("scoring", ",".join("1" * most))
    reading.warn(
        "the lists were read as ticked boxes, each worth 1; "
        f"if they run from the best to the worst, use {option('layout', 'choices')}"
    )
    return Scoring([1] * most, {}, True)


def ranking_values(
    rankings: Sequence[Sequence[Sequence[str]]],
    agents: list[str] | None,
    scoring: Scoring,
    reading: Reading,
    *,
    by_group: bool,
    known: Sequence[str] = (),
) -> Matrix:
    """Values from each agent's groups of tied names, best first. The objects are those named."""
    spellings: dict[str, str] = {}
    positions: dict[str, int] = {}
    objects: dict[str, int] = {}
    for name in dict.fromkeys(chain(known, *chain(*rankings))):
        first = spellings.setdefault(loosely(name), name)
        positions[name] = objects.setdefault(first, len(objects))
    if not objects:
        raise InputError("nobody has chosen anything")
    if respelled := [name for name in positions if name not in objects]:
        reading.warn(f"another spelling was taken to be the same name: {some(respelled)}")
    check_size(len(rankings), len(objects))
    if not known:
        _warn_of_misspellings(Counter(chain(*chain(*rankings))), list(objects), reading)
    places = max(len(objects), *map(len, rankings))
    scores = place_scores(scoring, places, reading, "choices")
    names = Names("agent", agents, len(rankings)).names
    rows, repeating, silent = [], [], []
    for agent, groups in zip(names, rankings, strict=True):
        chosen = [[positions[name] for name in group] for group in groups]
        best = {at: place for place, group in reversed(list(enumerate(chosen))) for at in group}
        if len(best) < sum(map(len, chosen)):
            repeating.append(agent)
            chosen = [
                [at for at in set(group) if best[at] == place] for place, group in enumerate(chosen)
            ]
        silent += [agent] * (not best)
        rows.append(scored_ranking(chosen, len(objects), scores, by_group=by_group))
    if repeating:
        reading.warn(f"an object chosen twice counts at its best place, for {some(repeating)}")
    if silent:
        reading.warn(f"there are no choices for {some(silent)}")
    reading.lists_every_object = False
    return Matrix(rows, agents, list(objects))


def _warn_of_misspellings(uses: Counter[str], objects: list[str], reading: Reading) -> None:
    """A name typed wrongly would become an object that nobody else wants."""
    from difflib import get_close_matches

    # Names are compared in one long word, since "Group A" and "Lab 12" differ on purpose.
    alike: dict[tuple[str, ...], dict[str, str]] = {}
    for name in objects if len(objects) <= _MOST_COMPARED else ():
        words = folded(name).split()
        for at, word in enumerate(words):
            if len(word) > 3 and word.isalpha():
                alike.setdefault((*words[:at], "", *words[at + 1 :]), {})[word] = name
    doubts = [
        f"{quoted(name)} for {quoted(names[close])}"
        for names in alike.values()
        for word, name in names.items()
        if uses[name] == 1
        for close in get_close_matches(word, [w for w in names if uses[names[w]] > 1], 1, 0.8)
    ]
    if doubts:
        reading.warn(f"a name chosen only once may be misspelt: {', '.join(doubts[:6])}")
