"""Whatever the solver does, a CEEI verdict is right or undecided."""

import threading
import warnings

import cvxpy
import numpy as np
import pytest

import fairpick as fp
import oracle
from fairpick._criteria.ceei import decide_many
from fairpick._model.clock import Deadline
from test_ceei import CEEI_YET_DOMINATED, UNIFORM, allocation_of, candidates, recheck

SOLVE = cvxpy.Problem.solve
RANDOM = np.random.default_rng(0)


def overwrite(problem, status, primal, dual):
    problem._status = status
    for variable in problem.variables():
        variable.save_value(primal(variable.value))
    for constraint in problem.constraints:
        constraint.dual_variables[0].save_value(dual(constraint.dual_value))


def solving_then(status, primal, dual):
    def solve(problem, **options):
        SOLVE(problem, **options)
        overwrite(problem, status, primal, dual)

    return solve


def filled(number):
    return lambda values: np.full(np.shape(values), number, dtype=float)


def noisy(scale):
    return lambda values: values + RANDOM.normal(0, scale, np.shape(values))


def unchanged(values):
    return values


def nothing(_):
    return None


def raising(error):
    def solve(problem, **options):
        raise error

    return solve


def inaccurate(problem, **options):
    solving_then("optimal_inaccurate", noisy(1e-4), noisy(1e-4))(problem, **options)
    warnings.warn("Solution may be inaccurate. Try another solver.", stacklevel=1)


FAULTS = {
    "time limit with zeros": solving_then("user_limit", filled(0), filled(0)),
    "time limit with junk": solving_then("user_limit", noisy(1e30), noisy(1e30)),
    "inaccurate": inaccurate,
    "solver error": raising(cvxpy.SolverError("failed")),
    "other exception": raising(MemoryError()),
    "wrongly infeasible": solving_then("infeasible", nothing, nothing),
    "wrongly optimal, claiming prices": solving_then("optimal", filled(1), filled(0)),
    "wrongly optimal, claiming none": solving_then("optimal", filled(-1), filled(1)),
    "wrong prices": solving_then("optimal", noisy(0.3), unchanged),
    "wrong multipliers": solving_then("optimal", unchanged, noisy(0.3)),
    "not numbers": solving_then("optimal", filled(np.nan), filled(np.inf)),
    "wrong length": solving_then("optimal", lambda _: np.ones(1000), lambda _: np.ones(1)),
}


@pytest.fixture(scope="module")
def cases():
    """Two equilibria, and two allocations that only multipliers refute."""
    found = {"prices": [], "multipliers": [], "trade": []}
    for owners in candidates(UNIFORM):
        found[fp.check(allocation_of(UNIFORM, owners), "ceei").evidence["kind"]].append(owners)
    chosen = found["prices"][:2] + found["multipliers"][:2]
    expected = [oracle.ceei(UNIFORM, owners) for owners in chosen]
    assert expected == [True, True, False, False]
    return chosen, expected


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_solver_gives_no_wrong_verdict(fault, cases, monkeypatch):
    calls = []

    def solve(problem, **options):
        # Counted afterwards, since the product would swallow a mistake in the fault itself.
        try:
            FAULTS[fault](problem, **options)
        except (cvxpy.SolverError, MemoryError):
            calls.append(options["solver"])
            raise
        calls.append(options["solver"])

    monkeypatch.setattr(cvxpy.Problem, "solve", solve)
    chosen, expected = (column[1:3] for column in cases)
    for method in "rows", "full":
        for owners, right in zip(chosen, expected, strict=True):
            calls.clear()
            verdict = fp.check(allocation_of(UNIFORM, owners), "ceei", method=method)
            assert calls
            if verdict.holds is None:
                assert verdict.evidence == {"kind": "undecided", "reason": "solver"}
            else:
                assert recheck(verdict) == right
    verdicts = decide_many(fp.Instance(UNIFORM), chosen, Deadline.after(None))
    assert all(given in (None, right) for given, right in zip(verdicts, expected, strict=True))


@pytest.mark.parametrize("method", ["rows", "full"])
@pytest.mark.parametrize("fault", ["solver error", "time limit with zeros"])
def test_the_second_solver_steps_in(fault, method, cases, monkeypatch):
    def solve(problem, **options):
        (FAULTS[fault] if options["solver"] == "HIGHS" else SOLVE)(problem, **options)

    monkeypatch.setattr(cvxpy.Problem, "solve", solve)
    for owners, right in zip(*cases, strict=True):
        assert recheck(fp.check(allocation_of(UNIFORM, owners), "ceei", method=method)) == right


def test_a_solver_that_overruns_its_time_limit_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(cvxpy.Problem, "solve", lambda *_, **__: released.wait())
    try:
        verdict = fp.check(
            allocation_of(*CEEI_YET_DOMINATED), "ceei", method="full", time_limit=0.2
        )
    finally:
        released.set()
    assert verdict.evidence == {"kind": "undecided", "reason": "time"}
