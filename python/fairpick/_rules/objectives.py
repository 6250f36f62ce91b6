"""The `objective` of a division by Nash welfare or by leximin."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any

from fairpick._model.allocation import Allocation
from fairpick._model.numbers import Number, simplest
from fairpick._rules.proposal import Proposal

# Entitlements are exponents, and can make a product of any length. This is some 4,000 digits.
_LONGEST_WEIGHTED_BITS = 14_000


def objective_of(
    name: str, allocation: Allocation, *, proven: bool, bound: Number | None = None
) -> dict[str, Any]:
    """For "nash", or for the least utility over entitlement. `bound` counts if it is unproven."""
    instance = allocation.instance
    counts = Counter(zip(allocation.utilities.values(), instance._terms.entitlements, strict=True))
    value: Number | None = None
    more = {}
    if name == "nash":
        powers = [(u, share * count) for (u, share), count in counts.items() if u > 0]
        bits = sum(k * math.log2(u.numerator * u.denominator) for u, k in powers)
        if "entitlements" not in instance._features or bits <= _LONGEST_WEIGHTED_BITS:
            value = simplest(math.prod(u**k for u, k in powers))
        more["positive_agents"] = sum(count for (u, _), count in counts.items() if u > 0)
    else:
        value = simplest(min(Fraction(u, share) for u, share in counts))
    most = value if proven or value is None else None if bound is None else simplest(bound)
    return {"name": name, "value": value, "bound": most, **more}


def objective_within(
    overall: Proposal, allocation: Allocation, *, proven: bool = False
) -> dict[str, Any]:
    """For another allocation than that of a search among them all, whose bound still holds."""
    known = overall.objective or {}
    stated = objective_of(known["name"], allocation, proven=proven, bound=known["bound"])
    # A bound on a product is for one number of agents above 0.
    is_comparable = proven or stated.get("positive_agents") == known.get("positive_agents")
    return stated if is_comparable else stated | {"bound": None}
