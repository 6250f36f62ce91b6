"""From the allocation that people have to a Pareto-optimal one, by trades in which nobody loses."""

import contextlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fairpick import _native
from fairpick._criteria.cycles import after_cycle
from fairpick._criteria.verdict import checked
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.clock import Deadline
from fairpick._model.numbers import Number, simplest
from fairpick._model.result import Result, document, frozen


@dataclass(frozen=True, repr=False)
class Improvement(Result):
    """The steps from `start` to `allocation`.

    A step has a `kind` ("cycle" until the allocation is sequenceable, then "trade"), `transfers`
    (`object`, `from`, `to`) and the `gains` of those who take part.
    """

    start: Allocation
    steps: tuple[Mapping[str, Any], ...]
    allocation: Allocation
    proven_optimal: bool
    """Whether `allocation` is proven Pareto-optimal; False when time ran out first."""

    def to_dict(self) -> dict[str, Any]:
        instance, utilities = self.start.instance, self.allocation.utilities
        return document("improvement", 1, instance=instance, **vars(self), utilities=utilities)

    def __repr__(self) -> str:
        return f"<Improvement: {len(self.steps)} steps to {self.allocation.to_dict()}>"


def improve(allocation: Allocation, *, time_limit: float | None = None) -> Improvement:
    """Trade in cycles until the allocation is sequenceable, then until it is Pareto-optimal."""
    deadline = Deadline.after(time_limit)
    current = check_allocation(allocation)
    steps, kind, proven = [], "cycle", False
    with contextlib.suppress(_native.Stopped):
        while not proven and not deadline.passed:
            better = _after_a_cycle(current) if kind == "cycle" else None
            if better is None:
                kind, better = "trade", _after_a_trade(current, deadline)
            proven = better is None
            if better is not None:
                steps.append(_step(kind, current, better))
                current = better
    return Improvement(allocation, frozen(steps), current, proven)


def _after_a_cycle(allocation: Allocation) -> Allocation | None:
    holds, _, details = checked(allocation, "sequenceable")
    return None if holds else after_cycle(allocation, details[0])


def _after_a_trade(allocation: Allocation, deadline: Deadline) -> Allocation | None:
    instance = allocation.instance
    better = _native.pareto.dominating(instance._core, allocation.owners, deadline.seconds)
    return None if better is None else Allocation._trusted(instance, better)


def _step(kind: str, before: Allocation, after: Allocation) -> dict[str, Any]:
    instance, agents = before.instance, before.instance.agents
    transfers = []
    gains: defaultdict[int, Number] = defaultdict(int)
    for position, (giver, taker) in enumerate(zip(before.owners, after.owners, strict=True)):
        if giver != taker:
            name = instance.objects[position]
            transfers.append({"object": name, "from": agents[giver], "to": agents[taker]})
            gains[giver] -= instance._worth(giver, [position])
            gains[taker] += instance._worth(taker, [position])
    named = {agents[agent]: simplest(gains[agent]) for agent in sorted(gains)}
    return {"kind": kind, "transfers": transfers, "gains": named}
