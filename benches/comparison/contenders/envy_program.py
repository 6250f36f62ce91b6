"""The usual way to settle: a best assignment, then a linear program for the payments on HiGHS.

The program maximises the least net, under a row for each ordered pair of agents.
"""

import math
from typing import Any

import highspy
import numpy as np
from scipy.optimize import linear_sum_assignment

from comparison.contenders import Values


def estate(values: Values, owners: list[int] | None, cash: int) -> float | None:
    table = np.asarray(values, dtype=float)
    holders = table.argmax(axis=0) if owners is None else np.array(owners)
    return _least_net(table @ (holders[:, None] == np.arange(len(table))), cash, math.inf)


def rent(values: Values, rent: int) -> float | None:
    table = np.asarray(values, dtype=float)
    worths = table[:, linear_sum_assignment(table, maximize=True)[1]]
    best = _least_net(worths, -rent, 0)
    return _least_net(worths, -rent, math.inf) if best is None else best


def _least_net(worths: np.ndarray, cash: int, greatest_payment: float) -> float | None:
    agents, own = len(worths), worths.diagonal()
    everyone, least = np.arange(agents), agents
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addVars(agents, np.full(agents, -math.inf), np.full(agents, greatest_payment))
    solver.addVar(-math.inf, math.inf)
    solver.changeColCost(least, -1)

    def add_differences(first: np.ndarray, second: np.ndarray, lower: np.ndarray) -> None:
        count, columns = len(lower), np.c_[first, second].ravel()
        starts, factors = np.arange(0, 2 * count, 2), np.tile([1.0, -1.0], count)
        solver.addRows(count, lower, np.full(count, math.inf), 2 * count, starts, columns, factors)

    agent, other = np.nonzero(~np.eye(agents, dtype=bool))
    add_differences(agent, other, worths[agent, other] - own[agent])
    add_differences(everyone, np.full(agents, least), -own)
    solver.addRow(cash, cash, agents, everyone, np.ones(agents))
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return float(solver.getSolution().col_value[least])
