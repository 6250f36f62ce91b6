"""Terms that a table of values holds in a row or a column of their own."""

from dataclasses import replace

from fairpick._io.grid import as_name
from fairpick._io.naming import NameIndex
from fairpick._io.reading import Reading
from fairpick._io.tables.allocations import names_in
from fairpick._io.tables.number_formats import plain_numbers
from fairpick._io.tables.table import Axis, Line, Table
from fairpick._io.vocabulary import Heading
from fairpick._model.errors import InputError

_MOST = "(?:max|maximum)"
_LEAST = "(?:min|minimum)"
_SEATS = "(?:seats|places|spots|owners|students|people|reviewers|reviews|participants|size)"
_LOAD = "(?:load|objects|items|papers|courses|reviews|shifts|chores|tasks)"
_CAPACITY = f"(?:{_MOST} )?capacit(?:y|ies)|kapazität|capacité|quota"
_CONFLICTS = "conflicts?(?: of interest)?|forbidden"
HEADINGS = {
    term: Heading(pattern)
    for term, pattern in {
        "max_owners": f"{_CAPACITY}|seats|places|spots|plätze|quantity|qty|copies|{_MOST} {_SEATS}",
        "min_owners": f"{_LEAST} (?:{_SEATS}|capacity)",
        "max_objects": f"{_CAPACITY}|load|{_MOST} {_LOAD}",
        "min_objects": f"{_LEAST} {_LOAD}",
        "entitlements": "entitlements?|(?:estate )?shares?(?: of (?:the )?estate)?|erbteil",
        "forbidden": _CONFLICTS,
    }.items()
}
# A line that stands among the agents has a cell for each object, and the reverse.
_AMONG = {
    "agent": ("max_owners", "min_owners", "forbidden"),
    "object": ("max_objects", "min_objects", "entitlements", "forbidden"),
}


def term_of(line: Line) -> str | None:
    """The keyword of the term that a line's heading names."""
    return next((term for term in _AMONG[line.kind] if HEADINGS[term].fits(line.heading)), None)


def apply_term_lines(table: Table, names: dict[str, list[str]]) -> None:
    """Hand over the terms. `names` has the agents and the objects, as finally read."""
    reading = table.reading
    for term, line in table.term_lines:
        across: Axis = "column" if line.axis == "row" else "row"
        is_row, kind = line.axis == "row", table.kind(across)
        by_number = dict(zip(table.numbers(across), names[kind], strict=False))
        numbers = line.body.columns if is_row else line.body.lines
        filled = [at for at, cell in enumerate(line.cells) if cell and numbers[at] in by_number]
        owners = [by_number[numbers[at]] for at in filled]
        if term == "forbidden":
            others = NameIndex(names[line.kind], line.kind)
            for at, owner in zip(filled, owners, strict=True):
                try:
                    barred = [*map(others.position, names_in(as_name(line.cells[at]), others))]
                except InputError as error:
                    place = line.body.place(*(line.at, at)[:: 1 if is_row else -1])
                    raise InputError(f"{place}: {error}") from None
                reading.forbid((owner, o) if kind == "agent" else (o, owner) for o in barred)
        elif term in reading.file_terms:
            raise InputError(f"{line.label} gives {term} a second time")
        elif filled:
            reading.file_terms[term] = dict(
                zip(owners, _numbers(line, filled, reading), strict=True)
            )


def _numbers(line: Line, positions: list[int], reading: Reading) -> list[str]:
    body = line.body
    if line.axis == "row":
        others = set(range(len(body.columns))) - set(positions)
        cells = body.between(line.at, line.at + 1).without_columns(others)
    else:
        column = replace(body, rows=line.cells, columns=[line.number])
        cells = column.without_rows(set(range(len(body.rows))) - set(positions))
    # Shares in per cent and counts have units of their own.
    plain = plain_numbers(cells, Reading(decimal=reading.decimal))
    return [cell or "0" for row in range(len(plain.rows)) for cell in plain.cells(row)]
