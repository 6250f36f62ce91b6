"""The values and the allocation that a report is about."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from fairpick._verify.fields import (
    NameIndex,
    Refuted,
    amount,
    as_integers,
    field,
    items,
    mapping,
    require,
)


class Instance:
    """An instance. Agent i values object o at `weights[i][o] * units[i]`."""

    def __init__(self, instance: object) -> None:
        self.agents = NameIndex("agent", field(instance, "agents"))
        self.objects = NameIndex("object", field(instance, "objects"))
        rows = items(field(instance, "values"), "the values")
        require(len(rows) == len(self.agents), "the values need one row per agent")
        scaled = [self._scaled(row) for row in rows]
        self.weights = [weights for weights, _ in scaled]
        self.units = [unit for _, unit in scaled]
        self.totals = [sum(weights) for weights in self.weights]

    def _scaled(self, row: object) -> tuple[list[int], Fraction]:
        cells = items(row, "a row of values")
        require(len(cells) == len(self.objects), "a row of values needs one per object")
        return as_integers(
            [cell if type(cell) is int and cell >= 0 else amount(cell, "a value") for cell in cells]
        )

    def worth(self, agent: int, objects: Iterable[int]) -> int:
        return sum(map(self.weights[agent].__getitem__, objects))

    @cached_property
    def rankings(self) -> list[list[int]]:
        """Each agent's objects, best first; tied ones stay in order."""
        positions = range(len(self.objects))
        return [sorted(positions, key=row.__getitem__, reverse=True) for row in self.weights]

    def partition(self, bundles: object, what: str) -> list[list[int]]:
        """Bundles of names that must hold every object once."""
        parts = [self.objects.distinct(bundle, "a bundle") for bundle in items(bundles, what)]
        held = [position for part in parts for position in part]
        require(len(held) == len(set(held)), f"{what} holds an object twice")
        require(len(held) == len(self.objects), f"{what} leaves an object out")
        return parts

    def allocation(self, bundles: object, what: str) -> "Allocation":
        entries = mapping(bundles, what)
        owners = [0] * len(self.objects)
        for name, part in zip(entries, self.partition(list(entries.values()), what), strict=True):
            agent = self.agents.find(name)
            for position in part:
                owners[position] = agent
        return Allocation(self, owners)


class Allocation:
    """An allocation, with utilities in each agent's integer weights."""

    def __init__(self, instance: Instance, owners: Sequence[int]) -> None:
        self.instance, self.owners = instance, list(owners)
        self.agents, self.objects = instance.agents, instance.objects
        self.weights = instance.weights
        self.bundles: list[list[int]] = [[] for _ in self.weights]
        for position, owner in enumerate(owners):
            self.bundles[owner].append(position)
        self.utilities = [instance.worth(agent, held) for agent, held in enumerate(self.bundles)]

    @cached_property
    def holders(self) -> list[int]:
        """The agents who get something."""
        return sorted(set(self.owners))

    def utility(self, agent: int) -> Fraction:
        """An agent's utility in the units of the report."""
        return self.utilities[agent] * self.instance.units[agent]

    def owned(self, agent: int, name: object) -> int:
        """The position of an object that the evidence says an agent holds."""
        position = self.objects.find(name)
        if self.owners[position] != agent:
            raise Refuted(f"{self.agents.name(agent)} does not hold {self.objects.name(position)}")
        return position
