"""The linear programs, and the only code that talks to cvxpy.

A solver's status is never read. Whatever numbers it leaves are a proposal for the core to check.
"""

import atexit
import functools
import math
import os
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairpick._model.clock import Deadline

SOLVERS: dict[str, dict[str, Any]] = {
    "HIGHS": {"threads": 1},
    "CLARABEL": {
        **dict.fromkeys(["tol_gap_abs", "tol_gap_rel", "tol_feas"], 1e-12),
        # Its other factorisation keeps a pool of threads, which a forked process would wait for.
        "direct_solve_method": "qdldl",
    },
}
"""In the order tried, with their options. The second steps in when the first is of no use."""

# cvxpy numbers its variables from a counter that threads must not share.
_CVXPY = threading.Lock()
# Held while cvxpy is imported or compiles a program, which imports more.
_LOADING = threading.RLock()
_SECONDS_BETWEEN_POLLS = 0.1
_SECONDS_OF_GRACE = 5.0
_SECONDS_FOR_LOADING = 60.0

_Program: TypeAlias = tuple[Any, Any, Any]
"""A cvxpy problem, its prices, and its constraint on better bundles."""


class Proposal(NamedTuple):
    prices: NDArray[np.float64]
    multipliers: NDArray[np.float64]


def greatest_margins(
    solver: str,
    owners: Sequence[Sequence[int]],
    entitlements: Sequence[int],
    rows: tuple[NDArray[Any], ...],
    deadline: Deadline,
) -> Proposal | None:
    """For each allocation, prices that make its better bundles as dear as can be.

    `rows` has the data, columns and row starts of a sparse matrix over all the prices, then the
    allocation that each row belongs to.
    """
    signs, columns, starts, cases = rows
    buyers = np.concatenate([np.unique(holders) for holders in owners])
    budgets = np.array(entitlements)[buyers] / max(entitlements)
    if not len(cases):
        return _even_prices(owners, budgets)

    def program() -> _Program:
        import cvxpy
        from scipy.sparse import csr_array

        prices = cvxpy.Variable(len(owners) * len(owners[0]), nonneg=True)
        margins = cvxpy.Variable(len(owners), bounds=[None, 1])
        changes = csr_array((signs, columns, starts), shape=(len(cases), prices.size))
        better = changes @ prices >= _choice(cases, margins.size) @ margins
        constraints = [better, _holdings(owners) @ prices == budgets]
        return cvxpy.Problem(cvxpy.Maximize(cvxpy.sum(margins)), constraints), prices, better

    return _propose(solver, program, deadline)


def least_slack(
    solver: str, owners: Sequence[int], bundles: NDArray[np.uint8], deadline: Deadline
) -> Proposal | None:
    """System S′, with d ≥ 1 so that the prices can be divided by d.

    It is satisfiable exactly when the least slack is 0. Asking for the slack makes one solve give
    the prices or the multipliers, whichever exist.
    """
    if not len(bundles):
        return _even_prices([owners], np.ones(len(set(owners))))

    def program() -> _Program:
        import cvxpy
        from scipy.sparse import csr_array

        prices = cvxpy.Variable(len(owners), nonneg=True)
        d, slack = cvxpy.Variable(bounds=[1, None]), cvxpy.Variable(nonneg=True)
        better = csr_array(bundles, dtype=float) @ prices + slack >= d + 1
        constraints = [better, _holdings([owners]) @ prices <= d]
        return cvxpy.Problem(cvxpy.Minimize(slack), constraints), prices, better

    return _propose(solver, program, deadline)


def is_busy() -> bool:
    """Whether a solve is under way, perhaps one that its caller has abandoned."""
    return _CVXPY.locked()


def _even_prices(owners: Sequence[Sequence[int]], budgets: NDArray[np.float64]) -> Proposal:
    """Each budget spread over its bundle, for a program without rows, which cvxpy 1.6 refuses."""
    holdings = _holdings(owners)
    return Proposal(holdings.T @ (budgets / holdings.sum(axis=1)), np.zeros(0))


def _choice(chosen: NDArray[Any], among: int) -> Any:
    """A sparse matrix with a single 1 in each row, in the column chosen."""
    from scipy.sparse import csr_array

    count = len(chosen)
    return csr_array((np.ones(count), chosen, np.arange(count + 1)), shape=(count, among))


def _holdings(owners: Sequence[Sequence[int]]) -> Any:
    """A row for each bundle that is not empty, over the objects of all the allocations."""
    holders = np.array(owners)
    holders += np.arange(len(holders))[:, None] * (holders.max() + 1)
    bundles, bundle_of = np.unique(holders.ravel(), return_inverse=True)
    return _choice(bundle_of, len(bundles)).T


def _propose(solver: str, program: Callable[[], _Program], deadline: Deadline) -> Proposal | None:
    """Solve on a thread of its own: a solver ignores Ctrl-C and can overrun its time limit."""
    proposals: list[Proposal] = []

    def work() -> None:
        with _CVXPY:
            proposals.extend(_solve(solver, program, deadline))

    _guard_forks()
    worker = threading.Thread(target=work, name="fairpick-solver", daemon=True)
    try:
        worker.start()
    except RuntimeError:  # No room for a thread, so none for a solver.
        return None
    while worker.is_alive() and not deadline.passed:
        worker.join(min(deadline.seconds, _SECONDS_BETWEEN_POLLS))
    if worker.is_alive():
        # It is about to stop, and would abort an interpreter that it found shutting down.
        atexit.register(worker.join, _SECONDS_OF_GRACE)
    return proposals[0] if proposals else None


@functools.cache
def _guard_forks() -> None:
    """A child has no solver's thread, so nobody would finish its imports or release its locks."""
    if sys.platform == "win32":
        return
    # cvxpy needs the locks that these take before a fork. The hook registered last runs first.
    import concurrent.futures.thread  # noqa: F401
    import logging  # noqa: F401

    def finish_loading() -> None:
        if _LOADING.acquire(timeout=_SECONDS_FOR_LOADING):
            _LOADING.release()

    def renew_locks() -> None:
        global _CVXPY, _LOADING
        _CVXPY, _LOADING = threading.Lock(), threading.RLock()

    os.register_at_fork(before=finish_loading, after_in_child=renew_locks)


def _solve(solver: str, program: Callable[[], _Program], deadline: Deadline) -> list[Proposal]:
    try:
        with _LOADING:
            if deadline.passed:
                return []
            problem, prices, better = program()
            problem.get_problem_data(solver)  # Kept for the solve, whose clock starts after this.
        limit = {"time_limit": deadline.seconds} if math.isfinite(deadline.seconds) else {}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(solver=solver, **SOLVERS[solver], **limit)
        return [Proposal(_numbers(prices.value, prices), _numbers(better.dual_value, better))]
    except Exception:  # Solvers fail in every way, and each only means that there is no proposal.
        return []


def _numbers(values: object, of: Any) -> NDArray[np.float64]:
    """As many numbers as expected, with 0 for those that are missing."""
    numbers = np.broadcast_to(np.asarray(values, dtype=np.float64), of.shape)
    return np.where(np.isfinite(numbers), numbers, 0.0)
