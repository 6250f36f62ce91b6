from collections.abc import Sequence

from fairpick._native import Problem

def settle(
    problem: Problem,
    units: Sequence[int],
    cash: int,
    bundles: Sequence[Sequence[int]] | None,
    *,
    choose: bool,
    closes_bundles: bool,
    is_rent: bool,
) -> tuple[list[list[int]], tuple[list[int], int] | None, list[int] | None]: ...
def worths(
    problem: Problem, agent: int, bundles: Sequence[Sequence[int]], closes_bundles: bool
) -> list[int | None]: ...
