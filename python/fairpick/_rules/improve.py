"""From the allocation that people have to a Pareto-optimal one, by trades in which nobody loses."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from fairpick import _native
from fairpick._criteria.cycles import after_cycle
from fairpick._criteria.pareto import Changes, after, without_entitlements
from fairpick._criteria.verdict import checked
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest
from fairpick._model.result import Result, document, frozen
from fairpick._model.terms import ENTITLEMENTS


@dataclass(frozen=True, repr=False)
class Improvement(Result):
    """The steps from `start` to `allocation`.

    A step has a `kind` ("cycle" until the allocation is sequenceable, then "trade"), `transfers`
    (`object`, `from`, `to`) and the `gains` of those who take part. Under constraints, `from` or
    `to` is None for a free copy.
    """

    start: Allocation
    steps: tuple[Mapping[str, Any], ...]
    allocation: Allocation
    proven_optimal: bool
    """Whether `allocation` is proven Pareto-optimal; False when time ran out first."""

    def to_dict(self) -> dict[str, Any]:
        instance, utilities = self.start.instance, self.allocation.utilities
        return document(
            "improvement", instance._version, instance=instance, **vars(self), utilities=utilities
        )

    def __repr__(self) -> str:
        return f"<Improvement: {len(self.steps)} steps to {self.allocation.to_dict()}>"


def improve(allocation: Allocation, *, time_limit: float | None = None) -> Improvement:
    """Trade in cycles until the allocation is sequenceable, then until it is Pareto-optimal."""
    deadline = Deadline.after(time_limit)
    current = check_allocation(allocation)
    trades = _trades_under_terms if current.instance._features else _trades
    steps, proven = [], False
    with contextlib.suppress(_native.Stopped):
        for kind, changes in trades(current, deadline):
            steps.append((kind, changes))
        proven = True
    current = after(current, [change for _, changes in steps for change in changes])
    told = [_step(current.instance, kind, changes) for kind, changes in steps]
    return Improvement(allocation, frozen(told), current, proven)


def _trades(allocation: Allocation, deadline: Deadline) -> Iterator[tuple[str, Changes]]:
    instance, kind = allocation.instance, "cycle"
    while not deadline.passed:
        better = _after_a_cycle(allocation) if kind == "cycle" else None
        if better is None:
            owners = _native.pareto.dominating(instance._core, allocation.owners, deadline.seconds)
            if owners is None:
                return
            kind, better = "trade", Allocation._trusted(instance, owners)
        pairs = enumerate(zip(allocation.owners, better.owners, strict=True))
        moved = [(position, ends) for position, ends in pairs if ends[0] != ends[1]]
        yield kind, [(ends[takes], at, takes) for at, ends in moved for takes in (False, True)]
        allocation = better
    raise _native.Stopped("time")


def _after_a_cycle(allocation: Allocation) -> Allocation | None:
    holds, _, details = checked(allocation, "sequenceable")
    return None if holds else after_cycle(allocation, details[0])


def _trades_under_terms(
    allocation: Allocation, deadline: Deadline
) -> Iterator[tuple[str, Changes]]:
    instance = allocation.instance
    if instance._features == ENTITLEMENTS:
        yield from _trades(without_entitlements(allocation), deadline)
        return
    problem, units = instance._problem, [row.unit for row in instance._rows]
    while not deadline.passed:
        kind, bundles = "cycle", allocation._holdings
        exchanges = _native.pareto.improving_cycles(problem, bundles, deadline.seconds)
        if not exchanges:
            trade, _ = _native.pareto.check_under_terms(problem, bundles, units, deadline.seconds)
            if trade is None:
                return
            kind, exchanges = "trade", [trade]
        yield from ((kind, changes) for changes in exchanges)
        allocation = after(allocation, [change for changes in exchanges for change in changes])
    raise _native.Stopped("time")


def _step(instance: Instance, kind: str, changes: Changes) -> dict[str, Any]:
    agents = instance.agents
    ends: defaultdict[int, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    gains: defaultdict[int, Number] = defaultdict(int)
    for agent, position, takes in changes:
        ends[position][takes].append(agents[agent])
        gains[agent] += instance._worth(agent, [position]) * (1 if takes else -1)
    transfers = [
        {"object": instance.objects[position], "from": giver, "to": taker}
        for position in sorted(ends)
        for giver, taker in zip_longest(*ends[position])
    ]
    named = {agents[agent]: simplest(gains[agent]) for agent in sorted(gains)}
    return {"kind": kind, "transfers": transfers, "gains": named}
