"""Evidence about the maxmin and the minmax share.

The bundle of a partition that is meant for agent j counts for agent i as its value times w_i / w_j.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fairpick._verify.fairness import envies_anyone
from fairpick._verify.fields import (
    Refuted,
    count,
    field,
    mapping,
    number,
    quote,
    require,
    require_number,
)
from fairpick._verify.model import Allocation, Instance
from fairpick._verify.question import Question
from fairpick._verify.search import SEARCH_STEPS, can_cover

# The minmax share is minus the maxmin share of the values negated.
_SIGNS = {"maxmin-share": 1, "minmax-share": -1}


def _maxmin_bounds(instance: Instance, agent: int) -> Sequence[int | Fraction]:
    """For each k, the average of the bundles that hold none of her k best objects, at most."""
    if not instance.plain:
        return [instance.proportional_share(agent)]
    parts, rest = len(instance.agents), instance.totals[agent]
    best = sorted(instance.weights[agent], reverse=True)[:parts]
    bounds = []
    for set_aside, weight in enumerate([*best, 0][:parts]):
        bounds.append(rest // (parts - set_aside))
        rest -= weight
    return bounds


def _minmax_bound(instance: Instance, agent: int) -> int | Fraction:
    share = instance.proportional_share(agent)
    return max(*instance.weights[agent], math.ceil(share)) if instance.plain else share


def _needs(instance: Instance, agent: int, level: int | Fraction, *, strict: bool) -> list[int]:
    """What each bundle of a partition must be worth to count for `level`, or for more."""
    shares = instance.terms.entitlements
    top, bottom = level.numerator, level.denominator * shares[agent]
    return [top * share // bottom + 1 if strict else -(-top * share // bottom) for share in shares]


def _partition_question(
    instance: Instance, name: str, weights: Sequence[int], needs: Sequence[int]
) -> Question:
    # Bundles with equal needs can be ordered by their largest objects, so the k-th of them has none
    # of the first k - 1.
    order = sorted(range(len(weights)), key=lambda position: -abs(weights[position]))
    forbidden = [set(order[: needs[:part].count(need)]) for part, need in enumerate(needs)]
    return Question(name, [weights] * len(needs), instance.terms.rows, forbidden, needs)


def share_passes(
    criterion: str,
    instance: Instance,
    agent: int,
    level: int | Fraction,
    *,
    strict: bool,
    expected: bool | None = None,
) -> bool | None:
    """Whether her share is at least `level`, in her weights, or above it; None if hard to tell.

    With an `expected` answer this is a claim of the report, for which a proof may be given.
    """
    sign = _SIGNS[criterion]
    weights = [sign * weight for weight in instance.weights[agent]]
    needs = _needs(instance, agent, sign * level, strict=strict == (sign > 0))
    bound = min(_maxmin_bounds(instance, agent)) if sign > 0 else -_minmax_bound(instance, agent)

    def search() -> bool | None:
        return can_cover(weights, needs, SEARCH_STEPS // len(needs))

    found: bool | None
    if sum(needs) > sum(weights) or (instance.plain and needs[0] > bound):
        found = False
    elif can_cover(weights, needs, 0):
        found = True
    elif expected is None:
        found = search()
    else:
        name = f"{criterion} of agent {agent} {'above' if strict else 'at least'} {quote(level)}"
        question = _partition_question(instance, name, weights, needs)
        found = instance.sources.decide(question, search, expected == (sign > 0))
    return None if found is None else found == (sign > 0)


def share_between(
    criterion: str, instance: Instance, agent: int, lower: Fraction | None, upper: Fraction
) -> bool:
    unit, what = instance.units[agent], f"the {criterion} of {instance.agents.name(agent)}"
    reached: bool | None = True
    if lower is not None:
        reached = share_passes(
            criterion, instance, agent, lower / unit, strict=False, expected=True
        )
        require(reached is not False, f"{what} is below {quote(lower)}")
        require(lower <= upper, f"the bounds on {what} cross")
    passed = share_passes(criterion, instance, agent, upper / unit, strict=True, expected=False)
    require(not passed, f"{what} is above {quote(upper)}")
    return reached is not None and passed is not None


def open_bounds(criterion: str, alloc: Allocation, evidence: Any) -> None:
    """The bounds that come with an undecided verdict."""
    for name, entry in mapping(evidence.get("bounds", {}), "the bounds").items():
        agent = alloc.agents.find(name)
        require_number(entry, "utility", alloc.utility(agent), quote(name))
        lower, upper = (number(field(entry, key), "a bound") for key in ("lower", "upper"))
        share_between(criterion, alloc.instance, agent, lower, upper)


def maxmin_met(alloc: Allocation, evidence: object) -> bool:
    instance, settled = alloc.instance, True
    for agent, entry in enumerate(alloc.agents.each(field(evidence, "agents"), "the evidence")):
        name, method = alloc.agents.name(agent), field(entry, "by")
        if method == "search":
            settled &= share_between("maxmin-share", instance, agent, None, alloc.utility(agent))
            continue
        require(method == "bound", f"a share is settled by bound or by search, not {quote(method)}")
        most = len(alloc.agents) if instance.plain else 1
        set_aside = count(field(entry, "set_aside"), "the number set aside", most)
        bound = _maxmin_bounds(instance, agent)[min(set_aside, len(alloc.objects))]
        require_number(entry, "bound", bound * instance.units[agent], name)
        require(alloc.utilities[agent] >= bound, f"{name} gets less than the bound")
    return settled


def _named_agent(alloc: Allocation, evidence: object) -> int:
    agent = alloc.agents.find(field(evidence, "agent"))
    require_number(evidence, "utility", alloc.utility(agent), alloc.agents.name(agent))
    return agent


def _beat_her_own(alloc: Allocation, agent: int, bundles: object, what: str) -> list[bool]:
    """For each bundle of a partition, whether it counts for more than her own."""
    parts = alloc.instance.partition(bundles, what)
    require(len(parts) <= len(alloc.agents), f"{what} has more bundles than there are agents")
    parts += [[]] * (len(alloc.agents) - len(parts))
    needs = _needs(alloc.instance, agent, alloc.utilities[agent], strict=True)
    return [alloc.instance.worth(agent, p) >= need for p, need in zip(parts, needs, strict=True)]


def maxmin_missed(alloc: Allocation, evidence: object) -> bool:
    agent = _named_agent(alloc, evidence)
    require(
        all(_beat_her_own(alloc, agent, field(evidence, "partition"), "the partition")),
        f"a bundle of the partition is worth no more than that of {alloc.agents.name(agent)}",
    )
    return True


def minmax_met(alloc: Allocation, evidence: object) -> bool:
    partitions = alloc.agents.each(field(evidence, "partitions"), "the partitions")
    for agent, bundles in enumerate(partitions):
        what = f"the partition for {alloc.agents.name(agent)}"
        if any(_beat_her_own(alloc, agent, bundles, what)):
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
    name, own = alloc.agents.name(agent), alloc.utilities[agent]
    require(envies_anyone(alloc, agent), f"{name} envies nobody, and so has the minmax share")
    missed = share_passes("minmax-share", alloc.instance, agent, own, strict=True, expected=True)
    require(missed is not False, f"{name} does get the minmax share")
    return missed is not None
