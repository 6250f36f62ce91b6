"""Terms from options and from files of their own, as keywords for `Instance`."""

import os
import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from fairpick._io.formats.detection import grid_of, identify
from fairpick._io.formats.json_text import parse_json
from fairpick._io.formats.source import Source, load
from fairpick._io.grid import Grid
from fairpick._io.naming import NameIndex, unescaped
from fairpick._io.patterns import deferred
from fairpick._io.reading import Reading, option, some
from fairpick._io.tables import term_tables
from fairpick._io.tables.number_formats import check_currency, is_number
from fairpick._model.errors import FairpickWarning, InputError
from fairpick._model.names import listed
from fairpick._model.numbers import Number, exact
from fairpick._model.terms import without_percent

_T = TypeVar("_T")
COUNTED = {
    "min_owners": "object",
    "max_owners": "object",
    "min_objects": "agent",
    "max_objects": "agent",
}
TERMS = (*COUNTED, "forbidden", "clashes", "entitlements")
_NUMBER = r"\s*[-+]?[\d.]+(?:/\d+)?\s*%?\s*"
_NUMBERS = deferred(rf"{_NUMBER}(?:[,:]{_NUMBER})*")
_NAMED_NUMBERS = deferred(rf"[^=]+={_NUMBER}(?:,[^=]+={_NUMBER})*")


def read_named_numbers(
    source: Source,
    names: Sequence[str],
    kind: str,
    what: str = "price",
    currency: str | None = None,
) -> dict[str, Number]:
    """A number for some of `names`, from a table of name and number, or from JSON.

    `kind` is "agent" or "object". Of several columns, `what` picks the one headed so. Numbers in
    another currency than `currency` are refused.
    """
    return _named_numbers(source, NameIndex(names, kind), what, is_open=False, currency=currency)


def resolved_terms(
    given: Mapping[str, Any], agents: Sequence[str], objects: Sequence[str], reading: Reading
) -> tuple[dict[str, Any], list[str]]:
    """The terms in force, and any objects that only the terms name.

    A count that the user gives replaces the file's own. Forbidden pairs and clashes add to them.
    """
    terms = dict(reading.file_terms)
    index = {"agent": NameIndex(agents, "agent"), "object": NameIndex(objects, "object")}
    for term, kind in {**COUNTED, "entitlements": "agent"}.items():
        if given[term] is not None:
            is_open = kind == "object" and not reading.lists_every_object
            terms[term] = _per_name(given[term], term, index[kind], is_open)
        if (
            kind == "object"
            and not reading.lists_every_object
            and isinstance(terms.get(term), Mapping)
        ):
            named = [name for name in terms[term] if isinstance(name, str)]
            index[kind] = NameIndex(list(dict.fromkeys([*index[kind].names, *named])), kind)
    for term, read in (("forbidden", _forbidden), ("clashes", _clashes)):
        setting = read(given[term], **index) if _is_file(given[term]) else given[term]
        if setting is not None and term in terms:
            setting = [*_members(terms[term], term), *_members(setting, term)]
        if setting is not None:
            terms[term] = setting
    return terms, list(index["object"].names[len(objects) :])


def check_parts(entitlements: Any) -> None:
    """Parts of a whole that do not add up to it are more likely a slip than ratios."""
    entries = entitlements.values() if isinstance(entitlements, Mapping) else entitlements
    parts = [exact(without_percent(entry)) for entry in entries]
    if len(set(parts)) > 1 and max(parts) < 1 and sum(parts) != 1:
        total = f"{float(100 * sum(parts)):.10g}%"
        message = f"the entitlements add up to {total}, not 100%; only their ratios are used"
        warnings.warn(message, FairpickWarning, stacklevel=3)


def _members(setting: Any, term: str) -> list[Any]:
    if isinstance(setting, Mapping) and term == "forbidden":
        return [(agent, name) for agent, names in setting.items() for name in listed(names, term)]
    return listed(setting, term)


def _is_file(setting: object) -> bool:
    return isinstance(setting, str | os.PathLike) or hasattr(setting, "read")


def _per_name(setting: Any, term: str, names: NameIndex, is_open: bool) -> Any:
    """A number, numbers in order or by name as typed in an option, or a file of them."""
    if isinstance(setting, str) and _NUMBERS.fullmatch(setting):
        entries = re.split("[,:]", setting)
        return entries[0] if len(entries) == 1 and term in COUNTED else entries
    if isinstance(setting, str) and _NAMED_NUMBERS.fullmatch(setting):
        pairs = re.findall(r"([^=]+)=([^,]+),?", setting)
        numbers: dict[str, Any] = {names.name(name.strip()): entry for name, entry in pairs}
        if len(numbers) < len(pairs):
            raise InputError(f"{option(term)} names an {names.kind} twice")
        return numbers
    if not _is_file(setting):
        return setting
    if isinstance(setting, str) and setting != "-" and not os.path.exists(setting):
        kind = "a number" if term in COUNTED else "a list such as 2,1,1"
        raise InputError(f"{option(term)} takes {kind} or a file, and there is no file {setting!r}")
    return _named_numbers(setting, names, term, is_open)


