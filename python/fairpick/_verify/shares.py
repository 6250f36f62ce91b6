"""Evidence about the maxmin and the minmax share."""

import math
from fractions import Fraction

from fairpick._verify.case import Case, Values
from fairpick._verify.comparisons import envies
from fairpick._verify.fields import Refuted, amount, field, mapping, quote, require, require_number
from fairpick._verify.search import SEARCH_STEPS, can_split


def _maxmin_bounds(values: Values, agent: int) -> list[int]:
    """For each k, the average of the bundles that hold none of her k best objects, at most."""
    parts, rest = len(values.agents), values.totals[agent]
    best = sorted(values.weights[agent], reverse=True)[:parts]
    bounds = []
    for set_aside, weight in enumerate([*best, 0][:parts]):
        bounds.append(rest // (parts - set_aside))
        rest -= weight
    return bounds


def _minmax_bound(values: Values, agent: int) -> int:
    return max(*values.weights[agent], -(-values.totals[agent] // len(values.agents)))


def share_reaches(criterion: str, values: Values, agent: int, level: int) -> bool | None:
    """Whether an agent's share is at least `level`, in her weights; None if hard to tell."""
    weights, parts = values.weights[agent], len(values.agents)
    steps = SEARCH_STEPS // parts
    if criterion == "maxmin-share":
        if level > min(_maxmin_bounds(values, agent)):
            return False
        return level <= 0 or can_split(weights, parts, steps, least=level)
    if level <= _minmax_bound(values, agent):
        return True
    fits = can_split(weights, parts, steps, most=level - 1)
    return None if fits is None else not fits


def share_between(
    criterion: str, values: Values, agent: int, lower: int | Fraction, upper: Fraction
) -> bool:
    unit, what = values.units[agent], f"the {criterion} of {values.agents.name(agent)}"
    reached = share_reaches(criterion, values, agent, math.ceil(lower / unit))
    require(reached is not False, f"{what} is below {quote(lower)}")
    require(lower <= upper, f"the bounds on {what} cross")
    passed = share_reaches(criterion, values, agent, upper // unit + 1)
    require(not passed, f"{what} is above {quote(upper)}")
    return reached is not None and passed is not None


def open_bounds(criterion: str, case: Case, bounds: object) -> None:
    """The bounds that come with an undecided verdict."""
    for name, entry in mapping(bounds, "the bounds").items():
        agent = case.agents.find(name)
        require_number(entry, "utility", case.utility(agent), quote(name))
        lower, upper = (amount(field(entry, key), "a bound") for key in ("lower", "upper"))
        share_between(criterion, case.values, agent, lower, upper)


def maxmin_met(case: Case, evidence: object) -> bool:
    settled = True
    for agent, entry in enumerate(case.agents.each(field(evidence, "agents"), "the evidence")):
        name, method = case.agents.name(agent), field(entry, "by")
        if method == "search":
            settled &= share_between("maxmin-share", case.values, agent, 0, case.utility(agent))
            continue
        require(method == "bound", f"a share is settled by bound or by search, not {quote(method)}")
        set_aside = field(entry, "set_aside")
        require(
            type(set_aside) is int and 0 <= set_aside < len(case.agents),
            f"{quote(set_aside)} objects cannot be set aside",
        )
        bound = _maxmin_bounds(case.values, agent)[min(set_aside, len(case.objects))]
        require_number(entry, "bound", bound * case.values.units[agent], name)
        require(case.utilities[agent] >= bound, f"{name} gets less than the bound")
    return settled


def _claimant(case: Case, evidence: object) -> int:
    agent = case.agents.find(field(evidence, "agent"))
    require_number(evidence, "utility", case.utility(agent), case.agents.name(agent))
    return agent


def maxmin_missed(case: Case, evidence: object) -> bool:
    agent = _claimant(case, evidence)
    parts = case.values.partition(field(evidence, "partition"), "the partition")
    require(len(parts) == len(case.agents), "the partition needs one bundle per agent")
    require(
        all(case.values.worth(agent, part) > case.utilities[agent] for part in parts),
        f"a bundle of the partition is worth no more than that of {case.agents.name(agent)}",
    )
    return True


def minmax_met(case: Case, evidence: object) -> bool:
    partitions = case.agents.each(field(evidence, "partitions"), "the partitions")
    for agent, bundles in enumerate(partitions):
        what = f"the partition for {case.agents.name(agent)}"
        parts = case.values.partition(bundles, what)
        require(len(parts) <= len(case.agents), f"{what} has more bundles than there are agents")
        if any(case.values.worth(agent, part) > case.utilities[agent] for part in parts):
            raise Refuted(f"{what} has a bundle worth more than that agent's own")
    return True


def minmax_missed_by_bound(case: Case, evidence: object) -> bool:
    agent = _claimant(case, evidence)
    bound = _minmax_bound(case.values, agent)
    require_number(evidence, "bound", bound * case.values.units[agent])
    require(case.utilities[agent] < bound, f"{case.agents.name(agent)} reaches the bound")
    return True


def minmax_missed_by_search(case: Case, evidence: object) -> bool:
    agent = _claimant(case, evidence)
    name = case.agents.name(agent)
    require(list(envies(case, agent)), f"{name} envies nobody, and so has the minmax share")
    missed = share_reaches("minmax-share", case.values, agent, case.utilities[agent] + 1)
    require(missed is not False, f"{name} does get the minmax share")
    return missed is not None
