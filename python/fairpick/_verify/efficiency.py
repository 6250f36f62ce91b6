"""Evidence about trades and Pareto-optimality."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

from fairpick._verify.definitions import is_defined
from fairpick._verify.exchanges import can_be_dominated, is_matching
from fairpick._verify.fields import Refuted, amount, field, items, require
from fairpick._verify.model import Allocation
from fairpick._verify.objectives import among_allocations, someone_gains
from fairpick._verify.picking import is_sequenceable
from fairpick._verify.potentials import check_greatest_sum
from fairpick._verify.search import can_anyone_gain, is_dominated


def frustration(alloc: Allocation, evidence: object) -> bool:
    require(not alloc.terms.constrained, "a cycle shows nothing under constraints")
    objects = alloc.objects.distinct(field(evidence, "frustrating"), "the frustrating objects")
    require(objects, "no frustrating objects are listed")
    tops = {agent: max(alloc.weights[agent][o] for o in objects) for agent in alloc.holders}
    for position in objects:
        owner = alloc.owners[position]
        if alloc.weights[owner][position] == tops[owner]:
            raise Refuted(f"{alloc.agents.name(owner)} holds a top object of the frustrating set")
    return _cycle(alloc, evidence)


def swap(alloc: Allocation, evidence: object) -> bool:
    require(len(items(field(evidence, "cycle"), "the cycle")) == 2, "a swap has two sides")
    return _cycle(alloc, evidence)


def _cycle(alloc: Allocation, evidence: object) -> bool:
    owners = list(alloc.owners)
    given, received = [], []
    for step in items(field(evidence, "cycle"), "the cycle"):
        agent = alloc.agents.find(field(step, "agent"))
        gives, gets = (
            alloc.owned(agent, field(step, "gives")),
            alloc.objects.find(field(step, "gets")),
        )
        gains = alloc.weights[agent][gets] > alloc.weights[agent][gives]
        require(gains, f"{alloc.agents.name(agent)} does not gain from the cycle")
        given.append(gives)
        received.append(gets)
        owners[gets] = agent
    require(given and sorted(set(given)) == sorted(received), "the cycle does not close")
    require(dominating(alloc, evidence).owners == owners, "the cycle leads to another allocation")
    return True


def dominating(alloc: Allocation, evidence: object) -> Allocation:
    return alloc.instance.allocation(field(evidence, "dominating"), "the dominating allocation")


def dominated(alloc: Allocation, evidence: object) -> bool:
    after = dominating(alloc, evidence).utilities
    return _improves(alloc, [new - old for new, old in zip(after, alloc.utilities, strict=True)])


def fractional_trade(alloc: Allocation, evidence: object) -> bool:
    gains = [Fraction(0)] * len(alloc.agents)
    moved: dict[int, Fraction] = {}
    for transfer in items(field(evidence, "transfers"), "the transfers"):
        giver, taker = (alloc.agents.find(field(transfer, side)) for side in ("from", "to"))
        position = alloc.owned(giver, field(transfer, "object"))
        fraction = amount(field(transfer, "fraction"), "a fraction")
        moved[position] = moved.get(position, 0) + fraction
        require(moved[position] <= 1, f"more than all of {alloc.objects.name(position)} is given")
        gains[giver] -= fraction * alloc.weights[giver][position]
        gains[taker] += fraction * alloc.weights[taker][position]
    return _improves(alloc, gains)


def _improves(alloc: Allocation, gains: Sequence[int | Fraction]) -> bool:
    for agent, gain in enumerate(gains):
        if gain < 0:
            raise Refuted(f"{alloc.agents.name(agent)} loses by the trade")
    require(any(gains), "nobody gains by the trade")
    return True


def welfare_weights(alloc: Allocation, evidence: Any) -> bool:
    stated = alloc.agents.each(field(evidence, "weights"), "the weights")
    weights = [amount(weight, "a weight") for weight in stated]
    require(all(weights), "every weight must be above 0")
    factors = [weight * unit for weight, unit in zip(weights, alloc.instance.units, strict=True)]
    check_greatest_sum(alloc, factors, evidence.get("potentials"))
    return True


def no_swap(alloc: Allocation, _: object) -> bool:
    _refuse_swaps(alloc, strict=True)
    return True


def _refuse_swaps(alloc: Allocation, *, strict: bool) -> None:
    """Look for a swap that the second agent gains by, and the first too if `strict`."""
    for first, second in permutations(alloc.holders, 2):
        mine, theirs = alloc.weights[first], alloc.weights[second]
        # Going up the first agent's ranking, `offer` is the best that she would give in exchange.
        offer = -1
        for _, _, position in sorted(
            (mine[o], (alloc.owners[o] == first) == strict, o)
            for o in alloc.bundles[first] + alloc.bundles[second]
        ):
            if alloc.owners[position] == first:
                offer = max(offer, theirs[position])
            elif offer > theirs[position]:
                names = f"{alloc.agents.name(first)} and {alloc.agents.name(second)}"
                raise Refuted(f"{names} can improve the allocation by swapping two objects")


def refuse_quick_improvements(alloc: Allocation) -> None:
    """The quick tests that a Pareto-optimal allocation passes."""
    if is_defined("sequenceable", alloc.instance):
        require(is_sequenceable(alloc), "it is not sequenceable, so it is not Pareto-optimal")
    if alloc.terms.constrained or alloc.instance.has_chores:
        return
    for position, owner in enumerate(alloc.owners):
        if not alloc.weights[owner][position] and any(row[position] for row in alloc.weights):
            raise Refuted(f"{alloc.objects.name(position)} is of value, but not to its holder")
    _refuse_swaps(alloc, strict=False)


def pareto_search(alloc: Allocation, _: object = None) -> bool:
    refuse_quick_improvements(alloc)
    found: bool | None
    if is_matching(alloc):
        found = can_be_dominated(alloc)
    elif alloc.terms.constrained and can_anyone_gain(alloc) is False:
        found = False
    else:
        name, gain = f"{alloc.label}dominated", [someone_gains(alloc)]
        question = among_allocations(alloc, name, needs=alloc.utilities, levels=gain)
        if (found := alloc.instance.sources.certified(question)) is None:
            found = is_dominated(alloc)
    require(not found, "another allocation is as good for all and better for one")
    return found is not None
