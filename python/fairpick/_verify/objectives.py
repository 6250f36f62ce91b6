"""What each exact rule maximises, and the questions that decide whether it could be higher."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fairpick._verify.fields import as_integers, field, number, require
from fairpick._verify.model import Allocation, Instance
from fairpick._verify.question import Level, NashGoal, Question
from fairpick._verify.terms import Row


def among_allocations(alloc: Allocation, name: str, **conditions: Any) -> Question:
    """A question about the allocations that meet the terms."""
    terms = alloc.terms
    return Question(
        name, alloc.weights, terms.rows, terms.forbidden, start=alloc.bundles, **conditions
    )


def someone_gains(alloc: Allocation) -> Level:
    return Level([utility + 1 for utility in alloc.utilities], 1)


class Objective:
    """The objective that a report names, as a function of allocations."""

    def __init__(self, instance: Instance, stated: object) -> None:
        self.name: str = field(stated, "name")
        self.is_sum = self.name.endswith("utilitarian")
        self.shares: list[Fraction] = []
        self._instance = instance
        divisors: Sequence[int | Fraction] = [1] * len(instance.agents)
        if self.name == "normalised-utilitarian":
            pairs = zip(instance.weights, instance.units, strict=True)
            divisors = [sum(map(abs, row)) * unit for row, unit in pairs]
        elif self.name == "leximin":
            divisors = instance.terms.entitlements
        elif self.name == "maxmin-share":
            shares = instance.agents.each(field(stated, "shares"), "the shares")
            self.shares = [number(share, "a share") for share in shares]
            divisors = list(map(abs, self.shares))
            mixed = instance.has_chores and max(map(max, instance.weights)) > 0
            require(not mixed, "a ratio to a share has no meaning with both goods and chores")
        require(self.name != "nash" or not instance.has_chores, "nash has no meaning with chores")
        factors = [by and unit / by for by, unit in zip(divisors, instance.units, strict=True)]
        self.factors, self.unit = as_integers(factors)

    def rank(self, alloc: Allocation) -> list[Any]:
        """Greater for a better allocation."""
        if self.name == "nash" and alloc.terms.weighted:
            return list(self._nash(alloc).welfare(alloc.utilities))
        pairs = zip(alloc.utilities, self.factors, strict=True)
        terms = [own * factor for own, factor in pairs if factor]
        if self.name == "nash":
            positive = [term for term in terms if term]
            return [len(positive), math.prod(positive)]
        if self.is_sum:
            return [sum(terms)]
        return sorted(terms)[: None if self.name == "leximin" else 1]

    def value(self, rank: Sequence[Any]) -> Fraction:
        """The number that a report states for an allocation of this rank."""
        if self.name != "nash":
            return Fraction(rank[0] * self.unit)
        weighted = self._instance.terms.weighted
        return Fraction(rank[1].exact() if weighted else rank[1] * self.unit ** rank[0])

    def _nash(self, alloc: Allocation) -> NashGoal:
        return NashGoal(alloc.utilities, self._instance.units, alloc.terms.entitlements)

    def questions(self, alloc: Allocation) -> Iterator[Question]:
        """An allocation is better than this one iff it answers one of them."""
        agents = len(alloc.agents)
        if self.name == "nash":
            yield from self._nash_questions(alloc)
        elif self.name == "leximin":
            yield from self._leximin_questions(alloc)
        elif self.is_sum:
            pairs = enumerate(zip(alloc.weights, self.factors, strict=True))
            scaled = {a: [weight * factor for weight in row] for a, (row, factor) in pairs}
            total = Row(
                range(agents), range(len(alloc.objects)), self.rank(alloc)[0] + 1, None, scaled
            )
            question = among_allocations(alloc, "a greater sum", levels=[someone_gains(alloc)])
            yield replace(question, rows=[*question.rows, total])
        elif rank := self.rank(alloc):
            yield among_allocations(alloc, "a greater ratio", needs=self._reaching(rank[0] + 1))

    def _reaching(self, value: int) -> list[int]:
        """For each agent, the least utility that counts for this much."""
        pairs = zip(self.factors, self._instance.totals, strict=True)
        return [-(-value // factor) if factor else min(total, 0) for factor, total in pairs]

    def _nash_questions(self, alloc: Allocation) -> Iterator[Question]:
        ones, positive = [1] * len(alloc.agents), self.rank(alloc)[0]
        levels, needs = [someone_gains(alloc)], None
        if positive < len(ones):
            yield among_allocations(alloc, "more above 0", levels=[Level(ones, positive + 1)])
            levels.append(Level(ones, positive))
        else:
            needs = ones
        goal = self._nash(alloc)
        yield among_allocations(alloc, "a greater product", needs=needs, levels=levels, nash=goal)

    def _leximin_questions(self, alloc: Allocation) -> Iterator[Question]:
        """For each value present: as many agents at it and at those below, and more above it."""
        values = list(map(operator.mul, alloc.utilities, self.factors))
        kept: list[Level] = []
        for step, value in enumerate(sorted(set(values)), 1):
            kept.append(Level(self._reaching(value), sum(own >= value for own in values)))
            raised = Level(self._reaching(value + 1), sum(own > value for own in values) + 1)
            needs, levels = kept[0].thresholds, [*kept[1:], raised]
            yield among_allocations(alloc, f"leximin step {step}", needs=needs, levels=levels)
