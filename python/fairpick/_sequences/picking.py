"""From a sequence to its allocations: Algorithm 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance, require_plain
from fairpick._model.names import choose
from fairpick._model.result import Result, document
from fairpick._sequences.policies import POLICIES, Order, Turns, first_round, turn_positions

MAX_EDGES = 200_000
# Only clashes that overlap call for a search, and a pick cannot stop at its best so far.
_LEAST_SECONDS = 10


class Picks(NamedTuple):
    """Whose turn it was, and what she took, pick by pick."""

    sequence: tuple[str, ...]
    objects: tuple[str, ...]


def pick(instance: Instance, sequence: Turns) -> Allocation:
    """Let the agents pick in turn, each taking her best object left; a tie goes to the first.

    `sequence` has an agent for each object, or is a policy: "round-robin" or "snake".

    Under constraints a sequence has any length, and a pick never makes the terms impossible to
    meet. An agent takes what she values at 0 or less only if a minimum needs it, or else passes.
    """
    return take_turns(check_instance(instance), sequence, Deadline.after(None))[0]


def take_turns(
    instance: Instance, sequence: Turns, deadline: Deadline, order: Order = None
) -> tuple[Allocation, Picks]:
    """`order` is the first round of a policy."""
    if not instance._features:
        turns = turn_positions(instance, sequence, order)
        owners, taken = _native.sequences.pick(instance._core, turns)
        picks = Picks(instance._agents.at(turns), instance._objects.at(taken))
        return Allocation._trusted(instance, owners), picks
    if isinstance(sequence, str):
        choose("policy", sequence, POLICIES)
        policy, agents = sequence, first_round(instance, order)
    else:
        policy, agents = None, turn_positions(instance, sequence)
    seconds = max(deadline.seconds, _LEAST_SECONDS) if instance._terms.clashes else math.inf
    with must_decide("the search for picks that keep to the clashes"):
        pairs = _native.flow.take_turns(instance._problem, policy, agents, seconds)
    bundles: list[list[int]] = [[] for _ in instance.agents]
    for agent, position in pairs:
        bundles[agent].append(position)
    try:
        allocation = Allocation._of(instance, bundles) if policy else Allocation(instance, bundles)
    except InputError as error:
        raise InputError(f"the sequence ends before the terms are met: {error}") from None
    takers, taken = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    return allocation, Picks(instance._agents.at(takers), instance._objects.at(taken))


def outcomes(
    instance: Instance, sequence: Turns, *, time_limit: float | None = None
) -> Iterator[Allocation]:
    """Every allocation that the sequence generates, however ties are broken: once each, lazily.

    Iterating raises `UndecidedError` once `time_limit` seconds have passed.
    """
    deadline = Deadline.after(time_limit)
    turns = turn_positions(require_plain(instance, "outcomes"), sequence)
    return _listing(instance, _native.sequences.outcomes(instance._core, turns, deadline.seconds))


def _listing(instance: Instance, found: Iterator[tuple[int, ...]]) -> Iterator[Allocation]:
    with must_decide("the listing"):
        for owners in found:
            yield Allocation._trusted(instance, owners)


@dataclass(frozen=True, repr=False)
class Relation(Result):
    """The paper's s(I): an edge from each sequence to each allocation that it generates."""

    instance: Instance
    edges: tuple[tuple[tuple[str, ...], Allocation], ...]

    def to_dict(self) -> dict[str, Any]:
        edges = [{"sequence": turns, "allocation": outcome} for turns, outcome in self.edges]
        return document("relation", 1, instance=self.instance, edges=edges)

    def __repr__(self) -> str:
        return f"<Relation: {len(self.edges)} edges>"


def relation(instance: Instance) -> Relation:
    """Every sequence with every allocation that it generates, for a small instance."""
    agents, objects = len(require_plain(instance, "relation").agents), len(instance.objects)
    too_large = InputError(
        f"the relation of this {agents}×{objects} instance has more than {MAX_EDGES:,} edges; "
        "outcomes() and sequences() list parts of it lazily"
    )
    if agents ** min(objects, MAX_EDGES.bit_length()) > MAX_EDGES:
        raise too_large
    edges = []
    for sequence in product(instance.agents, repeat=objects):
        for outcome in outcomes(instance, sequence):
            edges.append((sequence, outcome))
            if len(edges) > MAX_EDGES:
                raise too_large
    return Relation(instance, tuple(edges))
