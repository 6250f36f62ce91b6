"""The one form that every claim resting on search is put in: is there such an allocation?"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from fairpick._verify.products import Product
from fairpick._verify.terms import Row


class Level(NamedTuple):
    """At least so many `agents` reach their thresholds."""

    thresholds: Sequence[int]
    agents: int


class NashGoal(NamedTuple):
    """Nash welfare above that of `utilities`, which are counted in `units`."""

    utilities: Sequence[int]
    units: Sequence[Fraction]
    entitlements: Sequence[int]

    def welfare(self, utilities: Sequence[int]) -> tuple[int, Product]:
        """How many agents are above 0, and their product."""
        factors = zip(utilities, self.units, self.entitlements, strict=True)
        powers = [(base, power) for u, unit, power in factors if u > 0 for base in (u, unit)]
        return len(powers) // 2, Product(powers)


@dataclass(frozen=True)
class Question:
    """Whether some bundles meet all these conditions. Higher utilities never hurt."""

    name: str
    """Its key in a proof."""
    weights: Sequence[Sequence[int]]
    rows: Sequence[Row]
    forbidden: Sequence[Collection[int]]
    needs: Sequence[int] | None = None
    """The least utility of each agent."""
    levels: Sequence[Level] = ()
    nash: NashGoal | None = None
    start: Sequence[Sequence[int]] = field(default=(), compare=False)
    """Bundles that come close, as a hint for a prover."""

    def is_met_by(self, utilities: Sequence[int]) -> bool:
        """Whether the conditions on utilities hold."""
        needs = [] if self.needs is None else [Level(self.needs, len(utilities))]
        for thresholds, count in (*needs, *self.levels):
            if sum(map(int.__ge__, utilities, thresholds)) < count:
                return False
        goal = self.nash
        return goal is None or goal.welfare(utilities) > goal.welfare(goal.utilities)

    def admits(self, bundles: Sequence[Sequence[int]]) -> bool:
        pairs = list(zip(self.weights, self.forbidden, bundles, strict=True))
        return (
            not any(position in barred for _, barred, bundle in pairs for position in bundle)
            and self.is_met_by([sum(map(row.__getitem__, bundle)) for row, _, bundle in pairs])
            and all(row.allows(row.total(bundles)) for row in self.rows)
        )
