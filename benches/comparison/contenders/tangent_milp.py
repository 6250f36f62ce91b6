"""The usual program for the Nash welfare, on HiGHS with its default settings.

Each logarithm is bounded by the lines through (k, log k) and (k + 1, log(k + 1)) for odd k, which
is exact at whole utilities. Everybody must be able to get something.
"""

import math
from typing import Any

import highspy
import numpy as np

from comparison.contenders import OutOfTime, Values, utilities


def nash(values: Values, limit: float) -> int:
    weights = np.array(values, dtype=float)
    (agents, objects), cells = weights.shape, weights.size
    utility, logarithm = cells + np.arange(agents), cells + agents + np.arange(agents)
    totals, choices = weights.sum(axis=1), np.arange(cells).reshape(agents, objects)

    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", float(limit))
    solver.addVars(cells, np.zeros(cells), np.ones(cells))
    solver.addVars(agents, np.ones(agents), totals)
    solver.addVars(agents, np.zeros(agents), np.log(totals))
    solver.changeColsIntegrality(cells, choices.ravel(), np.ones(cells, dtype=np.uint8))
    solver.changeColsCost(agents, logarithm, -np.ones(agents))

    def add_rows(low: Any, high: Any, columns: np.ndarray, factors: np.ndarray) -> None:
        rows, starts = len(columns), np.arange(0, columns.size, columns.shape[1])
        ends = np.full(rows, low, dtype=float), np.full(rows, high, dtype=float)
        solver.addRows(rows, *ends, columns.size, starts, columns.ravel(), factors.ravel())

    add_rows(1, 1, choices.T, np.ones(cells))
    add_rows(0, 0, np.c_[choices, utility], np.c_[weights, -np.ones(agents)])
    for agent in range(agents):
        points = np.arange(1, totals[agent] + 1, 2)
        slopes = np.log1p(1 / points)
        columns = np.tile([logarithm[agent], utility[agent]], (len(points), 1))
        factors = np.c_[np.ones(len(points)), -slopes]
        add_rows(-math.inf, np.log(points) - slopes * points, columns, factors)
    solver.run()

    solution, product = solver.getSolution(), None
    if solution.value_valid:
        owners = np.reshape(solution.col_value[:cells], (agents, objects)).argmax(axis=0)
        product = math.prod(utilities(values, owners.tolist()))
    if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        raise OutOfTime(product)
    if product is None:
        raise ValueError(solver.getModelStatus())
    return product
