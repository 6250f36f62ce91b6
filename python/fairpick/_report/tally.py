"""What an organiser must report: who got which choice, each object's roster, and the loads."""

import functools
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number
from fairpick._report.layout import counted, ordinal, percentage, series, shown, things
from fairpick._report.terms import COUNTS, who_get
from fairpick._report.views import allowed, remembered
from fairpick._report.wording import Wording

# A scale from 0 to 10 is still one of ratings.
_MOST_RATINGS = 11
_LAST_PLACE = 10
_FEW_AGENTS = 12
_MOST_LOADS = 8


def is_organised(instance: Instance) -> bool:
    """Whether it is a job of seats and loads, rather than an estate with a restriction or two."""
    is_large = len(instance.agents) > _FEW_AGENTS
    return bool(instance._features & COUNTS) or (instance._constrained and is_large)


class Choice(NamedTuple):
    label: str
    people: int
    """How many have this as the best of their objects."""
    objects: int
    is_wanted: bool


class Tally(NamedTuple):
    choices: list[Choice]
    headline: str
    note: str
    """How places are counted, where that needs saying."""
    is_one_each: bool
    bundles: list[list[tuple[list[str], str]]]
    """Each agent's objects, best first, grouped by the place or the rating that she gave them."""
    unlucky: list[str]
    """Those who asked for something, and get none of it."""
    indifferent: list[str]
    """Those who asked for nothing."""


@remembered
def tally(allocation: Allocation) -> Tally:
    """An object's place is one more than the number of those open to her that she prefers."""
    instance, words = allocation.instance, Wording.of(allocation.instance)
    is_rated, has_ties, firsts = _are_ratings(instance), False, 0
    keys, bundles, unlucky, indifferent = [], [], list[str](), list[str]()
    label = functools.cache(functools.partial(_label, instance, is_rated))
    for agent, (row, held) in enumerate(zip(instance._rows, allocation._holdings, strict=True)):
        wanted = np.sort(row.weights[allowed(instance, agent) & (words.costs | (row.weights > 0))])
        has_ties = has_ties or bool((wanted[1:] == wanted[:-1]).any())
        ranked = sorted(held, key=row.weights.__getitem__, reverse=True)
        weights = row.weights[ranked]
        places = (len(wanted) + 1 - np.searchsorted(wanted, weights, "right")).tolist()
        # A key sorts the choices, best first. None is for what she did not ask for.
        own = [
            (-row.value(weight) if is_rated else place) if words.costs or weight > 0 else None
            for place, weight in zip(places, weights.tolist(), strict=True)
        ]
        keys.append(own)
        groups = defaultdict(list)
        for name, key in zip(instance._objects.at(ranked), own, strict=True):
            groups[label(key)].append(name)
        bundles.append([(names, rating) for rating, names in groups.items()])
        if own and own[0] is not None:
            firsts += places[0] == 1
        elif not words.costs:
            (unlucky if len(wanted) else indifferent).append(instance.agents[agent])
    headline = (
        f"{firsts:,} of {counted(len(keys), 'person')} ({percentage(firsts, len(keys))}) "
        f"get{'s' * (firsts == 1)} a first choice{', one that they rated best' * is_rated}."
    )
    note = "Objects that someone ranks alike share a place." * (has_ties and not is_rated)
    choices, is_one_each = _choices(keys, instance, is_rated), max(map(len, keys)) <= 1
    return Tally(choices, headline, note, is_one_each, bundles, unlucky, indifferent)


def _are_ratings(instance: Instance) -> bool:
    """Whether all use one short scale, in words or with the same mark on several objects."""
    marks: set[Number] = set()
    seen, tied = set(), 0
    for row in instance._rows:
        given = row.weights[row.weights != 0].tolist()
        distinct = frozenset(given)
        tied += len(distinct) < len(given)
        if (distinct, row.unit) not in seen:
            seen.add((distinct, row.unit))
            marks.update(map(row.value, distinct))
            if len(marks) >= _MOST_RATINGS:
                return False
    return any(_answers(instance)) or (3 * tied > len(instance.agents) and not instance._are_costs)


