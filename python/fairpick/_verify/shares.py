"""Evidence about the maxmin and the minmax share."""

import math
from fractions import Fraction
from typing import Any

from fairpick._verify.fairness import envies
from fairpick._verify.fields import Refuted, amount, field, mapping, quote, require, require_number
from fairpick._verify.model import Allocation, Instance
from fairpick._verify.search import SEARCH_STEPS, can_split


def _maxmin_bounds(instance: Instance, agent: int) -> list[int]:
    """For each k, the average of the bundles that hold none of her k best objects, at most."""
    parts, rest = len(instance.agents), instance.totals[agent]
    best = sorted(instance.weights[agent], reverse=True)[:parts]
    bounds = []
    for set_aside, weight in enumerate([*best, 0][:parts]):
        bounds.append(rest // (parts - set_aside))
        rest -= weight
    return bounds


def _minmax_bound(instance: Instance, agent: int) -> int:
    return max(*instance.weights[agent], -(-instance.totals[agent] // len(instance.agents)))


def share_reaches(criterion: str, instance: Instance, agent: int, level: int) -> bool | None:
    """Whether an agent's share is at least `level`, in her weights; None if hard to tell."""
    weights, parts = instance.weights[agent], len(instance.agents)
    steps = SEARCH_STEPS // parts
    if criterion == "maxmin-share":
        if level > min(_maxmin_bounds(instance, agent)):
            return False
        return level <= 0 or can_split(weights, parts, steps, least=level)
    if level <= _minmax_bound(instance, agent):
        return True
    fits = can_split(weights, parts, steps, most=level - 1)
    return None if fits is None else not fits


def share_between(
    criterion: str, instance: Instance, agent: int, lower: int | Fraction, upper: Fraction
) -> bool:
    unit, what = instance.units[agent], f"the {criterion} of {instance.agents.name(agent)}"
    reached = share_reaches(criterion, instance, agent, math.ceil(lower / unit))
    require(reached is not False, f"{what} is below {quote(lower)}")
    require(lower <= upper, f"the bounds on {what} cross")
    passed = share_reaches(criterion, instance, agent, upper // unit + 1)
    require(not passed, f"{what} is above {quote(upper)}")
    return reached is not None and passed is not None


def open_bounds(criterion: str, alloc: Allocation, evidence: Any) -> None:
    """The bounds that come with an undecided verdict."""
    for name, entry in mapping(evidence.get("bounds", {}), "the bounds").items():
        agent = alloc.agents.find(name)
        require_number(entry, "utility", alloc.utility(agent), quote(name))
        lower, upper = (amount(field(entry, key), "a bound") for key in ("lower", "upper"))
        share_between(criterion, alloc.instance, agent, lower, upper)


def maxmin_met(alloc: Allocation, evidence: object) -> bool:
    settled = True
    for agent, entry in enumerate(alloc.agents.each(field(evidence, "agents"), "the evidence")):
        name, method = alloc.agents.name(agent), field(entry, "by")
        if method == "search":
            settled &= share_between("maxmin-share", alloc.instance, agent, 0, alloc.utility(agent))
            continue
        require(method == "bound", f"a share is settled by bound or by search, not {quote(method)}")
        set_aside = field(entry, "set_aside")
        require(
            type(set_aside) is int and 0 <= set_aside < len(alloc.agents),
            f"{quote(set_aside)} objects cannot be set aside",
        )
        bound = _maxmin_bounds(alloc.instance, agent)[min(set_aside, len(alloc.objects))]
        require_number(entry, "bound", bound * alloc.instance.units[agent], name)
        require(alloc.utilities[agent] >= bound, f"{name} gets less than the bound")
    return settled


def _named_agent(alloc: Allocation, evidence: object) -> int:
    agent = alloc.agents.find(field(evidence, "agent"))
    require_number(evidence, "utility", alloc.utility(agent), alloc.agents.name(agent))
    return agent


def maxmin_missed(alloc: Allocation, evidence: object) -> bool:
    agent = _named_agent(alloc, evidence)
    parts = alloc.instance.partition(field(evidence, "partition"), "the partition")
    require(len(parts) == len(alloc.agents), "the partition needs one bundle per agent")
    require(
        all(alloc.instance.worth(agent, part) > alloc.utilities[agent] for part in parts),
        f"a bundle of the partition is worth no more than that of {alloc.agents.name(agent)}",
    )
    return True


def minmax_met(alloc: Allocation, evidence: object) -> bool:
    partitions = alloc.agents.each(field(evidence, "partitions"), "the partitions")
    for agent, bundles in enumerate(partitions):
        what = f"the partition for {alloc.agents.name(agent)}"
        parts = alloc.instance.partition(bundles, what)
        require(len(parts) <= len(alloc.agents), f"{what} has more bundles than there are agents")
        if any(alloc.instance.worth(agent, part) > alloc.utilities[agent] for part in parts):
            raise Refuted(f"{what} has a bundle worth more than that agent's own")
    return True


def minmax_missed_by_bound(alloc: Allocation, evidence: object) -> bool:
    agent = _named_agent(alloc, evidence)
    bound = _minmax_bound(alloc.instance, agent)
    require_number(evidence, "bound", bound * alloc.instance.units[agent])
    require(alloc.utilities[agent] < bound, f"{alloc.agents.name(agent)} reaches the bound")
    return True


def minmax_missed_by_search(alloc: Allocation, evidence: object) -> bool:
    agent = _named_agent(alloc, evidence)
    name = alloc.agents.name(agent)
    require(list(envies(alloc, agent)), f"{name} envies nobody, and so has the minmax share")
    missed = share_reaches("minmax-share", alloc.instance, agent, alloc.utilities[agent] + 1)
    require(missed is not False, f"{name} does get the minmax share")
    return missed is not None
