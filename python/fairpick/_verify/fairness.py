"""Evidence about envy and proportionality."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from fairpick._verify.fields import Refuted, Steps, field, require, require_number
from fairpick._verify.model import Allocation
from fairpick._verify.search import SEARCH_STEPS

ENVY_CRITERIA = ("envy-free", "ef1", "efx", "efx0")


def _best_part(alloc: Allocation, agent: int, bundle: Sequence[int]) -> int | None:
    """Her best value of a part that she may hold and that keeps the chores, if there is one."""
    terms, row = alloc.terms, alloc.weights[agent]
    if not terms.constrained:
        return alloc.instance.worth(agent, bundle)
    chores = [position for position in bundle if row[position] < 0]
    if not terms.may_hold(agent, chores):
        return None
    goods = [o for o in bundle if row[o] > 0 and o not in terms.forbidden[agent]]
    goods.sort(key=row.__getitem__, reverse=True)
    best, steps = alloc.instance.worth(agent, chores), Steps(SEARCH_STEPS)
    waiting = [(chores, 0)]
    while waiting:
        part, start = waiting.pop()
        filled = part + goods[start : start + terms.max_objects[agent] - len(part)]
        steps.spend(1 + len(filled))
        if (worth := alloc.instance.worth(agent, filled)) <= best:
            continue
        if terms.may_hold(agent, filled):
            best = worth
            continue
        waiting.append((part, start + 1))
        if terms.may_hold(agent, grown := [*part, goods[start]]):
            waiting.append((grown, start + 1))
    return best


def _excess(
    alloc: Allocation, agent: int, other: int, theirs: int | None = None, own: int | None = None
) -> int:
    """Her envy times the other's entitlement, once an object is dropped from either bundle."""
    worth = _best_part(alloc, agent, [o for o in alloc.bundles[other] if o != theirs])
    utility = alloc.utilities[agent] - (0 if own is None else alloc.weights[agent][own])
    shares = alloc.terms.entitlements
    return 0 if worth is None else worth * shares[agent] - utility * shares[other]


def _envy_left(criterion: str, alloc: Allocation, agent: int, other: int) -> int:
    """What the criterion leaves of `_excess`."""
    row, bundle = alloc.weights[agent], alloc.bundles[other]
    excess = _excess(alloc, agent, other)
    if criterion == "envy-free" or excess <= 0:
        return excess
    if criterion != "ef1":
        return excess - min(row[o] for o in bundle if row[o] or criterion == "efx0")
    # Under clashes, the best object may have a substitute. Dropping a chore never ends envy.
    goods = sorted((o for o in bundle if row[o] > 0), key=row.__getitem__, reverse=True)
    goods = [position for position in goods if position not in alloc.terms.forbidden[agent]]
    worst = min(alloc.bundles[agent], key=row.__getitem__, default=None)
    options = [_excess(alloc, agent, other, o) for o in goods[: None if alloc.terms.clashes else 1]]
    return min(excess, _excess(alloc, agent, other, own=worst), *options)


def _envies(alloc: Allocation, criterion: str) -> Iterator[tuple[int, int]]:
    shares = alloc.terms.entitlements
    distinct = {(tuple(bundle), shares[j]): j for j, bundle in enumerate(alloc.bundles)}
    for agent, row in enumerate(alloc.weights):
        worth, utility, share = row.__getitem__, alloc.utilities[agent], shares[agent]
        for (bundle, their_share), other in distinct.items():
            # No part that keeps the chores is worth more than the whole.
            tempting = sum(map(worth, bundle)) * share > utility * their_share
            if tempting and _envy_left(criterion, alloc, agent, other) > 0:
                yield agent, other


def envies_anyone(alloc: Allocation, agent: int) -> bool:
    return any(_excess(alloc, agent, other) > 0 for other in range(len(alloc.agents)))


