"""A census by classifying every allocation in NumPy, with one HiGHS program per CEEI candidate."""

from typing import Any

import highspy
import numpy as np

from comparison.contenders import Values
from comparison.contenders.rescanning import are_sequenceable, every_allocation

ENVY_FREE = 4


def census(values: Values) -> Any:
    """A row for each efficiency level and a column for each fairness level, low to high."""
    weights = np.array(values)
    agents, objects = weights.shape
    everybody, bits = np.arange(agents), 1 << np.arange(objects)
    owners = every_allocation(agents, objects)
    bundles = np.array([(owners == agent) @ bits for agent in everybody])
    members = (np.arange(1 << objects)[:, None] & bits) > 0
    worth = weights @ members.T
    seen = worth[:, bundles]
    own, best, worst = seen[everybody, everybody], seen.max(axis=1), seen.min(axis=1)

    thresholds = (
        worst.max(axis=1, keepdims=True),
        weights.sum(axis=1, keepdims=True) / agents,
        best.min(axis=1, keepdims=True),
        best,
    )
    fairness = np.sum([(own >= threshold).all(axis=0) for threshold in thresholds], axis=0)
    efficiency = are_sequenceable(weights, owners).astype(int)
    sequenceable = np.flatnonzero(efficiency)
    efficiency[sequenceable[_undominated(own[:, sequenceable].T)]] = 2

    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    for index in sequenceable[fairness[sequenceable] == ENVY_FREE]:
        better = (worth > own[:, index, None]).any(axis=0)
        fairness[index] += _has_prices(solver, members[bundles[:, index]], members[better])
    return np.bincount(6 * efficiency + fairness, minlength=18).reshape(3, 6).tolist()


def _undominated(points: np.ndarray) -> list[int]:
    """The point with the greatest sum is undominated, and removes those that it dominates."""
    left, kept = np.argsort(-points.sum(axis=1)), []
    while len(left):
        top, left = left[0], left[1:]
        kept.append(top)
        gaps = points[top] - points[left]
        left = left[(gaps < 0).any(axis=1) | (gaps == 0).all(axis=1)]
    return kept


def _has_prices(solver: Any, held: np.ndarray, better: np.ndarray) -> bool:
    """Whether the better bundles can all cost more than 1 while those held cost at most 1."""
    objects = held.shape[1]
    matrix = np.block(
        [[held, np.zeros((len(held), 1))], [-1.0 * better, np.ones((len(better), 1))]]
    )
    limits = np.r_[np.ones(len(held)), -np.ones(len(better))]
    rows, columns = matrix.nonzero()
    starts = np.searchsorted(rows, np.arange(len(matrix)))
    solver.clearModel()
    solver.addVars(objects + 1, np.r_[np.zeros(objects), -1], np.ones(objects + 1))
    solver.changeColCost(objects, -1)
    lows = np.full(len(matrix), -np.inf)
    solver.addRows(len(matrix), lows, limits, len(rows), starts, columns, matrix[rows, columns])
    solver.run()
    return bool(-solver.getObjectiveValue() > 1e-7)
