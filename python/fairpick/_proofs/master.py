"""The master problem of column generation: a linear program that mixes each agent's bundles.

It only proposes multipliers and branches, so a solver that errs costs time and nothing else.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpick._verify.certificate import Domain
from fairpick._verify.question import Question

_BITS = 30
_TOLERANCE = 1e-9

Duals = NDArray[np.float64]


class SolverFailure(Exception):
    """The solver could not be loaded, or gave no solution."""


class Column(NamedTuple):
    agent: int
    bundle: frozenset[int]


class Solution(NamedTuple):
    margin: float
    """By how much the objective exceeds what the question asks for."""
    violation: float
    duals: Duals
    parts: NDArray[np.float64]
    reduced_costs: NDArray[np.float64]


class Layout:
    """A question's rows and levels in floating point, each scaled to coefficients of at most 1.

    The objective is the logarithm of the Nash product, or else the count of the last level.
    """

    def __init__(self, question: Question) -> None:
        self.question = question
        rows, goal = question.rows, question.nash
        self._entries: list[list[list[tuple[int, float]]]] = [
            [[] for _ in weights] for weights in question.weights
        ]
        self._scales = []
        bounds = []
        for index, row in enumerate(rows):
            factors = row.coefficients
            scale = max(max(map(abs, line)) for line in factors.values()) or 1 if factors else 1
            for agent in row.agents:
                for position in row.objects:
                    factor = factors[agent][position] / scale if factors else 1.0
                    self._entries[agent][position].append((index, factor))
            self._scales.append(scale)
            bounds.append((_over(row.lower, scale, -math.inf), _over(row.upper, scale, math.inf)))
        self._levels = question.levels if goal else question.levels[:-1]
        self._scales += [-1] * len(self._levels)
        bounds += [(level.agents, math.inf) for level in self._levels]
        self.lower, self.upper = np.array(bounds, dtype=float).T
        self._power = max(goal.entitlements) if goal else 1
        self.unit: int = max(self._power, *self._scales) << _BITS
        """What 1 of the objective is worth in integer multipliers."""
        self.target: float = question.levels[-1].agents if question.levels else 0
        if goal:
            self.target = sum(self.objective(*pair) for pair in enumerate(goal.utilities))

    def objective(self, agent: int, utility: int) -> float:
        levels, goal = self.question.levels, self.question.nash
        if goal is None:
            return float(bool(levels) and utility >= levels[-1].thresholds[agent])
        if utility <= 0:
            return 0.0
        top, bottom = goal.units[agent].as_integer_ratio()
        return (math.log(utility * top) - math.log(bottom)) * goal.entitlements[agent] / self._power

    def coefficients(self, column: Column, utility: int) -> dict[int, float]:
        found: dict[int, float] = {}
        for position in column.bundle:
            for index, factor in self._entries[column.agent][position]:
                found[index] = found.get(index, 0.0) + factor
        for index, level in enumerate(self._levels, len(self.question.rows)):
            if utility >= level.thresholds[column.agent]:
                found[index] = 1.0
        return found

    def first_duals(self) -> Duals:
        """For a product, each object at the highest bid of the hinted allocation; else zeros."""
        duals, goal = np.zeros(len(self.lower)), self.question.nash
        if goal:
            agents = zip(self.question.weights, goal.utilities, goal.entitlements, strict=True)
            bids = [[min(w, u) * e / (u * self._power) for w in row] for row, u, e in agents if u]
            duals[: len(self.question.weights[0])] = np.max(bids, axis=0) if bids else 0
        return duals

    def multipliers(self, duals: Duals) -> list[int]:
        signed = duals.clip(
            np.where(np.isinf(self.lower), 0, -np.inf), np.where(np.isinf(self.upper), 0, np.inf)
        )
        pairs = zip(np.rint(signed * 2**_BITS).tolist(), self._scales, strict=True)
        wholes = [int(dual) * (self.unit >> _BITS) // scale for dual, scale in pairs]
        has_objective = self.question.nash or self.question.levels
        return wholes + [self.unit // self._power] * bool(has_objective)


def _over(bound: int | None, scale: int, default: float) -> float:
    return default if bound is None else max(-(10**9) * scale, min(bound, 10**9 * scale)) / scale


class Master:
    """A row may be violated at a price, which keeps the duals in a box: the boxstep method."""

    def __init__(self, layout: Layout, domains: Sequence[Domain]) -> None:
        try:
            import highspy
        except ImportError as error:
            raise SolverFailure from error
        self.columns: dict[Column, int] = {}
        """Each with its utility, as far as the node lets that count."""
        self._layout, self._domains, self._rows = layout, domains, len(layout.lower)
        self._optimal = highspy.HighsModelStatus.kOptimal
        solver: Any = highspy.Highs
        self._highs = solver()
        for option, setting in {
            "output_flag": False,
            "threads": 1,
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "simplex_strategy": 4,  # Primal, since new columns leave the basis feasible.
            "dual_feasibility_tolerance": _TOLERANCE,
            "primal_feasibility_tolerance": _TOLERANCE,
        }.items():
            self._highs.setOptionValue(option, setting)
        ones, none = np.ones(len(domains)), np.zeros(0, np.int32)
        lower, upper = np.append(layout.lower, ones), np.append(layout.upper, ones)
        self._highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), none, none)
        self._append([(0, {row: sign}) for sign in (1.0, -1.0) for row in range(self._rows)])

    def set_box(self, centre: Duals, radius: float) -> None:
        slacks = np.arange(2 * self._rows, dtype=np.int32)
        self._highs.changeColsCost(len(slacks), slacks, np.append(-centre, centre) + radius)

    def add(self, columns: Iterable[Column]) -> int:
        """Those that are new and reach their agent's lowest utility; says how many."""
        layout, entries = self._layout, []
        for column in columns:
            agent, domain = column.agent, self._domains[column.agent]
            weights = layout.question.weights[agent]
            utility = min(sum(map(weights.__getitem__, column.bundle)), domain.highest)
            if utility >= domain.lowest and column not in self.columns:
                self.columns[column] = utility
                coefficients = layout.coefficients(column, utility) | {self._rows + agent: 1.0}
                entries.append((-layout.objective(agent, utility), coefficients))
        self._append(entries)
        return len(entries)

    def _append(self, entries: Sequence[tuple[float, dict[int, float]]]) -> None:
        starts = np.cumsum([0, *(len(column) for _, column in entries)], dtype=np.int32)
        self._highs.addCols(
            len(entries),
            np.array([cost for cost, _ in entries], dtype=float),
            np.zeros(len(entries)),
            np.full(len(entries), np.inf),
            starts[-1],
            starts[:-1],
            np.array([row for _, column in entries for row in column], dtype=np.int32),
            np.array([value for _, column in entries for value in column.values()], dtype=float),
        )

    def solve(self, seconds: float) -> Solution:
        highs = self._highs
        highs.setOptionValue("time_limit", min(highs.getRunTime() + seconds + 0.01, 1e9))
        highs.run()
        if highs.getModelStatus() != self._optimal:
            # HiGHS refuses a number of threads other than that of its first use in the process.
            highs.clearSolver()
            highs.setOptionValue("threads", 0)
            highs.setOptionValue("simplex_strategy", 1)
            highs.run()
        solution, slacks = highs.getSolution(), 2 * self._rows
        if not (solution.value_valid and solution.dual_valid):
            raise SolverFailure
        values = np.array(solution.col_value)
        return Solution(
            -highs.getObjectiveValue() - self._layout.target,
            float(values[:slacks].sum()),
            -np.nan_to_num(solution.row_dual[: self._rows]),
            values[slacks:],
            np.array(solution.col_dual[slacks:]),
        )
