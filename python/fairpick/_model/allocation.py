"""An allocation: a bundle for each agent, within the terms of the instance."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance, require_plain
from fairpick._model.names import ByName, listed, quoted, take
from fairpick._model.numbers import Number
from fairpick._model.result import Result, plain
from fairpick._model.terms import UNCONSTRAINED

Bundle: TypeAlias = Iterable[str | int]


class Allocation(Result):
    """Who gets what.

    `bundles` maps agents to their objects (an agent left out gets nothing), or lists a bundle per
    agent. A string is a name and an int is a position from 0.
    """

    instance: Instance

    def __init__(
        self, instance: Instance, bundles: Mapping[Any, Bundle] | Iterable[Bundle]
    ) -> None:
        agents = check_instance(instance).agents
        holdings: list[list[int]] = [[] for _ in agents]
        for agent, bundle in _by_position(instance, bundles):
            what = f"the bundle of {quoted(agents[agent])}"
            holdings[agent] += instance._objects.positions(bundle, what)
        self.__dict__.update(instance=instance, _holdings=list(map(sorted, holdings)))
        self._check_owners()
        if instance._constrained:
            for breach in instance._terms.breaches(self._holdings, agents, instance.objects):
                raise InputError(breach)

    @classmethod
    def from_owners(cls, instance: Instance, owners: Iterable[str | int]) -> "Allocation":
        """The allocation that gives each object, in order, to the agent listed."""
        positions = check_instance(instance)._agents.positions(owners, "the owners")
        if len(positions) != len(instance.objects):
            raise InputError(
                f"{len(positions)} owners were given for {len(instance.objects)} objects"
            )
        allocation = cls._trusted(instance, positions)
        return cls(instance, allocation._holdings) if instance._constrained else allocation

    @classmethod
    def _trusted(cls, instance: Instance, owners: Sequence[int]) -> "Allocation":
        """For owners that the core produced, which need no checking."""
        allocation = object.__new__(cls)
        fields = allocation.__dict__
        fields["instance"], fields["owners"] = instance, tuple(owners)
        return allocation

    @classmethod
    def _of(cls, instance: Instance, holdings: Iterable[Iterable[int]]) -> "Allocation":
        """For bundles that the core produced, which need no checking."""
        allocation = object.__new__(cls)
        allocation.__dict__.update(instance=instance, _holdings=list(map(sorted, holdings)))
        return allocation

    @cached_property
    def owners(self) -> tuple[int, ...]:
        """For each object, the position of the agent who holds it. Each must have exactly one."""
        for name, holders in zip(self.instance.objects, self._holders, strict=True):
            if len(holders) != 1:
                raise InputError(
                    f"object {quoted(name)} has {len(holders)} owners, not one: use .holders"
                )
        return tuple(holders[0] for holders in self._holders)

    @cached_property
    def holders(self) -> ByName[tuple[str, ...]]:
        """Each object's agents."""
        return ByName(self.instance._objects, map(self.instance._agents.at, self._holders))

    @cached_property
    def bundles(self) -> ByName[tuple[str, ...]]:
        """Each agent's objects."""
        return ByName(self.instance._agents, map(self.instance._objects.at, self._holdings))

    @cached_property
    def utilities(self) -> ByName[Number]:
        """What each agent's bundle is worth to her."""
        return ByName(self.instance._agents, self.instance._utilities(self._holdings))

    def sub_allocation(self, objects: Bundle) -> "Allocation":
        """The same allocation of these objects only, over the instance cut down to them.

        The terms stay, and what an agent holds of the other objects counts towards `min_objects`.
        """
        whole, terms = self.instance, self.instance._terms
        kept = {position: new for new, position in enumerate(whole._some_objects(objects))}

        def cut(positions: Iterable[int]) -> list[int]:
            return [kept[position] for position in positions if position in kept]

        holdings = list(map(cut, self._holdings))
        instance = Instance(
            [take(row, kept) for row in whole.values],
            whole.agents,
            whole._objects.at(kept),
            min_owners=take(terms.min_owners, kept),
            max_owners=take(terms.max_owners, kept),
            min_objects=[
                max(0, least - len(before) + len(after))
                for least, before, after in zip(
                    terms.min_objects, self._holdings, holdings, strict=True
                )
            ],
            max_objects=terms.max_objects,
            forbidden=[(a, o) for a, barred in enumerate(terms.forbidden) for o in cut(barred)],
            clashes=[{"objects": cut(group), "at_most": most} for group, most in terms.clashes],
            entitlements=terms.entitlements,
        )
        return self._of(instance, holdings)

    def is_frustrating(self) -> bool:
        """Whether no agent holds any of her top objects."""
        require_plain(self.instance, "is_frustrating", but_for=UNCONSTRAINED)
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

    @cached_property
    def _holders(self) -> list[list[int]]:
        holders: list[list[int]] = [[] for _ in self.instance.objects]
        for agent, held in enumerate(self._holdings):
            for position in held:
                holders[position].append(agent)
        return holders

    def _check_owners(self) -> None:
        instance, terms, left = self.instance, self.instance._terms, []
        for name, holders, least, most in zip(
            instance.objects, self._holders, terms.min_owners, terms.max_owners, strict=True
        ):
            count = len(holders)
            if count > 1 and (most == 1 or len(set(holders)) < count):
                pairs = (pair for pair in pairwise(holders) if most == 1 or pair[0] == pair[1])
                first, second = map(quoted, instance._agents.at(next(pairs)))
                raise InputError(
                    f"object {quoted(name)} is allocated twice: to {first} and to {second}"
                    + (", but max_owners is 1" * (instance._constrained and first != second))
                )
            if not count and least == 1:
                left.append(quoted(name))
            elif not least <= count <= most:
                term = f"max_owners is {most:,}" if count > most else f"min_owners is {least:,}"
                owners = f"{count:,} owner{'' if count == 1 else 's'}"
                raise InputError(f"object {quoted(name)} has {owners}, but {term}")
        if left:
            more = f" and {len(left) - 5} more" if len(left) > 5 else ""
            subject = f"objects {', '.join(left[:5])}{more} are"
            raise InputError(
                f"{subject if len(left) > 1 else f'object {left[0]} is'} not allocated to anyone"
                + (", but min_owners is 1" * instance._constrained)
            )

    def _identity(self) -> tuple[object, ...]:
        return tuple(map(tuple, self._holdings)) if self.instance._constrained else self.owners

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Allocation):
            return NotImplemented
        return self._identity() == other._identity() and self.instance == other.instance

    def __hash__(self) -> int:
        return hash(self._identity())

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
