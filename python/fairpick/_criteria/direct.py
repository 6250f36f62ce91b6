"""The criteria that a direct comparison settles: envy and proportionality."""

from fractions import Fraction

from fairpick import _native
from fairpick._criteria.evidence import Envy
from fairpick._criteria.verdict import Finding, checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest


def proportional_share(instance: Instance, agent: int) -> Number:
    row, terms = instance._rows[agent], instance._terms
    return row.value(Fraction(int(row.weights.sum()) * terms.entitlements[agent], terms.entitled))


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


def without_envy_under_terms(
    allocation: Allocation, _: Deadline, *, up_to_one: bool = False
) -> Finding:
    instance = allocation.instance
    envy = _native.criteria.envy_under_terms(instance._problem, allocation._holdings, up_to_one)
    if envy is None:
        return True, {"kind": "direct"}
    agent, towards, amount, dropped, is_own, part = envy
    evidence: Envy = {
        "kind": "envy",
        "agent": instance.agents[agent],
        "towards": instance.agents[towards],
        "amount": instance._rows[agent].value(amount),
        "dropped": None if dropped is None else instance.objects[dropped],
        "part": instance._objects.at(part),
    }
    if is_own:
        evidence["dropped_from"] = "own"
    return False, evidence


def proportional_under_terms(
    allocation: Allocation, _: Deadline, *, up_to_one: bool = False
) -> Finding:
    instance = allocation.instance
    for agent, (name, utility) in enumerate(allocation.utilities.items()):
        row, held = instance._rows[agent], allocation._holdings[agent]
        share = proportional_share(instance, agent)
        # What she gains by adding each object that she lacks, or dropping each that she has.
        gains = row.weights * up_to_one
        gains[held] *= -1
        best = int(gains.argmax())
        gain = row.value(max(0, int(gains[best])))
        if utility + gain < share:
            changed = instance.objects[best] if gain else None
            return False, {
                "kind": "shortfall",
                "agent": name,
                "utility": utility,
                "share": share,
                "amount": simplest(share - utility - gain),
                "added": None if best in held else changed,
                "dropped": changed if best in held else None,
            }
    return True, {"kind": "direct"}
