"""Whether any allocation reaches some levels, or does better by an objective."""

import copy
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fairpick._verify.audit import confirms
from fairpick._verify.enumeration import AllocationEnumerator, all_known, any_known
from fairpick._verify.exchanges import can_be_dominated, can_be_improved, is_matching
from fairpick._verify.fairness import is_without_envy
from fairpick._verify.fields import Refuted, field
from fairpick._verify.model import Allocation
from fairpick._verify.objectives import Objective, among_allocations
from fairpick._verify.question import Question
from fairpick._verify.search import can_anyone_gain
from fairpick._verify.sources import Sources
from fairpick._verify.terms import Row

# The rows that state envy-freeness have about twice this many coefficients.
_MOST_ENVY_PAIRS = 100_000


class Goal(NamedTuple):
    """Reaching all the `levels`, and beating the report's allocation by any `objective`."""

    levels: tuple[str, ...] = ()
    objective: Objective | None = None


class Reach:
    def __init__(self, alloc: Allocation, rule: str, *, lacks_prices: bool) -> None:
        self._alloc, self._rule, self._sources = alloc, rule, alloc.instance.sources
        self._others = AllocationEnumerator(alloc, lacks_prices=lacks_prices)

    def any_of(self, *goals: Goal) -> bool | None:
        """Whether some allocation meets one of the goals; None if that is hard to tell."""
        answers = {goal: self._without_search(goal) for goal in goals}
        left = [goal for goal in goals if answers[goal] is None]
        if not left or True in answers.values():
            return True in answers.values()
        ranks = {goal: goal.objective.rank(self._alloc) for goal in left if goal.objective}

        def beats(other: Allocation, meets: Callable[..., bool | None]) -> bool | None:
            return any_known(
                meets(other, *goal.levels)
                for goal in left
                if goal.objective is None or goal.objective.rank(other) > ranks[goal]
            )

        return self.exists(beats, [goal.levels for goal in left])

    def exists(
        self,
        condition: Callable[[Allocation, Callable[..., bool | None]], bool | None],
        hints: Sequence[Sequence[str]] = ((),),
    ) -> bool | None:
        """By exhaustion or a proposal. The condition gets a test for the levels in `hints`."""
        found = self._others.exists(lambda other: condition(other, self._others.meets))
        if found is not None:
            return found
        for audit in self._sources.refuter.audits(self._rule, hints):
            with suppress(Refuted):
                if condition(*self._proposed(audit)):
                    return True
        return None

    def _proposed(self, audit: Mapping[str, Any]) -> tuple[Allocation, Callable[..., bool | None]]:
        instance = copy.copy(self._alloc.instance)
        instance.sources = Sources()
        instance.sources.read(audit.get("proof"))

        def reaches(other: Allocation, level: str) -> bool | None:
            if (known := self._others.meets(other, level)) is not None:
                return known
            return confirms(other, level, audit.get("criteria", {}).get(level), True)

        def meets(other: Allocation, *levels: str) -> bool | None:
            return all_known(reaches(other, level) for level in levels)

        return instance.allocation(field(audit, "allocation"), "a proposal"), meets

    def _without_search(self, goal: Goal) -> bool | None:
        """By a theorem, or by the proof. With levels, only what they imply is ruled out."""
        alloc, (levels, objective) = self._alloc, goal
        if objective and is_matching(alloc) and objective.name != "maxmin-share":
            better = can_be_improved(alloc, objective)
            return None if better and levels else better
        if objective and alloc.terms.constrained and can_anyone_gain(alloc) is False:
            return False
        if {"envy-free", "pareto-optimal"} <= set(levels) and self._tops_are_out_of_reach():
            return False
        if not self._sources.has_certificates:
            return None
        for question in self._questions(goal):
            found = None if question.admits(alloc.bundles) else self._sources.certified(question)
            if found is not False:
                return None if levels else found
        return False

    def _tops_are_out_of_reach(self) -> bool:
        """With one object each and none that must go, a better object is either envied or free.

        So an allocation that is envy-free and Pareto-optimal gives everyone her best, and then so
        would every Pareto-optimal one.
        """
        alloc, terms = self._alloc, self._alloc.terms
        applies = is_matching(alloc) and not (any(terms.min_owners) or terms.weighted)
        return applies and not is_without_envy("envy-free", alloc) and not can_be_dominated(alloc)

    def _questions(self, goal: Goal) -> Iterator[Question]:
        """Every allocation that meets the goal answers one of them."""
        alloc, levels = self._alloc, set(goal.levels)
        agents, objects = len(alloc.agents), len(alloc.objects)
        envy_free = levels & {"envy-free", "ceei"} and agents**2 * objects <= _MOST_ENVY_PAIRS
        proportional = levels & {"proportional", "minmax-share", "envy-free", "ceei"}
        anything = [among_allocations(alloc, "an allocation")]
        for question in goal.objective.questions(alloc) if goal.objective else anything:
            if alloc.terms.constrained or not proportional:
                yield question
                continue
            shares = [math.ceil(alloc.instance.proportional_share(a)) for a in range(agents)]
            yield replace(
                question,
                name=f"{question.name}, {'envy-free' if envy_free else 'proportional'}",
                needs=list(map(max, shares, question.needs or shares)),
                rows=[*question.rows, *(self._envy_rows() if envy_free else ())],
            )

    def _envy_rows(self) -> Iterator[Row]:
        shares, everything = self._alloc.terms.entitlements, range(len(self._alloc.objects))
        for agent, row in enumerate(self._alloc.weights):
            for other, share in enumerate(shares):
                if other != agent:
                    own, theirs = [w * share for w in row], [-w * shares[agent] for w in row]
                    yield Row([agent, other], everything, 0, None, {agent: own, other: theirs})
