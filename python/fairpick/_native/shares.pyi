from collections.abc import Sequence

from fairpick._native import Instance

def bounds(instance: Instance, maxmin: bool, seconds: float) -> list[tuple[int, int]]: ...
def cover_targets(
    sizes: Sequence[int], targets: Sequence[int], seconds: float
) -> list[int] | None: ...
