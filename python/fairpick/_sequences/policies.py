"""Sequences: reading one, or building it by a policy."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, check_instance
from fairpick._model.names import choose

Turns: TypeAlias = str | Iterable[str | int]
"""An agent for each turn, or the name of a policy."""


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
    seats = _seats(check_instance(instance), policy)
    if order is None:
        return instance._agents.at(seats)
    first_round = instance._agents.positions(order, "the order")
    if sorted(first_round) != list(range(len(instance.agents))):
        raise InputError(f"the order must name each of the {len(instance.agents)} agents once")
    return instance._agents.at(first_round[seat] for seat in seats)


def turn_positions(instance: Instance, sequence: Turns) -> list[int]:
    if isinstance(sequence, str):
        return _seats(instance, sequence)
    turns = instance._agents.positions(sequence, "the sequence")
    if len(turns) != len(instance.objects):
        raise InputError(
            f"the sequence has length {len(turns)}, "
            f"but it needs a turn for each of the {len(instance.objects)} objects"
        )
    return turns


def _seats(instance: Instance, policy: str) -> list[int]:
    seat, agents = choose("policy", policy, POLICIES), len(instance.agents)
    return [seat(turn, agents) for turn in range(len(instance.objects))]
