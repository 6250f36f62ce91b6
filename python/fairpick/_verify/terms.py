"""The constraints and entitlements of an instance."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from fairpick._verify.fields import (
    NameIndex,
    Refuted,
    amount,
    as_integers,
    count,
    field,
    items,
    require,
)

CONSTRAINTS = ("min_owners", "max_owners", "min_objects", "max_objects", "forbidden", "clashes")
_PLAIN: dict[str, Any] = dict(zip(CONSTRAINTS, (1, 1, 0, None, [], []), strict=True))


class Row(NamedTuple):
    """A linear constraint: bounds on a sum over the pairs (agent, object) in which she holds it."""

    agents: Sequence[int]
    objects: Sequence[int]
    lower: int | None
    upper: int | None
    coefficients: Mapping[int, Sequence[int]] | None = None
    """By agent, then by object. Without them, each pair counts for 1."""

    def total(self, bundles: Sequence[Iterable[int]]) -> int:
        pairs = [(a, o) for a in self.agents for o in bundles[a] if o in self.objects]
        return sum(self.coefficients[a][o] for a, o in pairs) if self.coefficients else len(pairs)

    def allows(self, total: int) -> bool:
        too_low = self.lower is not None and total < self.lower
        return not too_low and (self.upper is None or total <= self.upper)


def pair_prices(
    agents: int, objects: int, multiples: Iterable[tuple[Row, int]]
) -> tuple[list[list[int]], int]:
    """Add up multiples of rows: a price for each pair, and the most that an allocation costs."""
    prices, budget = [[0] * objects for _ in range(agents)], 0
    for row, multiplier in multiples:
        if not multiplier:
            continue
        side = row.upper if multiplier > 0 else row.lower
        if side is None:
            raise Refuted("a multiplier has the wrong sign")
        budget += multiplier * side
        for agent in row.agents:
            hers, factors = prices[agent], row.coefficients and row.coefficients[agent]
            for position in row.objects:
                hers[position] += multiplier * factors[position] if factors else multiplier
    return prices, budget


class Terms:
    """By position. A report states all of the constraints or none, so no default is needed."""

    def __init__(self, agents: NameIndex, objects: NameIndex, stated: Mapping[str, Any]) -> None:
        self._agents, self._objects = agents, objects
        given = stated if stated.keys() & CONSTRAINTS else _PLAIN
        self.min_owners = _counts(given, "min_owners", objects)
        self.max_owners = _counts(given, "max_owners", objects)
        self.min_objects = _counts(given, "min_objects", agents)
        self.max_objects = _counts(given, "max_objects", agents, no_limit=len(objects))
        self.forbidden: list[set[int]] = [set() for _ in agents.names]
        for pair in items(field(given, "forbidden"), "the forbidden pairs"):
            require(len(items(pair, "a forbidden pair")) == 2, "a forbidden pair has two names")
            self.forbidden[agents.find(pair[0])].add(objects.find(pair[1]))
        self.clashes = [
            (
                frozenset(objects.distinct(field(clash, "objects"), "a clash")),
                count(field(clash, "at_most"), "at_most"),
            )
            for clash in items(field(given, "clashes"), "the clashes")
        ]
        shares = items(stated.get("entitlements", [1] * len(agents)), "the entitlements")
        self.entitlements, _ = as_integers([amount(share, "an entitlement") for share in shares])
        require(
            len(shares) == len(agents) and all(self.entitlements),
            "every agent needs an entitlement above 0",
        )
        self.weighted = max(self.entitlements) > 1
        self.constrained = bool(
            {*self.min_owners, *self.max_owners} != {1}
            or any(self.min_objects)
            or min(self.max_objects) < len(objects)
            or any(self.forbidden)
            or self.clashes
        )

    def may_hold(self, agent: int, bundle: Sequence[int]) -> bool:
        """Whether a bundle is within her limits; it need not reach her minimum."""
        return (
            len(bundle) <= self.max_objects[agent]
            and self.forbidden[agent].isdisjoint(bundle)
            and all(len(group.intersection(bundle)) <= most for group, most in self.clashes)
        )

    def breach(self, bundles: Sequence[Sequence[int]]) -> str | None:
        """How an allocation breaks the terms, if it does."""
        copies = [0] * len(self._objects)
        for agent, bundle in enumerate(bundles):
            for position in bundle:
                copies[position] += 1
            if len(bundle) < self.min_objects[agent] or not self.may_hold(agent, bundle):
                return f"gives {self._agents.name(agent)} {self._fault(agent, bundle)}"
        for position, held in enumerate(copies):
            least, most = self.min_owners[position], self.max_owners[position]
            if not least <= held <= most:
                term = f"min_owners is {least}" if held < least else f"max_owners is {most}"
                return f"gives {self._objects.name(position)} to {held} of the agents, but {term}"
        return None

    def _fault(self, agent: int, bundle: Sequence[int]) -> str:
        for position in self.forbidden[agent].intersection(bundle):
            return f"{self._objects.name(position)}, but that pair is forbidden"
        if len(bundle) < self.min_objects[agent]:
            return "fewer objects than min_objects"
        too_many = len(bundle) > self.max_objects[agent]
        return "more objects than max_objects" if too_many else "objects that clash"

    def object_row(self, position: int) -> Row:
        everyone = range(len(self._agents))
        return Row(everyone, [position], self.min_owners[position], self.max_owners[position])

    def agent_row(self, agent: int) -> Row:
        everything = range(len(self._objects))
        return Row([agent], everything, self.min_objects[agent], self.max_objects[agent])

    def clash_row(self, agent: int, clash: int) -> Row:
        group, most = self.clashes[clash]
        return Row([agent], sorted(group), None, most)

    @cached_property
    def rows(self) -> list[Row]:
        """Everything but the forbidden pairs, in the order of a certificate's multipliers."""
        agents = range(len(self._agents) if self.constrained else 0)
        return [
            *map(self.object_row, range(len(self._objects))),
            *map(self.agent_row, agents),
            *(self.clash_row(a, clash) for a in agents for clash in range(len(self.clashes))),
        ]


def _counts(
    given: Mapping[str, Any], term: str, names: NameIndex, no_limit: int | None = None
) -> list[int]:
    setting = field(given, term)
    entries = setting if isinstance(setting, list | tuple) else [setting] * len(names)
    require(len(entries) == len(names), f"{term} needs one entry per {names.kind}")
    return [count(no_limit if entry is None else entry, term) for entry in entries]
