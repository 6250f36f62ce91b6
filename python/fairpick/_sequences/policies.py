"""Sequences: reading one, or building it by a policy."""

from collections.abc import Callable, Iterable, Sequence
from itertools import cycle, islice
from typing import TypeAlias

from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, require_plain
from fairpick._model.names import choose

Turns: TypeAlias = str | Iterable[str | int]
"""An agent for each turn, or the name of a policy."""
Order: TypeAlias = Iterable[str | int] | None
"""The first round of a policy; None for the order of the instance."""


def _snake(turn: int, agents: int) -> int:
    round_number, seat = divmod(turn, agents)
    return agents - 1 - seat if round_number % 2 else seat


POLICIES: dict[str, Callable[[int, int], int]] = {
    "round-robin": lambda turn, agents: turn % agents,
    "snake": _snake,
}


def make_sequence(
    instance: Instance, policy: str, *, order: Iterable[str | int] | None = None
) -> tuple[str, ...]:
    """The sequence of a policy: "round-robin" (1, 2, 1, 2, …) or "snake" (1, 2, 2, 1, …).

    `order` is the first round; by default, the agents as the instance lists them.
    """
    turns = _by_policy(require_plain(instance, "make_sequence"), policy, order)
    return instance._agents.at(turns)


def first_round(instance: Instance, order: Order) -> Sequence[int]:
    everybody = range(len(instance.agents))
    if order is None:
        return everybody
    agents = instance._agents.positions(order, "the order")
    if sorted(agents) != list(everybody):
        raise InputError(f"the order must name each of the {len(everybody)} agents once")
    return agents


def turn_positions(instance: Instance, sequence: Turns, order: Order = None) -> list[int]:
    if isinstance(sequence, str):
        return _by_policy(instance, sequence, order)
    turns = instance._agents.positions(sequence, "the sequence")
    if len(turns) != len(instance.objects) and not instance._constrained:
        raise InputError(
            f"the sequence has length {len(turns)}, "
            f"but it needs a turn for each of the {len(instance.objects)} objects"
        )
    return turns


def _by_policy(instance: Instance, policy: str, order: Order) -> list[int]:
    seat, agents = choose("policy", policy, POLICIES), list(first_round(instance, order))
    period = [agents[seat(turn, len(agents))] for turn in range(2 * len(agents))]
    return list(islice(cycle(period), len(instance.objects)))
