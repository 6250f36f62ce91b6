from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Self, TypeAlias, final

from fairpick._native import Problem

_Number: TypeAlias = int | Fraction
_Given: TypeAlias = Sequence[Sequence[int]]
_Bundles: TypeAlias = list[list[int]]
_Level: TypeAlias = tuple[str | None, Sequence[int]]

@final
class Optimiser:
    def __new__(cls, problem: Problem, measure: str, units: Sequence[_Number]) -> Self: ...
    def compare(self, first: _Given, second: _Given) -> int: ...
    def guess(self, seconds: float) -> _Bundles: ...
    def restart(self, bundles: _Given, seconds: float) -> _Bundles: ...
    def fair_by_weights(self, seconds: float) -> list[tuple[_Bundles, list[_Number], bool]]: ...
    def repair(self, bundles: _Given, level: _Level, seconds: float) -> _Bundles | None: ...
    def optimise(
        self,
        start: _Given | None,
        level: _Level,
        seconds: float,
        *,
        efficiency: str | None = None,
        test: Callable[[_Bundles], bool | None] | None = None,
        any_one: bool = False,
    ) -> tuple[_Bundles | None, bool, _Number | None]: ...
    def tidy(self, bundles: _Given, level: _Level) -> _Bundles: ...
