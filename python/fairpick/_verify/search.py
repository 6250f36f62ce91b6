"""Small exhaustive searches. Each gives None once it has used its steps."""

from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations
from typing import TypeAlias

from fairpick._verify.fields import Steps, TooLong
from fairpick._verify.knapsack import Payoff, greatest_surplus
from fairpick._verify.model import Allocation
from fairpick._verify.terms import Terms

SEARCH_STEPS = 1_000_000
KNAPSACK_STEPS = 20_000_000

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


def _tail_sums(numbers: Sequence[int]) -> list[int]:
    return [*accumulate(reversed(numbers), initial=0)][::-1]


def can_cover(weights: Sequence[int], needs: Sequence[int], steps: int) -> bool | None:
    """Whether the weights, of any sign, split into bundles that are worth these needs."""
    ordered = sorted(weights, key=abs, reverse=True)
    goods = _tail_sums([max(weight, 0) for weight in ordered])
    chores = _tail_sums([min(weight, 0) for weight in ordered])
    greedy = sorted(needs)
    for weight in ordered:
        insort(greedy, greedy.pop(-1 if weight > 0 else 0) - weight)
    if greedy[-1] <= 0:
        return True

    # The state is what each bundle lacks. A surplus counts only as far as chores are left.
    def moves(placed: int, lacks: _State) -> Iterator[_State | None]:
        weight, good, bad = ordered[placed], goods[placed + 1], chores[placed + 1]
        for lack in sorted(set(lacks), reverse=weight > 0):
            after = list(lacks)
            after[after.index(lack)] -= weight
            after = sorted(max(entry, bad) for entry in after)
            possible = sum(after) <= good + bad and sum(max(entry, 0) for entry in after) <= good
            yield tuple(after) if possible else None

    return _reaches(tuple(sorted(needs)), moves, len(ordered), steps)


def owner_choices(
    terms: Terms, position: int, needy: Sequence[int] = ()
) -> Iterator[tuple[int, ...]]:
    """The sets of agents, all the needy among them, who may share an object between them."""
    room = terms.max_owners[position] - len(needy)
    if room < 0 or any(position in terms.forbidden[agent] for agent in needy):
        return
    agents = enumerate(terms.forbidden if room else ())
    others = [agent for agent, barred in agents if position not in barred and agent not in needy]
    for size in range(max(terms.min_owners[position] - len(needy), 0), min(room, len(others)) + 1):
        for chosen in combinations(others, size):
            yield (*needy, *chosen)


def is_dominated(alloc: Allocation, steps: int = SEARCH_STEPS) -> bool | None:
    """Whether another allocation is as good for all and better for one."""
    terms, agents = alloc.terms, len(alloc.agents)
    columns = list(zip(*alloc.weights, strict=True))
    order = sorted(range(len(columns)), key=lambda o: -sum(map(abs, columns[o])))
    limits = terms.rows[len(columns) :]

    # The state is how much more each agent can forgo without losing, then each limit's count.
    def moves(placed: int, state: _State) -> Iterator[_State | None]:
        position, left = order[placed], len(order) - placed - 1
        column = columns[position]
        without = [room - max(weight, 0) for room, weight in zip(state, column, strict=False)]
        needy = [agent for agent, room in enumerate(without) if room < 0]
        for owners in owner_choices(terms, position, needy):
            spare = without.copy()
            for agent in owners:
                spare[agent] += column[agent]
            possible = min(spare) >= 0 and any(spare)
            for index, row in enumerate(limits, agents):
                spare.append(state[index] + (row.agents[0] in owners and position in row.objects))
                possible &= (row.lower or 0) - left <= spare[-1] <= (row.upper or 0)
            yield tuple(spare) if possible else None

    pairs = zip(alloc.weights, alloc.utilities, strict=True)
    start = [sum(weight for weight in row if weight > 0) - own for row, own in pairs]
    return _reaches((*start, *[0] * len(limits)), moves, len(order), steps)


def can_anyone_gain(alloc: Allocation, steps: int = SEARCH_STEPS) -> bool | None:
    """Whether some agent may hold a bundle of goods, or none, that beats hers, others aside."""
    terms = alloc.terms
    for agent, (row, own) in enumerate(zip(alloc.weights, alloc.utilities, strict=True)):
        goods = [o for o, w in enumerate(row) if w > 0 and o not in terms.forbidden[agent]]
        goods = sorted((o for o in goods if terms.max_owners[o]), key=lambda o: -row[o])
        tails = _tail_sums([row[o] for o in goods])
        pending: list[tuple[int, tuple[int, ...], int]] = [(0, (), 0)]
        while pending:
            place, bundle, worth = pending.pop()
            if worth > own:
                return True
            if (steps := steps - 1 - len(terms.clashes)) < 0:
                return None
            last = min(place + terms.max_objects[agent] - len(bundle), len(goods))
            if worth + tails[place] - tails[last] > own:
                more = (*bundle, goods[place])
                pending.append((place + 1, bundle, worth))
                if all(sum(o in group for o in more) <= most for group, most in terms.clashes):
                    pending.append((place + 1, more, worth + row[goods[place]]))
    return False


def can_afford_more(
    weights: Sequence[int], prices: Sequence[int], budget: int, target: int, steps: int
) -> bool | None:
    """Whether a bundle within the budget is worth more than `target`."""
    offers = zip(range(len(weights)), weights, prices, strict=True)
    payoff = Payoff(target + 1, target + 1)
    try:
        return bool(greatest_surplus(offers, 0, payoff, Steps(steps), -budget - 1))
    except TooLong:
        return None
