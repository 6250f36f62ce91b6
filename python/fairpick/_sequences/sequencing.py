"""From an allocation to its sequences: Algorithm 2, and its restricted forms."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairpick import _native
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.errors import InputError
from fairpick._model.instance import Instance, require_plain
from fairpick._model.names import choose
from fairpick._sequences.policies import Turns, turn_positions

CLASSES = {
    "any": "any sequence",
    "balanced": "the numbers of turns differ by at most one",
    "recursively-balanced": "everyone picks once a round",
    "strict-alternation": "every round has the same order",
    "balanced-alternation": "every round reverses the one before",
}


def generates(sequence: Turns, allocation: Allocation) -> bool:
    """Whether sincere picks in this order can give the allocation."""
    instance = require_plain(check_allocation(allocation).instance, "generates")
    turns = turn_positions(instance, sequence)
    return _native.sequences.generates(instance._core, turns, allocation.owners)


def sequences(allocation: Allocation) -> Iterator[tuple[str, ...]]:
    """Every sequence that generates the allocation: once each, lazily."""
    instance = require_plain(check_allocation(allocation).instance, "sequences")
    found = _native.sequences.generating(instance._core, allocation.owners)
    return map(instance._agents.at, found)


def find_sequence(
    allocation: Allocation, *, among: str = "any", time_limit: float | None = None
) -> tuple[str, ...] | None:
    """A sequence of a class that generates the allocation, or None if there is none.

    `among` is "any", "balanced", "recursively-balanced", "strict-alternation" or
    "balanced-alternation". Raises `UndecidedError` when time runs out.
    """
    deadline = Deadline.after(time_limit)
    instance = require_plain(check_allocation(allocation).instance, "find_sequence")
    owners = allocation.owners
    choose("class of sequences", among, CLASSES)
    with must_decide(f"the search among {among} sequences"):
        picks = _native.sequences.picks_in_class(instance._core, owners, among, deadline.seconds)
    return None if picks is None else instance._agents.at(owners[position] for position in picks)


def are_sequenceable(instance: Instance, owners: ArrayLike) -> NDArray[np.bool_]:
    """Which of many allocations are sequenceable, each a row of agents' positions."""
    objects = len(require_plain(instance, "are_sequenceable").objects)
    needed = f"the owners need a row per allocation and {objects} integer columns"
    try:
        array = np.asarray(owners)
    except ValueError:
        raise InputError(f"{needed}, but the rows differ in length") from None
    if array.ndim != 2 or array.shape[1] != objects or array.dtype.kind not in "iu":
        raise InputError(f"{needed}, not shape {array.shape} of {array.dtype}")
    # Seen as unsigned, a negative position is out of range too.
    cells = np.require(array, np.intp, ["C", "A"]).view(np.uintp)
    try:
        return _native.sequences.are_sequenceable(instance._core, cells)
    except IndexError as error:
        row, column = divmod(error.args[0], objects)
        raise InputError(
            f"owners[{row}, {column}] is {array[row, column]}: "
            f"positions run from 0 to {len(instance.agents) - 1}"
        ) from None
