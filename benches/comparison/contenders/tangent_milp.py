"""The usual programs for the Nash welfare and the least utility, on HiGHS with default settings.

Each logarithm is bounded by the lines through (k, log k) and (k + 1, log(k + 1)) for odd k, which
is exact at whole utilities. Everybody must be able to get something.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import highspy
import numpy as np

from comparison.contenders import OutOfTime, Values, utilities

T = TypeVar("T")


class _Assignment:
    """A program that gives each object to one agent, with a column for each agent's utility."""

    def __init__(self, values: Values, limit: float) -> None:
        self.values, weights = values, np.array(values, dtype=float)
        agents, cells = len(weights), weights.size
        choices = np.arange(cells).reshape(weights.shape)
        self.totals = weights.sum(axis=1)
        self.solver: Any = highspy.Highs()
        self.solver.setOptionValue("output_flag", False)
        self.solver.setOptionValue("time_limit", float(limit))
        self.solver.addVars(cells, np.zeros(cells), np.ones(cells))
        self.solver.changeColsIntegrality(cells, choices.ravel(), np.ones(cells, dtype=np.uint8))
        self.utility = self.add_columns(np.ones(agents), self.totals, np.zeros(agents))
        self.add_rows(1, 1, choices.T, np.ones(cells))
        self.add_rows(0, 0, np.c_[choices, self.utility], np.c_[weights, -np.ones(agents)])

    def add_columns(self, low: np.ndarray, high: np.ndarray, gains: np.ndarray) -> np.ndarray:
        columns: np.ndarray = self.solver.getNumCol() + np.arange(len(low))
        self.solver.addVars(len(low), low, high)
        self.solver.changeColsCost(len(low), columns, -gains)
        return columns

    def add_rows(self, low: Any, high: Any, columns: np.ndarray, factors: np.ndarray) -> None:
        rows, starts = len(columns), np.arange(0, columns.size, columns.shape[1])
        ends = np.full(rows, low, dtype=float), np.full(rows, high, dtype=float)
        self.solver.addRows(rows, *ends, columns.size, starts, columns.ravel(), factors.ravel())

    def maximise(self, welfare: Callable[[list[int]], T]) -> T:
        """The exact welfare of the allocation that the solver ends with."""
        self.solver.run()
        solution, found = self.solver.getSolution(), None
        if solution.value_valid:
            shape = np.shape(self.values)
            owners = np.reshape(solution.col_value[: math.prod(shape)], shape).argmax(axis=0)
            found = welfare(utilities(self.values, owners.tolist()))
        if self.solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise OutOfTime(found)
        if found is None:
            raise ValueError(self.solver.getModelStatus())
        return found


def nash(values: Values, limit: float, entitlements: list[int] | None = None) -> int:
    program, exponents = _Assignment(values, limit), entitlements or [1] * len(values)
    totals, gains = program.totals, np.array(exponents, dtype=float)
    logarithm = program.add_columns(np.zeros(len(values)), np.log(totals), gains)
    for agent, total in enumerate(totals):
        points = np.arange(1, total + 1, 2)
        slopes = np.log1p(1 / points)
        columns = np.tile([logarithm[agent], program.utility[agent]], (len(points), 1))
        factors = np.c_[np.ones(len(points)), -slopes]
        program.add_rows(-math.inf, np.log(points) - slopes * points, columns, factors)
    return program.maximise(lambda sums: math.prod(map(pow, sums, exponents)))


def least_ratio(values: Values, limit: float, entitlements: list[int]) -> Fraction:
    """The greatest least utility over entitlement: the first level of leximin."""
    program, ones = _Assignment(values, limit), np.ones(len(values))
    [least] = program.add_columns(np.zeros(1), program.totals.max(keepdims=True), np.ones(1))
    columns = np.c_[program.utility, np.full(len(values), least)]
    program.add_rows(0, math.inf, columns, np.c_[ones, -np.array(entitlements)])
    return program.maximise(lambda sums: min(map(Fraction, sums, entitlements)))
