"""Names of agents, objects and options: looking them up, and saying what was meant."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any, TypeVar

from fairpick._model.errors import InputError

_T = TypeVar("_T")
_LONGEST_QUOTE = 60


def quoted(value: object) -> str:
    """A user's value for a message: on one line, short, with control characters escaped."""
    text = repr(str(value) if isinstance(value, str) else value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).casefold()[:200], by_folded, n=1, cutoff=0.5)
    if nearest:
        hint = f"did you mean {quoted(by_folded[nearest[0]])}?"
    else:
        shown = [quoted(candidate) for candidate in list(by_folded.values())[:12]]
        hint = f"choose from {', '.join(shown)}{', …' if len(by_folded) > len(shown) else ''}"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")


def choose(kind: str, name: object, table: Mapping[str, _T]) -> _T:
    """The entry of an option table, by name."""
    if not isinstance(name, str) or name not in table:
        raise unknown(kind, name, table)
    return table[name]


def options_of(name: str, rows: Mapping[str, Any], subject: str, **options: Any) -> dict[str, Any]:
    """The options that are not None, each of which the named row of a table must declare."""
    given = {option: setting for option, setting in options.items() if setting is not None}
    for option in given.keys() - rows[name].options:
        takers = " and ".join(other for other, row in rows.items() if option in row.options)
        raise InputError(f"only {subject.format(takers)} takes the option {option}, not {name}")
    return given


def listed(items: object, what: str) -> list[object]:
    """The members of a collection; text and scalars are refused rather than taken apart."""
    if type(items) is list:
        return items.copy()
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {quoted(items)}")
    try:
        return list(items)
    except TypeError:  # An array without dimensions claims to be iterable.
        raise InputError(f"{what} must be a list, not {quoted(items)}") from None


def take(items: Sequence[_T], positions: Iterable[int]) -> tuple[_T, ...]:
    chosen = tuple(positions)
    # itemgetter is three times as fast as a loop, but only gives a tuple for two or more.
    return itemgetter(*chosen)(items) if len(chosen) > 1 else tuple(items[at] for at in chosen)


@lru_cache(maxsize=4)
def _numbered(initial: str, count: int) -> tuple[str, ...]:
    return tuple([f"{initial}{number}" for number in range(1, count + 1)])


class Names:
    """The distinct names of the agents, or of the objects, in order."""

    def __init__(self, kind: str, given: object, count: int) -> None:
        self.kind = kind
        if given is None:
            self.names = _numbered(kind[0], count)
            return
        self.names = tuple(map(str, listed(given, f"the {kind} names")))
        if len(self.names) != count:
            raise InputError(f"{len(self.names)} {kind} names were given for {count} {kind}s")
        if len(self._positions) < count or not all(map(str.strip, self.names)):
            self._refuse()

    @cached_property
    def _positions(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    def _refuse(self) -> None:
        kind, firsts = self.kind, dict[str, int]()
        for position, name in enumerate(self.names):
            if not name.strip():
                raise InputError(f"{kind} number {position + 1} has an empty name")
            first = firsts.setdefault(name, position)
            if first != position:
                raise InputError(
                    f"the {kind} name {quoted(name)} is repeated "
                    f"({kind}s number {first + 1} and {position + 1})"
                )

    def position(self, key: object) -> int:
        """The position of a name, or of a position counted from 0."""
        if type(key) is int and 0 <= key < len(self.names):
            return key
        if isinstance(key, str):
            if key not in self._positions:
                raise unknown(self.kind, key, self.names)
            return self._positions[key]
        if isinstance(key, bool) or not hasattr(key, "__index__"):
            raise InputError(f"an {self.kind} is a name or a position, not {quoted(key)}")
        position = int(key.__index__())
        if not 0 <= position < len(self.names):
            raise InputError(
                f"there is no {self.kind} at position {position}: "
                f"positions run from 0 to {len(self.names) - 1}"
            )
        return position

    def positions(self, keys: object, what: str) -> list[int]:
        """The positions of a list of names or positions; `what` names the list in errors."""
        members = listed(keys, what)
        try:
            return [self.position(key) for key in members]
        except InputError as error:
            raise InputError(f"{what}: {error}") from None

    def at(self, positions: Iterable[int]) -> tuple[str, ...]:
        return take(self.names, positions)


class ByName(Mapping[str, _T]):
    """An immutable mapping from names, which also answers to positions counted from 0."""

    _names: Names
    _entries: Sequence[_T]

    def __init__(self, names: Names, entries: Iterable[_T]) -> None:
        self.__dict__.update(_names=names, _entries=tuple(entries))

    def __getitem__(self, key: str | int) -> _T:
        if isinstance(key, str):
            return self._entries[self._names._positions[key]]
        try:
            return self._entries[self._names.position(key)]
        except InputError:
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.names)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return repr(dict(self))
