"""Evidence for and against a competitive equilibrium from equal incomes."""

from fractions import Fraction

from fairpick._verify.case import Case
from fairpick._verify.comparisons import no_envy
from fairpick._verify.efficiency import is_sequenceable, rival
from fairpick._verify.fields import (
    Refuted,
    amount,
    field,
    items,
    mapping,
    require,
    whole_multiples,
)
from fairpick._verify.search import KNAPSACK_STEPS, can_afford_more


def prices(case: Case, evidence: object) -> bool:
    stated = case.objects.each(field(evidence, "prices"), "the prices")
    (budget, *costs), _ = whole_multiples([1, *(amount(price, "a price") for price in stated)])
    for agent in case.holders:
        if sum(costs[position] for position in case.bundles[agent]) > budget:
            raise Refuted(f"the bundle of {case.agents.name(agent)} costs more than 1")
    settled = True
    steps = KNAPSACK_STEPS // len(case.agents)
    for agent, weights in enumerate(case.weights):
        better = can_afford_more(weights, costs, budget, case.utilities[agent], steps)
        require(
            not better, f"at these prices, {case.agents.name(agent)} can afford a better bundle"
        )
        settled &= better is not None
    if not settled:
        no_envy("envy-free", case)
        require(is_sequenceable(case), "it is not sequenceable, so it is no equilibrium")
    return settled


def trade(case: Case, evidence: object) -> bool:
    after = rival(case, evidence)
    require(after.owners != case.owners, "the trade changes nothing")
    for agent, bundle in enumerate(after.bundles):
        if bundle != case.bundles[agent] and after.utilities[agent] <= case.utilities[agent]:
            raise Refuted(f"{case.agents.name(agent)} trades without gaining")
    return True


def multipliers(case: Case, evidence: object) -> bool:
    """Better bundles must cost over 1 and own ones at most 1; these multiples cannot do both."""
    budgets = {
        case.agents.find(name): amount(multiplier, "a multiplier")
        for name, multiplier in mapping(field(evidence, "budgets"), "the budgets").items()
    }
    demand = [Fraction(0)] * len(case.objects)
    total = Fraction(0)
    for entry in items(field(evidence, "bundles"), "the bundles"):
        agent = case.agents.find(field(entry, "agent"))
        objects = case.objects.distinct(field(entry, "objects"), "a bundle")
        multiplier = amount(field(entry, "multiplier"), "a multiplier")
        if case.values.worth(agent, objects) <= case.utilities[agent]:
            raise Refuted(f"a bundle listed for {case.agents.name(agent)} is no better")
        total += multiplier
        for position in objects:
            demand[position] += multiplier
    for position, owner in enumerate(case.owners):
        if demand[position] > budgets.get(owner, 0):
            raise Refuted(f"the multipliers of {case.objects.name(position)} exceed its holder's")
    require(total > 0, "the multipliers of the bundles are all 0")
    require(sum(budgets.values()) <= total, "the multipliers add up to no contradiction")
    return True
