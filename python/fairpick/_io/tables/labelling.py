"""Parting a wide table into its names and its cells, and deciding which way round it is."""

from collections.abc import Mapping

from fairpick._io import vocabulary as words
from fairpick._io.grid import Grid, as_name
from fairpick._io.reading import Reading, option
from fairpick._io.scoring import Scoring, scoring_of
from fairpick._io.tables.choices import choice_places
from fairpick._io.tables.header_rows import matching
from fairpick._io.tables.headers import has_header, has_name_column, is_label, is_numbering, is_text
from fairpick._io.tables.name_column import (
    SAMPLE,
    joined_names,
    named_columns,
    unheaded_names,
)
from fairpick._io.tables.table import Table
from fairpick._io.tables.words import are_answers
from fairpick._io.vocabulary import normalised, says
from fairpick._model.errors import InputError
from fairpick._model.names import quoted


def labelled(grid: Grid, codes: Mapping[int, str], reading: Reading) -> Table:
    """`codes` has other names for the columns, by position."""
    scoring = scoring_of(reading)
    header, name_columns = _header_and_names(grid, codes, scoring, reading)
    if len(grid.rows) == header or len(grid.columns) == len(name_columns):
        raise InputError(f"the table holds names but no values{delimiter_hint(grid)}")
    headings = list(map(as_name, grid.cells(0))) if header else []
    corner = [headings[at] for at in name_columns] if header else []
    reading.infer("header", header)
    if corner and name_columns != [0]:
        reading.infer("agent_names", ",".join(corner))
    elif not reading.agent_names:
        reading.infer("agent_column", bool(name_columns))
    kept = matching(reading.keep, grid.cells(0), codes) if reading.keep else []
    unkept = set(range(len(grid.columns))) - {*kept, *name_columns} if kept else set()
    for at in sorted(unkept):
        reading.leave_out(grid.column_name(at), as_name(grid.cells(0)[at]), "was not kept")
    if set(kept) <= set(name_columns) and kept:
        raise InputError(f"{option('keep')} leaves the names, but no values")
    gone = {*name_columns, *unkept}
    table = Table(
        body=grid.between(header).without_columns(gone),
        row_names=joined_names(grid.between(header), name_columns) if name_columns else [],
        column_names=[name for at, name in enumerate(headings) if at not in gone],
        reading=reading,
        scoring=scoring,
        is_form=header and reading.is_form,
        names_at=grid.columns[name_columns[0]] if name_columns else 0,
        kept={grid.columns[at] for at in kept},
    )
    if reading.transpose is None and _lists_places(grid, reading):
        reading.transpose = True
    if corner:
        _orient(table, corner[0])
    elif (
        header
        and reading.agent_column is None
        and normalised(headings[0]) in ("item", "asset", "lot")
    ):
        reading.warn(
            f"{quoted(headings[0])} was read as an object; if it numbers the objects, "
            f"use {option('agent_column', True)} and {option('transpose', True)}"
        )
    reading.infer("transpose", bool(reading.transpose))
    return table


def _header_and_names(
    grid: Grid, codes: Mapping[int, str], scoring: Scoring, reading: Reading
) -> tuple[bool, list[int]]:
    """Whether the first row is a header, and the columns that name the rows."""
    if _lists_places(grid, reading):
        return True, [0]
    found = named_columns(grid, codes, reading)
    if found and (found != [0] or reading.agent_names or has_header(grid, reading)):
        return reading.header is not False, found
    if found := unheaded_names(grid, reading):
        return False, found
    first = grid.cells(0)
    is_marked = not first[0] or is_label(first[0])
    is_headed_by_choices = bool(choice_places(first))
    if (
        reading.header is None
        and not is_marked
        and are_answers(first[1:], scoring)
        and len(first) > 2
    ):
        header = False
    elif reading.header is None and reading.layout == "choices":
        later = {cell for row in range(1, min(SAMPLE, len(grid.rows))) for cell in grid.cells(row)}
        header = is_marked or is_headed_by_choices or later.isdisjoint(filter(None, first))
    else:
        header = has_header(grid, reading)
    if reading.agent_column is None:
        side = grid.between(header, SAMPLE).column(0)
        is_answered = (
            not is_marked
            and is_text(side)
            and are_answers(side, scoring)
            and len(set(side)) < len(side)
        )
        is_time = (
            header and reading.layout != "plain" and words.TIMESTAMP.fits(normalised(first[0]))
        )
        if is_answered or is_time or (header and 0 in choice_places(first)):
            return header, []
        if header and is_headed_by_choices and reading.layout == "choices":
            return header, [0]
    return header, [0] if has_name_column(grid, header, reading) else []


def _lists_places(grid: Grid, reading: Reading) -> bool:
    """Whether the rows are the first, second, … choice, with a column for each agent."""
    is_told = reading.agent_names or False in (reading.header, reading.agent_column)
    if is_told or reading.layout not in (None, "choices") or len(grid.rows) < 3:
        return False
    corner, *side = grid.between(0, SAMPLE).column(0)
    is_numbered = says(corner, words.PLACES | {"choice"}) and is_numbering(side)
    return (is_numbered or len(choice_places(side)) == len(side)) and is_text(grid.cells(1)[1:])


def _orient(table: Table, corner: str) -> None:
    """Rows are objects if their names are headed so, or if a column appraises them."""
    reading, heading = table.reading, normalised(corner)
    is_settled = reading.agent_column or reading.agent_names or reading.layout == "plain"
    if reading.transpose is not None or is_settled or table.is_form or {"\\", "/"} & set(corner):
        return
    others = table.column_names[:50]
    appraisals = [name for name in others if words.APPRAISAL.fits(normalised(name))]
    if choice_places(others) and reading.layout != "ranks":
        return
    if words.THING.fits(heading) or words.DESCRIPTION.fits(heading):
        evidence = f"their names are headed {quoted(corner)}"
    elif appraisals and not words.PERSON.fits(heading):
        evidence = f"the column {quoted(appraisals[0])} appraises them"
    else:
        return
    reading.transpose = True
    reading.warn(
        f"the rows were read as objects, as with {option('transpose', True)}, since {evidence}; "
        f"if they are agents, use {option('transpose', False)}"
    )


def delimiter_hint(grid: Grid) -> str:
    is_unsplit = grid.delimiter and len(grid.columns) == 1
    return (
        f"; if the lines hold several cells, name the {option('delimiter')}" if is_unsplit else ""
    )
