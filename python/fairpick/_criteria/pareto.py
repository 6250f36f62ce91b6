"""Pareto-optimality, among allocations of whole objects and among those that split them."""

from fractions import Fraction

from fairpick import _native
from fairpick._criteria.verdict import Finding
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import simplest

# The fractional test is polynomial, so it gets this long even when a search has used up the time.
_LEAST_SECONDS = 0.25


def pareto_optimal(allocation: Allocation, deadline: Deadline) -> Finding:
    instance = allocation.instance
    better, weights = _native.pareto.check(instance._core, allocation.owners, deadline.seconds)
    if better is not None:
        dominating = Allocation._trusted(instance, better)
        return False, {"kind": "dominated", "dominating": dict(dominating.bundles)}
    return (True, {"kind": "search"}) if weights is None else _by_weights(instance, weights)


def fractionally_pareto_optimal(allocation: Allocation, deadline: Deadline) -> Finding:
    instance, owners = allocation.instance, allocation.owners
    seconds = max(deadline.seconds, _LEAST_SECONDS)
    trade, weights = _native.pareto.fractional(instance._core, owners, seconds)
    if not trade:
        return _by_weights(instance, weights)
    transfers = [
        {
            "object": instance.objects[position],
            "from": instance.agents[owners[position]],
            "to": instance.agents[taker],
            "fraction": simplest(fraction),
        }
        for position, taker, fraction in trade
    ]
    return False, {"kind": "fractional-trade", "transfers": transfers}


def _by_weights(instance: Instance, scaled: list[Fraction]) -> Finding:
    """The weights for the agents' own units, the least of them being 1."""
    weights = [weight / row.unit for weight, row in zip(scaled, instance._rows, strict=True)]
    least = min(weights)
    named = {a: simplest(w / least) for a, w in zip(instance.agents, weights, strict=True)}
    return True, {"kind": "weights", "weights": named}
