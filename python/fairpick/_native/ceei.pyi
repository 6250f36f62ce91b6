from collections.abc import Sequence
from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

from fairpick._native import Instance

@final
class PriceSearches:
    def __new__(
        cls, instance: Instance, entitlements: Sequence[int], candidates: Sequence[Sequence[int]]
    ) -> Self: ...
    def verdicts(self) -> list[tuple[bool | None, str, Any]]: ...
    def open_owners(self) -> list[list[int]]: ...
    def rows(
        self,
    ) -> tuple[NDArray[np.float64], NDArray[np.uintp], NDArray[np.uintp], NDArray[np.uintp]]: ...
    def start(self, settle: bool, seconds: float) -> bool: ...
    def consider(
        self, prices: Sequence[float], multipliers: Sequence[float], seconds: float
    ) -> bool: ...
    def confirm(
        self,
        prices: Sequence[float],
        bundles: Sequence[tuple[int, Sequence[int], float]],
        seconds: float,
    ) -> bool: ...
