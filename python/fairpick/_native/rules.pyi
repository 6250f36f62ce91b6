from collections.abc import Sequence

from fairpick._native import Instance

def solve(
    instance: Instance, name: str, units: Sequence[int], seconds: float
) -> tuple[list[int], int, bool]: ...
def cover(
    instance: Instance, needs: Sequence[int], start: Sequence[int], seconds: float
) -> list[int] | None: ...
