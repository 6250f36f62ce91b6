"""Writing allocations and values so that they read back the same."""

import csv
import io
import json
from collections.abc import Iterable
from decimal import Context, Decimal, Inexact, localcontext
from itertools import chain

from fairpick._io.formats.source import extension_of
from fairpick._io.naming import escaped
from fairpick._io.tables.headers import is_text
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.errors import InputError
from fairpick._model.files import FilePath, shown_path, write_atomically
from fairpick._model.instance import Instance, check_instance
from fairpick._model.limits import MAX_DIGITS
from fairpick._model.numbers import Number
from fairpick._model.terms import CHORES

_DELIMITERS = {"csv": ",", "tsv": "\t", "txt": ",", "": ","}


def write_allocation(allocation: Allocation, path: FilePath) -> None:
    """Write JSON {agent: [objects]} or a table of object and agent, by the path's extension."""
    instance = check_allocation(allocation).instance
    if extension_of(path) == "json":
        write_atomically(path, json.dumps(allocation.to_dict(), indent=2) + "\n")
        return
    agents = list(map(escaped, instance.agents))
    # An object has a row for each of its agents, or one row with no agent.
    rows = (
        (name, agent)
        for name, holders in zip(map(escaped, instance.objects), allocation._holders, strict=True)
        for agent in [agents[holder] for holder in holders] or [""]
    )
    _write_table(path, chain([("object", "agent")], rows))


def write_values(instance: Instance, path: FilePath) -> None:
    """Write JSON or a table with a row per agent, by the path's extension."""
    if extension_of(path) == "json":
        write_atomically(path, json.dumps(check_instance(instance).to_dict()) + "\n")
    elif check_instance(instance)._features - CHORES:
        raise InputError(f"{shown_path(path)} cannot hold the terms: use a .json file")
    else:
        _write_table(path, _value_rows(instance))


def values_as_csv(instance: Instance) -> str:
    return _table(_value_rows(instance), ",")


def check_writable(path: FilePath) -> None:
    """Refuse an extension that promises a format which is not written."""
    if extension_of(path) not in ("json", *_DELIMITERS):
        raise InputError(f"cannot write {shown_path(path)}: use a .csv, .tsv or .json file")


def _write_table(path: FilePath, rows: Iterable[Iterable[str]]) -> None:
    check_writable(path)
    text = _table(rows, _DELIMITERS[extension_of(path)])
    # Without the byte-order mark, Excel would read accents in the local code page.
    write_atomically(path, text if text.isascii() else f"\ufeff{text}")


def _table(rows: Iterable[Iterable[str]], delimiter: str) -> str:
    text = io.StringIO()
    plain = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    quoting = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for cells in map(list, rows):
        # A reader that tries another delimiter must not split a name.
        (plain if {";", "|"}.isdisjoint("".join(cells)) else quoting).writerow(cells)
    return text.getvalue()


def _value_rows(instance: Instance) -> Iterable[Iterable[str]]:
    objects = list(map(escaped, check_instance(instance).objects))
    # Names that look like numbers need a heading to set them apart from the values.
    is_plain = is_text(objects) and is_text(list(map(escaped, instance.agents)))
    yield ["" if is_plain else "agent", *objects]
    for agent, row in zip(instance.agents, instance._rows, strict=True):
        values = row.values()
        written = {value: _number(value) for value in set(values)}
        yield [escaped(agent), *map(written.__getitem__, values)]


def _number(value: Number) -> str:
    """A decimal where one is exact, since a spreadsheet takes 1/2 for a date."""
    if isinstance(value, int):
        return str(value)
    with localcontext(Context(prec=MAX_DIGITS, traps=[Inexact])):
        try:
            decimal = Decimal(value.numerator) / value.denominator
        except Inexact:
            return str(value)
    # With exactly three decimals, the point could be taken to separate thousands.
    padding = "0" if decimal.as_tuple().exponent == -3 else ""
    return f"{decimal:f}{padding}" if decimal.adjusted() > -20 else str(decimal)
