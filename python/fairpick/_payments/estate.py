"""What there is to settle: the objects, the cash or the rent, and what can be sold."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fairpick._model.allocation import Allocation
from fairpick._model.errors import FairpickWarning, InputError
from fairpick._model.instance import Instance
from fairpick._model.names import listed, quoted
from fairpick._model.numbers import Number, exact

_ONE_ROOM = "rent gives everyone exactly one room"


@dataclass(frozen=True)
class Estate:
    given: Instance
    cash: Number
    """Before any sale. For rent, minus the rent."""
    rent: Number | None
    prices: Mapping[int, Number]
    """By the position of the object."""
    currency: str | None

    @classmethod
    def of(
        cls, given: Instance, cash: object, rent: object, prices: object, currency: str | None
    ) -> "Estate":
        """From the keywords of `settle`."""
        amount = _amount(cash, "the cash")
        _warn_of_ranks(given)
        if rent is None:
            return cls(given, amount, None, _prices(given, prices), currency)
        if amount:
            raise InputError("give the cash or the rent, not both: the rent is all that is paid")
        if prices is not None:
            raise InputError("rent does not take sale prices: no room is sold")
        if (owed := _amount(rent, "the rent")) < 0:
            raise InputError(f"the rent must be 0 or more, not {owed}")
        _check_rooms(given)
        return cls(given, -owed, owed, {}, currency)

    @cached_property
    def instance(self) -> Instance:
        """With the terms that the settlement keeps to: one room each, and sales for no owner."""
        if self.rent is None:
            return self.with_optional_objects()
        terms, people = self.given._terms, len(self.given.agents)
        has_spares = "min_owners" not in self.given._features and len(terms.min_owners) > people
        least = 0 if has_spares else terms.min_owners
        return self._with(min_owners=least, min_objects=1, max_objects=1)

    def with_optional_objects(self) -> Instance:
        """The instance as it was given, but any room or object for sale may have no owner."""
        if self.rent is not None:
            return self._with(min_owners=0)
        if not self.prices:
            return self.given
        least = enumerate(self.given._terms.min_owners)
        return self._with(min_owners=[0 if at in self.prices else count for at, count in least])

    @property
    def closes_bundles(self) -> bool:
        """Whether nobody envies a bundle with an object that she is forbidden.

        An heir can still envy the rest of a bundle and its payment. But nobody can take over a
        rent without the room, or the pay for a chore without the chore.
        """
        return self.rent is not None or (self.given._constrained and self.given._are_costs)

    def takers(self, position: int) -> dict[int, Number]:
        """The agents who may have an object, with their values for it."""
        instance = self.instance
        agents = range(len(instance.agents) if instance._terms.max_owners[position] else 0)
        allowed = (agent for agent in agents if instance._problem.may_hold(agent, [position]))
        return {agent: instance._worth(agent, [position]) for agent in allowed}

    def is_outbid(self, position: int) -> bool:
        """Whether an object's sale price is above everyone's value."""
        return all(value < self.prices[position] for value in self.takers(position).values())

    def adopt(self, holdings: Sequence[Sequence[int]]) -> Allocation:
        """A given allocation, without what is better sold."""
        bundles = list(map(list, holdings))
        for agent, bundle in enumerate(bundles):
            if self.rent is not None and len(bundle) != 1:
                name = quoted(self.given.agents[agent])
                raise InputError(f"{_ONE_ROOM}, but the allocation gives {name} {len(bundle)}")
            for position in [position for position in bundle if position in self.prices]:
                if self.is_outbid(position) and len(bundle) > self.given._terms.min_objects[agent]:
                    bundle.remove(position)
        if self.instance is self.given:
            return Allocation._of(self.given, bundles)
        return Allocation(self.instance, bundles)

    def less_prices(self) -> Instance:
        """The instance in which an object is worth what it is worth above its sale price."""
        if not self.prices:
            return self.instance
        rows = list(map(list, self.given.values))
        for row in rows:
            for position, price in self.prices.items():
                row[position] -= price
        reduced = Instance(rows, self.given.agents, self.given.objects)
        return reduced._with_terms(**_keywords(self.instance))

    def _with(self, **changes: Any) -> Instance:
        return self.given._with_terms(**_keywords(self.given) | changes)


def _keywords(instance: Instance) -> dict[str, Any]:
    """Its terms, with nothing left to a default that another term could change."""
    stated = instance._terms.to_dict(instance.agents, instance.objects)
    return {"min_owners": 1, "max_owners": 1, **stated}


def _warn_of_ranks(instance: Instance) -> None:
    source = instance._provenance
    if source is None or source.given.get("scoring", "borda") != "borda":
        return
    if source.setting("layout") in ("ranks", "choices") or source.setting("format") == "preflib":
        warnings.warn(
            f"{source.file} holds ranks, and each point of their scores counts as one unit of "
            "money; for payments that mean something, ask each person for amounts",
            FairpickWarning,
            stacklevel=4,
        )


def _amount(value: object, what: str) -> Number:
    try:
        if isinstance(value, bool):
            raise InputError(f"{value} is not a number")
        return exact(value)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def _prices(instance: Instance, given: object) -> dict[int, Number]:
    if given is None:
        return {}
    if isinstance(given, str | os.PathLike):
        raise InputError(f"the sale prices must be a dict by object, not {quoted(given)}")
    if hasattr(given, "items"):
        pairs = dict(given.items())
        positions = instance._objects.positions(list(pairs), "the sale prices")
        entries = list(zip(positions, pairs.values(), strict=True))
    else:
        entries = list(enumerate(listed(given, "the sale prices")))
        if len(entries) != len(instance.objects):
            raise InputError(
                f"{len(entries)} sale prices were given for {len(instance.objects)} objects"
            )
    prices, terms = {}, instance._terms
    for position, entry in sorted(entries, key=lambda entry: entry[0]):
        if entry is None:
            continue
        name = quoted(instance.objects[position])
        if terms.max_owners[position] > 1:
            raise InputError(
                f"sale prices do not take capacities (max_owners): {name} can have several "
                "owners, so it is not one thing to sell"
            )
        price = _amount(entry, f"the sale price of {name}")
        # Nobody would pay to be rid of what can simply be left.
        if price > 0 or terms.min_owners[position]:
            prices[position] = price
    return prices


def _check_rooms(instance: Instance) -> None:
    terms, people = instance._terms, len(instance.agents)
    for name, least, most in zip(
        instance.agents, terms.min_objects, terms.max_objects, strict=True
    ):
        if least > 1 or not most:
            term = f"min_objects is {least:,}" if least > 1 else "max_objects is 0"
            raise InputError(f"{_ONE_ROOM}, but for {quoted(name)} {term}")
    rooms, places = len(instance.objects), sum(terms.max_owners)
    if places < people:
        there = f"{rooms:,} room{'s' * (rooms != 1)}" + f" for {places:,}" * (places != rooms)
        raise InputError(
            f"{_ONE_ROOM}, but there are {people:,} people and {there}; if a room can be shared, "
            "say how many it sleeps with --max-owners (max_owners=)"
        )
