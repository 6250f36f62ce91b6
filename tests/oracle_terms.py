"""The definitions under terms, written out naively. Nothing here uses the product.

A `Case` holds the keywords of an instance, by position and with no default left out. `bundles` is a
tuple with each agent's objects, in order.
"""

import math
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cache, cached_property
from itertools import product

import oracle
from oracle import subsets, worth


@dataclass(frozen=True)
class Case:
    values: tuple
    min_owners: tuple
    max_owners: tuple
    min_objects: tuple
    max_objects: tuple
    forbidden: tuple
    clashes: tuple
    """Pairs of the objects and how many of them an agent may have."""
    entitlements: tuple

    @classmethod
    def of(cls, values, **terms):
        """Terms that are left out are those of a plain instance; one number stands for all."""
        n, m = len(values), len(values[0])

        def each(term, default, count):
            given = terms.get(term, default)
            return (given,) * count if isinstance(given, int) else tuple(given)

        groups = [g if isinstance(g, dict) else {"objects": g} for g in terms.get("clashes", ())]
        return cls(
            tuple(map(tuple, values)),
            each("min_owners", 1, m),
            each("max_owners", 1, m),
            each("min_objects", 0, n),
            each("max_objects", m, n),
            tuple(map(tuple, terms.get("forbidden", ()))),
            tuple((tuple(group["objects"]), group.get("at_most", 1)) for group in groups),
            each("entitlements", 1, n),
        )

    @property
    def keywords(self):
        """For `Instance`."""
        clashes = [{"objects": objects, "at_most": most} for objects, most in self.clashes]
        return {f.name: getattr(self, f.name) for f in fields(self)} | {"clashes": clashes}

    @property
    def agents(self):
        return range(len(self.values))

    @property
    def objects(self):
        return range(len(self.values[0]))

    @property
    def binding_clashes(self):
        return [group for group, most in self.clashes if len(set(group)) > most]

    @property
    def constrained(self):
        return bool(
            {*self.min_owners, *self.max_owners} != {1}
            or any(self.min_objects)
            or min(self.max_objects) < len(self.objects)
            or self.forbidden
            or self.binding_clashes
        )

    @property
    def chores(self):
        return min(map(min, self.values)) < 0

    @property
    def plain(self):
        return not (self.constrained or self.chores or len(set(self.entitlements)) > 1)

    @cached_property
    def allocations(self):
        """All that meet the terms."""
        holders = [
            [s for s in subsets(self.agents) if self.min_owners[o] <= len(s) <= self.max_owners[o]]
            for o in self.objects
        ]
        every = (
            tuple(tuple(o for o in self.objects if agent in chosen[o]) for agent in self.agents)
            for chosen in product(*holders)
        )
        return [
            bundles
            for bundles in every
            if all(
                len(held) >= self.min_objects[agent] and may_hold(self, agent, held)
                for agent, held in enumerate(bundles)
            )
        ]

    @cached_property
    def utility_vectors(self):
        return {utilities(self, bundles) for bundles in self.allocations}


def may_hold(case, agent, objects):
    return (
        len(objects) <= case.max_objects[agent]
        and not any((agent, o) in case.forbidden for o in objects)
        and all(len(set(objects) & set(group)) <= most for group, most in case.clashes)
    )


def utilities(case, bundles):
    return tuple(map(worth, case.values, bundles))


def pareto_optimal(case, bundles):
    own = utilities(case, bundles)
    return not any(oracle.dominates(other, own) for other in case.utility_vectors)


def best_part(case, agent, objects):
    """Her best value of a part that she may hold and that keeps the chores; None without one."""
    row = case.values[agent]
    chores = {o for o in objects if row[o] < 0}
    parts = (s for s in subsets(objects) if chores <= set(s) and may_hold(case, agent, s))
    return max((worth(row, part) for part in parts), default=None)


def envies(case, agent, own, other, theirs):
    value, w = best_part(case, agent, theirs), case.entitlements
    return value is not None and worth(case.values[agent], own) * w[other] < value * w[agent]


def _pairs(case):
    return ((i, j) for i in case.agents for j in case.agents if i != j)


def _one_less(objects):
    return [[o for o in objects if o != gone] for gone in objects]


def envy_free(case, bundles):
    return not any(envies(case, i, bundles[i], j, bundles[j]) for i, j in _pairs(case))


def ef1(case, bundles):
    def excused(i, j):
        own, theirs = bundles[i], bundles[j]
        ways = [(own, theirs)]
        ways += [(own, rest) for rest in _one_less(theirs)]
        ways += [(rest, theirs) for rest in _one_less(own)]
        return any(not envies(case, i, mine, j, other) for mine, other in ways)

    return all(excused(i, j) for i, j in _pairs(case))


