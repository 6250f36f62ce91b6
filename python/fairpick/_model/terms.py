"""The terms of a division: seats, loads, conflicts, clashes and entitlements."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from fairpick._model.errors import InputError
from fairpick._model.names import Names, listed, quoted, unknown
from fairpick._model.numbers import NARROW_LIMIT, Number, exact

CONSTRAINTS = frozenset(
    {"min_owners", "max_owners", "min_objects", "max_objects", "forbidden", "clashes"}
)
# A feature is anything that makes an instance differ from the paper's model.
PLAIN: frozenset[str] = frozenset()
ENTITLEMENTS = frozenset({"entitlements"})
CHORES = frozenset({"chores"})
UNCONSTRAINED = ENTITLEMENTS | CHORES
EVERYTHING = CONSTRAINTS | UNCONSTRAINED

_LARGEST_COUNT = 10**9
_FEATURE_NAMES = {
    "capacities": ("min_owners", "max_owners", "min_objects", "max_objects"),
    "forbidden pairs": ("forbidden",),
    "clashes": ("clashes",),
    "entitlements": ("entitlements",),
    "chores (negative values)": ("chores",),
}


def feature_names(features: frozenset[str], conjunction: str = "and") -> str:
    """Features in a sentence, such as "capacities (max_owners) and clashes"."""
    words = []
    for word, members in _FEATURE_NAMES.items():
        if present := [feature for feature in members if feature in features]:
            words.append(f"{word} ({', '.join(present)})" if len(members) > 1 else word)
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


class Clash(NamedTuple):
    objects: tuple[int, ...]
    at_most: int


@dataclass(frozen=True)
class Terms:
    """By position, with every default filled in and whatever cannot bind left out."""

    min_owners: tuple[int, ...]
    max_owners: tuple[int, ...]
    min_objects: tuple[int, ...]
    max_objects: tuple[int, ...]
    """The number of objects stands for no limit."""
    forbidden: tuple[tuple[int, ...], ...]
    """For each agent, the objects that she may not have, in order."""
    clashes: tuple[Clash, ...]
    entitlements: tuple[int, ...]
    """Coprime."""

    @classmethod
    def plain(cls, agents: int, objects: int) -> "Terms":
        one = (1,) * objects
        return cls(one, one, (0,) * agents, (objects,) * agents, ((),) * agents, (), (1,) * agents)

    @classmethod
    def of(cls, agents: Names, objects: Names, given: Mapping[str, Any], *, goods: bool) -> "Terms":
        """From the keywords of `Instance`."""
        for term, setting in given.items():
            if isinstance(setting, os.PathLike | str) and os.path.isfile(setting):
                raise InputError(f"{term} cannot be a file here; fairpick.read takes one")
        everything = len(objects.names)
        fewest = [count or 0 for count in _counts(given, "min_objects", agents)]
        limits = _counts(given, "max_objects", agents)
        _check_order(agents, fewest, limits, "objects")
        most = [everything if limit is None or limit > everything else limit for limit in limits]
        needs, seats = (_counts(given, term, objects) for term in ("min_owners", "max_owners"))
        _check_order(objects, needs, seats, "owners")
        optional = goods and (given.get("max_owners") is not None or sum(most) < everything)
        least = [
            int(not optional and seat != 0) if need is None else need
            for need, seat in zip(needs, seats, strict=True)
        ]
        return cls(
            tuple(least),
            tuple([(n or 1) if s is None else s for n, s in zip(least, seats, strict=True)]),
            tuple(fewest),
            tuple(most),
            _forbidden(given.get("forbidden"), agents, objects),
            _clashes(given.get("clashes"), objects),
            _entitlements(given.get("entitlements"), agents),
        )

    @cached_property
    def entitled(self) -> int:
        """The sum of the entitlements."""
        return sum(self.entitlements)

    def features(self) -> frozenset[str]:
        """The names of the terms that differ from those of a plain instance."""
        plain = vars(self.plain(len(self.min_objects), len(self.min_owners)))
        return frozenset(term for term, setting in plain.items() if setting != getattr(self, term))

    def to_dict(self, agents: Sequence[str], objects: Sequence[str]) -> dict[str, Any]:
        """Keywords for `Instance` that give these terms again."""
        features, keywords = self.features(), dict[str, Any]()
        if features & CONSTRAINTS:
            limits = [None if most == len(objects) else most for most in self.max_objects]
            keywords.update(
                min_owners=_compact(self.min_owners),
                max_owners=_compact(self.max_owners),
                min_objects=_compact(self.min_objects),
                max_objects=_compact(limits),
                forbidden=[
                    [agent, objects[position]]
                    for agent, barred in zip(agents, self.forbidden, strict=True)
                    for position in barred
                ],
                clashes=[
                    {"objects": [objects[position] for position in group], "at_most": at_most}
                    for group, at_most in self.clashes
                ],
            )
        if features & ENTITLEMENTS:
            keywords["entitlements"] = list(self.entitlements)
        return keywords

    def breaches(
        self, holdings: Sequence[Sequence[int]], agents: Sequence[str], objects: Sequence[str]
    ) -> Iterator[str]:
        """How bundles break the terms on agents. `Allocation` counts each object's owners."""
        for agent, held in enumerate(holdings):
            name, bundle = quoted(agents[agent]), set(held)
            for position in sorted(bundle.intersection(self.forbidden[agent])):
                yield f"{name} gets {quoted(objects[position])}, but that pair is forbidden"
            gets = f"{name} gets {len(held):,} object{'' if len(held) == 1 else 's'}"
            if len(held) > self.max_objects[agent]:
                yield f"{gets}, but max_objects is {self.max_objects[agent]:,}"
            if len(held) < self.min_objects[agent]:
                yield f"{gets}, but min_objects is {self.min_objects[agent]:,}"
            for group, at_most in self.clashes:
                if len(both := sorted(bundle.intersection(group))) > at_most:
                    names = ", ".join(quoted(objects[position]) for position in both)
                    yield f"{name} gets {names}, but the clashes allow at most {at_most} of these"


