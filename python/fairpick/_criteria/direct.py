"""The criteria that a direct comparison settles: envy and proportionality."""

from fractions import Fraction

from fairpick import _native
from fairpick._criteria.verdict import Finding
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest


def proportional_share(instance: Instance, agent: int) -> Number:
    row = instance._rows[agent]
    return row.value(Fraction(int(row.weights.sum()), len(instance.agents)))


def without_envy(criterion: str, allocation: Allocation, _: Deadline) -> Finding:
    """Envy-freeness, EF1, EFX or EFX0."""
    instance = allocation.instance
    envy = _native.criteria.envy(instance._core, allocation.owners, criterion)
    if envy is None:
        return True, {"kind": "direct"}
    agent, towards, amount, dropped = envy
    return False, {
        "kind": "envy",
        "agent": instance.agents[agent],
        "towards": instance.agents[towards],
        "amount": instance._rows[agent].value(amount),
        "dropped": None if dropped is None else instance.objects[dropped],
    }


def proportional(allocation: Allocation, _: Deadline, *, plus_one_object: bool = False) -> Finding:
    instance = allocation.instance
    shortfall = _native.criteria.shortfall(instance._core, allocation.owners, plus_one_object)
    if shortfall is None:
        return True, {"kind": "direct"}
    agent, added = shortfall
    utility, share = allocation.utilities[agent], proportional_share(instance, agent)
    gain = 0 if added is None else instance._worth(agent, [added])
    return False, {
        "kind": "shortfall",
        "agent": instance.agents[agent],
        "utility": utility,
        "share": share,
        "amount": simplest(share - utility - gain),
        "added": None if added is None else instance.objects[added],
    }
