"""Competitive equilibrium from equal incomes: a solver proposes, and exact arithmetic confirms."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from fairpick import _native
from fairpick._criteria.ceei.full import solve_full_system
from fairpick._criteria.ceei.rows import generate_rows
from fairpick._criteria.direct import without_envy
from fairpick._criteria.evidence import Multipliers, Prices, Trade
from fairpick._criteria.verdict import Finding, undecided
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.names import choose
from fairpick._model.numbers import simplest

METHODS: dict[str, Callable[[Instance, _native.ceei.PriceSearches, Deadline], None]] = {
    "auto": partial(generate_rows, rust_first=True),
    "rows": generate_rows,
    "full": solve_full_system,
}

# Enough prices in one program to spread the fixed cost of a call, and few enough to solve quickly.
_PRICES_PER_BATCH = 1000


def ceei(allocation: Allocation, deadline: Deadline, method: str = "auto") -> Finding:
    search = choose("method", method, METHODS)
    searches = _native.ceei.PriceSearches(allocation.instance._core, [allocation.owners])
    search(allocation.instance, searches, deadline)
    [(holds, kind, details)] = searches.verdicts()
    if holds is None:
        return undecided("time" if deadline.passed else "solver")
    if kind == "envy":
        return without_envy("envy-free", allocation, deadline)
    return holds, _evidence(allocation.instance, kind, details)


def decide_many(
    instance: Instance, candidates: Sequence[Sequence[int]], deadline: Deadline
) -> list[bool | None]:
    """The "rows" method on many lists of owners, stacked in batches. None is undecided."""
    verdicts: list[bool | None] = []
    size = max(1, _PRICES_PER_BATCH // len(instance.objects))
    for start in range(0, len(candidates), size):
        if deadline.passed:
            break
        searches = _native.ceei.PriceSearches(instance._core, candidates[start : start + size])
        with suppress(_native.Stopped):
            generate_rows(instance, searches, deadline)
        verdicts += [holds for holds, _, _ in searches.verdicts()]
    return verdicts + [None] * (len(candidates) - len(verdicts))


def _evidence(instance: Instance, kind: str, details: Any) -> Prices | Trade | Multipliers:
    if kind == "prices":
        prices = (simplest(Fraction(*price)) for price in details)
        return {"kind": "prices", "prices": dict(zip(instance.objects, prices, strict=True))}
    if kind == "trade":
        return {"kind": "trade", "dominating": dict(Allocation._trusted(instance, details).bundles)}
    bundles, budgets = details
    return {
        "kind": "multipliers",
        "bundles": [
            {
                "agent": instance.agents[agent],
                "objects": instance._objects.at(objects),
                "multiplier": multiplier,
            }
            for agent, objects, multiplier in bundles
        ],
        "budgets": dict(zip(instance.agents, budgets, strict=True)),
    }
