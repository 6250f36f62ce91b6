"""fairpick's default rule, and the part of it that the peer is asked for."""

import math

import fairpick as fp
from comparison.contenders import OutOfTime, Values
from fairpick._model.clock import Deadline
from fairpick._search.candidates import CandidatePool, nash_welfare


def best(values: Values, limit: float) -> object:
    division = fp.divide(fp.Instance(values), time_limit=limit)
    levels = division.audit.fairness, division.audit.efficiency, division.levels_proven
    if not division.proven_optimal:
        raise OutOfTime(levels)
    return levels


def envy_free_nash(values: Values, limit: float) -> tuple[float, float]:
    """No public function stops at this level."""
    deadline, nash = Deadline.after(limit), fp.divide(fp.Instance(values), "nash", time_limit=limit)
    pool = CandidatePool(nash.allocation, nash.proven_optimal, deadline)
    found, complete = pool.search(["envy-free"], deadline)
    logarithm = math.log(nash_welfare(found)[1]) if found else -math.inf
    if not complete:
        raise OutOfTime((logarithm, math.inf))
    return logarithm, logarithm
