"""An allocation: every object given to exactly one agent."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance
from fairpick._model.names import ByName, listed, quoted
from fairpick._model.numbers import Number
from fairpick._model.result import Result, plain

Bundle: TypeAlias = Iterable[str | int]


class Allocation(Result):
    """Who gets what.

    `bundles` maps agents to their objects (an agent left out gets nothing), or lists a bundle per
    agent. A string is a name and an int is a position from 0.
    """

    instance: Instance
    owners: tuple[int, ...]
    """For each object, the position of the agent who holds it."""

    def __init__(
        self, instance: Instance, bundles: Mapping[Any, Bundle] | Iterable[Bundle]
    ) -> None:
        agents, objects = check_instance(instance).agents, instance.objects
        owners: list[int | None] = [None] * len(objects)
        for agent, bundle in _by_position(instance, bundles):
            name = quoted(agents[agent])
            for position in instance._objects.positions(bundle, f"the bundle of {name}"):
                holder = owners[position]
                if holder is not None:
                    raise InputError(
                        f"object {quoted(objects[position])} is allocated twice: "
                        f"to {quoted(agents[holder])} and to {name}"
                    )
                owners[position] = agent
        left = [quoted(name) for name, owner in zip(objects, owners, strict=True) if owner is None]
        if left:
            more = f" and {len(left) - 5} more" if len(left) > 5 else ""
            subject = f"objects {', '.join(left[:5])}{more} are"
            raise InputError(
                f"{subject if len(left) > 1 else f'object {left[0]} is'} not allocated to anyone"
            )
        self.__dict__.update(instance=instance, owners=tuple(owners))

    @classmethod
    def from_owners(cls, instance: Instance, owners: Iterable[str | int]) -> "Allocation":
        """The allocation that gives each object, in order, to the agent listed."""
        positions = check_instance(instance)._agents.positions(owners, "the owners")
        if len(positions) != len(instance.objects):
            raise InputError(
                f"{len(positions)} owners were given for {len(instance.objects)} objects"
            )
        return cls._trusted(instance, positions)

    @classmethod
    def _trusted(cls, instance: Instance, owners: Sequence[int]) -> "Allocation":
        """For owners that the core produced, which need no checking."""
        allocation = object.__new__(cls)
        fields = allocation.__dict__
        fields["instance"], fields["owners"] = instance, tuple(owners)
        return allocation

    @cached_property
    def bundles(self) -> ByName[tuple[str, ...]]:
        """Each agent's objects."""
        return ByName(self.instance._agents, map(self.instance._objects.at, self._holdings))

    @cached_property
    def utilities(self) -> ByName[Number]:
        """What each agent's bundle is worth to her."""
        worth = (self.instance._worth(agent, held) for agent, held in enumerate(self._holdings))
        return ByName(self.instance._agents, worth)

    def sub_allocation(self, objects: Bundle) -> "Allocation":
        """The same allocation of these objects only, over the instance cut down to them."""
        kept = self.instance._some_objects(objects)
        values = [[row[position] for position in kept] for row in self.instance.values]
        instance = Instance(values, self.instance.agents, self.instance._objects.at(kept))
        return self._trusted(instance, [self.owners[position] for position in kept])

    def is_frustrating(self) -> bool:
        """Whether no agent holds any of her top objects."""
        return not any(
            row.weights[held].max() == row.weights.max()
            for row, held in zip(self.instance._rows, self._holdings, strict=True)
            if held
        )

    def to_dict(self) -> dict[str, Any]:
        return {agent: plain(bundle) for agent, bundle in self.bundles.items()}

    @cached_property
    def _holdings(self) -> list[list[int]]:
        holdings: list[list[int]] = [[] for _ in self.instance.agents]
        for position, owner in enumerate(self.owners):
            holdings[owner].append(position)
        return holdings

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Allocation):
            return NotImplemented
        return self.owners == other.owners and self.instance == other.instance

    def __hash__(self) -> int:
        return hash(self.owners)

    def __repr__(self) -> str:
        return f"<Allocation: {self.to_dict()}>"


def check_allocation(allocation: object) -> Allocation:
    if not isinstance(allocation, Allocation):
        raise InputError(
            f"expected an Allocation, not {type(allocation).__name__}; "
            "make one with fairpick.Allocation(instance, bundles)"
        )
    return allocation


def _by_position(instance: Instance, bundles: object) -> Iterable[tuple[int, object]]:
    if isinstance(bundles, Mapping):
        return [(instance._agents.position(agent), bundle) for agent, bundle in bundles.items()]
    members = listed(bundles, "the bundles")
    if len(members) != len(instance.agents):
        raise InputError(f"{len(members)} bundles were given for {len(instance.agents)} agents")
    return enumerate(members)
