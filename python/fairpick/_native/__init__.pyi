from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from fairpick._native import (
    ceei,
    cells,
    census,
    criteria,
    flow,
    pareto,
    payments,
    progress,
    proofs,
    rules,
    search,
    sequences,
    shares,
    welfare,
)

__all__ = [
    "VERSION",
    "Instance",
    "Problem",
    "Stopped",
    "ceei",
    "cells",
    "census",
    "criteria",
    "flow",
    "pareto",
    "payments",
    "progress",
    "proofs",
    "rules",
    "scale_integers",
    "search",
    "sequences",
    "shares",
    "welfare",
]

VERSION: str

def scale_integers(rows: Sequence[object]) -> tuple[NDArray[np.int64], list[int], bool] | None: ...

class Stopped(Exception): ...

@final
class Instance:
    @staticmethod
    def narrow(weights: Sequence[NDArray[np.int64]]) -> Instance: ...
    @staticmethod
    def wide(weights: Sequence[Sequence[int]]) -> Instance: ...

@final
class Problem:
    def __new__(
        cls,
        weights: Sequence[NDArray[Any]],
        *,
        min_owners: Sequence[int],
        max_owners: Sequence[int],
        min_objects: Sequence[int],
        max_objects: Sequence[int],
        forbidden: Sequence[Sequence[int]],
        clashes: Sequence[tuple[Sequence[int], int]],
        entitlements: Sequence[int],
    ) -> Problem: ...
    def is_feasible(self, bundles: Sequence[Sequence[int]]) -> bool: ...
    def utilities(self, bundles: Sequence[Sequence[int]]) -> list[int]: ...
    def may_hold(self, agent: int, bundle: Sequence[int]) -> bool: ...
