"""The criteria that a direct comparison settles: envy and proportionality."""

from fractions import Fraction

from fairpick._criteria.verdict import Finding, checked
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
    holds, _kind, envy = checked(allocation, criterion)
    if holds:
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
    holds, _kind, shortfall = checked(allocation, "prop1" if plus_one_object else "proportional")
    if holds:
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
