from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from fairpick._native import Problem

_Number: TypeAlias = int | Fraction
_Bundles: TypeAlias = list[list[int]]
_Prices: TypeAlias = list[tuple[int, _Number]]
_Potentials: TypeAlias = tuple[_Prices, _Prices, list[tuple[int, int, _Number]]]

def infeasibility(problem: Problem, seconds: float) -> tuple[str, list[int], int] | None: ...
def greatest_sum(
    problem: Problem, multipliers: Sequence[_Number], seconds: float
) -> tuple[_Bundles, _Number, _Number, _Potentials | None]: ...
def match_by(
    problem: Problem, rule: str, units: Sequence[_Number], seconds: float
) -> tuple[_Bundles, bool]: ...
def tidy(problem: Problem, bundles: Sequence[Sequence[int]]) -> _Bundles: ...
def take_turns(
    problem: Problem, policy: str | None, agents: Sequence[int], seconds: float
) -> list[tuple[int, int]]: ...
