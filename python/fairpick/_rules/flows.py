"""The rules that are flows: the greatest sum under any terms, and matchings of one object each."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fairpick import _native
from fairpick._criteria.evidence import Weights
from fairpick._criteria.pareto import named_potentials
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest
from fairpick._model.result import FrozenDict
from fairpick._rules.objectives import objective_of
from fairpick._rules.proposal import Proposal


class GreatestSum(NamedTuple):
    allocation: Allocation
    value: Number
    bound: Number
    potentials: FrozenDict[str, Any] | None
    """The proof that the value is the bound, where a flow gives one."""


def greatest_sum(
    instance: Instance, weights: Sequence[Number] | None, deadline: Deadline
) -> GreatestSum:
    """Of the utilities, each times its weight above 0. Only overlapping clashes heed the time."""
    factors = instance._units
    if weights is not None:
        factors = [unit * weight for unit, weight in zip(factors, weights, strict=True)]
    with must_decide("the flow"):
        found = _native.flow.greatest_sum(instance._problem, factors, deadline.seconds)
    bundles, value, bound, prices = found
    potentials = None if prices is None else named_potentials(instance, prices)
    return GreatestSum(Allocation._of(instance, bundles), value, bound, potentials)


def utilitarian(instance: Instance, deadline: Deadline, *, normalise: bool = False) -> Proposal:
    """To normalise is to scale the sum of each agent's absolute values to 1."""
    weights = None
    if normalise:
        totals = (row.value(int(abs(row.weights).sum())) for row in instance._rows)
        weights = [simplest(Fraction(1, total or 1)) for total in totals]
    allocation, value, bound, potentials = greatest_sum(instance, weights, deadline)
    name = "normalised-utilitarian" if normalise else "utilitarian"
    objective: dict[str, Any] = {"name": name, "value": value, "bound": bound}
    if potentials is None:
        return Proposal(allocation, value == bound, objective)
    named = zip(instance.agents, weights or [1] * len(instance.agents), strict=True)
    evidence: Weights = {"kind": "weights", "weights": FrozenDict(named)}
    if instance._constrained:
        evidence["potentials"] = potentials
    efficient = Verdict("pareto-optimal", True, FrozenDict(evidence), allocation)
    return Proposal(allocation, True, objective | {"potentials": potentials}, verdicts=[efficient])


def is_one_each(instance: Instance) -> bool:
    return max(instance._terms.max_objects) <= 1


def matching(rule: str, instance: Instance, deadline: Deadline) -> Proposal:
    """`nash` or `leximin` where nobody may hold two objects."""
    units = instance._units
    with must_decide("the matching"):
        bundles, proven = _native.flow.match_by(instance._problem, rule, units, deadline.seconds)
    allocation = Allocation._of(instance, bundles)
    return Proposal(allocation, proven, objective_of(rule, allocation, proven=proven))


def tidied(allocation: Allocation) -> Allocation:
    """The same utilities, with the copies worth 0 to their holders dropped, or else spread."""
    instance = allocation.instance
    with must_decide("the flow"):
        return Allocation._of(instance, _native.flow.tidy(instance._problem, allocation._holdings))
