"""Settlements from their definitions, by exhaustion and an exact linear program."""

from fractions import Fraction
from itertools import permutations

import oracle
import oracle_terms

# Far below every net of the tests, since the simplex method takes no variable below 0.
DEPTH = 10**60


def worth(case, agent, bundle, is_rent=False):
    """What a bundle would be worth to her; None if she could not take it over."""
    are_costs = case.chores and max(map(max, case.values)) <= 0
    if (is_rent or are_costs) and any((agent, o) in case.forbidden for o in bundle):
        return None
    return oracle_terms.best_part(case, agent, bundle)


def envious(case, bundles, payments, is_rent=False):
    own, w = oracle_terms.utilities(case, bundles), case.entitlements
    return [
        (i, j)
        for i, j in permutations(case.agents, 2)
        if (theirs := worth(case, i, bundles[j], is_rent)) is not None
        and (own[i] + payments[i]) * w[j] < (theirs + payments[j]) * w[i]
    ]


def best_level(case, bundles, cash, is_rent=False, capped=False, of=None, floors=()):
    """The greatest least net per entitlement of the agents `of`, or None if envy must stay.

    The variables are each agent's net per entitlement, their least, and a factor on the constants
    that makes 0 a solution. With `capped` no payment is above 0.
    """
    n, own, w = len(case.values), oracle_terms.utilities(case, bundles), case.entitlements
    least, factor, rows = n, n + 1, []

    def at_most(entries, constant):
        rows.append([entries.get(at, 0) for at in range(factor)] + [-constant])

    for i, j in permutations(case.agents, 2):
        if (theirs := worth(case, i, bundles[j], is_rent)) is not None:
            at_most({j: 1, i: -1}, Fraction(own[j] - theirs, w[j]))
    for sign in (1, -1):
        at_most({i: sign * w[i] for i in case.agents}, sign * (sum(own) + cash + DEPTH * sum(w)))
    for i in case.agents if of is None else of:
        at_most({least: 1, i: -1}, 0)
    for i in case.agents if capped else ():
        at_most({i: 1}, Fraction(own[i], w[i]) + DEPTH)
    for i, floor in floors:
        at_most({i: -1}, -floor - DEPTH)
    objective = [0] * n + [1, 0]
    best = oracle.maximum(objective, [*rows, [0] * factor + [1]], [0] * len(rows) + [1])
    return best - DEPTH if best else None


def cycle_weight(case, bundles, cycle, is_rent=False):
    own = oracle_terms.utilities(case, bundles)
    return sum(
        Fraction(worth(case, i, bundles[j], is_rent) - own[j], case.entitlements[j])
        for i, j in zip(cycle, cycle[1:] + cycle[:1], strict=True)
    )


def greatest_sums(case, prices=None):
    """The allocations of the greatest sum, counting the price of what nobody holds."""

    def total(bundles):
        sold = [p for o, p in (prices or {}).items() if not any(o in held for held in bundles)]
        return sum(oracle_terms.utilities(case, bundles)) + sum(sold)

    greatest = max(map(total, case.allocations))
    return [bundles for bundles in case.allocations if total(bundles) == greatest]
