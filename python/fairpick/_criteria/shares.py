"""The maxmin, proportional and minmax shares, and whether an allocation gives them."""

from dataclasses import dataclass
from functools import partial
from typing import Any, cast

from fairpick import _native
from fairpick._criteria import weighted_shares
from fairpick._criteria.direct import proportional_share, without_envy, without_envy_under_terms
from fairpick._criteria.evidence import ShareMissed
from fairpick._criteria.verdict import Finding, checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance, require_plain
from fairpick._model.names import ByName
from fairpick._model.numbers import Number
from fairpick._model.result import Result, document, plain
from fairpick._model.terms import UNCONSTRAINED


@dataclass(frozen=True)
class Share(Result):
    """One agent's shares. A share is None when time ran out; its bounds are known regardless."""

    maxmin: Number | None
    proportional: Number
    minmax: Number | None
    maxmin_bounds: tuple[Number, Number]
    minmax_bounds: tuple[Number, Number]

    def to_dict(self) -> dict[str, Any]:
        return {key: plain(value) for key, value in vars(self).items()}


class Shares(Result, ByName[Share]):
    """Each agent's shares, by name or by position."""

    _instance: Instance

    def __init__(self, instance: Instance, entries: list[Share]) -> None:
        super().__init__(instance._agents, entries)
        self.__dict__.update(_instance=instance)

    def to_dict(self) -> dict[str, Any]:
        return document("shares", 1, shares=dict(self))


def shares(instance: Instance, *, time_limit: float | None = None) -> Shares:
    """Every agent's exact maxmin, proportional and minmax share."""
    deadline = Deadline.after(time_limit)
    require_plain(instance, "shares", but_for=UNCONSTRAINED)
    lows = share_bounds(instance, deadline.part(0.5), maxmin=True)
    highs = share_bounds(instance, deadline, maxmin=False)

    def exactly(bounds: tuple[Number, Number]) -> Number | None:
        return bounds[0] if bounds[0] == bounds[1] else None

    entries = [
        Share(exactly(low), proportional_share(instance, agent), exactly(high), low, high)
        for agent, (low, high) in enumerate(zip(lows, highs, strict=True))
    ]
    return Shares(instance, entries)


def share_bounds(
    instance: Instance, deadline: Deadline, *, maxmin: bool
) -> list[tuple[Number, Number]]:
    if instance._features:
        return weighted_shares.bounds(instance, deadline, maxmin=maxmin)
    bounds = _native.shares.bounds(instance._core, maxmin, deadline.seconds)
    return [
        (row.value(lower), row.value(upper))
        for row, (lower, upper) in zip(instance._rows, bounds, strict=True)
    ]


def maxmin_share(allocation: Allocation, deadline: Deadline) -> Finding:
    holds, reasons = _examine(allocation, deadline, maxmin=True)
    if holds:
        return True, {"kind": "shares", "agents": reasons}
    return _otherwise(allocation, deadline, reasons, maxmin=True)


def minmax_share(allocation: Allocation, deadline: Deadline) -> Finding:
    envy_free = (
        without_envy_under_terms
        if allocation.instance._features
        else partial(without_envy, "envy-free")
    )
    if envy_free(allocation, deadline)[0]:
        return True, {"kind": "envy-free"}
    holds, reasons = _examine(allocation, deadline, maxmin=False)
    if holds:
        partitions = {agent: reason["partition"] for agent, reason in reasons.items()}
        return True, {"kind": "partitions", "partitions": partitions}
    return _otherwise(allocation, deadline, reasons, maxmin=False)


def _examine(
    allocation: Allocation, deadline: Deadline, *, maxmin: bool
) -> tuple[bool, dict[str, dict[str, Any]]]:
    """What settles it for every agent, or for one who lacks her share, or nothing in time."""
    instance = allocation.instance
    # The rest of the time goes to the bounds that an undecided verdict reports.
    if instance._features:
        return weighted_shares.examine(allocation, deadline.part(0.9), maxmin=maxmin)
    seconds = deadline.part(0.9).seconds
    try:
        holds, _, found = checked(allocation, "maxmin-share" if maxmin else "minmax-share", seconds)
    except _native.Stopped:
        return False, {}
    reasons: dict[str, dict[str, Any]] = {}
    for agent, bound, partition in found:
        reason = reasons[instance.agents[agent]] = {"by": "search"}
        if bound is not None:
            aside = {"set_aside": bound[1]} if maxmin else {}
            reason.update(by="bound", **aside, bound=instance._rows[agent].value(bound[0]))
        elif partition is not None:
            reason.update(by="partition", partition=tuple(map(instance._objects.at, partition)))
    return bool(holds), reasons


def _otherwise(
    allocation: Allocation, deadline: Deadline, reasons: dict[str, dict[str, Any]], *, maxmin: bool
) -> Finding:
    utilities = allocation.utilities
    if reasons:
        [(agent, reason)] = reasons.items()
        missed = {"kind": reason.pop("by"), "agent": agent, "utility": utilities[agent]}
        return False, cast(ShareMissed, missed | reason)
    bounds = share_bounds(allocation.instance, deadline, maxmin=maxmin)
    known = {
        agent: {"utility": utility, "lower": lower, "upper": upper}
        for (agent, utility), (lower, upper) in zip(utilities.items(), bounds, strict=True)
    }
    return None, {"kind": "undecided", "reason": "time", "bounds": known}
