"""The rules that maximise a measure of welfare."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._criteria.shares import share_bounds
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest
from fairpick._rules.objectives import objective_of
from fairpick._rules.proposal import Proposal


def nash(instance: Instance, deadline: Deadline) -> Proposal:
    return _searched("nash", instance, deadline)


def leximin(instance: Instance, deadline: Deadline) -> Proposal:
    return _searched("leximin", instance, deadline)


def egalitarian(instance: Instance, deadline: Deadline) -> Proposal:
    """The greatest least utility over entitlement, whatever the others get."""
    return _searched("egalitarian", instance, deadline)


def utilitarian(instance: Instance, _: Deadline, *, normalise: bool = False) -> Proposal:
    rows = instance._rows
    divisors = [(normalise and row.value(int(row.weights.sum()))) or 1 for row in rows]
    units = [Fraction(row.unit, by) for row, by in zip(rows, divisors, strict=True)]
    allocation, *_rest = solved("utilitarian", instance, units, 0)
    value = sum(map(Fraction, allocation.utilities.values(), divisors), Fraction(0))
    name = "normalised-utilitarian" if normalise else "utilitarian"
    return Proposal(allocation, True, _objective(name, value, value))


def maxmin_share(instance: Instance, deadline: Deadline) -> Proposal:
    """The greatest least ratio of utility to the size of a share, which is below 0 for chores.

    Where time leaves a share open, its upper bound stands in: no ratio is overstated.
    """
    if instance._has_chores and not instance._are_costs:
        raise InputError(
            "the maxmin-share rule does not take goods and chores together: a ratio to a share "
            "has no meaning where shares can differ in sign. Try the leximin rule"
        )
    rows, entitlements = instance._rows, instance._terms.entitlements
    bounds = [
        pair if instance._has_chores or (row.weights > 0).sum() >= len(rows) else (0, 0)
        for row, pair in zip(
            rows, share_bounds(instance, deadline.part(0.4), maxmin=True), strict=True
        )
    ]
    shares = [upper for _, upper in bounds]
    # The core divides by the entitlements, which the shares already hold.
    sizes = [max(share, -share) for share in shares]
    units = [
        size and Fraction(row.unit * entitlement, size)
        for row, entitlement, size in zip(rows, entitlements, sizes, strict=True)
    ]
    if instance._has_chores:
        allocation, bound, _ = solved("leximin", instance, units, deadline.seconds)
    else:
        allocation, bound, _ = solved("egalitarian", instance, units, deadline.part(0.8).seconds)
        allocation = _improved(allocation, deadline.seconds)
    named = dict(zip(instance.agents, shares, strict=True))
    pairs = zip(allocation.utilities.values(), sizes, strict=True)
    ratio = min((Fraction(own, size) for own, size in pairs if size), default=None)
    if ratio is None or bound is None:
        return Proposal(allocation, True, _objective("maxmin-share", None, None, shares=named))
    limits = [bound * upper / lower for lower, upper in bounds if lower]
    most = max(limits) if len(limits) == sum(map(bool, shares)) else None
    return Proposal(
        allocation, ratio == most, _objective("maxmin-share", ratio, most, shares=named)
    )


def solved(
    name: str, instance: Instance, units: Sequence[Number], seconds: float
) -> tuple[Allocation, Fraction | None, bool]:
    """The core's allocation, a bound on what the rule maximises, and whether it is optimal."""
    values = instance._problem if instance._features else instance._core
    owners, bound, proven = _native.rules.solve(values, name, units, seconds)
    return Allocation._trusted(instance, owners), bound, proven


def _searched(name: str, instance: Instance, deadline: Deadline) -> Proposal:
    units = [row.unit for row in instance._rows]
    allocation, bound, proven = solved(name, instance, units, deadline.seconds)
    if not proven and not instance._has_chores:
        allocation = _improved(allocation, 0)
    return Proposal(allocation, proven, objective_of(name, allocation, proven=proven, bound=bound))


def _improved(allocation: Allocation, seconds: float) -> Allocation:
    """After trades of goods that harm nobody, in which entitlements play no part."""
    instance = allocation.instance
    core = (instance._with_terms() if instance._features else instance)._core
    return Allocation._trusted(instance, _native.pareto.improved(core, allocation.owners, seconds))


def _objective(
    name: str, value: Number | None, bound: Number | None, **more: Any
) -> dict[str, Any]:
    value, bound = (None if number is None else simplest(number) for number in (value, bound))
    return {"name": name, "value": value, "bound": bound, **more}
