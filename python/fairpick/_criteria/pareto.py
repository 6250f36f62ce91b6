"""Pareto-optimality, among allocations of whole objects and among those that split them."""

from fractions import Fraction

from fairpick._criteria.verdict import Finding, checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import simplest

# The fractional test is polynomial, so it gets this long even when a search has used up the time.
_LEAST_SECONDS = 0.25


def pareto_optimal(allocation: Allocation, deadline: Deadline) -> Finding:
    instance = allocation.instance
    holds, kind, details = checked(allocation, "pareto-optimal", deadline.seconds)
    if not holds:
        dominating = Allocation._trusted(instance, details)
        return False, {"kind": "dominated", "dominating": dict(dominating.bundles)}
    return (True, {"kind": "search"}) if kind == "search" else _by_weights(instance, details)


def fractionally_pareto_optimal(allocation: Allocation, deadline: Deadline) -> Finding:
    instance, owners = allocation.instance, allocation.owners
    seconds = max(deadline.seconds, _LEAST_SECONDS)
    holds, _, details = checked(allocation, "fractionally-pareto-optimal", seconds)
    if holds:
        return _by_weights(instance, details)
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


def _by_weights(instance: Instance, scaled: list[Fraction]) -> Finding:
    """The weights for the agents' own units, the least of them being 1."""
    weights = [weight / row.unit for weight, row in zip(scaled, instance._rows, strict=True)]
    least = min(weights)
    named = {a: simplest(w / least) for a, w in zip(instance.agents, weights, strict=True)}
    return True, {"kind": "weights", "weights": named}
