"""fairpick with and without proofs, and its verifier."""

import json
from collections.abc import Callable
from typing import Any

# Imported here so that importing is not timed.
import cvxpy  # noqa: F401

import fairpick as fp
from comparison.contenders import Values


def report(values: Values, rule: str, limit: float, proof: bool) -> dict[str, Any]:
    return fp.divide(fp.Instance(values), rule, time_limit=limit, proof=proof).to_dict()


def check(saved: str) -> Callable[[], tuple[str, ...]]:
    """The claims that are not confirmed."""

    def run() -> tuple[str, ...]:
        found = fp.verify(json.loads(saved), time_limit=0)
        return (*found.problems, *found.not_repeated)

    return run
