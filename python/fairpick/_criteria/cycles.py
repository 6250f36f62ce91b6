"""The criteria that a trading cycle refutes: sequenceability and swap-optimality."""

from typing import TypeAlias

import numpy as np

from fairpick import _native
from fairpick._criteria.evidence import Trade
from fairpick._criteria.verdict import Finding, checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.names import take

Cycle: TypeAlias = list[tuple[int, int, int]]
"""For each agent who trades: her position, what she gives and what she gets."""


def sequenceable(allocation: Allocation, _: Deadline) -> Finding:
    instance, owners = allocation.instance, allocation.owners
    rows = [np.ascontiguousarray(row.weights) for row in instance._rows]
    if all(row.dtype == np.int64 for row in rows):
        holds, _kind, details = _native.criteria.sequenceable(rows, owners)
    else:
        holds, _kind, details = checked(allocation, "sequenceable")
    if holds:
        sequence = instance._agents.at(take(owners, details))
        picks = instance._objects.at(details)
        return True, {"kind": "sequence", "sequence": sequence, "picks": picks}
    cycle, objects = details
    frustrating = instance._objects.at(objects)
    return False, {"kind": "cycle", "frustrating": frustrating, **_evidence(allocation, cycle)}


def swap_optimal(allocation: Allocation, _: Deadline) -> Finding:
    holds, _kind, swap = checked(allocation, "swap-optimal")
    return (True, {"kind": "direct"}) if holds else (False, _evidence(allocation, swap[0]))


def after_cycle(allocation: Allocation, cycle: Cycle) -> Allocation:
    owners = list(allocation.owners)
    for agent, _, gets in cycle:
        owners[gets] = agent
    return Allocation._trusted(allocation.instance, owners)


def _evidence(allocation: Allocation, cycle: Cycle) -> Trade:
    agents, objects = allocation.instance.agents, allocation.instance.objects
    return {
        "kind": "cycle",
        "cycle": [
            {"agent": agents[agent], "gives": objects[gives], "gets": objects[gets]}
            for agent, gives, gets in cycle
        ],
        "dominating": dict(after_cycle(allocation, cycle).bundles),
    }
