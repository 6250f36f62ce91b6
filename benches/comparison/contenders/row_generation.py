"""CEEI by plain row generation: a cvxpy program, and a knapsack in NumPy per agent and round."""

import time

import cvxpy as cp
import numpy as np

from comparison.contenders import OutOfTime, Values, utilities

TOLERANCE = 1e-7


def _cheapest_better(row: np.ndarray, prices: np.ndarray, utility: int) -> np.ndarray:
    """By a table of the least cost of each value up to `utility` + 1."""
    needs = np.arange(utility + 2)
    cost = np.where(needs == 0, 0, np.inf)
    taken = np.zeros((len(row), len(needs)), dtype=bool)
    for position, (value, price) in enumerate(zip(row, prices, strict=True)):
        with_it = cost[np.maximum(needs - value, 0)] + price
        taken[position] = with_it < cost
        cost = np.minimum(cost, with_it)
    bundle, need = np.zeros(len(row)), utility + 1
    for position in reversed(range(len(row))):
        if taken[position, need]:
            bundle[position], need = 1, max(need - row[position], 0)
    return bundle


def margin(values: Values, owners: list[int], limit: float) -> float:
    """By how much the better bundles can exceed the budget: above `TOLERANCE` means CEEI.

    It stops as soon as the sign is known.
    """
    end, weights = time.perf_counter() + limit, np.array(values)
    held = np.arange(len(values))[:, None] == np.array(owners)
    pairs = zip(weights, utilities(values, owners), strict=True)
    unsated = [(row, utility) for row, utility in pairs if utility < row.sum()]
    prices, rows = 1 / held.sum(axis=1)[owners], []
    while time.perf_counter() < end:
        bundles = [_cheapest_better(row, prices, utility) for row, utility in unsated]
        reached = min((float(bundle @ prices) - 1 for bundle in bundles), default=1.0)
        if reached > TOLERANCE:
            return reached
        rows += bundles
        price, excess = cp.Variable(len(owners), nonneg=True), cp.Variable()
        constraints = [held @ price <= 1, np.array(rows) @ price >= 1 + excess]
        # An interior-point solver's central prices need far fewer rounds than a simplex's corners.
        best = float(cp.Problem(cp.Maximize(excess), constraints).solve(solver=cp.CLARABEL))
        if best <= TOLERANCE:
            return best
        prices = np.maximum(np.asarray(price.value), 0)
    raise OutOfTime
