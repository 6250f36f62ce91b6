"""The other allocations of an instance: all of them where they are few, else the nearest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, islice, product

from fairpick._verify.definitions import is_defined
from fairpick._verify.fairness import is_without_envy
from fairpick._verify.model import Allocation
from fairpick._verify.picking import is_sequenceable
from fairpick._verify.search import SEARCH_STEPS, is_dominated, owner_choices
from fairpick._verify.shares import share_passes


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
    def __init__(self, alloc: Allocation, *, lacks_prices: bool = False) -> None:
        """`lacks_prices` says that the report has evidence against CEEI for its own allocation."""
        self._alloc = alloc
        self._not_ceei = alloc.bundles if lacks_prices else None
        agents, objects = len(alloc.agents), len(alloc.objects)
        room = SEARCH_STEPS // (agents + objects)
        self._choices = []
        for position in range(objects):
            self._choices.append(list(islice(owner_choices(alloc.terms, position), room + 1)))
            if not (room := room // len(self._choices[-1])):
                break
        self.complete = room > 0
        self._share_passes = cache(partial(share_passes, instance=alloc.instance, strict=True))
        self._dominated: dict[tuple[int, ...], bool | None] = {}

    def exists(self, condition: Callable[[Allocation], bool | None]) -> bool | None:
        """Whether some allocation meets the condition; None if that is hard to tell."""
        alloc = self._alloc
        # Testing an allocation for envy reads every value.
        limit = SEARCH_STEPS // (len(alloc.agents) * len(alloc.objects))
        candidates = product(*self._choices) if self.complete else islice(self._neighbours(), limit)
        found = any_known(map(condition, self._feasible(candidates)))
        return found if found or self.complete else None

    def _feasible(self, candidates: Iterable[Sequence[Sequence[int]]]) -> Iterator[Allocation]:
        instance = self._alloc.instance
        for owner_lists in candidates:
            bundles: list[list[int]] = [[] for _ in instance.weights]
            for position, owners in enumerate(owner_lists):
                for owner in owners:
                    bundles[owner].append(position)
            if not (instance.terms.constrained and instance.terms.breach(bundles)):
                yield Allocation(instance, bundles)

    def _neighbours(self) -> Iterator[list[list[int]]]:
        """The allocations that are a gift or a swap away."""
        owners = self._alloc.owner_lists
        for agent, position in product(range(len(self._alloc.agents)), range(len(owners))):
            changed = sorted({agent, *owners[position][1:]})
            yield [*owners[:position], changed, *owners[position + 1 :]]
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
        if level in ("envy-free", "ef1"):
            return is_without_envy(level, other)
        if level == "sequenceable":
            return is_sequenceable(other)
        if level == "pareto-optimal":
            stuck = is_defined("sequenceable", other.instance) and not is_sequenceable(other)
            return not stuck and self._is_undominated(other)
        shares = map(other.instance.proportional_share, range(len(other.agents)))
        proportional = all(own >= share for own, share in zip(other.utilities, shares, strict=True))
        if level == "maxmin-share":
            return proportional or self._has_shares(other, level)
        if level == "proportional" or not proportional:
            return proportional
        envy_free = is_without_envy("envy-free", other)
        if level == "minmax-share":
            return envy_free or self._has_shares(other, level)
        # Finding prices takes a solver.
        possible = other.bundles != self._not_ceei and envy_free and is_sequenceable(other)
        return None if possible else False

    def _has_shares(self, other: Allocation, criterion: str) -> bool | None:
        if not self.complete:
            return None
        return all_known(
            _opposite(self._share_passes(criterion, agent=agent, level=own))
            for agent, own in enumerate(other.utilities)
        )

    def _is_undominated(self, other: Allocation) -> bool | None:
        key = tuple(other.utilities)
        if self.complete and key not in self._dominated:
            self._dominated[key] = is_dominated(other)
        return _opposite(self._dominated.get(key))
