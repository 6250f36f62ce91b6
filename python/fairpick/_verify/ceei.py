"""Evidence for and against a competitive equilibrium from equal incomes."""

from fractions import Fraction

from fairpick._verify.efficiency import dominating, is_sequenceable
from fairpick._verify.fairness import no_envy
from fairpick._verify.fields import Refuted, amount, as_integers, field, items, mapping, require
from fairpick._verify.model import Allocation
from fairpick._verify.search import KNAPSACK_STEPS, can_afford_more


def prices(alloc: Allocation, evidence: object) -> bool:
    stated = alloc.objects.each(field(evidence, "prices"), "the prices")
    (budget, *costs), _ = as_integers([1, *(amount(price, "a price") for price in stated)])
    for agent in alloc.holders:
        if sum(costs[position] for position in alloc.bundles[agent]) > budget:
            raise Refuted(f"the bundle of {alloc.agents.name(agent)} costs more than 1")
    settled = True
    steps = KNAPSACK_STEPS // len(alloc.agents)
    for agent, weights in enumerate(alloc.weights):
        better = can_afford_more(weights, costs, budget, alloc.utilities[agent], steps)
        require(
            not better, f"at these prices, {alloc.agents.name(agent)} can afford a better bundle"
        )
        settled &= better is not None
    if not settled:
        no_envy("envy-free", alloc)
        require(is_sequenceable(alloc), "it is not sequenceable, so it is no equilibrium")
    return settled


def trade(alloc: Allocation, evidence: object) -> bool:
    after = dominating(alloc, evidence)
    require(after.owners != alloc.owners, "the trade changes nothing")
    for agent, bundle in enumerate(after.bundles):
        if bundle != alloc.bundles[agent] and after.utilities[agent] <= alloc.utilities[agent]:
            raise Refuted(f"{alloc.agents.name(agent)} trades without gaining")
    return True


def multipliers(alloc: Allocation, evidence: object) -> bool:
    """Better bundles must cost over 1 and own ones at most 1; these multiples cannot do both."""
    budgets = {
        alloc.agents.find(name): amount(multiplier, "a multiplier")
        for name, multiplier in mapping(field(evidence, "budgets"), "the budgets").items()
    }
    demand = [Fraction(0)] * len(alloc.objects)
    total = Fraction(0)
    for entry in items(field(evidence, "bundles"), "the bundles"):
        agent = alloc.agents.find(field(entry, "agent"))
        objects = alloc.objects.distinct(field(entry, "objects"), "a bundle")
        multiplier = amount(field(entry, "multiplier"), "a multiplier")
        if alloc.instance.worth(agent, objects) <= alloc.utilities[agent]:
            raise Refuted(f"a bundle listed for {alloc.agents.name(agent)} is no better")
        total += multiplier
        for position in objects:
            demand[position] += multiplier
    for position, owner in enumerate(alloc.owners):
        if demand[position] > budgets.get(owner, 0):
            raise Refuted(f"the multipliers of {alloc.objects.name(position)} exceed its holder's")
    require(total > 0, "the multipliers of the bundles are all 0")
    require(sum(budgets.values()) <= total, "the multipliers add up to no contradiction")
    return True
