from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from fairpick._native import Instance, Problem

def check(
    instance: Instance, name: str, owners: Sequence[int], seconds: float
) -> tuple[bool | None, str, Any]: ...
def envy_under_terms(
    problem: Problem, bundles: Sequence[Sequence[int]], up_to_one: bool
) -> tuple[int, int, Fraction, int | None, bool, list[int]] | None: ...
def best_rivals(
    problem: Problem, bundles: Sequence[Sequence[int]]
) -> list[tuple[int, int] | None]: ...
def knows(name: str) -> bool: ...
def sequenceable(
    rows: Sequence[NDArray[Any]],
    owners: Sequence[int],
    agents: tuple[str, ...],
    objects: tuple[str, ...],
) -> tuple[Any, ...]: ...
def tied_objects(instance: Instance) -> tuple[int, list[int]] | None: ...
def opposite_rankings(instance: Instance) -> tuple[list[int], list[int]] | None: ...
def tied_bundles(instance: Instance, seconds: float) -> tuple[int, list[list[int]]] | None: ...