def _compact(counts: Sequence[int | None]) -> int | list[int | None] | None:
    return counts[0] if len(set(counts)) == 1 else list(counts)


def _per_name(setting: Any, term: str, names: Names) -> list[Any]:
    """An entry for each name, from one for all, a list, or a dict that may leave some out."""
    if hasattr(setting, "iloc") and hasattr(setting, "to_dict"):
        setting = setting.to_dict()
    if isinstance(setting, Mapping):
        entries = dict(zip(names.positions(list(setting), term), setting.values(), strict=True))
        if len(entries) < len(setting):
            raise InputError(f"{term} names an {names.kind} twice, by name and by position")
        return [entries.get(position) for position in range(len(names.names))]
    if isinstance(setting, set | frozenset):
        raise InputError(f"{term} is a set, which has no order; use a list or a dict")
    if isinstance(setting, str) or not hasattr(setting, "__iter__"):
        return [setting] * len(names.names)
    members = listed(setting, term)
    if len(members) != len(names.names):
        raise InputError(f"{term} has {len(members)} entries for {len(names.names)} {names.kind}s")
    return members


def _number(entry: object, what: str) -> Number:
    try:
        if isinstance(entry, bool):
            raise InputError(f"{entry} is not a number")
        return exact(entry)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def _count(entry: object, what: str) -> int:
    count = _number(entry, what)
    if not isinstance(count, int) or not 0 <= count <= _LARGEST_COUNT:
        raise InputError(
            f"{what} must be a whole number from 0 to {_LARGEST_COUNT:,}, not {quoted(entry)}"
        )
    return count


def _counts(given: Mapping[str, Any], term: str, names: Names) -> list[int | None]:
    setting = given.get(term)
    if not hasattr(setting, "__iter__") or isinstance(setting, str):
        return [None if setting is None else _count(setting, term)] * len(names.names)
    entries = _per_name(setting, term, names)
    if set(map(type, entries)) == {int} and 0 <= min(entries) <= max(entries) <= _LARGEST_COUNT:
        return entries
    return [
        None if entry is None else _count(entry, f"{term} of {quoted(name)}")
        for name, entry in zip(names.names, entries, strict=True)
    ]


def _check_order(
    names: Names, lows: Sequence[int | None], highs: Sequence[int | None], noun: str
) -> None:
    for name, low, high in zip(names.names, lows, highs, strict=True):
        if low is not None and high is not None and low > high:
            raise InputError(
                f"{names.kind} {quoted(name)} has min_{noun} {low:,}, above its max_{noun} {high:,}"
            )


def _forbidden(pairs: object, agents: Names, objects: Names) -> tuple[tuple[int, ...], ...]:
    barred: defaultdict[int, set[int]] = defaultdict(set)
    if isinstance(pairs, Mapping):
        pairs = [(a, name) for a, names in pairs.items() for name in listed(names, "forbidden")]
    for number, pair in enumerate(listed([] if pairs is None else pairs, "forbidden"), 1):
        try:
            members = pair if type(pair) in (tuple, list) else listed(pair, "it")
            match members:
                case [agent, name]:
                    barred[agents.position(agent)].add(objects.position(name))
                case _:
                    raise InputError(f"expected an agent and an object, not {quoted(pair)}")
        except InputError as error:
            raise InputError(f"forbidden, pair {number}: {error}") from None
    by_agent: list[tuple[int, ...]] = [()] * len(agents.names)
    for agent, positions in barred.items():
        by_agent[agent] = tuple(sorted(positions))
    return tuple(by_agent)


def _clashes(groups: object, objects: Names) -> tuple[Clash, ...]:
    clashes = []
    for number, group in enumerate(listed([] if groups is None else groups, "clashes"), 1):
        what, at_most = f"clashes, group {number}", 1
        if isinstance(group, Mapping):
            for key in group.keys() - {"objects", "at_most"}:
                raise InputError(f"{what}: {unknown('key', key, ['objects', 'at_most'])}")
            at_most = _count(group.get("at_most", 1), f"{what}: at_most")
            group = group.get("objects")
        members = tuple(sorted(set(objects.positions(group, what))))
        if len(members) > at_most:
            clashes.append(Clash(members, at_most))
    return tuple(sorted(set(clashes)))


def without_percent(entry: object) -> object:
    """The text "25%" as "25/100", and anything else as it is."""
    is_percentage = isinstance(entry, str) and entry.strip().endswith("%")
    return f"{str(entry).strip()[:-1]}/100" if is_percentage else entry


def _entitlements(setting: object, agents: Names) -> tuple[int, ...]:
    if setting is None:
        return (1,) * len(agents.names)
    if isinstance(setting, str) and "," in setting:
        setting = setting.split(",")
    shares = []
    for name, entry in zip(agents.names, _per_name(setting, "entitlements", agents), strict=True):
        what = f"the entitlement of {quoted(name)}"
        if entry is None:
            raise InputError(f"{what} is missing: give one for every agent")
        shares.append(_number(without_percent(entry), what))
        if shares[-1] <= 0:
            raise InputError(f"{what} must be above 0, not {shares[-1]}")
    scale = math.lcm(*(share.denominator for share in shares))
    whole = [int(share * scale) for share in shares]
    divisor = math.gcd(*whole)
    if sum(whole) // divisor >= NARROW_LIMIT:
        raise InputError("the entitlements are too precise: round them, or write them as fractions")
    return tuple(share // divisor for share in whole)
