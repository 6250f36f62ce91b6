from collections.abc import Sequence
from fractions import Fraction
from typing import Self, final

from fairpick._native import Instance

@final
class Search:
    def __new__(
        cls,
        instance: Instance,
        holds: Sequence[str],
        fails: Sequence[str],
        skip_copies: bool,
        objective: tuple[Sequence[Fraction], int] | None,
        seconds: float,
    ) -> Self: ...
    def batch(self, most: int, seconds: float) -> list[tuple[list[int], bool]]: ...
    def set_incumbent(self, owners: Sequence[int]) -> None: ...

def ascend_by_bundles(
    instance: Instance, holds: Sequence[str], incumbent: Sequence[int] | None, seconds: float
) -> tuple[list[tuple[list[int], bool]], bool]: ...
def repair_envy(
    instance: Instance, start: Sequence[int], seed: int, seconds: float
) -> list[int] | None: ...
