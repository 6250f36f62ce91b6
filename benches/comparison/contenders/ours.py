"""fairpick, through its public Python interface. Every run starts from a new Instance."""

import math
import os
from collections.abc import Callable

# Imported here so that, as for the peers, importing is not timed.
import cvxpy  # noqa: F401
import numpy as np

import fairpick as fp
from comparison.contenders import OutOfTime, Values

for _name in fp.__all__:
    getattr(fp, _name)


def _allocation(values: Values, owners: list[int]) -> fp.Allocation:
    return fp.Allocation.from_owners(fp.Instance(values), owners)


def shares(row: list[int], agents: int, limit: float) -> object:
    """fairpick solves equal rows once, so this asks for one agent's shares."""
    share = fp.shares(fp.Instance([row] * agents), time_limit=limit)[0]
    bounds = [tuple(map(float, ends)) for ends in (share.maxmin_bounds, share.minmax_bounds)]
    if share.maxmin is None or share.minmax is None:
        raise OutOfTime(bounds)
    return bounds


def unsettled_shares(values: Values, limit: float) -> int:
    found = fp.shares(fp.Instance(values), time_limit=limit).values()
    if unsettled := sum((share.maxmin is None) + (share.minmax is None) for share in found):
        raise OutOfTime(unsettled)
    return 0


def check(
    values: Values, owners: list[int], criterion: str, limit: float, method: str | None = None
) -> bool:
    holds = fp.check(_allocation(values, owners), criterion, time_limit=limit, method=method).holds
    if holds is None:
        raise OutOfTime
    return holds


def audit(values: Values, owners: list[int], limit: float, only: list[str] | None) -> object:
    found = fp.audit(_allocation(values, owners), only=only, time_limit=limit)
    undecided = [name for name, verdict in found.criteria.items() if verdict.holds is None]
    return found.efficiency, found.fairness, undecided


def optimum(
    values: Values, rule: str, limit: float, entitlements: list[int] | None = None
) -> object:
    """Bounds on the rule's objective."""
    instance = fp.Instance(values, entitlements=entitlements)
    division = fp.divide(instance, rule=rule, time_limit=limit)
    assert division.objective
    bounds = [(division.objective["value"], division.objective["bound"] or math.inf)]
    if not division.proven_optimal:
        raise OutOfTime(bounds)
    return bounds


def leximin(values: Values, limit: float) -> list[object]:
    division = fp.divide(fp.Instance(values), rule="leximin", time_limit=limit)
    if not division.proven_optimal:
        raise OutOfTime
    return [*sorted(division.allocation.utilities.values())]


def owners_on_cores(values: Values, rule: str, limit: float, cores: int) -> list[int]:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    try:
        division = fp.divide(fp.Instance(values), rule=rule, time_limit=limit)
    finally:
        os.sched_setaffinity(0, allowed)
    if not division.proven_optimal:
        raise OutOfTime
    return list(division.allocation.owners)


def audited_division(values: Values, rule: str, limit: float) -> object:
    division = fp.divide(fp.Instance(values), rule=rule, time_limit=limit)
    found, allocation = division.audit, division.allocation
    levels = f"{found.efficiency}, {found.fairness}"
    objective = dict(division.objective or {})
    return list(allocation.owners), levels, division.proven_optimal, objective.get("value")


def round_robin(values: Values) -> Callable[[], list[int]]:
    instance = fp.Instance(values)
    return lambda: list(fp.divide(instance, rule="round-robin").allocation.owners)


def sequenceable(values: Values, owners: list[int]) -> Callable[[], bool | None]:
    allocation = _allocation(values, owners)
    return lambda: fp.check(allocation, "sequenceable").holds


def all_sequenceable(values: Values) -> Callable[[], bytes]:
    instance, shape = fp.Instance(values), [len(values)] * len(values[0])
    owners = np.indices(shape).reshape(len(shape), -1).T.copy()
    return lambda: fp.are_sequenceable(instance, owners).tobytes()


def count_outcomes(objects: int) -> int:
    return sum(1 for _ in fp.outcomes(fp.Instance([[1] * objects] * 2), "round-robin"))


def census(values: Values, limit: float, efficiency_only: bool = False) -> list[list[int]]:
    try:
        found = fp.census(fp.Instance(values), efficiency_only=efficiency_only, time_limit=limit)
    except fp.UndecidedError:
        raise OutOfTime from None
    return [list(row.values()) for row in found.counts.values()]


def read(path: str) -> object:
    instance = fp.read(path)
    last_total = instance.utility(instance.agents[-1], instance.objects)
    return len(instance.agents), len(instance.objects), round(float(last_total), 2)


def _least_net(settlement: fp.Settlement) -> float | None:
    return settlement.net and float(min(settlement.net.values()))


def estate(values: Values, owners: list[int] | None, cash: int) -> float | None:
    given = fp.Instance(values) if owners is None else _allocation(values, owners)
    return _least_net(fp.settle(given, cash))


def rent(values: Values, rent: int) -> float | None:
    return _least_net(fp.settle(fp.Instance(values), rent=rent))