def is_without_envy(criterion: str, alloc: Allocation) -> bool:
    return next(_envies(alloc, criterion), None) is None


def no_envy(criterion: str, alloc: Allocation, _: object = None) -> bool:
    name = alloc.agents.name
    for agent, other in _envies(alloc, criterion):
        raise Refuted(f"it is not {criterion}: {name(agent)} envies {name(other)}")
    return True


def envy(criterion: str, alloc: Allocation, evidence: Any) -> bool:
    agent, other = (alloc.agents.find(field(evidence, key)) for key in ("agent", "towards"))
    name, row = alloc.agents.name, alloc.weights[agent]
    least = _envy_left(criterion, alloc, agent, other)
    require(least > 0, f"{name(agent)} has no such envy of {name(other)}")
    dropped, theirs, own = field(evidence, "dropped"), None, None
    require(evidence.get("dropped_from") in (None, "own"), "an object is dropped from nowhere")
    if dropped is not None and evidence.get("dropped_from") == "own":
        own = alloc.owned(agent, dropped)
    elif dropped is not None:
        theirs = alloc.owned(other, dropped)
    excess = _excess(alloc, agent, other, theirs, own)
    if criterion == "envy-free":
        right = dropped is None
    elif criterion == "ef1":
        right = excess == least
    else:
        right = theirs is not None and bool(row[theirs] or criterion == "efx0")
    require(right and excess > 0, "that is not the object to drop")
    share = alloc.terms.entitlements[other]
    require_number(evidence, "amount", excess * alloc.instance.units[agent] / share)
    if "part" in evidence:
        rest = [position for position in alloc.bundles[other] if position != theirs]
        part = alloc.objects.distinct(evidence["part"], "the part")
        require(
            {o for o in rest if row[o] < 0} <= set(part) <= set(rest)
            and alloc.terms.may_hold(agent, part)
            and alloc.instance.worth(agent, part) == _best_part(alloc, agent, rest),
            f"that is not the best part for {name(agent)}",
        )
    return True


def _best_change(alloc: Allocation, agent: int) -> int:
    """The most that she gains by adding one object or dropping one of her own."""
    pairs = zip(alloc.weights[agent], alloc.owners, strict=True)
    return max(0, *(-weight if owner == agent else weight for weight, owner in pairs))


def _shortfall(criterion: str, alloc: Allocation, agent: int) -> Fraction:
    change = _best_change(alloc, agent) if criterion == "prop1" else 0
    return alloc.instance.proportional_share(agent) - alloc.utilities[agent] - change


def no_shortfall(criterion: str, alloc: Allocation, _: object) -> bool:
    for agent in range(len(alloc.agents)):
        if _shortfall(criterion, alloc, agent) > 0:
            raise Refuted(f"{alloc.agents.name(agent)} falls short of a proportional share")
    return True


def shortfall(criterion: str, alloc: Allocation, evidence: Any) -> bool:
    agent = alloc.agents.find(field(evidence, "agent"))
    name, unit, row = alloc.agents.name(agent), alloc.instance.units[agent], alloc.weights[agent]
    lacking = _shortfall(criterion, alloc, agent)
    require(lacking > 0, f"{name} does not fall short")
    added, dropped = field(evidence, "added"), evidence.get("dropped")
    if criterion == "proportional":
        require(added is None and dropped is None, "proportionality adds no object")
    else:
        require((added is None) != (dropped is None), "one object is added, or one dropped")
        position = alloc.owned(agent, dropped) if added is None else alloc.objects.find(added)
        require(added is None or alloc.owners[position] != agent, f"{name} holds what is added")
        change = -row[position] if added is None else row[position]
        require(change == _best_change(alloc, agent), f"that is not the best change for {name}")
    require_number(evidence, "utility", alloc.utility(agent), name)
    require_number(evidence, "share", alloc.instance.proportional_share(agent) * unit, name)
    require_number(evidence, "amount", lacking * unit)
    return True
