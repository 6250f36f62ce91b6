"""Values from JSON: a matrix, nested by name, or inside a larger document."""

import json
from typing import Any

from fairpick._io.documents.json_terms import take_terms
from fairpick._io.documents.orientation import oriented
from fairpick._io.formats.json_text import parse_json
from fairpick._io.grid import TRUE_POINT, make_grid
from fairpick._io.naming import default_names, escaped
from fairpick._io.reading import FOR_ANY_TABLE, Reading, counted, option, some
from fairpick._io.scoring import scoring_of
from fairpick._io.tables import choices, rankings
from fairpick._io.tables.number_formats import is_like_a_value
from fairpick._io.tables.values import table_values
from fairpick._io.tables.words import is_answer
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_DIGITS, check_size
from fairpick._model.matrix import Matrix, as_matrix
from fairpick._model.names import Names, quoted
from fairpick._model.packed import pack

_VALUE_KEYS = ("valuations", "values", "utilities", "preferences", "matrix", "data", "rankings")
_AGENT_KEYS = ("agents", "index")
_OBJECT_KEYS = ("objects", "items", "goods", "columns")
_EXPECTED = (
    "expected a list of rows, {agent: {object: value}}, "
    'or one of those under "values" or "valuations"'
)


def json_values(text: str, reading: Reading) -> Matrix:
    reading.allow_only(["encoding", *FOR_ANY_TABLE], "JSON")
    document = parse_json(text)
    if isinstance(document, dict) and _values_key(document.get("instance")):
        document = document["instance"]
    key = _values_key(document)
    if key is None:
        return _matrix(document, None, None, reading)
    node = document.pop(key)
    agents, objects = _names(document, _AGENT_KEYS), _names(document, _OBJECT_KEYS)
    matrix = _matrix(node, agents, objects, reading)
    take_terms(document, reading)
    if unused := [name for name, entry in document.items() if entry not in (None, [], {})]:
        reading.warn(f"only {quoted(key)} was read; fairpick does not model {some(unused)}")
    for name in unused:
        reading.leave_out("key", name, "is not modelled")
    return matrix


def _values_key(document: object) -> str | None:
    """The key that holds a table, and so is not the name of an agent."""
    if not isinstance(document, dict):
        return None
    return next((key for key in _VALUE_KEYS if _is_table(document.get(key))), None)


def _is_table(node: object) -> bool:
    rows = list(node.values()) if isinstance(node, dict) else node
    return isinstance(rows, list) and bool(rows) and isinstance(rows[0], list | dict)


def _names(document: dict[str, Any], keys: tuple[str, ...]) -> list[str] | None:
    for key in keys:
        names = document.get(key)
        if isinstance(names, list):
            if not all(type(name) is str or _is_short_integer(name) for name in names):
                raise InputError(f"{quoted(key)} must be a list of names")
            return list(map(str, document.pop(key)))
    return None


def _is_short_integer(value: object) -> bool:
    return type(value) is int and value.bit_length() < 4 * MAX_DIGITS


def _chosen(
    kind: str, keyed: list[str] | None, listed: list[str] | None, reading: Reading
) -> list[str] | None:
    if listed is not None and keyed is not None and set(listed) != set(keyed):
        odd = sorted(set(listed) ^ set(keyed))
        reading.warn(f"the values name the {kind}s; the list of {kind}s differs in {some(odd)}")
    return keyed or listed


def _matrix(
    node: Any, listed_agents: list[str] | None, listed_objects: list[str] | None, reading: Reading
) -> Matrix:
    if not _is_table(node):
        raise InputError(f"there are no values here: {_EXPECTED}")
    keyed = list(node) if isinstance(node, dict) else None
    rows = list(node.values()) if keyed else node
    for at, row in enumerate(rows):
        if type(row) is not type(rows[0]):
            label = quoted(keyed[at]) if keyed else f"row {at + 1}"
            raise InputError(f"{label} is not a row of values like the first: {_EXPECTED}")
    agents, objects = _chosen("agent", keyed, listed_agents, reading), None
    if isinstance(rows[0], dict):
        objects = list(dict.fromkeys(key for row in rows for key in row))
        if not keyed and _has_names(list(rows[0].values()), reading):
            return _from_records([objects, *([*map(row.get, objects)] for row in rows)], reading)
        check_size(len(rows), len(objects))
        rows = [list(map(row.get, objects)) for row in rows]
    elif reading.layout == "choices" or _are_rankings(rows, reading):
        return _from_rankings(rows, agents, listed_objects or [], reading)
    elif not keyed and _has_names(rows[0], reading) and _has_names(rows[-1] + rows[0][1:], reading):
        return _from_records(rows, reading)
    objects = _chosen("object", objects, listed_objects, reading)
    is_worded = any(
        type(cell) is str and is_answer(cell, scoring_of(reading)) for cell in rows[0][:10]
    )
    if is_worded or any(name in reading.given for name in FOR_ANY_TABLE):
        return _as_table(rows, agents, objects, reading)
    return oriented(_from_numbers(rows, agents, objects, bool(keyed), reading), reading)


