"""Reading an allocation from JSON, from a saved report or from a table."""

from collections.abc import Iterable, Iterator
from typing import Any

from fairpick._io.formats.detection import grid_of, identify
from fairpick._io.formats.json_text import parse_json
from fairpick._io.formats.source import Source, load
from fairpick._io.naming import NameIndex, unescaped
from fairpick._io.reading import Reading, counted
from fairpick._io.tables.allocations import Entry, table_entries
from fairpick._io.vocabulary import SHEETS_OF_ALLOCATIONS
from fairpick._model.allocation import Allocation
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance
from fairpick._model.names import quoted


def read_allocation(
    source: Source,
    instance: Instance,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
) -> Allocation:
    """Read who gets what from a path, an open file, or "-" for standard input.

    The file is JSON {agent: [objects]}, a saved audit or division, or a table of object and
    agent. A name wins, in any letter case; otherwise a number counts from 1. The options are
    those of `read`.
    """
    agents = NameIndex(check_instance(instance).agents, "agent")
    objects = NameIndex(instance.objects, "object")
    reading = Reading(encoding=encoding, delimiter=delimiter, sheet=sheet)
    file = load(source)

    def is_known(cell: str) -> bool:
        return agents.knows(unescaped(cell)) or objects.knows(unescaped(cell))

    with reading.of(file.name):
        kind, text = identify(file, format, reading)
        if kind == "json":
            reading.allow_only(["encoding"], "JSON")
            entries = _json_entries(parse_json(text), agents, objects)
        else:
            grid = grid_of(file, text, reading, SHEETS_OF_ALLOCATIONS, is_known)
            entries = table_entries(
                grid, agents, objects, reading, has_holders=instance._constrained
            )
        return Allocation(instance, _bundles(entries, instance, agents, objects))


def _bundles(
    entries: Iterable[Entry], instance: Instance, agents: NameIndex, objects: NameIndex
) -> list[list[int]]:
    bundles: list[list[int]] = [[] for _ in agents.names]
    holders: list[list[int]] = [[] for _ in objects.names]
    for place, agent, items in entries:
        try:
            owner = agents.position(agent)
            for position in map(objects.position, items):
                others, is_single = holders[position], instance._terms.max_owners[position] == 1
                if owner in others or (others and is_single):
                    first, second = instance._agents.at([others[0] if is_single else owner, owner])
                    raise InputError(
                        f"object {quoted(objects.names[position])} is allocated twice: "
                        f"to {quoted(first)} and to {quoted(second)}"
                        + "; if it has several seats, use --max-owners (max_owners=)"
                        * (first != second)
                    )
                others.append(owner)
                bundles[owner].append(position)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return bundles


def _json_entries(document: Any, agents: NameIndex, objects: NameIndex) -> Iterator[Entry]:
    if isinstance(document, dict) and isinstance(document.get("allocation"), dict):
        document = document["allocation"]
    if isinstance(document, list) and all(isinstance(bundle, list) for bundle in document):
        if len(document) != len(agents.names):
            raise InputError(
                f"{counted(len(document), 'bundle')} for {counted(len(agents.names), 'agent')}"
            )
        document = dict(zip(agents.names, document, strict=True))
    if not isinstance(document, dict) or (
        isinstance(document.get("values"), list | dict) and (not agents.knows("values"))
    ):
        raise InputError("there is no allocation here: expected {agent: [objects]}")
    is_by_object = all(objects.named(key) and not agents.named(key) for key in document)
    for key, entry in document.items():
        place = f"under {quoted(key)}"
        members = entry if isinstance(entry, list) else [] if entry is None else [entry]
        tokens = [_token(member, place) for member in members]
        if is_by_object:
            yield from (Entry(place, token, [key]) for token in tokens)
        else:
            yield Entry(place, key, tokens)


def _token(member: object, place: str) -> str:
    if type(member) is str or (type(member) is int and member.bit_length() < 1000):
        return str(member)
    raise InputError(f"{place}: expected a list of names, or of numbers that count from 1")
