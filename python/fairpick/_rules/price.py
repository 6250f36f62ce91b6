"""The price of sequenceability: what picking in turn costs in welfare."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.instance import Instance, require_plain
from fairpick._model.names import choose
from fairpick._model.numbers import Number, simplest
from fairpick._model.result import Result, document, plain
from fairpick._rules import optima
from fairpick._rules.proposal import Propose
from fairpick._sequences.policies import POLICIES, Turns, turn_positions
from fairpick._sequences.sequencing import CLASSES

WELFARES: dict[str, tuple[Callable[[Iterable[Number]], Number], Propose]] = {
    "utilitarian": (sum, optima.utilitarian),
    "egalitarian": (min, optima.egalitarian),
    "nash": (math.prod, optima.nash),
}


@dataclass(frozen=True)
class Outcome(Result):
    """A sequence with one of its allocations, and how that compares with the optimum."""

    sequence: tuple[str, ...]
    allocation: Allocation
    welfare: Number
    price: Number | None
    """The optimum over this welfare: 1 when both are 0, and None when it is infinite."""

    def to_dict(self) -> dict[str, Any]:
        return {key: plain(value) for key, value in vars(self).items()}


@dataclass(frozen=True)
class PriceOfSequenceability(Result):
    """The optimum over all allocations, and the best and the worst that some sequences give."""

    instance: Instance
    welfare: str
    among: str | tuple[str, ...]
    optimum: Number
    best: Outcome
    worst: Outcome

    def to_dict(self) -> dict[str, Any]:
        return document("price", 1, **vars(self))


def price_of_sequenceability(
    instance: Instance,
    *,
    welfare: str = "utilitarian",
    among: Turns = "any",
    time_limit: float | None = None,
) -> PriceOfSequenceability:
    """How far the best and the worst outcome of some sequences fall below the optimum.

    `welfare` is "utilitarian" (the sum), "egalitarian" (the least utility) or "nash" (the
    product). `among` is a sequence, a policy, or a class as for `find_sequence`; `.best.sequence`
    is then the best sequence of the class. Raises `UndecidedError` when time runs out.
    """
    deadline = Deadline.after(time_limit)
    measure, maximise = choose("welfare", welfare, WELFARES)
    require_plain(instance, "price")
    if isinstance(among, str):
        choose("class of sequences or policy", among, {**CLASSES, **POLICIES})
    is_class = isinstance(among, str) and among in CLASSES
    scope = str(among) if is_class else turn_positions(instance, among)
    # A product is ranked alike whatever each agent's unit is.
    core = instance._core if welfare == "nash" else instance._common[0]

    def extreme(*, best: bool) -> Outcome:
        turns = _native.sequences.extreme_outcome(core, scope, welfare, best, deadline.seconds)
        owners = [agent for agent, _ in sorted(turns, key=lambda turn: turn[1])]
        allocation = Allocation._trusted(instance, owners)
        value = simplest(measure(allocation.utilities.values()))
        price = simplest(Fraction(optimum, value)) if value else None if optimum else 1
        return Outcome(instance._agents.at(agent for agent, _ in turns), allocation, value, price)

    with must_decide("the search for the price"):
        ideal = maximise(instance, deadline)
        if not ideal.proven_optimal:
            raise _native.Stopped("time")
        optimum = simplest(measure(ideal.allocation.utilities.values()))
        shown = scope if isinstance(scope, str) else instance._agents.at(scope)
        return PriceOfSequenceability(
            instance, welfare, shown, optimum, extreme(best=True), extreme(best=False)
        )