def sequenceable(case, bundles):
    @cache
    def can_finish(left):
        picked = {(a, o) for a in case.agents for o in bundles[a]} - left

        def choice(agent):
            return [
                o
                for o in case.objects
                if sum(taken == o for _, taken in picked) < case.max_owners[o]
                and (agent, o) not in picked
                and (agent, o) not in case.forbidden
            ]

        sincere = ((a, o) for a, o in left if o in oracle.tops(case.values[a], choice(a)))
        return not left or any(can_finish(left - {pick}) for pick in sincere)

    return can_finish(frozenset((a, o) for a in case.agents for o in bundles[a]))


def proportional_share(case, agent):
    return sum(case.values[agent]) * Fraction(case.entitlements[agent]) / sum(case.entitlements)


def _partitions(case, agent):
    """For each, what its parts count for."""
    w = case.entitlements
    for vector in oracle.utility_vectors([case.values[agent]] * len(w)):
        yield [value * Fraction(w[agent]) / w[j] for j, value in enumerate(vector)]


@cache
def maxmin(case, agent):
    return max(map(min, _partitions(case, agent)))


@cache
def minmax(case, agent):
    return min(map(max, _partitions(case, agent)))


def _everyone_has(share):
    def holds(case, bundles):
        return all(u >= share(case, agent) for agent, u in enumerate(utilities(case, bundles)))

    return holds


def prop1(case, bundles):
    def reaches(agent, own):
        ways = [own, *_one_less(own), *([*own, o] for o in case.objects if o not in own)]
        return max(worth(case.values[agent], way) for way in ways) >= proportional_share(
            case, agent
        )

    return all(map(reaches, case.agents, bundles))


def ceei(case, bundles):
    """Variables: the prices, the budget per entitlement, and the margin of better bundles."""
    rows = []
    for row, own, w in zip(case.values, bundles, case.entitlements, strict=True):
        rows.append([*(o in own for o in case.objects), -w, 0])
        for better in subsets(case.objects):
            if (
                worth(row, better)
                > worth(row, own)
                >= worth(row, better) - min(row[o] for o in better)
            ):
                rows.append([*(-(o in better) for o in case.objects), w, 1])
    zeros = [0] * len(case.objects)
    bounds = [[*zeros, 1, 0], [*zeros, 0, 1]]
    return oracle.maximum([*zeros, 0, 1], rows + bounds, [0] * len(rows) + [1, 1]) > 0


CRITERIA = {
    "sequenceable": sequenceable,
    "pareto-optimal": pareto_optimal,
    "maxmin-share": _everyone_has(maxmin),
    "proportional": _everyone_has(proportional_share),
    "minmax-share": _everyone_has(minmax),
    "envy-free": envy_free,
    "ceei": ceei,
    "ef1": ef1,
    "prop1": prop1,
}


def defined(case):
    """Those of `CRITERIA` that have a meaning under the case's terms."""
    undefined = set()
    if case.constrained:
        undefined |= {"maxmin-share", "proportional", "minmax-share", "prop1", "ceei"}
    if case.chores:
        undefined.add("ceei")
    if case.binding_clashes or (any(case.min_owners) and case.min_owners != case.max_owners):
        undefined.add("sequenceable")
    return [name for name in CRITERIA if name not in undefined]


def level(scale, case, bundles):
    """The last defined level before the first that fails."""
    reached = scale[0]
    for above in (name for name in scale[1:] if name in defined(case)):
        if not CRITERIA[above](case, bundles):
            break
        reached = above
    return reached


def utilitarian(_, vector):
    """This and the next two are the keys that the rules maximise."""
    return sum(vector)


def leximin(case, vector):
    return sorted(Fraction(u) / w for u, w in zip(vector, case.entitlements, strict=True))


def nash(case, vector):
    """The exponents are the entitlements in lowest terms."""
    divisor = math.gcd(*case.entitlements)
    powers = [u ** (w // divisor) for u, w in zip(vector, case.entitlements, strict=True) if u > 0]
    return len(powers), math.prod(powers)


def best(case, bundles):
    """The key of the rule `best`: its levels, and then its welfare."""
    if case.constrained:
        levels = [meets(case, bundles) for meets in (pareto_optimal, envy_free, ef1)]
    else:
        scales = (oracle.FAIRNESS, oracle.EFFICIENCY)
        levels = [scale.index(level(scale, case, bundles)) for scale in scales]
    return levels, (leximin if case.chores else nash)(case, utilities(case, bundles))
