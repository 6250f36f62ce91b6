"""Competitive equilibrium, on budgets by entitlement: a solver proposes, and the core confirms."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from fairpick import _native
from fairpick._criteria.ceei.full import solve_full_system
from fairpick._criteria.ceei.rows import generate_rows
from fairpick._criteria.direct import without_envy
from fairpick._criteria.evidence import Multipliers, Prices, Trade
from fairpick._criteria.verdict import Finding, undecided
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance, native_instance
from fairpick._model.names import choose
from fairpick._model.numbers import quotient

METHODS: dict[str, Callable[[Instance, _native.ceei.PriceSearches, Deadline], None]] = {
    "auto": partial(generate_rows, rust_first=True),
    "rows": generate_rows,
    "full": solve_full_system,
}

# Enough prices in one program to spread the fixed cost of a call, and few enough to solve quickly.
_PRICES_PER_BATCH = 1000


def ceei(allocation: Allocation, deadline: Deadline, method: str = "auto") -> Finding:
    search = choose("method", method, METHODS)
    instance = allocation.instance
    core, owners = _with_savings(allocation)
    searches = _native.ceei.PriceSearches(core, instance._terms.entitlements, [owners])
    search(instance, searches, deadline)
    [(holds, kind, details)] = searches.verdicts()
    if holds is None:
        return undecided("time" if deadline.passed else "solver")
    if kind == "envy":
        return without_envy("envy-free", allocation, deadline)
    return holds, _evidence(instance, kind, details)


def decide_many(
    instance: Instance, candidates: Sequence[Sequence[int]], deadline: Deadline
) -> list[bool | None]:
    """The "rows" method on many lists of owners, stacked in batches. None is undecided."""
    verdicts: list[bool | None] = []
    size = max(1, _PRICES_PER_BATCH // len(instance.objects))
    for start in range(0, len(candidates), size):
        if deadline.passed:
            break
        batch = candidates[start : start + size]
        searches = _native.ceei.PriceSearches(instance._core, instance._terms.entitlements, batch)
        with suppress(_native.Stopped):
            generate_rows(instance, searches, deadline)
        verdicts += [holds for holds, _, _ in searches.verdicts()]
    return verdicts + [None] * (len(candidates) - len(verdicts))


def _with_savings(allocation: Allocation) -> tuple[_native.Instance, Sequence[int]]:
    """With unequal budgets an empty bundle may be an equilibrium. Its owner then gets an object
    that nobody values, whose price is her unspent budget. Such objects come last."""
    instance = allocation.instance
    if not instance._features:
        return instance._core, allocation.owners
    savers = [agent for agent, held in enumerate(allocation._holdings) if not held]
    rows = [np.append(row.weights, np.zeros(len(savers), np.int64)) for row in instance._rows]
    return native_instance(rows), [*allocation.owners, *savers]


def _evidence(instance: Instance, kind: str, details: Any) -> Prices | Trade | Multipliers:
    count = len(instance.objects)
    if kind == "prices":
        largest = max(instance._terms.entitlements)
        prices = (quotient(largest * top, bottom) for top, bottom in details[:count])
        return {"kind": "prices", "prices": dict(zip(instance.objects, prices, strict=True))}
    if kind == "trade":
        return {
            "kind": "trade",
            "dominating": dict(Allocation._trusted(instance, details[:count]).bundles),
        }
    bundles, budgets = details
    return {
        "kind": "multipliers",
        "bundles": [
            {
                "agent": instance.agents[agent],
                "objects": instance._objects.at(at for at in objects if at < count),
                "multiplier": multiplier,
            }
            for agent, objects, multiplier in bundles
        ],
        "budgets": dict(zip(instance.agents, budgets, strict=True)),
    }
