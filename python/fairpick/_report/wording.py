"""The words that depend on the terms: worth or burden, equal or entitled, and the currency."""

from typing import NamedTuple

from fairpick._criteria.table import CRITERIA
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number
from fairpick._report.layout import money
from fairpick._report.views import View


class Wording(NamedTuple):
    costs: bool
    """No value is above 0, so they are spoken of as burdens, without their sign."""
    mixed: bool
    weighted: bool
    constrained: bool
    currency: str | None

    @classmethod
    def of(cls, instance: Instance, view: View | None = None) -> "Wording":
        """With a view, only that agent's values choose the words, as on a private page."""
        chores, costs = instance._has_chores, instance._are_costs
        if view is not None:
            chores = view.magnitude != view.total
            costs = chores and view.magnitude == -view.total
        provenance = getattr(instance, "_provenance", None)
        weighted = "entitlements" in instance._features
        currency = provenance and provenance.currency
        return cls(costs, chores and not costs, weighted, instance._constrained, currency)

    def amount(self, value: Number) -> str:
        return money(value, self.currency)

    def worth(self, value: Number) -> str:
        """A utility, or the burden that it stands for."""
        return self.amount(-value if self.costs else value)

    def between(self, lower: Number, upper: Number) -> str:
        ends = (upper, lower) if self.costs else (lower, upper)
        return " to ".join(map(self.worth, dict.fromkeys(ends)))

    def gets(self, name: str, utility: Number) -> str:
        return f"{name} {'bears' if self.costs else 'gets'} {self.worth(utility)}"

    def gains(self, gain: Number) -> str:
        return f"bears {self.amount(gain)} less" if self.costs else f"gains {self.amount(gain)}"

    def is_worth(self, value: Number, bound: str = "") -> str:
        """Such as "is worth at least 5", which for costs is "is a burden of at most 5"."""
        if self.costs:
            bound = {"at least": "at most", "at most": "at least"}.get(bound, bound)
        words = "is a burden of" if self.costs else "is worth", bound, self.worth(value)
        return " ".join(filter(None, words))

    def part(self, whose: str = "their") -> str:
        return f"{whose} entitled part" if self.weighted else "an equal part"

    @property
    def allowing(self) -> str:
        return ", allowing for entitlements" * self.weighted

    @property
    def within(self) -> str:
        return " within the terms" * self.constrained

    @property
    def has_total(self) -> bool:
        """Whether a bundle can be read as a part of all the objects."""
        return not (self.constrained or self.mixed)

    def meaning(self, criterion: str) -> str:
        """What a criterion asks for, under these terms."""
        meaning = CRITERIA[criterion].meaning
        if self.costs or self.mixed:
            meaning = _WITH_CHORES.get(criterion, meaning)
        if self.costs:
            meaning = _WITH_COSTS.get(criterion, meaning)
        if self.constrained:
            meaning = _CONSTRAINED.get(criterion, "{}").format(meaning)
        if self.weighted:
            meaning = meaning.replace("an equal part", self.part())
            meaning = meaning.replace("an equal budget", "a budget by entitlement")
            if criterion in ("maxmin-share", "minmax-share", "envy-free", "ef1"):
                meaning += self.allowing
        return meaning


_WITH_CHORES = {
    "ef1": "any envy ends once one object is taken from the other bundle, or from their own",
    "prop1": "everyone would have an equal part of the total with one object more or fewer",
}
_WITH_COSTS = {
    "sequenceable": "people could get it by taking turns to pick what they mind least",
    "maxmin-share": "nobody bears more than they would risk by making the bundles "
    "and choosing last",
    "proportional": "nobody bears more than an equal part of the total, by their own numbers",
    "minmax-share": "nobody bears more than they would risk by choosing first, "
    "whoever makes the bundles",
    "ef1": "any envy ends once the heaviest object is taken from their own bundle",
    "prop1": "nobody would bear more than an equal part of the total with one object fewer",
}
_CONSTRAINED = {
    "sequenceable": "{} of what is free and open to them",
    "pareto-optimal": "{}, within the terms",
    "envy-free": "{}, counting only what they could hold of it",
}
