from collections.abc import Sequence
from fractions import Fraction

from fairpick._native import Instance, Problem

def solve(
    instance: Instance | Problem, name: str, units: Sequence[int | Fraction], seconds: float
) -> tuple[list[int], Fraction | None, bool]: ...
def cover(
    instance: Instance | Problem, needs: Sequence[int], start: Sequence[int], seconds: float
) -> list[int] | None: ...
