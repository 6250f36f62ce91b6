"""From a sequence to its allocations: Algorithm 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance, require_plain
from fairpick._model.result import Result, document
from fairpick._sequences.policies import Turns, turn_positions

MAX_EDGES = 200_000


def pick(instance: Instance, sequence: Turns) -> Allocation:
    """Let the agents pick in turn, each taking her best object left; a tie goes to the first.

    `sequence` has an agent for each object, or is a policy: "round-robin" or "snake".
    """
    turns = turn_positions(check_instance(instance), sequence)
    owners, _ = _native.sequences.pick(instance._core, turns)
    return Allocation._trusted(instance, owners)


def outcomes(
    instance: Instance, sequence: Turns, *, time_limit: float | None = None
) -> Iterator[Allocation]:
    """Every allocation that the sequence generates, however ties are broken: once each, lazily.

    Iterating raises `UndecidedError` once `time_limit` seconds have passed.
    """
    deadline = Deadline.after(time_limit)
    turns = turn_positions(check_instance(instance), sequence)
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
