"""What each exact rule maximises."""

import math
from fractions import Fraction

from fairpick._verify.fields import amount, as_integers, field
from fairpick._verify.model import Allocation, Instance


class Objective:
    """The objective that a report names, as a function of allocations."""

    def __init__(self, instance: Instance, stated: object) -> None:
        self.name: str = field(stated, "name")
        self.shares: list[Fraction] = []
        factors: list[int | Fraction] = list(instance.units)
        if self.name == "normalised-utilitarian":
            factors = [Fraction(1, total) if total else 0 for total in instance.totals]
        elif self.name == "maxmin-share":
            shares = instance.agents.each(field(stated, "shares"), "the shares")
            self.shares = [amount(share, "a share") for share in shares]
            factors = [
                share and u / share for u, share in zip(instance.units, self.shares, strict=True)
            ]
        self.factors, self._unit = as_integers(factors)
        self.is_sum = self.name.endswith("utilitarian")

    def rank(self, alloc: Allocation) -> list[int]:
        """Greater for a better allocation."""
        pairs = zip(alloc.utilities, self.factors, strict=True)
        terms = [own * factor for own, factor in pairs if factor]
        if self.name == "nash":
            positive = [term for term in terms if term]
            return [len(positive), math.prod(positive)]
        if self.is_sum:
            return [sum(terms)]
        return sorted(terms)[: None if self.name == "leximin" else 1]

    def value(self, rank: list[int]) -> Fraction | None:
        """The number that a report states for an allocation of this rank."""
        if self.name == "nash":
            return rank[1] * self._unit ** rank[0]
        return rank[0] * self._unit if rank else None

    def greatest_sum(self, instance: Instance) -> Fraction:
        return self._unit * sum(
            max(weight * factor for weight, factor in zip(column, self.factors, strict=True))
            for column in zip(*instance.weights, strict=True)
        )
