"""Where nobody gets more than one object, an allocation is optimal iff no exchange improves it.

That is the negative-cycle criterion for a minimum-cost flow (Klein 1967), which holds for gains in
any ordered group.
"""

import operator
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from fairpick._verify.fields import Steps
from fairpick._verify.model import Allocation
from fairpick._verify.objectives import Objective

_STEPS = 50_000_000


def is_matching(alloc: Allocation) -> bool:
    return max(alloc.terms.max_objects) <= 1


def _has_gainful_cycle(
    alloc: Allocation,
    gain: Callable[[int, int], Any],
    effort: int = 1,
    add: Callable[[Any, Any], Any] = operator.add,
    zero: Any = 0,
) -> bool:
    """`gain` is from an agent and her new utility, and None where she must not move.

    The nodes are the objects, having nothing, and the stock of free copies. An edge is the best
    move of an owner of one to the other.
    """
    terms, steps = alloc.terms, Steps(_STEPS)
    nothing, stock = len(alloc.objects), len(alloc.objects) + 1
    edges: list[dict[int, Any]] = [{} for _ in range(stock + 1)]
    edges[nothing][stock] = edges[stock][nothing] = zero
    for position, owners in enumerate(alloc.owner_lists):
        if len(owners) < terms.max_owners[position]:
            edges[position][stock] = zero
        if len(owners) > terms.min_owners[position]:
            edges[stock][position] = zero
    barred = {position for group, most in terms.clashes if not most for position in group}
    for agent, bundle in enumerate(alloc.bundles):
        if not terms.max_objects[agent]:
            continue
        own, utilities = bundle[0] if bundle else nothing, [*alloc.weights[agent], 0]
        steps.spend(effort * len(utilities))
        gains = {utility: gain(agent, utility) for utility in set(utilities)}
        closed = {own, *barred, *terms.forbidden[agent], *[nothing] * terms.min_objects[agent]}
        moves = edges[own]
        for target, change in enumerate(map(gains.__getitem__, utilities)):
            if change is not None and target not in closed:
                moves[target] = max(moves.get(target, change), change)
    # Bellman-Ford: a best path as long as the number of nodes has gone round a gainful cycle.
    best, length = [zero] * len(edges), [0] * len(edges)
    waiting = deque(range(len(edges)))
    while waiting:
        node = waiting.popleft()
        steps.spend(effort * (1 + len(edges[node])))
        for target, change in edges[node].items():
            if (reached := add(best[node], change)) > best[target]:
                best[target], length[target] = reached, length[node] + 1
                if length[target] >= len(edges):
                    return True
                if target not in waiting:
                    waiting.append(target)
    return False


def can_be_dominated(alloc: Allocation) -> bool:
    def gain(agent: int, utility: int) -> int | None:
        return None if utility < alloc.utilities[agent] else int(utility > alloc.utilities[agent])

    return _has_gainful_cycle(alloc, gain)


def can_be_improved(alloc: Allocation, objective: Objective) -> bool:
    """By Nash welfare, leximin or a sum."""
    factors, own = objective.factors, alloc.utilities
    if objective.is_sum:
        return _has_gainful_cycle(alloc, lambda a, utility: (utility - own[a]) * factors[a])
    if objective.name == "nash":
        return _raises_nash_welfare(alloc)
    # Only where a value lies among the present ones matters. Each step down outweighs all above.
    present = sorted(set(map(operator.mul, own, factors)))
    bits = len(alloc.agents).bit_length()

    def penalty(agent: int, utility: int) -> int:
        value = utility * factors[agent]
        place = bisect_left(present, value) + bisect_right(present, value)
        return 1 << bits * (2 * len(present) - place)

    effort = 1 + bits * len(present) // 256
    return _has_gainful_cycle(alloc, lambda a, u: penalty(a, own[a]) - penalty(a, u), effort)


def _raises_nash_welfare(alloc: Allocation) -> bool:
    """A gain is the change in the number of agents above 0, and the ratio of the products."""
    units, shares = alloc.instance.units, alloc.terms.entitlements

    @cache
    def gain(old: int, new: int, unit: Fraction, power: int) -> tuple[int, Fraction]:
        ratio = Fraction(new * unit or 1, old * unit or 1)
        return (new > 0) - (old > 0), ratio**power

    return _has_gainful_cycle(
        alloc,
        lambda a, utility: gain(alloc.utilities[a], utility, units[a], shares[a]),
        effort=5 + max(shares) ** 2 // 100,
        add=lambda first, second: (first[0] + second[0], first[1] * second[1]),
        zero=(0, Fraction(1)),
    )
