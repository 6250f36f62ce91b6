"""The rules that maximise a measure of welfare."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest
from fairpick._rules.proposal import Proposal


def nash(instance: Instance, deadline: Deadline) -> Proposal:
    owners, bound, proven = _searched("nash", instance, deadline)
    positive = [utility for utility in _utilities(instance, owners) if utility > 0]
    objective = _objective("nash", math.prod(positive), bound, positive_agents=len(positive))
    return Proposal(Allocation._trusted(instance, owners), proven, objective)


def leximin(instance: Instance, deadline: Deadline) -> Proposal:
    return _raise_least("leximin", instance, deadline)


def egalitarian(instance: Instance, deadline: Deadline) -> Proposal:
    """The greatest least utility, whatever the others get."""
    return _raise_least("egalitarian", instance, deadline)


def utilitarian(instance: Instance, _: Deadline, *, normalise: bool = False) -> Proposal:
    rows = instance._rows
    divisors = [(normalise and row.value(int(row.weights.sum()))) or 1 for row in rows]
    units = [Fraction(row.unit, by) for row, by in zip(rows, divisors, strict=True)]
    owners, *_rest = _native.rules.solve(instance._core, "utilitarian", units, 0)
    value = sum(map(Fraction, _utilities(instance, owners), divisors), Fraction(0))
    name = "normalised-utilitarian" if normalise else "utilitarian"
    return Proposal(Allocation._trusted(instance, owners), True, _objective(name, value, value))


def maxmin_share(instance: Instance, deadline: Deadline) -> Proposal:
    """Where time leaves a share open, its upper bound stands in: no ratio is overstated."""
    core = instance._core
    bounds = _native.shares.bounds(core, True, deadline.part(0.4).seconds)
    units = [Fraction(1, upper) if lower else 0 for lower, upper in bounds]
    owners, bound, _ = _native.rules.solve(core, "egalitarian", units, deadline.part(0.8).seconds)
    owners = _native.pareto.improved(core, owners, deadline.seconds)
    shares = {
        agent: row.value(upper if lower else 0)
        for agent, row, (lower, upper) in zip(instance.agents, instance._rows, bounds, strict=True)
    }
    pairs = zip(_utilities(instance, owners), shares.values(), strict=True)
    ratio = min((Fraction(utility, share) for utility, share in pairs if share), default=None)
    if ratio is None:
        nothing = {"name": "maxmin-share", "value": None, "bound": None, "shares": shares}
        return Proposal(Allocation._trusted(instance, owners), True, nothing)
    most = (bound or 0) * max(Fraction(upper, lower) for lower, upper in bounds if lower)
    return Proposal(
        Allocation._trusted(instance, owners),
        ratio == most,
        _objective("maxmin-share", ratio, most, shares=shares),
    )


def _raise_least(name: str, instance: Instance, deadline: Deadline) -> Proposal:
    owners, bound, proven = _searched(name, instance, deadline)
    least = min(_utilities(instance, owners))
    return Proposal(Allocation._trusted(instance, owners), proven, _objective(name, least, bound))


def _searched(name: str, instance: Instance, deadline: Deadline) -> tuple[list[int], Number, bool]:
    """The owners, a bound on what the rule maximises, and whether they are optimal."""
    units = [row.unit for row in instance._rows]
    owners, bound, proven = _native.rules.solve(instance._core, name, units, deadline.seconds)
    if not proven:
        owners = _native.pareto.improved(instance._core, owners, 0)
    return owners, bound or 0, proven


def _utilities(instance: Instance, owners: Sequence[int]) -> list[Number]:
    return list(Allocation._trusted(instance, owners).utilities.values())


def _objective(name: str, value: Number, bound: Number, **more: Any) -> dict[str, Any]:
    return {"name": name, "value": simplest(value), "bound": simplest(bound), **more}
