"""Algorithm 2 as the paper states it, in NumPy: find the top objects anew after every pick."""

from collections.abc import Callable

import numpy as np

from comparison.contenders import Values


def sequenceable(values: Values, owners: list[int]) -> Callable[[], bool]:
    weights, holders = np.array(values), np.array(owners)

    def decide() -> bool:
        left, own = weights.copy(), weights[holders, np.arange(len(holders))]
        for _ in holders:
            at_top = own == left.max(axis=1)[holders]
            picked = at_top.argmax()
            if not at_top[picked]:
                return False
            left[:, picked], own[picked] = -1, -2
        return True

    return decide


def every_allocation(agents: int, objects: int) -> np.ndarray:
    return np.indices([agents] * objects).reshape(objects, -1).T.copy()


def are_sequenceable(weights: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """In rounds: every object goes whose owner prefers none of those left."""
    objects = np.arange(weights.shape[1])
    bits = 1 << objects
    preferred = (weights[:, None, :] > weights[:, :, None]) @ bits
    left, active = np.full(len(owners), bits.sum()), np.arange(len(owners))
    while len(active):
        blocked = ((preferred[owners[active], objects] & left[active, None]) != 0) @ bits
        moved = blocked != left[active]
        left[active] = blocked
        active = active[moved & (blocked != 0)]
    return np.asarray(left == 0)


def all_sequenceable(values: Values) -> Callable[[], bytes]:
    weights = np.array(values)
    owners = every_allocation(*weights.shape)
    return lambda: are_sequenceable(weights, owners).tobytes()
