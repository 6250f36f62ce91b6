"""How an allocation looks to each agent."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number


def total(instance: Instance, agent: int) -> Number:
    """What all the objects together are worth to an agent."""
    row = instance._rows[agent]
    return row.value(int(row.weights.sum()))


@dataclass(frozen=True)
class View:
    """An allocation by one agent's values."""

    name: str
    own: Number
    total: Number
    equal_part: Number
    rival: int | None
    """Who holds the best of the other bundles; None if they are all empty."""
    rival_worth: Number

    @property
    def envies(self) -> bool:
        return self.rival_worth > self.own


def views(allocation: Allocation) -> list[View]:
    instance, holdings = allocation.instance, allocation._holdings
    holders = [agent for agent, held in enumerate(holdings) if held]
    order = np.argsort(allocation.owners, kind="stable")
    starts = [*accumulate((len(holdings[holder]) for holder in holders[:-1]), initial=0)]
    result = []
    for agent, (name, row) in enumerate(zip(instance.agents, instance._rows, strict=True)):
        worth = dict(
            zip(holders, np.add.reduceat(row.weights[order], starts).tolist(), strict=True)
        )
        own, whole = row.value(worth.pop(agent, 0)), total(instance, agent)
        rival = max(worth, key=worth.__getitem__, default=None)
        rival_worth = 0 if rival is None else row.value(worth[rival])
        result.append(View(name, own, whole, Fraction(whole, len(holdings)), rival, rival_worth))
    return result


def best_object(allocation: Allocation, agent: int, holder: int) -> tuple[str, Number]:
    """The object that an agent values most in a holder's bundle, and its value."""
    instance = allocation.instance
    position = max(allocation._holdings[holder], key=instance._rows[agent].weights.__getitem__)
    return instance.objects[position], instance._worth(agent, [position])
