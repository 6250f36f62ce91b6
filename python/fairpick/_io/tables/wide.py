"""Values from a grid with a row per agent and a column per object, or the reverse."""

from collections.abc import Callable, Mapping

from fairpick._io.grid import Grid
from fairpick._io.naming import default_names
from fairpick._io.reading import Reading, option, some
from fairpick._io.tables import choices, rankings
from fairpick._io.tables.heuristics import apply_rules
from fairpick._io.tables.labelling import delimiter_hint, labelled
from fairpick._io.tables.number_formats import plain_numbers, zero_filled
from fairpick._io.tables.responses import check_names, drop_superseded, strip_questions
from fairpick._io.tables.table import Table
from fairpick._io.tables.terms import apply_term_lines
from fairpick._io.tables.totals import drop_totals
from fairpick._io.tables.words import scored_words, scoring_advice, with_ordinals_as_places
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_CELLS, check_size
from fairpick._model.matrix import Matrix
from fairpick._model.packed import SEPARATOR, PackedRow, transposed


def wide_values(grid: Grid, codes: Mapping[int, str], width: int, reading: Reading) -> Matrix:
    """A row per agent. `width` counts the columns before the user ignored any."""
    if len(grid.rows) * len(grid.columns) > 2 * MAX_CELLS or len(grid.rows) > MAX_CELLS // 10:
        check_size(len(grid.rows), len(grid.columns))
    table = labelled(grid, codes, reading)
    body = table.body
    most_places = len(body.rows) if reading.transpose else width - bool(table.row_names)
    has_gaps = body.columns[-1] - body.columns[0] >= len(body.columns)
    if has_gaps and not (table.column_names or reading.ignore or reading.keep):
        reading.warn("the empty columns between the values were left out")
    drop_superseded(table)
    if reading.layout != "plain":
        apply_rules(table, "column")
        apply_rules(table, "row")
    table.body.refuse_merged()
    if (order := _choices(table)) is not None:
        reading.infer("layout", "choices")
        _check_names(table, "agent")
        return _with_terms(table, choices.choice_values(table, order))
    strip_questions(table)
    forbidden = _make_numbers(table, _hint(table, grid))
    if reading.layout != "plain":
        drop_totals(table)
    _check_names(table, "agent")
    _check_names(table, "object")
    agents, objects = (table.axis(kind) for kind in ("agent", "object"))
    at = {axis: {n: at for at, n in enumerate(table.numbers(axis))} for axis in ("row", "column")}
    cells = [
        (at["row"][line], at["column"][column])
        for line, column in forbidden
        if line in at["row"] and column in at["column"]
    ]
    reading.forbid((column, row) if reading.transpose else (row, column) for row, column in cells)
    rows = _rank_rows(table, most_places) if reading.layout == "ranks" else _value_rows(table)
    return _with_terms(
        table, Matrix(rows, table.names(agents) or None, table.names(objects) or None)
    )


def _choices(table: Table) -> list[int] | None:
    """The positions of the first, second, … choice, if the cells name objects."""
    axis = table.axis("object")
    if len(table.numbers(axis)) > 1000 and table.reading.layout is None:
        return None
    lines = table.lines(axis)
    order = choices.choice_columns(table, lines)
    if len(lines) == 1 and table.reading.layout in (None, "choices"):
        cells = lines[0].filled
        if choices.is_ranked_list(cells) or (table.is_form and choices.are_ticks(cells)):
            return []
    return order if order or table.reading.layout == "choices" else None


def _make_numbers(table: Table, hint: Callable[[int, int], str]) -> list[tuple[int, int]]:
    """Put plain numbers in the cells. Returns the line and column of each forbidden one."""
    reading, body = table.reading, table.body
    if reading.layout in (None, "ranks") and (
        places := with_ordinals_as_places(body, table.scoring)
    ):
        body, reading.layout = places, "ranks"
    elif table.scoring.is_for_places and reading.layout is None:
        reading.layout = "ranks"
    elif table.scoring.is_for_places and reading.layout != "ranks":
        raise InputError(f"a list of scores is for {option('layout', 'ranks')}, or for choices")
    reading.infer("layout", reading.layout or "wide")
    body, forbidden = scored_words(body, table.scoring, are_places=reading.layout == "ranks")
    table.body = plain_numbers(body, reading, hint)
    return [(body.lines[row], body.columns[column]) for row, column in forbidden]


def _rank_rows(table: Table, most: int) -> list[list[object]]:
    rows = list(table.by_agent())
    if wrong := rankings.misplaced(rows, most):
        agent, position, fault = wrong
        names = table.names(table.axis("object"))
        advice = "leave an unranked object blank"
        if names and rows[agent][position] != "0":
            advice = f"if this is no object, use {option('ignore', names[position])}"
        raise InputError(f"{table.place(agent, position)}: {fault}; {advice}")
    agents = table.names(table.axis("agent"))
    return rankings.rank_scores(rows, agents, most, table.scoring, table.reading)


def _value_rows(table: Table) -> list[PackedRow]:
    reading, body = table.reading, table.body
    if reading.layout is None and not table.scoring.words and not reading.costs:
        rankings.warn_if_rankings(table)
    rows, empty = zero_filled(body.rows)
    named_rows = zip(table.row_names, body.rows, strict=False)
    blank = [name for name, row in named_rows if empty and not row.strip(SEPARATOR)]
    reading.warn_of_empty(empty, remark=f"; there are no values for {some(blank)}" * bool(blank))
    return list(map(PackedRow, transposed(rows) if reading.transpose else rows))


def _with_terms(table: Table, matrix: Matrix) -> Matrix:
    if table.term_lines:
        names = {
            "agent": matrix.agents or default_names("agent", len(matrix.rows)),
            "object": matrix.objects or default_names("object", len(matrix.rows[0])),
        }
        apply_term_lines(table, names)
    return matrix


def _check_names(table: Table, kind: str) -> None:
    axis, hint = table.axis(kind), ""
    if axis == "row" and kind == "object":
        hint = "; give each a name of its own"
    elif axis == "row" and len(table.body.columns) == 2 and "layout" not in table.reading.given:
        hint = f"; for rows of agent, object and value, use {option('layout', 'long')}"
    if axis == "row" and kind == "agent":
        hint += f"; to keep the last row of each agent, use {option('keep_last', True)}"
    check_names(table, axis, hint)


def _hint(table: Table, grid: Grid) -> Callable[[int, int], str]:
    """Advice for the cell at a row and column that is no number."""

    def hint(row: int, column: int) -> str:
        body = table.body
        advice = scoring_advice(body, body.cells(row)[column], table.scoring)
        if column == 0 and not table.row_names and len(grid.columns) > 1:
            return f"; if the first column holds names, use {option('agent_column', True)}{advice}"
        if row == 0 and not table.column_names and len(grid.columns) > 1:
            return f"; if the first row holds names, use {option('header', True)}{advice}"
        lines = table.lines("column")
        if not lines or lines[column].has_numbers:
            return advice or delimiter_hint(grid)
        if not any(line.has_numbers for line in lines):
            to_rank = f"; if the cells name objects, best first, use {option('layout', 'choices')}"
            return advice + to_rank * ("=?" in advice or not advice) + delimiter_hint(grid)
        return f"{advice}; to leave the column out, use {option('ignore', lines[column].name)}"

    return hint
