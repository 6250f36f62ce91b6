from collections.abc import Sequence
from typing import TypeAlias

from fairpick._native import Instance, Problem
from fairpick._native.flow import _Number, _Potentials

_Changes: TypeAlias = list[tuple[int, int, bool]]

def check_under_terms(
    problem: Problem, bundles: Sequence[Sequence[int]], guess: Sequence[_Number], seconds: float
) -> tuple[_Changes | None, tuple[list[_Number], _Potentials] | None]: ...
def improving_cycles(
    problem: Problem, bundles: Sequence[Sequence[int]], seconds: float
) -> list[_Changes]: ...
def dominating(instance: Instance, owners: Sequence[int], seconds: float) -> list[int] | None: ...
def improved(instance: Instance, owners: Sequence[int], seconds: float) -> list[int]: ...
