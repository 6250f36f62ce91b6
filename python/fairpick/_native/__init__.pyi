from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from fairpick._native import (
    ceei,
    census,
    criteria,
    pareto,
    rules,
    search,
    sequences,
    shares,
)

__all__ = [
    "VERSION",
    "Instance",
    "Stopped",
    "ceei",
    "census",
    "criteria",
    "pareto",
    "rules",
    "search",
    "sequences",
    "shares",
]

VERSION: str

class Stopped(Exception): ...

@final
class Instance:
    @staticmethod
    def narrow(weights: Sequence[NDArray[np.int64]]) -> Instance: ...
    @staticmethod
    def wide(weights: Sequence[Sequence[int]]) -> Instance: ...
