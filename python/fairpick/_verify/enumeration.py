"""The other allocations of an instance: all of them where they are few, else the nearest."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import combinations, islice, product

from fairpick._verify.efficiency import is_sequenceable
from fairpick._verify.fairness import is_envy_free
from fairpick._verify.model import Allocation
from fairpick._verify.search import SEARCH_STEPS, is_dominated
from fairpick._verify.shares import share_reaches


def any_known(answers: Iterable[bool | None]) -> bool | None:
    """`any`, where None stands for not known."""
    result: bool | None = False
    for answer in answers:
        if answer:
            return True
        if answer is None:
            result = None
    return result


def all_known(answers: Iterable[bool | None]) -> bool | None:
    return _opposite(any_known(map(_opposite, answers)))


def _opposite(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


class AllocationEnumerator:
    def __init__(self, alloc: Allocation, *, lacks_prices: bool) -> None:
        """`lacks_prices` says that the report has evidence against CEEI for its own allocation."""
        self._alloc = alloc
        self._not_ceei = alloc.owners if lacks_prices else None
        agents, objects = len(alloc.agents), len(alloc.objects)
        self._limit = SEARCH_STEPS // (agents + objects)
        self._complete = agents ** min(objects, self._limit.bit_length()) <= self._limit
        if not self._complete:
            # Testing an allocation for envy reads every value.
            self._limit = SEARCH_STEPS // (agents * objects)
        self._share_reaches = cache(partial(share_reaches, instance=alloc.instance))
        self._dominated: dict[tuple[int, ...], bool | None] = {}

    def exists(self, condition: Callable[[Allocation], bool | None]) -> bool | None:
        """Whether some allocation meets the condition; None if that is hard to tell."""
        alloc = self._alloc
        everything = product(range(len(alloc.agents)), repeat=len(alloc.objects))
        candidates = everything if self._complete else islice(self._neighbours(), self._limit)
        found = any_known(condition(Allocation(alloc.instance, owners)) for owners in candidates)
        return found if found or self._complete else None

    def _neighbours(self) -> Iterator[list[int]]:
        """The allocations that are a gift or a swap away."""
        owners = self._alloc.owners
        for agent, position in product(range(len(self._alloc.agents)), range(len(owners))):
            yield [*owners[:position], agent, *owners[position + 1 :]]
        for first, second in combinations(range(len(owners)), 2):
            swapped = list(owners)
            swapped[first], swapped[second] = owners[second], owners[first]
            yield swapped

    def meets(self, other: Allocation, *levels: str) -> bool | None:
        """Whether an allocation reaches all these levels."""
        return all_known(self._meets(other, level) for level in levels)

    def _meets(self, other: Allocation, level: str) -> bool | None:
        if level in ("none", "non-sequenceable"):
            return True
        if level == "sequenceable":
            return is_sequenceable(other)
        if level == "pareto-optimal":
            return is_sequenceable(other) and self._is_undominated(other)
        pairs = zip(other.utilities, other.instance.totals, strict=True)
        proportional = all(own * len(other.agents) >= total for own, total in pairs)
        if level == "maxmin-share":
            return proportional or self._has_shares(other, level)
        if level == "proportional" or not proportional:
            return proportional
        if level == "minmax-share":
            return is_envy_free(other) or self._has_shares(other, level)
        if level == "envy-free":
            return is_envy_free(other)
        # Finding prices takes a solver.
        possible = other.owners != self._not_ceei and is_envy_free(other) and is_sequenceable(other)
        return None if possible else False

    def _has_shares(self, other: Allocation, criterion: str) -> bool | None:
        if not self._complete:
            return None
        return all_known(
            _opposite(self._share_reaches(criterion, agent=agent, level=own + 1))
            for agent, own in enumerate(other.utilities)
        )

    def _is_undominated(self, other: Allocation) -> bool | None:
        key = tuple(other.utilities)
        if self._complete and key not in self._dominated:
            self._dominated[key] = is_dominated(other)
        return _opposite(self._dominated.get(key))