def _from_numbers(
    rows: list[list[Any]],
    agents: list[str] | None,
    objects: list[str] | None,
    is_keyed: bool,
    reading: Reading,
) -> Matrix:
    missing = 0
    is_small = len(set(map(len, rows))) == 1 and 0 < len(rows[0]) <= 1000
    if is_keyed and is_small and not (reading.transpose or reading.costs):
        sample = [[_cell(cell) for cell in row] for row in rows[:200]]
        if rankings.are_ranks(sample):
            rankings.warn_of_ranks(reading, "wide")
    for at, row in enumerate(rows):
        kinds = set(map(type, row))
        if bool in kinds:
            column = list(map(type, row)).index(bool)
            agent = f"agent {quoted(agents[at])}" if agents and is_keyed else f"row {at + 1}"
            is_named = objects and column < len(objects)
            item = (
                f"object {quoted(objects[column])}"
                if objects and is_named
                else f"column {column + 1}"
            )
            raise InputError(f"{agent}, {item}: {json.dumps(row[column])} is not a number")
        if type(None) in kinds or "" in row:
            missing += row.count(None) + row.count("")
            row[:] = [0 if cell in (None, "") else cell for cell in row]
    reading.warn_of_empty(missing, "missing value")
    matrix = as_matrix(dict(zip(agents, rows, strict=True)) if agents and is_keyed else rows)
    return Matrix(matrix.rows, agents, objects)


def _as_table(
    rows: list[list[Any]], agents: list[str] | None, objects: list[str] | None, reading: Reading
) -> Matrix:
    """Ranks and words are scored as in any other table."""
    kinds = ("object", "agent") if reading.transpose else ("agent", "object")
    names = Names(kinds[0], agents, len(rows)).names
    header = ["", *(objects or default_names(kinds[1], len(rows[0])))]
    reading.header = reading.agent_column = True
    records = [header, *([name, *row] for name, row in zip(names, rows, strict=True))]
    return _from_records(records, reading)


def _are_rankings(rows: list[list[Any]], reading: Reading) -> bool:
    """Lists of names alone, with no number and no usual answer among them."""
    scoring = scoring_of(reading)
    names = [name for row in rows[:200] for cell in row[:200] for name in _tied(cell)]
    is_named = bool(names) and all(
        type(name) is str and not is_like_a_value(name) for name in names
    )
    return is_named and not all(is_answer(name, scoring) for name in names)


def _tied(cell: Any) -> list[Any]:
    return cell if isinstance(cell, list) else [cell]


def _from_rankings(
    rows: list[Any], agents: list[str] | None, objects: list[str], reading: Reading
) -> Matrix:
    """Each agent lists objects from the best; a list within hers is a tie."""
    lists = [[_tied(cell) for cell in row] for row in rows]
    names = [name for groups in lists for group in groups for name in group]
    if wrong := [name for name in names if not (type(name) is str or _is_short_integer(name))]:
        raise InputError(f"a ranking lists names, not {json.dumps(wrong[0])[:60]}")
    if len(set(names)) == len(names) > 0 and not (reading.scoring or reading.layout):
        raise InputError(
            f"{quoted(names[0])} is not a number, and no object is listed twice, as in an "
            f"allocation; if these are rankings, score them with {option('scoring')}"
        )
    if reading.transpose or reading.ignore or reading.keep or reading.agent_names:
        raise InputError("ranked lists have no columns to choose or to transpose")
    reading.infer("layout", "choices")
    ranked = [[list(map(str, group)) for group in groups] for groups in lists]
    return choices.ranking_values(
        ranked, agents, scoring_of(reading), reading, by_group=False, known=objects
    )


def _has_names(row: list[Any], reading: Reading) -> bool:
    texts = (cell for cell in row[:10] if type(cell) is str and not is_like_a_value(cell))
    return not all(is_answer(text, scoring_of(reading)) for text in texts)


def _from_records(records: list[list[Any]], reading: Reading) -> Matrix:
    """Rows that carry names among their cells are a table like any other."""
    rows = [pack(map(_cell, record)) for record in records]
    if len(set(map(len, records))) > 1:
        odd = next(at for at, record in enumerate(records) if len(record) != len(records[0]))
        raise InputError(
            f"row {odd + 1} has {counted(len(records[odd]), 'cell')}, "
            f"but row 1 has {len(records[0]):,}"
        )
    return table_values(make_grid(rows, range(1, len(rows) + 1), None), reading)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if type(value) is str:
        is_decimal = value.replace(".", "", 1).isdigit()
        return value.replace(".", TRUE_POINT) if is_decimal else escaped(value)
    return (
        str(value)
        if isinstance(value, bool) or _is_short_integer(value)
        else f"<{type(value).__name__}>"
    )
