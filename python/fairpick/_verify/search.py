"""Small exhaustive searches. Each gives None once it has used its steps."""

import heapq
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

from fairpick._verify.model import Allocation

# Counting steps, not seconds, makes a report verify the same way on every machine.
SEARCH_STEPS = 1_000_000
KNAPSACK_STEPS = 10_000_000

_State: TypeAlias = tuple[int, ...]


def _reaches(
    start: _State, moves: Callable[[int, _State], Iterator[_State | None]], depth: int, steps: int
) -> bool | None:
    """Whether `depth` moves can be made in a row. A move that is tried and fails is None."""
    seen = set()
    stack = [moves(0, start)]
    while stack:
        for state in stack[-1]:
            steps -= len(start)
            if steps < 0:
                return None
            if state is not None and (len(stack), state) not in seen:
                if len(stack) == depth:
                    return True
                seen.add((len(stack), state))
                stack.append(moves(len(stack), state))
                break
        else:
            stack.pop()
    return False


def can_split(
    weights: Sequence[int], parts: int, steps: int, *, least: int = 0, most: int | None = None
) -> bool | None:
    """Whether the weights make `parts` bundles, each worth from `least` to `most`."""
    ordered = sorted(weights, reverse=True)
    left = [*accumulate(reversed(ordered), initial=0)][::-1]
    if most is not None and most * parts < left[0]:
        return False
    greedy = [0] * parts
    for weight in ordered:
        heapq.heapreplace(greedy, greedy[0] + weight)
    if greedy[0] >= least and (most is None or max(greedy) <= most):
        return True

    def moves(placed: int, loads: _State) -> Iterator[_State | None]:
        for part, load in enumerate(loads):
            if part and load == loads[part - 1]:
                continue
            grown = load + ordered[placed]
            if most is None:
                grown = min(grown, least)
            elif grown > most:
                return
            after = sorted((*loads[:part], grown, *loads[part + 1 :]))
            lacking = sum(least - load for load in after if load < least)
            yield tuple(after) if lacking <= left[placed + 1] else None

    return _reaches((0,) * parts, moves, len(ordered), steps)


def is_dominated(alloc: Allocation, steps: int = SEARCH_STEPS) -> bool | None:
    """Whether another allocation is as good for all and better for one."""
    columns = sorted(zip(*alloc.weights, strict=True), key=sum, reverse=True)

    # The state is how much more each agent can see go to others without losing.
    def moves(placed: int, spare: _State) -> Iterator[_State | None]:
        after = [room - weight for room, weight in zip(spare, columns[placed], strict=True)]
        needy = [agent for agent, room in enumerate(after) if room < 0]
        if len(needy) <= 1:
            for taker in needy or range(len(spare)):
                state = (*after[:taker], spare[taker], *after[taker + 1 :])
                yield state if any(state) else None

    start = tuple(
        total - own for total, own in zip(alloc.instance.totals, alloc.utilities, strict=True)
    )
    return _reaches(start, moves, len(columns), steps)


def can_afford_more(
    weights: Sequence[int], prices: Sequence[int], budget: int, target: int, steps: int
) -> bool | None:
    """Whether a bundle within the budget is worth more than `target`: a knapsack problem.

    Objects are taken in order of value for money. A partial bundle is kept while no other is both
    cheaper and better, and while filling it up with fractions of objects would beat the target.
    """
    offers = list(zip(prices, weights, strict=True))
    free = sum(weight for price, weight in offers if not price)
    offers = [(price, weight) for price, weight in offers if weight and 0 < price <= budget]
    offers.sort(key=lambda offer: Fraction(*offer))
    costs = [*accumulate((price for price, _ in offers), initial=0)]
    gains = [*accumulate((weight for _, weight in offers), initial=0)]
    bundles = [(budget, free)]
    for position, (price, weight) in enumerate(offers):
        steps -= len(bundles)
        if steps < 0:
            return None
        kept = []
        best = -1
        for money, worth in sorted(bundles, reverse=True):
            if worth <= best:
                continue
            best = worth
            reach = costs[position] + money
            end = bisect_right(costs, reach) - 1
            lacking = target + 1 - (worth + gains[end] - gains[position])
            if lacking <= 0:
                return True
            if end < len(offers) and (reach - costs[end]) * offers[end][1] >= (
                lacking * offers[end][0]
            ):
                kept.append((money, worth))
        if not kept:
            return False
        bundles = kept + [
            (money - price, worth + weight) for money, worth in kept if money >= price
        ]
    return any(worth > target for _, worth in bundles)
