"""What an organiser must report: who got which choice, each object's roster, and the loads."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number
from fairpick._report.layout import counted, ordinal, percentage, series, shown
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


@dataclass(frozen=True)
class Tally:
    choices: list[Choice]
    note: str
    """How places are counted, where that needs saying."""
    is_one_each: bool
    places: list[list[int | None]] | None
    """Of each agent's objects in her own order, or None for one that she did not ask for.
    Ratings have no places."""
    firsts: int
    """How many get an object that they put first."""
    unlucky: list[str]
    """Those who asked for something, and get none of it."""
    indifferent: list[str]
    """Those who asked for nothing."""

    @property
    def headline(self) -> str:
        people = sum(choice.people for choice in self.choices)
        verb = "gets" if self.firsts == 1 else "get"
        choice = "their first choice" if self.places else "an object that they rated highest"
        return (
            f"{self.firsts:,} of {counted(people, 'person')} ({percentage(self.firsts, people)}) "
            f"{verb} {choice}."
        )


@remembered
def tally(allocation: Allocation) -> Tally:
    """An object's place is one more than the number of those open to her that she prefers."""
    instance, words = allocation.instance, Wording.of(allocation.instance)
    is_rated, has_ties = _are_ratings(instance), False
    places, keys, firsts, unlucky, indifferent = [], [], 0, list[str](), list[str]()
    for agent, (row, held) in enumerate(zip(instance._rows, allocation._holdings, strict=True)):
        wanted = row.weights[allowed(instance, agent) & (words.costs | (row.weights > 0))]
        wanted.sort()
        weights = row.weights[held]
        better = len(wanted) - np.searchsorted(wanted, weights, "right")
        own = [
            count + 1 if words.costs or weight > 0 else None
            for count, weight in zip(better.tolist(), weights.tolist(), strict=True)
        ]
        places.append(own)
        has_ties = has_ties or bool((wanted[1:] == wanted[:-1]).any())
        firsts += 1 in own
        if not words.costs and not any(own):
            (unlucky if len(wanted) else indifferent).append(instance.agents[agent])
        # A key sorts the choices, best first.
        keys.append(
            [
                place and (-row.value(weight) if is_rated else min(place, _LAST_PLACE + 1))
                for place, weight in zip(own, weights.tolist(), strict=True)
            ]
        )
    note = "Objects that someone ranks alike share a place." * (has_ties and not is_rated)
    is_one_each = max(map(len, keys)) <= 1
    choices = _choices(keys, words, is_rated)
    return Tally(
        choices, note, is_one_each, None if is_rated else places, firsts, unlucky, indifferent
    )


def _are_ratings(instance: Instance) -> bool:
    """Whether all use one short scale, and most give several objects the same mark."""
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
    return 2 * tied > len(instance.agents)


def _choices(keys: list[list[Number | None]], words: Wording, is_rated: bool) -> list[Choice]:
    def label(key: Number) -> str:
        if is_rated:
            return f"{'a burden of' if words.costs else 'rated'} {words.worth(-key)}"
        return f"{ordinal(int(key))} {'or lower' if key > _LAST_PLACE else 'choice'}"

    objects = Counter(key for own in keys for key in own)
    people = Counter(min((k for k in own if k is not None), default=None) for own in keys if own)
    listed = sorted(key for key in objects if key is not None)
    if listed and not is_rated:
        listed = [*range(1, int(listed[-1]) + 1)]
    choices = [Choice(label(key), people[key], objects[key], True) for key in listed]
    if objects[None]:
        choices.append(Choice("not asked for", people[None], objects[None], False))
    if empty := keys.count([]):
        choices.append(Choice("nothing", empty, 0, words.costs))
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
