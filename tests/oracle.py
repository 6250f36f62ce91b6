"""The definitions, written out naively. Nothing here uses the product.

`values` is a list of rows, and `owners` gives the agent who holds each object.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

EFFICIENCY = ("non-sequenceable", "sequenceable", "pareto-optimal")
FAIRNESS = ("none", "maxmin-share", "proportional", "minmax-share", "envy-free", "ceei")


def allocations(values):
    return product(range(len(values)), repeat=len(values[0]))


def bundle(owners, agent):
    return [o for o, owner in enumerate(owners) if owner == agent]


def worth(row, objects):
    return sum(row[o] for o in objects)


def utilities(values, owners):
    return tuple(worth(row, bundle(owners, agent)) for agent, row in enumerate(values))


def subsets(objects):
    return (s for size in range(len(objects) + 1) for s in combinations(objects, size))


def tops(row, objects):
    return [o for o in objects if row[o] == max(row[other] for other in objects)]


def outcomes(values, sequence):
    """The set of allocations that a sequence generates."""
    states = {(None,) * len(values[0])}
    for agent in sequence:
        states = {
            (*state[:o], agent, *state[o + 1 :])
            for state in states
            for o in tops(values[agent], bundle(state, None))
        }
    return states


def in_class(name, sequence, agents):
    turns = [sequence.count(agent) for agent in range(agents)]
    rounds = [list(sequence[at : at + agents]) for at in range(0, len(sequence), agents)]
    once_a_round = all(len(set(order)) == len(order) for order in rounds)
    return {
        "any": True,
        "balanced": max(turns) - min(turns) <= 1,
        "recursively-balanced": once_a_round,
        "strict-alternation": once_a_round and all(b == a[: len(b)] for a, b in pairwise(rounds)),
        "balanced-alternation": once_a_round
        and all(b == a[::-1][: len(b)] for a, b in pairwise(rounds)),
    }[name]


def sequenceable(values, owners):
    @cache
    def can_finish(left):
        sincere = (o for o in left if o in tops(values[owners[o]], left))
        return not left or any(can_finish(left - {o}) for o in sincere)

    return can_finish(frozenset(range(len(owners))))


def frustrating(values, owners, objects):
    return bool(objects) and not any(o in tops(values[owners[o]], objects) for o in objects)


def dominates(better, worse):
    """Compares two vectors of utilities."""
    return better != worse and all(a >= b for a, b in zip(better, worse, strict=True))


@cache
def _utility_vectors(rows):
    return {utilities(rows, owners) for owners in allocations(rows)}


def utility_vectors(values):
    return _utility_vectors(tuple(map(tuple, values)))


def pareto_optimal(values, owners):
    own = utilities(values, owners)
    return not any(dominates(other, own) for other in utility_vectors(values))


def maxmin(row, agents):
    return max(map(min, utility_vectors([row] * agents)))


def minmax(row, agents):
    return min(map(max, utility_vectors([row] * agents)))


def _everyone_has(share):
    def holds(values, owners):
        pairs = zip(values, utilities(values, owners), strict=True)
        return all(utility >= share(row, len(values)) for row, utility in pairs)

    return holds


def _no_envy(remainders):
    """`remainders` lists what the other bundle may be cut down to; none may be envied."""

    def holds(values, owners):
        return all(
            worth(row, kept) <= utility
            for row, utility in zip(values, utilities(values, owners), strict=True)
            for other in range(len(values))
            for kept in remainders(row, bundle(owners, other))
        )

    return holds


def _without(objects, dropped):
    return [[o for o in objects if o != gone] for gone in dropped]


def prop1(values, owners):
    def extra(agent):
        return max([0] + [v for o, v in enumerate(values[agent]) if owners[o] != agent])

    return all(
        (utility + extra(agent)) * len(values) >= sum(values[agent])
        for agent, utility in enumerate(utilities(values, owners))
    )


def swap_optimal(values, owners):
    return not any(
        values[owners[a]][b] > values[owners[a]][a] and values[owners[b]][a] > values[owners[b]][b]
        for a, b in combinations(range(len(owners)), 2)
    )


def maximum(objective, rows, limits):
    """max objective·x over x ≥ 0 with rows·x ≤ limits, for limits ≥ 0, by Bland's rule."""
    table = [[*map(Fraction, row), Fraction(b)] for row, b in zip(rows, limits, strict=True)]
    table.append([*(-Fraction(c) for c in objective), Fraction(0)])
    free = list(range(len(objective)))
    basic = list(range(len(objective), len(objective) + len(rows)))
    while improving := [j for j in range(len(free)) if table[-1][j] < 0]:
        j = min(improving, key=free.__getitem__)
        binding = [i for i in range(len(basic)) if table[i][j] > 0]
        i = min(binding, key=lambda i: (table[i][-1] / table[i][j], basic[i]))
        pivot, table[i][j] = table[i][j], Fraction(1)
        table[i] = [entry / pivot for entry in table[i]]
        for k, row in enumerate(table):
            if k != i and row[j]:
                factor, row[j] = row[j], 0
                table[k] = [a - factor * b for a, b in zip(row, table[i], strict=True)]
        basic[i], free[j] = free[j], basic[i]
    return table[-1][-1]


def ceei(values, owners):
    """Variables: the prices, the budget and the margin by which better bundles exceed it."""
    objects = range(len(owners))
    rows = []
    for agent, utility in enumerate(utilities(values, owners)):
        row = values[agent]
        rows.append([*(owner == agent for owner in owners), -1, 0])
        for better in subsets(objects):
            if worth(row, better) > utility >= worth(row, better) - min(row[o] for o in better):
                rows.append([*(-(o in better) for o in objects), 1, 1])
    zeros = [0] * len(owners)
    bounds = [[*zeros, 1, 0], [*zeros, 0, 1]]
    return maximum([*zeros, 0, 1], rows + bounds, [0] * len(rows) + [1, 1]) > 0


def fractionally_pareto_optimal(values, owners):
    """Variables: the part of each object that goes to each agent other than its owner."""
    moves = [(o, to) for o in range(len(owners)) for to in range(len(values)) if to != owners[o]]
    losses = [
        [row[o] * ((owners[o] == agent) - (to == agent)) for o, to in moves]
        for agent, row in enumerate(values)
    ]
    wholes = [[o == moved for moved, _ in moves] for o in range(len(owners))]
    gains = [-sum(column) for column in zip(*losses, strict=True)]
    return maximum(gains, losses + wholes, [0] * len(losses) + [1] * len(wholes)) == 0


CRITERIA = {
    "sequenceable": sequenceable,
    "pareto-optimal": pareto_optimal,
    "maxmin-share": _everyone_has(maxmin),
    "proportional": _everyone_has(lambda row, agents: Fraction(sum(row)) / agents),
    "minmax-share": _everyone_has(minmax),
    "envy-free": _no_envy(lambda row, other: [other]),
    "ceei": ceei,
    "ef1": _no_envy(lambda row, other: _without(other, tops(row, other))),
    "efx": _no_envy(lambda row, other: _without(other, [o for o in other if row[o] > 0])),
    "efx0": _no_envy(lambda row, other: _without(other, other)),
    "prop1": prop1,
    "swap-optimal": swap_optimal,
    "fractionally-pareto-optimal": fractionally_pareto_optimal,
}


def level(scale, values, owners):
    """The last level before the first that fails."""
    for reached, above in pairwise(scale):
        if not CRITERIA[above](values, owners):
            return reached
    return scale[-1]


def nash(vector):
    """The key that the Nash rule maximises."""
    positive = [utility for utility in vector if utility > 0]
    return len(positive), math.prod(positive)
