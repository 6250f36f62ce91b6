"""Pareto-optimality, among allocations of whole objects and among those that split them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from fairpick import _native
from fairpick._criteria.evidence import Weights
from fairpick._criteria.verdict import Finding, checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest
from fairpick._model.result import FrozenDict
from fairpick._model.terms import ENTITLEMENTS

Changes: TypeAlias = Sequence[tuple[int, int, bool]]
"""An exchange: an agent, an object, and whether she takes it or gives it up."""

# The fractional test is polynomial, so it gets this long even when a search has used up the time.
_LEAST_SECONDS = 0.25


def pareto_optimal(allocation: Allocation, deadline: Deadline) -> Finding:
    instance = allocation.instance
    holds, kind, details = checked(allocation, "pareto-optimal", deadline.seconds)
    if not holds:
        dominating = Allocation._trusted(instance, details)
        return False, {"kind": "dominated", "dominating": dict(dominating.bundles)}
    return True, {"kind": "search"} if kind == "search" else _weights(instance, details)[0]


def pareto_optimal_under_terms(
    allocation: Allocation, deadline: Deadline, guess: Sequence[Number] | None = None
) -> Finding:
    """`guess` has multipliers for the agents' integer scales that may prove it."""
    instance = allocation.instance
    if instance._features == ENTITLEMENTS:
        return pareto_optimal(without_entitlements(allocation), deadline)
    changes, proof = _native.pareto.check_under_terms(
        instance._problem,
        allocation._holdings,
        guess or [row.unit for row in instance._rows],
        deadline.seconds,
    )
    if changes is not None:
        return False, {"kind": "dominated", "dominating": dict(after(allocation, changes).bundles)}
    if proof is None:
        return True, {"kind": "search"}
    evidence, least = _weights(instance, proof[0])
    if instance._constrained:
        evidence["potentials"] = named_potentials(instance, proof[1], least)
    return True, evidence


def without_entitlements(allocation: Allocation) -> Allocation:
    """Efficiency does not depend on them, and plain instances have the quickest tests."""
    return Allocation._trusted(allocation.instance._with_terms(), allocation.owners)


def after(allocation: Allocation, changes: Changes) -> Allocation:
    holdings = list(map(set, allocation._holdings))
    for agent, position, _ in changes:
        holdings[agent] ^= {position}
    return Allocation._of(allocation.instance, holdings)


def named_potentials(instance: Instance, prices: Any, unit: Number = 1) -> FrozenDict[str, Any]:
    """The core's potentials, by name and as multiples of `unit`."""
    agents, objects = instance.agents, instance.objects
    if unit != 1:
        prices = [[(*key, simplest(Fraction(p) / unit)) for *key, p in kind] for kind in prices]
    return FrozenDict(
        objects=FrozenDict({objects[position]: price for position, price in prices[0]}),
        agents=FrozenDict({agents[agent]: price for agent, price in prices[1]}),
        clashes=tuple(
            FrozenDict(agent=agents[agent], group=group, potential=price)
            for agent, group, price in prices[2]
        ),
    )


def fractionally_pareto_optimal(allocation: Allocation, deadline: Deadline) -> Finding:
    instance, owners = allocation.instance, allocation.owners
    seconds = max(deadline.seconds, _LEAST_SECONDS)
    holds, _, details = checked(allocation, "fractionally-pareto-optimal", seconds)
    if holds:
        return True, _weights(instance, details)[0]
    transfers = [
        {
            "object": instance.objects[position],
            "from": instance.agents[owners[position]],
            "to": instance.agents[taker],
            "fraction": simplest(fraction),
        }
        for position, taker, fraction in details
    ]
    return False, {"kind": "fractional-trade", "transfers": transfers}


def _weights(instance: Instance, scaled: Sequence[Number]) -> tuple[Weights, Number]:
    """The weights for the agents' own units, and what they were divided by to make the least 1."""
    pairs = zip(scaled, instance._rows, strict=True)
    weights = [simplest(w if row.unit == 1 else Fraction(w, row.unit)) for w, row in pairs]
    least = min(weights)
    ratios = (simplest(Fraction(w, least)) for w in weights)
    named = dict(zip(instance.agents, ratios, strict=True))
    return {"kind": "weights", "weights": named}, Fraction(least)
