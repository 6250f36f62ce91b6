"""What sets a form's export apart: trial runs, repeated answers, and questions in the headings."""

from collections import Counter

from fairpick._io.grid import Grid, formula_fault
from fairpick._io.naming import folded
from fairpick._io.reading import Reading, option, some
from fairpick._io.tables.header_rows import split_question
from fairpick._io.tables.name_column import are_emails
from fairpick._io.tables.table import Axis, Table
from fairpick._io.vocabulary import normalised
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_FORM_FIELDS = 40
_TRIAL_STATUSES = ("Survey Preview", "Survey Test", "Spam")
# What marks a trial run under each heading. Qualtrics can export a status as its number.
_TRIALS = {
    "status": _TRIAL_STATUSES,
    "response type": (*_TRIAL_STATUSES, "1", "2", "8"),
    "distribution channel": ("preview", "test"),
}


def without_trials(grid: Grid, reading: Reading) -> Grid:
    """This comes before the user's choice of columns, which may drop those that tell."""
    trials: set[int] = set()
    for column, heading in enumerate(grid.cells(0)[:_FORM_FIELDS]):
        if marks := _TRIALS.get(normalised(heading)):
            trials.update(at for at, cell in enumerate(grid.column(column)) if cell in marks)
    lines = [grid.line(at) for at in sorted(trials)]
    if lines:
        reading.warn(f"the survey's trial runs were left out: {', '.join(lines)}")
    for line in lines:
        reading.leave_out(line, "", "is a trial")
    return grid.without_rows(trials)


def drop_superseded(table: Table) -> None:
    """Refuse somebody who answered twice or, if asked, keep her last answer."""
    reading, body = table.reading, table.body
    gone: dict[int, str] = {}
    keys = [list(map(folded, table.row_names))] if table.is_form or reading.keep_last else []
    for line in table.lines("column")[:_FORM_FIELDS] if table.is_form else ():
        if not line.has_numbers and are_emails(line.filled):
            keys.append([cell.lower() for cell in line.cells])
    names = table.row_names or [""] * len(body.rows)
    for column, cells in enumerate(keys):
        latest: dict[str, int] = {}
        for at in reversed(range(len(cells))):
            if not cells[at] or at in gone or (later := latest.setdefault(cells[at], at)) == at:
                continue
            both = f"({body.line(at)} and {body.line(later)})"
            to_keep = f"to keep each person's last answer, use {option('keep_last', True)}"
            if column == 0 and not reading.keep_last:
                raise InputError(
                    f"the agent name {quoted(names[at])} is repeated {both}; {to_keep}, and to "
                    f"tell namesakes apart by another column, {option('agent_names')}"
                )
            if column == 0:
                gone[at] = f"is answered again in {body.line(later)}"
            else:
                reading.warn(
                    f"{some([names[at], names[later]])} gave the same address {both}; if they are "
                    f"one person, use it as the {option('agent_names')} and {to_keep}"
                )
    for at, reason in sorted(gone.items()):
        reading.leave_out(body.line(at), names[at], reason)
    table.drop("row", gone)


def strip_questions(table: Table) -> None:
    """Of headings such as "Rate these [Piano]", keep the object's name."""
    if not table.column_names or table.reading.layout == "plain":
        return
    if not split_question(table.column_names[0], table.is_form) and not table.is_form:
        return
    parts = [split_question(name, table.is_form) for name in table.column_names]
    asked = Counter(part[0] for part in parts if part)
    questions = [question for question, count in asked.items() if count > 1]
    if not table.is_form and (
        len(asked) > 1 or None in parts or not any(" " in q or not q for q in questions)
    ):
        return
    names = [
        part[1] if part and part[0] in questions else name
        for part, name in zip(parts, table.column_names, strict=True)
    ]
    if len(questions) > 1:
        table.reading.warn(
            f"the columns answer several questions, {some(questions)}, and all were read; "
            f"to read one, use {option('keep', questions[0][:30] + '*')}"
        )
    if len(set(names)) == len(names):
        table.column_names = names


def check_names(table: Table, axis: Axis, hint: str = "") -> None:
    seen: dict[str, int] = {}
    kind, place = table.kind(axis), table.body.line if axis == "row" else table.body.column_name
    for at, name in enumerate(table.names(axis)):
        if not name:
            advice = f"; name the agents by another column with {option('agent_names')}"
            raise InputError(
                f"{place(at)} has values, but no name for their {kind}"
                + advice * (table.is_form and axis == "row")
            )
        if fault := formula_fault(name):
            raise InputError(f"the name of the {kind} in {place(at)}: {fault}")
        first = seen.setdefault(name, at)
        if first != at:
            raise InputError(
                f"the {kind} name {quoted(name)} is repeated ({place(first)} and {place(at)}){hint}"
            )
