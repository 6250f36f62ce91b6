"""The criteria that a trading cycle refutes: sequenceability and swap-optimality."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from fairpick import _native
from fairpick._criteria.evidence import Trade
from fairpick._criteria.verdict import Finding, checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance

Cycle: TypeAlias = list[tuple[int, int, int]]
"""For each agent who trades: her position, what she gives and what she gets."""


def sequenceable(allocation: Allocation, _: Deadline) -> Finding:
    instance = allocation.instance
    rows = [np.ascontiguousarray(row.weights) for row in instance._rows]
    holds, *details = _native.criteria.sequenceable(
        rows, allocation.owners, instance.agents, instance.objects
    )
    if holds:
        sequence, picks = details
        return True, {"kind": "sequence", "sequence": sequence, "picks": picks}
    frustrating, cycle, bundles = details
    trade = _evidence(instance, cycle, bundles)
    return False, {"kind": "cycle", "frustrating": frustrating, **trade}


def swap_optimal(allocation: Allocation, _: Deadline) -> Finding:
    holds, _kind, swap = checked(allocation, "swap-optimal")
    if holds:
        return True, {"kind": "direct"}
    bundles = after_cycle(allocation, swap[0]).bundles.values()
    return False, _evidence(allocation.instance, swap[0], bundles)


def after_cycle(allocation: Allocation, cycle: Cycle) -> Allocation:
    owners = list(allocation.owners)
    for agent, _, gets in cycle:
        owners[gets] = agent
    return Allocation._trusted(allocation.instance, owners)


def _evidence(instance: Instance, cycle: Cycle, bundles: Iterable[tuple[str, ...]]) -> Trade:
    agents, objects = instance.agents, instance.objects
    return {
        "kind": "cycle",
        "cycle": [
            {"agent": agents[agent], "gives": objects[gives], "gets": objects[gets]}
            for agent, gives, gets in cycle
        ],
        "dominating": dict(zip(agents, bundles, strict=True)),
    }
