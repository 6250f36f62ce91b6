"""The other allocations of an instance: all of them where they are few, else the nearest."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import combinations, islice, product

from fairpick._verify.case import Case
from fairpick._verify.comparisons import is_envy_free
from fairpick._verify.efficiency import is_sequenceable
from fairpick._verify.search import SEARCH_STEPS, is_dominated
from fairpick._verify.shares import share_reaches


def some(answers: Iterable[bool | None]) -> bool | None:
    """`any`, where None stands for not known."""
    result: bool | None = False
    for answer in answers:
        if answer:
            return True
        if answer is None:
            result = None
    return result


def every(answers: Iterable[bool | None]) -> bool | None:
    return _opposite(some(map(_opposite, answers)))


def _opposite(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


class Rivals:
    def __init__(self, case: Case, *, lacks_prices: bool) -> None:
        """`lacks_prices` says that the report has evidence against CEEI for its own allocation."""
        self._case = case
        self._priceless = case.owners if lacks_prices else None
        agents, objects = len(case.agents), len(case.objects)
        self._room = SEARCH_STEPS // (agents + objects)
        self._complete = agents ** min(objects, self._room.bit_length()) <= self._room
        if not self._complete:
            # Testing a rival for envy reads every value.
            self._room = SEARCH_STEPS // (agents * objects)
        self._share_reaches = cache(partial(share_reaches, values=case.values))
        self._dominated: dict[tuple[int, ...], bool | None] = {}

    def exists(self, condition: Callable[[Case], bool | None]) -> bool | None:
        """Whether some allocation meets the condition; None if that is hard to tell."""
        case = self._case
        everything = product(range(len(case.agents)), repeat=len(case.objects))
        candidates = everything if self._complete else islice(self._nearest(), self._room)
        found = some(condition(Case(case.values, owners)) for owners in candidates)
        return found if found or self._complete else None

    def _nearest(self) -> Iterator[list[int]]:
        """The allocations that are a gift or a swap away."""
        owners = self._case.owners
        for agent, position in product(range(len(self._case.agents)), range(len(owners))):
            yield [*owners[:position], agent, *owners[position + 1 :]]
        for first, second in combinations(range(len(owners)), 2):
            swapped = list(owners)
            swapped[first], swapped[second] = owners[second], owners[first]
            yield swapped

    def meets(self, rival: Case, *levels: str) -> bool | None:
        """Whether an allocation reaches all these levels."""
        return every(self._meets(rival, level) for level in levels)

    def _meets(self, rival: Case, level: str) -> bool | None:
        if level in ("none", "non-sequenceable"):
            return True
        if level == "sequenceable":
            return is_sequenceable(rival)
        if level == "pareto-optimal":
            return is_sequenceable(rival) and self._is_undominated(rival)
        pairs = zip(rival.utilities, rival.values.totals, strict=True)
        proportional = all(own * len(rival.agents) >= total for own, total in pairs)
        if level == "maxmin-share":
            return proportional or self._has_shares(rival, level)
        if level == "proportional" or not proportional:
            return proportional
        if level == "minmax-share":
            return is_envy_free(rival) or self._has_shares(rival, level)
        if level == "envy-free":
            return is_envy_free(rival)
        # Finding prices takes a solver.
        possible = (
            rival.owners != self._priceless and is_envy_free(rival) and is_sequenceable(rival)
        )
        return None if possible else False

    def _has_shares(self, rival: Case, criterion: str) -> bool | None:
        if not self._complete:
            return None
        return every(
            _opposite(self._share_reaches(criterion, agent=agent, level=own + 1))
            for agent, own in enumerate(rival.utilities)
        )

    def _is_undominated(self, rival: Case) -> bool | None:
        key = tuple(rival.utilities)
        if self._complete and key not in self._dominated:
            self._dominated[key] = is_dominated(rival)
        return _opposite(self._dominated.get(key))
