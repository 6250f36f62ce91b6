"""How an allocation looks to each agent. A view depends on no other agent's values."""

import functools
import weakref
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number

_T = TypeVar("_T")


def remembered(compute: Callable[[Allocation], _T]) -> Callable[[Allocation], _T]:
    """Once for each allocation: many sentences, and every private page, ask for the same."""
    # By identity: hashing takes a pass over the bundles, and equal ones may be worded differently.
    known: dict[int, _T] = {}

    @functools.wraps(compute)
    def recall(allocation: Allocation) -> _T:
        if (key := id(allocation)) not in known:
            known[key] = compute(allocation)
            weakref.finalize(allocation, known.pop, key, None)
        return known[key]

    return recall


def total(instance: Instance, agent: int) -> Number:
    """What all the objects together are worth to an agent."""
    row = instance._rows[agent]
    return row.value(int(row.weights.sum()))


def allowed(instance: Instance, agent: int) -> NDArray[np.bool_]:
    """For each object, whether it is open to her."""
    mask = np.ones(len(instance.objects), bool)
    mask[list(instance._terms.forbidden[agent])] = False
    return mask


def scaled(instance: Instance, worth: Number, agent: int, holder: int) -> Number:
    """What a holder's bundle counts for, measured against the agent's own entitlement."""
    hers, theirs = (instance._terms.entitlements[at] for at in (agent, holder))
    return worth if hers == theirs else Fraction(worth * hers, theirs)


class View(NamedTuple):
    """An allocation by one agent's values."""

    name: str
    own: Number
    total: Number
    magnitude: Number
    """The sum of her values without their signs."""
    entitled: Fraction
    """Her part of all the entitlements."""
    rival: int | None
    """Whose place she would take if she had to; None if no other bundle bears comparing."""
    rival_worth: Number
    """Of what she could hold of that bundle."""
    rival_scaled: Number

    @property
    def share(self) -> Number:
        """Her proportional share, which means nothing under constraints."""
        return self.total * self.entitled

    @property
    def envies(self) -> bool:
        return self.rival is not None and self.rival_scaled > self.own


@remembered
def views(allocation: Allocation) -> list[View]:
    instance, holdings, terms = (
        allocation.instance,
        allocation._holdings,
        allocation.instance._terms,
    )
    parts = {each: Fraction(each, terms.entitled) for each in set(terms.entitlements)}
    result = []
    for agent, best in enumerate(_native.criteria.best_rivals(instance._problem, holdings)):
        row, whole = instance._rows[agent], total(instance, agent)
        magnitude = row.value(int(abs(row.weights).sum()))
        # Only someone with chores can envy an empty bundle.
        is_compared = best is not None and (holdings[best[0]] or magnitude != whole)
        rival, worth = (best[0], row.value(best[1])) if best and is_compared else (None, 0)
        view = View(
            instance.agents[agent],
            allocation.utilities[agent],
            whole,
            magnitude,
            parts[terms.entitlements[agent]],
            rival,
            worth,
            worth if rival is None else scaled(instance, worth, agent, rival),
        )
        result.append(view)
    return result


def is_partly_closed(allocation: Allocation, agent: int, holder: int) -> bool:
    """Whether the terms would not let her have all of a holder's bundle."""
    terms, theirs = allocation.instance._terms, allocation._holdings[holder]
    return len(theirs) > terms.max_objects[agent] or bool({*theirs} & {*terms.forbidden[agent]})


def extreme_object(
    allocation: Allocation, agent: int, holder: int, choose: Callable[..., Any] = max
) -> tuple[str, Number] | None:
    """The object open to an agent that she values most (or least) in a bundle, and its value."""
    instance, is_open = allocation.instance, allowed(allocation.instance, agent)
    held = [position for position in allocation._holdings[holder] if is_open[position]]
    if not held:
        return None
    position = choose(held, key=instance._rows[agent].weights.__getitem__)
    return instance.objects[position], instance._worth(agent, [position])