def _answers(instance: Instance) -> Mapping[Number, str]:
    return instance._provenance.ratings if instance._provenance else {}


def _label(instance: Instance, is_rated: bool, key: Number | None) -> str:
    if key is None:
        return "not asked for"
    if is_rated:
        return shown(_answers(instance).get(-key) or f"rated {Wording.of(instance).worth(-key)}")
    return ordinal(int(key))


def _choices(keys: list[list[Number | None]], instance: Instance, is_rated: bool) -> list[Choice]:
    def label(key: Number | None) -> str:
        ending = "" if is_rated or key is None else " or lower" if key > _LAST_PLACE else " choice"
        return _label(instance, is_rated, key) + ending

    if not is_rated:
        keys = [[key and min(key, _LAST_PLACE + 1) for key in own] for own in keys]
    objects = Counter(key for own in keys for key in own)
    people = Counter(own[0] for own in keys if own)
    listed = sorted(key for key in objects if key is not None)
    if listed and not is_rated:
        listed = [*range(1, int(listed[-1]) + 1)]
    choices = [Choice(label(key), people[key], objects[key], True) for key in listed]
    if objects[None]:
        choices.append(Choice(label(None), people[None], objects[None], False))
    if empty := keys.count([]):
        choices.append(Choice("nothing", empty, 0, instance._are_costs))
    return choices


def about_the_unlucky(allocation: Allocation, *, most: int) -> list[str]:
    """Who gets nothing that they asked for, with up to `most` names."""
    if allocation.instance._are_costs:
        return []
    found, sentences = tally(allocation), []
    if names := [*map(shown, found.unlucky)]:
        listing = f": {series(names, most=most)}" * (len(names) > 3)
        sentences.append(f"{who_get(found.unlucky)} nothing that they asked for{listing}.")
    if names := [*map(shown, found.indifferent)]:
        sentences.append(f"{series(names, most=most)} asked for nothing that is open to them.")
    if not found.unlucky and len(names) < len(allocation.instance.agents):
        sentences.append(f"Everyone{' else' * bool(names)} gets something that they asked for.")
    rows = allocation.instance._rows
    unasked = [
        name
        for position, (name, holders) in enumerate(
            zip(allocation.holders, allocation._holders, strict=True)
        )
        if holders and not any(rows[agent].weights[position] > 0 for agent in holders)
    ]
    if unasked and not found.is_one_each:
        listing = things(unasked, most=most)
        sentences.append(f"Given only to people who did not ask for it: {listing}.")
    return sentences


def loads(allocation: Allocation) -> list[tuple[str, int]]:
    """How many people get how many objects. A wide spread is cut into equal ranges."""
    sizes = [*map(len, allocation._holdings)]
    least, step = min(sizes), 1
    if len(set(sizes)) > _MOST_LOADS:
        step = -(-(max(sizes) - least + 1) // _MOST_LOADS)
    people = Counter(size - (size - least) % step for size in sizes)
    return [
        (f"{size:,} to " * (step > 1) + counted(size + step - 1, "object"), people[size])
        for size in sorted(people)
    ]


class Roster(NamedTuple):
    name: str
    holders: tuple[str, ...]
    seats: int

    @property
    def free(self) -> int:
        return self.seats - len(self.holders)


def rosters(allocation: Allocation) -> list[Roster]:
    seats = allocation.instance._terms.max_owners
    return [
        Roster(*entry, count)
        for entry, count in zip(allocation.holders.items(), seats, strict=True)
    ]


def about_seats(allocation: Allocation) -> str:
    found = rosters(allocation)
    seats, free = sum(roster.seats for roster in found), sum(roster.free for roster in found)
    noun = "object" if max(roster.seats for roster in found) <= 1 else "seat"
    taken = f"{seats - free:,} of {counted(seats, noun)} taken"
    if noun == "object" or not free:
        return f"{taken}."
    return f"{taken}; {free:,} free, in {counted(sum(r.free > 0 for r in found), 'object')}."
