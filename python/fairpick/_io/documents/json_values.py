"""Values from JSON: a matrix, nested by name, or inside a larger document."""

import json
from typing import Any

from fairpick._io.formats.json_text import parse_json
from fairpick._io.grid import TRUE_POINT, make_grid
from fairpick._io.naming import escaped
from fairpick._io.reading import Reading, counted, some
from fairpick._io.tables.number_formats import is_like_a_value
from fairpick._io.tables.wide import table_values
from fairpick._model.errors import InputError
from fairpick._model.limits import MAX_DIGITS, check_size
from fairpick._model.matrix import Matrix, as_matrix
from fairpick._model.names import quoted
from fairpick._model.packed import pack

_VALUE_KEYS = ("valuations", "values", "utilities", "preferences", "matrix", "data")
_AGENT_KEYS = ("agents", "index")
_OBJECT_KEYS = ("objects", "items", "goods", "columns")
_EXPECTED = (
    "expected a list of rows, {agent: {object: value}}, "
    'or one of those under "values" or "valuations"'
)


def json_values(text: str, reading: Reading) -> Matrix:
    reading.allow_only(["encoding"], "JSON")
    document = parse_json(text)
    if isinstance(document, dict) and _values_key(document.get("instance")):
        document = document["instance"]
    key = _values_key(document)
    if key is None:
        return _matrix(document, reading)
    matrix = _matrix(document.pop(key), reading)
    agents, objects = _names(document, _AGENT_KEYS), _names(document, _OBJECT_KEYS)
    if unused := [name for name, entry in document.items() if entry not in (None, [], {})]:
        reading.warn(f"only {quoted(key)} was read; fairpick does not model {some(unused)}")
    return _with_names(matrix, agents, objects, reading)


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


def _with_names(
    matrix: Matrix, agents: list[str] | None, objects: list[str] | None, reading: Reading
) -> Matrix:
    for kind, listed, keyed in (
        ("agent", agents, matrix.agents),
        ("object", objects, matrix.objects),
    ):
        if listed is not None and keyed is not None and set(listed) != set(keyed):
            odd = sorted(set(listed) ^ set(keyed))
            reading.warn(f"the values name the {kind}s; the list of {kind}s differs in {some(odd)}")
    return Matrix(matrix.rows, matrix.agents or agents, matrix.objects or objects)


def _matrix(node: Any, reading: Reading) -> Matrix:
    if not _is_table(node):
        raise InputError(f"there are no values here: {_EXPECTED}")
    agents = list(node) if isinstance(node, dict) else None
    rows = list(node.values()) if agents else node
    for at, row in enumerate(rows):
        if type(row) is not type(rows[0]):
            label = quoted(agents[at]) if agents else f"row {at + 1}"
            raise InputError(f"{label} is not a row of values like the first: {_EXPECTED}")
    objects, missing = None, 0
    if isinstance(rows[0], dict):
        keys: dict[str, Any] = {}
        for row in rows:
            keys.update(row)
        objects = list(keys)
        if not agents and _has_names(list(rows[0].values())):
            records = [objects, *([row.get(key) for key in objects] for row in rows)]
            return _from_records(records, reading)
        check_size(len(rows), len(objects))
        rows = [list(map(row.get, objects)) for row in rows]
    elif not agents and _has_names(rows[0]) and _has_names(rows[-1] + rows[0][1:]):
        return _from_records(rows, reading)
    for at, row in enumerate(rows):
        kinds = set(map(type, row))
        if bool in kinds:
            column = list(map(type, row)).index(bool)
            agent = f"agent {quoted(agents[at])}" if agents else f"row {at + 1}"
            item = f"object {quoted(objects[column])}" if objects else f"column {column + 1}"
            raise InputError(f"{agent}, {item}: {json.dumps(row[column])} is not a number")
        if type(None) in kinds or "" in row:
            missing += row.count(None) + row.count("")
            row[:] = [0 if cell in (None, "") else cell for cell in row]
    reading.warn_of_empty(missing, "missing value")
    matrix = as_matrix(dict(zip(agents, rows, strict=True)) if agents else rows)
    return matrix._replace(objects=objects)


def _has_names(row: list[Any]) -> bool:
    return any(type(cell) is str and not is_like_a_value(cell) for cell in row[:10])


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
    return str(value) if _is_short_integer(value) else f"<{type(value).__name__}>"
