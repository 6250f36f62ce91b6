"""The rules that are flows, against exhaustion."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import fairpick as fp
import oracle_terms
import strategies
from fairpick._rules.flows import tidied
from oracle_terms import Case, utilities


def instance_of(case):
    return fp.Instance(**case.keywords)


def bundles_of(allocation):
    return tuple(map(tuple, allocation._holdings))


@st.composite
def rescaled(draw, cases):
    """Some rows so long and so nearly tied that rounding them loses the answer."""
    case = draw(cases)

    def stretched(row):
        scale = draw(st.sampled_from([1, Fraction(1, 3), 10**40, Fraction(10**30 + 1, 10**30)]))
        if max(map(abs, row)) < 1000 and draw(st.booleans()):
            row = [value and value * 10**25 + draw(st.integers(0, 2)) for value in row]
        return tuple(value * scale for value in row)

    return replace(case, values=tuple(map(stretched, case.values))) if draw(st.booleans()) else case


@st.composite
def one_each(draw, features=strategies.FEATURES):
    case = draw(rescaled(strategies.cases(features=features, max_agents=4)))
    case = replace(
        case,
        min_objects=tuple(min(least, 1) for least in case.min_objects),
        max_objects=tuple(min(most, 1) for most in case.max_objects),
    )
    case = case if case.allocations else replace(case, min_owners=(0,) * len(case.objects))
    assume(case.allocations and case.constrained)
    return case


def dual_bound(case, instance, weights, potentials):
    p = [potentials["objects"].get(name, 0) for name in instance.objects]
    q = [potentials["agents"].get(name, 0) for name in instance.agents]
    bound = sum(p[o] * (case.max_owners if p[o] > 0 else case.min_owners)[o] for o in case.objects)
    loads = [min(most, len(p)) for most in case.max_objects]
    bound += sum(q[a] * (loads if q[a] > 0 else case.min_objects)[a] for a in case.agents)
    gains = [
        [weights[a] * v - p[o] - q[a] for o, v in enumerate(case.values[a])] for a in case.agents
    ]
    for entry in potentials["clashes"]:
        group, at_most = instance._terms.clashes[entry["group"]]
        assert entry["potential"] > 0
        bound += entry["potential"] * at_most
        for o in group:
            gains[instance.agents.index(entry["agent"])][o] -= entry["potential"]
    pairs = ((a, o) for a in case.agents for o in case.objects if (a, o) not in case.forbidden)
    return bound + sum(max(0, gains[a][o]) for a, o in pairs)


def spare_zeros(case, bundles):
    """The copies that their holders value at 0, and that no minimum needs."""
    return [
        (agent, o)
        for agent, held in enumerate(bundles)
        for o in held
        if case.values[agent][o] == 0
        and len(held) > case.min_objects[agent]
        and sum(o in other for other in bundles) > case.min_owners[o]
    ]


def overlap(case):
    groups = [set(group) for group in case.binding_clashes]
    return any(a & b and a - b and b - a for a in groups for b in groups)


@given(rescaled(strategies.cases()), st.booleans())
def test_utilitarian_has_the_greatest_sum_and_its_proof(case, normalise):
    assume(not case.plain)
    weights = [Fraction(1, (normalise and sum(map(abs, row))) or 1) for row in case.values]

    def total(bundles):
        return sum(w * u for w, u in zip(weights, utilities(case, bundles), strict=True))

    def unevenness(bundles):
        return sum(len(held) * (len(held) - 1) for held in bundles)

    instance, best = instance_of(case), max(map(total, case.allocations))
    division = fp.divide(instance, "utilitarian", normalise=normalise)
    bundles, objective = bundles_of(division.allocation), division.objective
    assert bundles in case.allocations and division.proven_optimal
    assert total(bundles) == objective["value"] == objective["bound"] == best
    assert not spare_zeros(case, bundles)
    if "potentials" in objective or not overlap(case):
        assert dual_bound(case, instance, weights, objective["potentials"]) == best
    if not overlap(case):
        optima = (other for other in case.allocations if total(other) == best)
        assert unevenness(bundles) == min(map(unevenness, optima))


@pytest.mark.parametrize(
    ("rule", "features"), [("leximin", strategies.FEATURES), ("nash", strategies.FEATURES[:-1])]
)
@given(data=st.data())
def test_matchings_are_optimal(rule, features, data):
    case, key = data.draw(one_each(features)), getattr(oracle_terms, rule)
    division = fp.divide(instance_of(case), rule)
    bundles, objective = bundles_of(division.allocation), division.objective
    best = max(key(case, vector) for vector in case.utility_vectors)
    assert bundles in case.allocations and division.proven_optimal
    assert key(case, utilities(case, bundles)) == best
    assert not spare_zeros(case, bundles)
    if rule == "nash":
        assert (objective["positive_agents"], objective["value"]) == best
    else:
        assert objective["value"] == best[0]


@given(strategies.allocated_cases())
def test_tidying_keeps_the_utilities_and_drops_spare_zeros(allocated):
    case, bundles = allocated
    after = bundles_of(tidied(fp.Allocation(instance_of(case), bundles)))
    assert after in case.allocations and not spare_zeros(case, after)
    assert utilities(case, after) == utilities(case, bundles)


def test_leximin_over_more_levels_than_one_flow_can_settle():
    """Each agent has two objects of her own, and all want the last, of which there are few."""
    rng, count = random.Random(0), 150
    levels = rng.sample(range(1, 1000), 2 * count)
    own = [sorted(levels[2 * agent : 2 * agent + 2]) for agent in range(count)]
    rows = [
        [0] * 2 * agent + own[agent] + [0] * 2 * (count - agent - 1) + [1000]
        for agent in range(count)
    ]
    instance = fp.Instance(rows, max_objects=1, max_owners=[1] * 2 * count + [40])
    expected = [*sorted(better for _, better in own)[40:], *[1000] * 40]
    assert sorted(fp.divide(instance, "leximin").allocation.utilities.values()) == expected


def test_nash_tells_powers_apart_that_floats_cannot():
    # 2 ** 630138897 is above 3 ** 397573379 by about one part in ten thousand million.
    instance = fp.Instance(
        [[2], [3]], max_objects=1, min_owners=0, entitlements=[630138897, 397573379]
    )
    division = fp.divide(instance, "nash")
    assert bundles_of(division.allocation) == ((0,), ())
    assert division.proven_optimal and division.objective["value"] is None


def test_a_student_without_a_choice_stays_without_unless_she_must_have_one():
    values = [[2, 0], [1, 0]]
    for rule in ("utilitarian", "nash", "leximin", "round-robin"):
        optional = fp.Instance(values, max_objects=1, min_owners=0)
        assert bundles_of(fp.divide(optional, rule).allocation) == ((0,), ())
        required = fp.Instance(values, max_objects=1, min_objects=1, min_owners=0)
        assert bundles_of(fp.divide(required, rule).allocation) == ((0,), (1,))


def test_of_equal_sums_the_one_that_serves_more_agents_wins():
    instance = fp.Instance([[2, 1], [1, 0]], max_objects=1, min_owners=0)
    assert bundles_of(fp.divide(instance, "utilitarian").allocation) == ((1,), (0,))


def test_papers_that_nobody_bid_for_are_spread():
    instance = fp.Instance([[0] * 40] * 12, min_owners=3)
    assert set(map(len, fp.divide(instance, "utilitarian").allocation._holdings)) == {10}


def test_many_students_with_overlapping_clashes_and_seats_to_spare_are_proven():
    rng, chain = random.Random(1), [[k, k + 1] for k in range(6)]
    rows = [[rng.randrange(100) for _ in range(7)] for _ in range(200)]
    alone = (Case.of([row], min_owners=0, max_objects=3, clashes=chain) for row in rows)
    expected = sum(max(case.utility_vectors)[0] for case in alone)
    instance = fp.Instance(rows, max_owners=200, max_objects=3, clashes=chain)
    division = fp.divide(instance, "utilitarian")
    assert division.proven_optimal and division.objective["value"] == expected


def test_without_time_to_branch_the_result_is_feasible_and_its_bound_sound():
    rng, ring = random.Random(2), [[k, (k + 1) % 5] for k in range(5)]
    for _ in range(20):
        case = Case.of([[rng.randrange(50) for _ in ring] for _ in range(3)], clashes=ring)
        division = fp.divide(instance_of(case), "utilitarian", time_limit=0)
        value, bound = division.objective["value"], division.objective["bound"]
        assert bundles_of(division.allocation) in case.allocations
        assert value <= max(map(sum, case.utility_vectors)) <= bound
        assert division.proven_optimal == (value == bound)