def _from_file(
    source: Source,
    titles: Collection[str],
    is_expected: Callable[[str], bool],
    from_json: Callable[[Any, Reading], _T],
    from_grid: Callable[[Grid, Reading], _T],
) -> _T:
    file, reading = load(source), Reading()
    with reading.of(file.name):
        kind, text = identify(file, None, reading)
        if kind == "json":
            return from_json(parse_json(text), reading)
        return from_grid(grid_of(file, text, reading, frozenset(titles), is_expected), reading)


def _named_numbers(
    source: Source, names: NameIndex, what: str, is_open: bool, currency: str | None = None
) -> dict[str, Number]:
    def complete(numbers: dict[str, Number], reading: Reading) -> dict[str, Number]:
        if added := [name for name in numbers if not names.named(name)]:
            reading.warn(f"nobody asked for {some(added)}; added as the least wanted")
        if what in COUNTED and (absent := [name for name in names.names if name not in numbers]):
            default = {"max_owners": "1", "max_objects": "no limit"}.get(what, "the default")
            reading.warn(f"{some(absent)} got no {what} here, and so {default}")
        return numbers

    def from_json(document: Any, reading: Reading) -> dict[str, Number]:
        if isinstance(document, dict) and isinstance(document.get(what), dict | list):
            document = document[what]
        if isinstance(document, list) and len(document) == len(names.names):
            document = dict(zip(names.names, document, strict=True))
        if not isinstance(document, dict):
            raise InputError(
                f"expected {{{names.kind}: number}}, or a number for each {names.kind}"
            )
        entries = [(f"under {key!r}", key, n) for key, n in document.items() if n is not None]
        return complete(_by_name(entries, names, is_open), reading)

    def from_grid(grid: Grid, reading: Reading) -> dict[str, Number]:
        entries = term_tables.named_numbers(grid, names, what, reading)
        check_currency(reading.currency, currency)
        return complete(_by_name(entries, names, is_open), reading)

    titles = {"capacity", "capacities", "seat", "share", *what.split("_")} - {"min", "max"}
    return _from_file(source, titles, is_number, from_json, from_grid)


def _by_name(
    entries: Sequence[tuple[str, str, object]], names: NameIndex, is_open: bool
) -> dict[str, Number]:
    """From the place, the name and the number of each entry. An open list takes new names."""
    numbers: dict[str, Number] = {}
    for place, token, number in entries:
        try:
            name = token if is_open and not names.named(token) else names.name(token)
            if name in numbers:
                raise InputError(f"{names.kind} {name!r} is listed twice")
            if isinstance(number, bool):
                raise InputError(f"{number} is not a number")
            numbers[name] = exact(without_percent(number))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return numbers


def _forbidden(source: Source, agent: NameIndex, object: NameIndex) -> Any:
    return _from_file(
        source,
        ["conflict", "forbidden"],
        lambda cell: agent.knows(unescaped(cell)) or object.knows(unescaped(cell)),
        lambda document, _: _under("forbidden", document),
        lambda grid, reading: term_tables.forbidden_pairs(grid, agent, object, reading),
    )


def _clashes(source: Source, agent: NameIndex, object: NameIndex) -> Any:
    def from_json(document: Any, _: Reading) -> Any:
        groups = _under("clashes", document)
        if isinstance(groups, dict) and "objects" in groups:
            return [groups]
        return groups_of_conflicts(groups) if isinstance(groups, dict) else groups

    return _from_file(
        source,
        ["clash", "clashes"],
        lambda cell: object.knows(unescaped(cell)),
        from_json,
        lambda grid, reading: term_tables.clash_groups(grid, object, reading),
    )


def _under(key: str, document: Any) -> Any:
    return document.get(key, document) if isinstance(document, dict) else document


def groups_of_conflicts(conflicts: Mapping[str, Any]) -> list[list[str]]:
    """Clashes from each object's rivals: one group where all clash with all, and else pairs."""
    around: dict[str, set[str]] = {}
    for name, rivals in conflicts.items():
        for rival in map(str, listed(rivals, f"the conflicts of {name!r}")):
            for end in (name, rival):
                around.setdefault(end, set()).update((name, rival))
    groups: set[tuple[str, ...]] = set()
    for name, near in around.items():
        if all(around[rival] == near for rival in near):
            groups.add(tuple(sorted(near)))
        else:
            groups.update(tuple(sorted((name, rival))) for rival in near - {name})
    return list(map(list, sorted(groups)))
