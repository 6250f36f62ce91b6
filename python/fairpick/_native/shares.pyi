from collections.abc import Sequence

from fairpick._native import Instance

def bounds(instance: Instance, maxmin: bool, seconds: float) -> list[tuple[int, int]]: ...
def check(
    instance: Instance, owners: Sequence[int], maxmin: bool, seconds: float
) -> tuple[bool, list[tuple[int, tuple[int, int] | None, list[list[int]] | None]]]: ...
