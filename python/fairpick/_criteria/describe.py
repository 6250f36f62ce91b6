"""The shape of the preferences, and what it means for the relation s(I)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance, check_instance
from fairpick._model.result import Result, document, frozen


@dataclass(frozen=True)
class Description(Result):
    """Properties of an instance. `witnesses` has an entry for each one that fails.

    They are those of the paper's model, and are all None under terms or with chores.
    """

    instance: Instance
    strict_on_objects: bool | None
    """No agent values two objects alike."""
    strict_on_shares: bool | None
    """No agent values two bundles alike; None when the search ran out of time or memory."""
    same_order: bool | None
    """No two agents rank two objects strictly opposite ways."""
    is_function: bool | None
    """Every sequence generates one allocation only."""
    is_onto: bool | None
    """Every allocation is sequenceable."""
    is_bijection: bool | None
    """Sequences and allocations pair off."""
    witnesses: Mapping[str, Mapping[str, Any]]

    def to_dict(self) -> dict[str, Any]:
        provenance = self.instance._provenance
        reading = {"reading": provenance.to_dict()} if provenance else {}
        return document("description", self.instance._version, **vars(self), **reading)


def describe(instance: Instance, *, time_limit: float | None = None) -> Description:
    """Whether the preferences are strict and share one order (Propositions 3 to 5)."""
    deadline = Deadline.after(time_limit)
    if check_instance(instance)._features:
        return Description(instance, None, None, None, None, None, None, frozen({}))
    witnesses = _tie(instance) | _disagreement(instance)
    try:
        tied = _native.criteria.tied_bundles(instance._core, deadline.seconds)
        strict_on_shares = tied is None
    except _native.Stopped:
        tied = strict_on_shares = None
    if tied is not None:
        bundles = [instance._objects.at(side) for side in tied[1]]
        witnesses["strict_on_shares"] = {"agent": instance.agents[tied[0]], "bundles": bundles}
    if flaw := witnesses.get("is_function") or witnesses.get("is_onto"):
        witnesses["is_bijection"] = flaw
    return Description(
        instance,
        strict_on_objects="strict_on_objects" not in witnesses,
        strict_on_shares=strict_on_shares,
        same_order="same_order" not in witnesses,
        is_function="is_function" not in witnesses,
        is_onto="is_onto" not in witnesses,
        is_bijection="is_bijection" not in witnesses,
        witnesses=frozen(witnesses),
    )


def _tie(instance: Instance) -> dict[str, Any]:
    tied = _native.criteria.tied_objects(instance._core)
    if tied is None:
        return {}
    agent, objects = tied
    witness = {"agent": instance.agents[agent], "objects": instance._objects.at(objects)}
    if len(instance.agents) == 1:
        return {"strict_on_objects": witness}
    # The agent picks until she has one of the tied objects, and another takes the rest.
    weights = instance._rows[agent].weights
    other = (agent + 1) % len(instance.agents)
    owners = [agent if better else other for better in (weights > weights[objects[0]]).tolist()]
    turns = owners.count(agent) + 1
    sequence = instance._agents.at([agent] * turns + [other] * (len(weights) - turns))
    both = [
        dict(Allocation._trusted(instance, [*owners[:taken], agent, *owners[taken + 1 :]]).bundles)
        for taken in objects
    ]
    return {"strict_on_objects": witness, "is_function": {"sequence": sequence, "outcomes": both}}


def _disagreement(instance: Instance) -> dict[str, Any]:
    opposite = _native.criteria.opposite_rankings(instance._core)
    if opposite is None:
        return {}
    agents, objects = opposite
    # Each holds the one of the two objects that the other prefers.
    owners = [agents[0]] * len(instance.objects)
    owners[objects[0]] = agents[1]
    pair = instance._objects.at(objects)
    allocation = dict(Allocation._trusted(instance, owners).bundles)
    return {
        "same_order": {"agents": instance._agents.at(agents), "objects": pair},
        "is_onto": {"allocation": allocation, "frustrating": pair},
    }
