"""The maxmin and minmax shares under entitlements, and for values of any sign.

A partition has a bundle for each agent, and the one meant for j counts for its worth times
w_i / w_j. The minmax share is the maxmin share of the negated values, negated.
"""

import contextlib
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._criteria.direct import proportional_share
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import WIDE_LIMIT, Number

_SECONDS_OF_FIRST_TRY = 0.01


def bounds(instance: Instance, deadline: Deadline, *, maxmin: bool) -> list[tuple[Number, Number]]:
    """For each agent a lower and an upper bound, which meet unless time runs out."""
    sign, entitlements, found = 1 if maxmin else -1, instance._terms.entitlements, []
    for agent, row in enumerate(instance._rows):
        part = deadline.part(1 / (len(entitlements) - agent))
        levels = _best_level((sign * row.weights).tolist(), entitlements, part)
        lower, upper = sorted(row.value(sign * entitlements[agent] * level) for level in levels)
        found.append((lower, upper))
    return found


def examine(
    allocation: Allocation, deadline: Deadline, *, maxmin: bool
) -> tuple[bool, dict[str, dict[str, Any]]]:
    """What settles it for every agent, or for one who lacks her share, or nothing in time."""
    agents, reasons = allocation.instance.agents, dict[str, dict[str, Any]]()
    # Quick tries for everybody come first, so that one hard agent cannot hide an easy failure.
    for at_most in (_SECONDS_OF_FIRST_TRY, math.inf):
        for agent, name in enumerate(agents):
            if name not in reasons:
                with contextlib.suppress(_native.Stopped):
                    reason = _reason(allocation, agent, deadline.part(1, at_most=at_most), maxmin)
                    if (reason["by"] == "partition") == maxmin:
                        return False, {name: reason}
                    reasons[name] = reason
    if len(reasons) < len(agents):
        return False, {}
    return True, {name: reasons[name] for name in agents}


def _reason(allocation: Allocation, agent: int, deadline: Deadline, maxmin: bool) -> dict[str, Any]:
    instance = allocation.instance
    bound = proportional_share(instance, agent)
    if (allocation.utilities[agent] >= bound) == maxmin:
        return {"by": "bound", **({"set_aside": 0} if maxmin else {}), "bound": bound}
    if deadline.passed:
        raise _native.Stopped("time")
    weights, entitlements = instance._rows[agent].weights, instance._terms.entitlements
    own, entitled = int(weights[allocation._holdings[agent]].sum()), entitlements[agent]
    # Every bundle must count for more than hers (maxmin), or for no more (minmax).
    most = [own * entitlement // entitled for entitlement in entitlements]
    targets = [worth + 1 if maxmin else -worth for worth in most]
    bins = _cover((weights if maxmin else -weights).tolist(), targets, deadline)
    if bins is None:
        return {"by": "search"}
    return {
        "by": "partition",
        "partition": tuple(Allocation._trusted(instance, bins).bundles.values()),
    }


def _best_level(
    sizes: list[int], entitlements: Sequence[int], deadline: Deadline
) -> tuple[Fraction, Fraction]:
    """Bounds on the greatest least ratio of a bundle's worth to its entitlement, by bisection."""
    total = sum(sizes)
    lower = Fraction(min(total, 0), max(entitlements))
    upper = Fraction(total, sum(entitlements))
    with contextlib.suppress(_native.Stopped):
        while lower < upper and not deadline.passed:
            level = (lower + upper) / 2
            targets = [math.ceil(level * entitlement) for entitlement in entitlements]
            bins = _cover(sizes, targets, deadline)
            if bins is None:
                upper = max(Fraction(t - 1, w) for t, w in zip(targets, entitlements, strict=True))
                continue
            sums = [0] * len(entitlements)
            for size, chosen in zip(sizes, bins, strict=True):
                sums[chosen] += size
            lower = min(map(Fraction, sums, entitlements))
    return lower, upper


def _cover(sizes: list[int], targets: list[int], deadline: Deadline) -> list[int] | None:
    within_reach = [max(-WIDE_LIMIT, min(target, WIDE_LIMIT)) for target in targets]
    return _native.shares.cover_targets(sizes, within_reach, deadline.seconds)
