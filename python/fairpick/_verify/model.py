"""The instance and the allocation that a report is about."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from fairpick._verify.fields import (
    NameIndex,
    Refuted,
    as_integers,
    field,
    items,
    mapping,
    number,
    quote,
    require,
)
from fairpick._verify.sources import Sources
from fairpick._verify.terms import CONSTRAINTS, Terms

INSTANCE_KEYS = {"agents", "objects", "values", "entitlements", *CONSTRAINTS}


class Instance:
    """An instance. Agent i values object o at `weights[i][o] * units[i]`."""

    def __init__(self, instance: object, sources: Sources | None = None) -> None:
        stated = mapping(instance, "the instance")
        self.sources = sources or Sources()
        self.agents = NameIndex("agent", field(stated, "agents"))
        self.objects = NameIndex("object", field(stated, "objects"))
        rows = items(field(stated, "values"), "the values")
        require(len(rows) == len(self.agents), "the values need one row per agent")
        scaled = [self._scaled(row) for row in rows]
        self.weights = [weights for weights, _ in scaled]
        self.units = [unit for _, unit in scaled]
        self.totals = [sum(weights) for weights in self.weights]
        self.terms = Terms(self.agents, self.objects, stated)
        self.has_chores = min(map(min, self.weights)) < 0
        self.plain = not (self.has_chores or self.terms.constrained or self.terms.weighted)
        for key in () if self.plain else stated.keys() - INSTANCE_KEYS:
            raise Refuted(f"the instance has a term that is not known: {quote(key)}")

    def _scaled(self, row: object) -> tuple[list[int], Fraction]:
        cells = items(row, "a row of values")
        require(len(cells) == len(self.objects), "a row of values needs one per object")
        return as_integers([c if type(c) is int else number(c, "a value") for c in cells])

    def worth(self, agent: int, objects: Iterable[int]) -> int:
        return sum(map(self.weights[agent].__getitem__, objects))

    def proportional_share(self, agent: int) -> Fraction:
        """In her weights."""
        return Fraction(self.totals[agent] * self.terms.entitlements[agent], self._entitled)

    @cached_property
    def _entitled(self) -> int:
        return sum(self.terms.entitlements)

    @cached_property
    def rankings(self) -> list[list[int]]:
        """Each agent's objects, best first; tied ones stay in order."""
        positions = list(range(len(self.objects)))
        return [sorted(positions, key=row.__getitem__, reverse=True) for row in self.weights]

    def partition(self, bundles: object, what: str) -> list[list[int]]:
        """Bundles of names that must hold every object once."""
        parts = [self.objects.distinct(bundle, "a bundle") for bundle in items(bundles, what)]
        held = [position for part in parts for position in part]
        require(len(held) == len(set(held)), f"{what} holds an object twice")
        require(len(held) == len(self.objects), f"{what} leaves an object out")
        return parts

    def allocation(self, bundles: object, what: str) -> "Allocation":
        """A table of agents and their objects, which must meet the terms."""
        held: list[list[int]] = [[] for _ in self.weights]
        for name, bundle in mapping(bundles, what).items():
            held[self.agents.find(name)] = sorted(self.objects.distinct(bundle, "a bundle"))
        if breach := self.terms.breach(held):
            raise Refuted(f"{what} {breach}")
        return Allocation(self, held)


class Allocation:
    """An allocation, with utilities in each agent's integer weights."""

    label = ""
    """What the names of its claims start with."""

    def __init__(self, instance: Instance, bundles: Sequence[Sequence[int]]) -> None:
        self.instance, self.bundles = instance, [list(bundle) for bundle in bundles]
        self.agents, self.objects = instance.agents, instance.objects
        self.weights, self.terms = instance.weights, instance.terms
        self.utilities = [instance.worth(agent, held) for agent, held in enumerate(bundles)]

    @cached_property
    def holders(self) -> list[int]:
        """The agents who get something."""
        return [agent for agent, bundle in enumerate(self.bundles) if bundle]

    @cached_property
    def owner_lists(self) -> list[list[int]]:
        """For each object, the agents who get a copy."""
        lists: list[list[int]] = [[] for _ in self.objects.names]
        for agent, bundle in enumerate(self.bundles):
            for position in bundle:
                lists[position].append(agent)
        return lists

    @cached_property
    def owners(self) -> list[int]:
        """Each object's owner, where there are no constraints."""
        return [owner for (owner,) in self.owner_lists]

    def utility(self, agent: int) -> Fraction:
        """An agent's utility in the units of the report."""
        return self.utilities[agent] * self.instance.units[agent]

    def owned(self, agent: int, name: object) -> int:
        """The position of an object that the evidence says an agent holds."""
        position = self.objects.find(name)
        if agent not in self.owner_lists[position]:
            raise Refuted(f"{self.agents.name(agent)} does not hold {self.objects.name(position)}")
        return position
