"""Values from a grid with a row for each agent, object and value."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpick._io import vocabulary as words
from fairpick._io.encoded import Encoded, encode
from fairpick._io.grid import Grid, as_name, formula_fault
from fairpick._io.naming import folded
from fairpick._io.reading import Reading, option, some
from fairpick._io.scoring import scoring_of
from fairpick._io.tables import choices, rankings
from fairpick._io.tables.header_rows import matching
from fairpick._io.tables.headers import is_text
from fairpick._io.tables.number_formats import plain_numbers
from fairpick._io.tables.words import (
    are_answers,
    is_answer,
    scored_words,
    scoring_advice,
    with_ordinals_as_places,
)
from fairpick._io.vocabulary import heading_for, normalised, says
from fairpick._model.errors import InputError
from fairpick._model.limits import check_size
from fairpick._model.matrix import Matrix
from fairpick._model.names import quoted
from fairpick._model.packed import PackedRow, pack

_SAMPLE = 200
_ANSWERS = frozenset(["answer", "response", "interest", "availability", "cost"])


class Columns(NamedTuple):
    agent: int
    item: int
    value: int
    header: bool


def long_columns(grid: Grid, reading: Reading) -> Columns | None:
    """Where the agents, objects and values are, if the table is in the long layout."""
    if reading.layout in ("wide", "plain", "choices") or (
        reading.keep and reading.layout != "long"
    ):
        return None
    first, body = grid.cells(0), grid.between(1, _SAMPLE)
    roles = _roles(first, reading)
    known = [role for role in roles if role is not None]
    if len(set(known)) == 3 and (len(first) == 3 or _repeats(body, known[:2])):
        return Columns(known[0], known[1], known[2], True)
    if len(first) != 3:
        if reading.layout == "long":
            raise InputError(
                "the long layout needs three columns, or columns headed agent, object and value"
            )
        return None
    header = reading.header
    if header is None:
        header = is_text(first[2:]) and not is_answer(first[2], scoring_of(reading))
    if reading.layout != "long" and not _looks_long(first, grid.between(header, _SAMPLE), reading):
        return None
    if not header or len(set(known)) < len(known):
        roles = [None] * 3
    free = (column for column in range(3) if column not in roles)
    agent, item, value = (next(free) if role is None else role for role in roles)
    if header and roles[:2] == [None, None] and reading.layout != "long" and not reading.transpose:
        reading.warn(
            f"{quoted(as_name(first[agent]))} was read as the agents and "
            f"{quoted(as_name(first[item]))} as the objects; "
            f"to swap them, use {option('transpose', True)}"
        )
    return Columns(agent, item, value, header)


def _roles(first: list[str], reading: Reading) -> list[int | None]:
    """The columns that are headed as the agents, the objects and the values."""
    if reading.header is False:
        return [None] * 3
    agent, item = heading_for(first, words.AGENTS), heading_for(first, words.OBJECTS)
    value = heading_for(first, words.VALUES)
    if value is None and item is not None and len(first) <= 4:
        value = heading_for(first, words.PLACES | _ANSWERS, apart_from=range(item))
    if reading.agent_names and item is not None:
        agent = matching(reading.agent_names, first, {})[0]
    if reading.keep:
        value = matching(reading.keep, first, {})[-1]
    if agent is None and None not in (item, value):
        agent = heading_for(first, words.LABELS, apart_from=[item, value])
    return [agent, item, value]


def _looks_long(first: list[str], sample: Grid, reading: Reading) -> bool:
    """Two columns of names that repeat, and not a name beside two answers or two choices."""
    agents, objects, values = (sample.column(column) for column in range(3))
    is_wide = (
        reading.agent_names
        or choices.choice_places(first)
        or any(words.FIRST_NAME.fits(normalised(heading)) for heading in first)
        or (is_text(values) and not set(objects).isdisjoint(values))
        or (is_text(values) and are_answers(objects, scoring_of(reading)))
    )
    is_named = bool(first[0]) and is_text(agents) and is_text(objects)
    return is_named and not is_wide and _repeats(sample, [0, 1])


def _repeats(grid: Grid, columns: list[int]) -> bool:
    return any(len(set(grid.column(column))) < len(grid.rows) for column in columns)


def long_values(grid: Grid, columns: Columns, reading: Reading) -> Matrix:
    reading.infer("layout", "long")
    reading.infer("header", columns.header)
    reading.lists_every_object = False
    headings = list(map(as_name, grid.cells(0)))
    if unused := [at for at in range(len(headings)) if at not in columns[:3]]:
        names = some([headings[at] for at in unused])
        reading.warn(f"only the agents, objects and values were read, not {names}")
    for at in unused:
        reading.leave_out(grid.column_name(at), headings[at], "is no agent, object or value")
    grid = grid.between(columns.header)
    if grid.rows and _is_total(grid.cells(-1), columns):
        reading.warn(f"{grid.line(-1)}, the total, was left out")
        reading.leave_out(grid.line(-1), "", "is the total")
        grid = grid.between(0, -1)
    if not grid.rows:
        raise InputError("the table holds names but no values")
    grid.refuse_merged()
    *pair, values = encode(grid.rows, columns[:3])
    for encoded, column, kind in zip(pair, columns, ("agent", "object"), strict=False):
        for code, name in enumerate(encoded.cells):
            if fault := formula_fault(name) if name else f"the {kind} is missing":
                row = int(np.argmax(encoded.codes == code))
                raise InputError(f"{grid.place(row, column)}: {fault}")
    named = [Encoded(list(map(as_name, cells)), codes) for cells, codes in pair]
    agents, objects, source = _pivoted(grid, named[:: -1 if reading.transpose else 1], reading)
    # The code past the last stands for a pair that is left out.
    codes = np.append(values.codes, np.int32(len(values.cells)))[source]
    cells = _numbers(grid, columns.value, values, codes, reading)
    if reading.layout == "ranks":
        places = [cells[row].tolist() for row in codes]
        if wrong := rankings.misplaced(places, len(objects)):
            raise InputError(f"{grid.place(source[wrong[:2]], columns.value)}: {wrong[2]}")
        scoring = scoring_of(reading)
        scores = rankings.rank_scores(places, agents, len(objects), scoring, reading)
        return Matrix(scores, agents, objects)
    if reading.layout is None and not (reading.scoring or reading.costs):
        is_headed = columns.header and says(headings[columns.value], words.PLACES)
        if is_headed or rankings.are_ranks([cells[row].tolist() for row in codes[:_SAMPLE, :1001]]):
            rankings.warn_of_ranks(reading, "long")
    is_empty = cells == ""
    cells[is_empty] = "0"
    reading.warn_of_empty(int(is_empty[codes].sum()), "missing value")
    return Matrix([PackedRow(pack(cells[row].tolist())) for row in codes], agents, objects)


def _is_total(cells: list[str], columns: Columns) -> bool:
    names = cells[columns.agent], cells[columns.item]
    is_partial = not (all(names) and cells[columns.value])
    return is_partial and says(names[0] or names[1], words.TOTALS)


def _pivoted(
    grid: Grid, as_typed: list[Encoded], reading: Reading
) -> tuple[list[str], list[str], NDArray[np.int32]]:
    """The agents, the objects, and for each pair its row, or the number of rows if it has none."""
    count = len(grid.rows)
    rows = np.arange(count, dtype=np.int32)
    merged = [names.merged(map(folded, names.cells)) for names in as_typed]
    # Two spellings are one name, unless that would give some value twice.
    for (agents, agent_at), (objects, object_at) in (merged, as_typed):
        check_size(len(agents), len(objects))
        slots = agent_at * np.int32(len(objects)) + object_at
        source = np.full(len(agents) * len(objects), count, dtype=np.int32)
        source[slots] = rows
        earlier = np.flatnonzero(source[slots] != rows)
        if not earlier.size or reading.keep_last:
            break
    else:
        first, second = np.flatnonzero(slots == slots[earlier[0]])[:2]
        agent, item = agents[agent_at[first]], objects[object_at[first]]
        raise InputError(
            f"the value of {quoted(item)} to {quoted(agent)} is given twice ({grid.line(first)} "
            f"and {grid.line(second)}); to keep the last, use {option('keep_last', True)}"
        )
    for row in earlier[:_SAMPLE]:
        again = f"is answered again in {grid.line(source[slots[row]])}"
        reading.leave_out(grid.line(row), agents[agent_at[row]], again)
    for (typed, _), kept in zip(as_typed, (agents, objects), strict=True):
        if respelled := sorted(set(typed) - set(kept)):
            reading.warn(f"another spelling was taken to be the same name: {some(respelled)}")
    return agents, objects, source.reshape(len(agents), -1)


def _numbers(
    grid: Grid, column: int, values: Encoded, codes: NDArray[np.int32], reading: Reading
) -> NDArray[np.object_]:
    """The plain number for each code, or an empty text. Forbidden pairs go to the reading."""
    lines = [grid.lines[row] for row in [*values.first_rows().tolist(), -1]]
    distinct = replace(grid, rows=[*values.cells, ""], lines=lines, columns=[grid.columns[column]])
    scoring = scoring_of(reading)
    if places := reading.layout != "long" and with_ordinals_as_places(distinct, scoring):
        distinct = places
    if places or scoring.is_for_places:
        reading.layout = reading.inferred["layout"] = "ranks"
    scored, barred = scored_words(distinct, scoring, are_places=reading.layout == "ranks")
    if barred:
        pairs = np.argwhere(np.isin(codes, [row for row, _ in barred])).tolist()
        reading.forbid((agent, position) for agent, position in pairs)

    def hint(row: int, _: int) -> str:
        return scoring_advice(distinct, distinct.rows[row], scoring)

    return np.array(plain_numbers(scored, reading, hint).rows, dtype=object)
