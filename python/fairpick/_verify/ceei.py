"""Evidence for and against a competitive equilibrium. An agent's budget is her entitlement."""

from fractions import Fraction
from functools import partial

from fairpick._verify import fairness
from fairpick._verify.efficiency import dominating
from fairpick._verify.fields import Refuted, amount, as_integers, field, items, mapping, require
from fairpick._verify.model import Allocation
from fairpick._verify.picking import is_sequenceable
from fairpick._verify.question import Question
from fairpick._verify.search import KNAPSACK_STEPS, can_afford_more
from fairpick._verify.terms import Row


def prices(alloc: Allocation, evidence: object) -> bool:
    stated = alloc.objects.each(field(evidence, "prices"), "the prices")
    (one, *costs), _ = as_integers([1, *(amount(price, "a price") for price in stated)])
    budgets = [one * share for share in alloc.terms.entitlements]
    for agent in alloc.holders:
        if sum(costs[position] for position in alloc.bundles[agent]) > budgets[agent]:
            name, share = alloc.agents.name(agent), alloc.terms.entitlements[agent]
            raise Refuted(f"the bundle of {name} costs more than {share}")
    settled = True
    steps = KNAPSACK_STEPS // len(alloc.agents)
    for agent, weights in enumerate(alloc.weights):
        budget, own = budgets[agent], alloc.utilities[agent]
        affordable = Row([0], range(len(costs)), None, budget, {0: costs})
        name = f"{alloc.label}a better buy for agent {agent}"
        question = Question(name, [weights], [affordable], [()], [own + 1])
        search = partial(can_afford_more, weights, costs, budget, own, steps)
        better = alloc.instance.sources.decide(question, search, expected=False)
        name = alloc.agents.name(agent)
        require(not better, f"at these prices, {name} can afford a better bundle")
        settled &= better is not None
    if not settled:
        if not alloc.terms.weighted:
            fairness.no_envy("envy-free", alloc)
        require(is_sequenceable(alloc), "it is not sequenceable, so it is no equilibrium")
    return settled


def envy(alloc: Allocation, evidence: object) -> bool:
    require(not alloc.terms.weighted, "with unequal budgets, an equilibrium can have envy")
    return fairness.envy("envy-free", alloc, evidence)


def trade(alloc: Allocation, evidence: object) -> bool:
    after = dominating(alloc, evidence)
    require(after.owners != alloc.owners, "the trade changes nothing")
    for agent, bundle in enumerate(after.bundles):
        if bundle != alloc.bundles[agent] and after.utilities[agent] <= alloc.utilities[agent]:
            raise Refuted(f"{alloc.agents.name(agent)} trades without gaining")
    return True


def multipliers(alloc: Allocation, evidence: object) -> bool:
    """Better bundles must cost over the budget, and own ones not; these multiples rule that out."""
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
        total += multiplier * alloc.terms.entitlements[agent]
        for position in objects:
            demand[position] += multiplier
    for position, owner in enumerate(alloc.owners):
        if demand[position] > budgets.get(owner, 0):
            raise Refuted(f"the multipliers of {alloc.objects.name(position)} exceed its holder's")
    require(total > 0, "the multipliers of the bundles are all 0")
    spent = sum(budget * alloc.terms.entitlements[agent] for agent, budget in budgets.items())
    require(spent <= total, "the multipliers add up to no contradiction")
    return True
