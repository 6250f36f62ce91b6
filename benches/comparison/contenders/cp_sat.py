"""OR-Tools CP-SAT on assignment models, with its default settings."""

import math
import time
from typing import Any

from ortools.sat.python import cp_model

from comparison.contenders import Bounds, Bundles, Job, OutOfTime, Values, utilities


def _assignment(values: Values, *, alike: bool = False) -> tuple[Any, list[Any]]:
    """A model that gives each object to one agent, and each agent's utility in it.

    Where the agents are `alike`, object k needs only the first k + 1 of them.
    """
    model: Any = cp_model.CpModel()
    held: list[list[tuple[Any, int]]] = [[] for _ in values]
    for position in range(len(values[0])):
        takers = range(min(position + 1, len(values)) if alike else len(values))
        choices = [model.new_bool_var("") for _ in takers]
        model.add_exactly_one(choices)
        for agent, choice in zip(takers, choices, strict=True):
            held[agent].append((choice, values[agent][position]))
    return model, [cp_model.LinearExpr.weighted_sum(*zip(*pairs, strict=True)) for pairs in held]


def _solve(model: Any, limit: float) -> tuple[Any, Any]:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(limit, 0.0)
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    return solver, status


def _greatest_least(model: Any, sums: list[Any], domain: tuple[int, int], limit: float) -> Bounds:
    least = model.new_int_var(*domain, "least")
    for total in sums:
        model.add(total >= least)
    model.maximize(least)
    solver, status = _solve(model, limit)
    if status == cp_model.UNKNOWN:
        return domain
    return solver.value(least), round(solver.best_objective_bound)


def _proven(bounds: list[Bounds]) -> list[Bounds]:
    if any(low < high for low, high in bounds):
        raise OutOfTime(bounds)
    return bounds


def shares(row: list[int], agents: int, limit: float) -> list[Bounds]:
    end, total = time.perf_counter() + limit, sum(row)
    values = [sorted(row, reverse=True)] * agents
    maxmin = _greatest_least(*_assignment(values, alike=True), (0, total // agents), limit)
    # The least greatest sum is the greatest least of the negated sums.
    model, sums = _assignment(values, alike=True)
    domain = (-total, min(-total // agents, -max(row)))
    low, high = _greatest_least(model, [-each for each in sums], domain, end - time.perf_counter())
    return _proven([maxmin, (-high, -low)])


def least_utility(values: Values, limit: float) -> list[Bounds]:
    lowest, highest = ([sum(end(v, 0) for v in row) for row in values] for end in (min, max))
    domain = (min(lowest), min(highest))
    return _proven([_greatest_least(*_assignment(values), domain, limit)])


def leximin(values: Values, limit: float) -> list[int]:
    """The utilities from the least up: each is raised in turn, and then kept."""
    end, (model, sums) = time.perf_counter() + limit, _assignment(values)
    reach = max(sum(map(abs, row)) for row in values)
    levels: list[int] = []
    for rank in range(len(values)):
        level = model.new_int_var(levels[-1] if levels else -reach, reach, "")
        exempt = [model.new_bool_var("") for _ in sums]
        model.add(sum(exempt) <= rank)
        for total, is_exempt in zip(sums, exempt, strict=True):
            model.add(total >= level).only_enforce_if(~is_exempt)
        model.maximize(level)
        solver, status = _solve(model, end - time.perf_counter())
        if status != cp_model.OPTIMAL:
            raise OutOfTime
        levels.append(solver.value(level))
        model.add(level == levels[-1])
    return levels


def pareto_optimal(values: Values, owners: list[int], limit: float) -> bool:
    """Any dominating allocation settles it, so there is no objective."""
    (model, sums), present = _assignment(values), utilities(values, owners)
    for total, utility in zip(sums, present, strict=True):
        model.add(total >= utility)
    model.add(sum(sums) > sum(present))
    _, status = _solve(model, limit)
    if status == cp_model.UNKNOWN:
        raise OutOfTime
    return bool(status == cp_model.INFEASIBLE)


def envy_free_nash(values: Values, limit: float) -> tuple[float, float]:
    """Bounds on the logarithm of the greatest Nash product without envy; it may be -inf."""
    model: Any = cp_model.CpModel()
    holds = [[model.new_bool_var("") for _ in row] for row in values]
    for column in zip(*holds, strict=True):
        model.add_exactly_one(column)
    logarithms, scale = [], 10**6
    for row, own in zip(values, holds, strict=True):
        utility = model.new_int_var(max(1, -(-sum(row) // len(values))), sum(row), "")
        model.add(utility == cp_model.LinearExpr.weighted_sum(own, row))
        for other in holds:
            if other is not own:
                model.add(utility >= cp_model.LinearExpr.weighted_sum(other, row))
        # The logarithm is concave, so at whole numbers it is the least of its chords.
        logarithms.append(model.new_int_var(0, math.ceil(scale * math.log(sum(row))), ""))
        for at in range(utility.domain.min(), sum(row) + 1):
            slope = round(scale * math.log1p(1 / at))
            model.add(logarithms[-1] <= round(scale * math.log(at)) + slope * (utility - at))
    model.maximize(sum(logarithms))
    solver, status = _solve(model, limit)
    if status == cp_model.INFEASIBLE:
        return -math.inf, -math.inf
    if status == cp_model.UNKNOWN:
        raise OutOfTime((-math.inf, math.inf))
    bounds = solver.objective_value / scale, solver.best_objective_bound / scale
    if status != cp_model.OPTIMAL:
        raise OutOfTime(bounds)
    return bounds


def utilitarian(job: Job, limit: float = 60) -> Bundles:
    """The greatest sum under the terms."""
    model: Any = cp_model.CpModel()
    holds = [[model.new_bool_var("") for _ in row] for row in job.values]
    for agent, position in job.forbidden:
        model.add(holds[agent][position] == 0)
    for hers, least, most in zip(holds, job.min_objects, job.max_objects, strict=True):
        model.add_linear_constraint(sum(hers), least, most)
        for group in job.clashes:
            model.add_at_most_one(hers[position] for position in group)
    for position, (least, most) in enumerate(zip(job.min_owners, job.max_owners, strict=True)):
        model.add_linear_constraint(sum(hers[position] for hers in holds), least, most)
    model.maximize(sum(map(cp_model.LinearExpr.weighted_sum, holds, job.values)))
    solver, status = _solve(model, limit)
    if status != cp_model.OPTIMAL:
        raise OutOfTime
    return [[at for at, held in enumerate(hers) if solver.value(held)] for hers in holds]
