"""The rules under entitlements and with chores, where each object goes to one agent."""

import math
import os
import random
from fractions import Fraction

import pytest
from hypothesis import given

import fairpick as fp
import oracle_terms as naive
from strategies import cases

WEIGHTED, ANY = ("entitlements",), ("entitlements", "chores")


def divided(case, rule, **options):
    division = fp.divide(fp.Instance(**case.keywords), rule, **options)
    return division, tuple(division.allocation.utilities.values())


def outcomes(case):
    return [naive.utilities(case, bundles) for bundles in case.allocations]


@given(cases(WEIGHTED))
def test_nash_raises_utilities_to_their_entitlements(case):
    division, utilities = divided(case, "nash")
    count, product = max(naive.nash(case, vector) for vector in outcomes(case))
    assert division.proven_optimal
    assert naive.nash(case, utilities) == (count, product)
    stated = {"name": "nash", "value": product, "bound": product, "positive_agents": count}
    assert division.objective == stated


@given(cases(ANY))
def test_leximin_ranks_utility_over_entitlement(case):
    division, utilities = divided(case, "leximin")
    assert division.proven_optimal
    assert naive.leximin(case, utilities) == max(naive.leximin(case, v) for v in outcomes(case))
    least = naive.leximin(case, utilities)[0] * math.gcd(*case.entitlements)
    assert division.objective == {"name": "leximin", "value": least, "bound": least}


@given(cases(ANY))
def test_maxmin_share_makes_the_best_of_the_worst_ratio(case):
    cells = [value for row in case.values for value in row]
    if min(cells) < 0 < max(cells):
        with pytest.raises(fp.InputError, match="does not take goods and chores together"):
            divided(case, "maxmin-share")
        return
    division, utilities = divided(case, "maxmin-share")
    shares = [naive.maxmin(case, agent) for agent in case.agents]
    assert list(division.objective["shares"].values()) == shares

    def worst(vector):
        ratios = [Fraction(u) / abs(s) for u, s in zip(vector, shares, strict=True) if s]
        return min(ratios, default=None)

    best = max(map(worst, outcomes(case))) if any(shares) else None
    assert division.proven_optimal
    assert worst(utilities) == division.objective["value"] == division.objective["bound"] == best


@given(cases(("chores",), max_agents=4, max_objects=8))
def test_envy_cycles_end_ef1_with_any_signs(case):
    division, _ = divided(case, "envy-cycle")
    assert naive.ef1(case, tuple(map(tuple, division.allocation._holdings)))


@pytest.mark.parametrize(
    ("rule", "terms", "word"),
    [
        ("nash", {"values": [[1, -1], [1, 1]]}, "chores"),
        ("envy-cycle", {"values": [[1, 2], [1, 1]], "entitlements": [2, 1]}, "entitlements"),
    ],
)
def test_a_rule_without_a_meaning_refuses_by_name(rule, terms, word):
    with pytest.raises(fp.InputError, match=f"the {rule} rule does not take {word}"):
        fp.divide(fp.Instance(**terms), rule)


@pytest.mark.parametrize("digits", [1, 4, 12])
def test_nearly_equal_percentages_decide_who_gets_the_odd_object(digits):
    third = "33." + "3" * digits
    shares = [f"{third}%", f"{third[:-1]}4%", f"{third}%"]
    division = fp.divide(fp.Instance([[1000] * 10] * 3, entitlements=shares), "nash")
    assert division.proven_optimal
    assert list(division.allocation.utilities.values()) == [3000, 4000, 3000]
    assert (division.objective["value"] is None) == (digits > 1)


def test_who_goes_without_depends_on_the_scale_of_the_values():
    def winner(value):
        instance = fp.Instance([[value], [value]], entitlements=[1, 2])
        return fp.divide(instance, "nash").allocation.owners

    assert (winner(2), winner("1/2")) == ((1,), (0,))


def test_the_weighted_nash_optimum_need_not_be_ef1():
    division = fp.divide(fp.Instance([[1] * 7] * 2, entitlements=[4, 1]), "nash")
    assert list(division.allocation.utilities.values()) == [6, 1]
    assert fp.check(division.allocation, "ef1").holds is False


@pytest.mark.parametrize("rule", ["nash", "leximin"])
def test_objects_that_nobody_values_are_spread(rule):
    instance = fp.Instance([[5, 0, 0, 0, 0, 0], [0, 5, 0, 0, 0, 0]], entitlements=[2, 1])
    assert list(map(len, fp.divide(instance, rule).allocation.bundles.values())) == [3, 3]


@pytest.mark.parametrize(("rule", "sign"), [("nash", 1), ("leximin", 1), ("leximin", -1)])
def test_an_estate_of_appraised_objects_is_split_as_the_will_says(rule, sign):
    draw = random.Random(0)
    parts = [[draw.randint(1, 10**5) for _ in range(12)] for _ in range(3)]
    for part, total in zip(parts, [2_000_000, 1_000_000, 1_000_000], strict=True):
        part += [(rest := total - sum(part)) // 2, rest - rest // 2]
    row = [sign * value for part in parts for value in part]
    division = fp.divide(fp.Instance([row] * 3, entitlements=[2, 1, 1]), rule)
    assert division.proven_optimal
    assert [sign * u for u in division.allocation.utilities.values()] == [2e6, 1e6, 1e6]


@pytest.mark.parametrize("rule", ["nash", "leximin", "maxmin-share"])
@given(case=cases(WEIGHTED))
def test_without_time_a_bound_is_still_a_bound(rule, case):
    hurried, exact = (divided(case, rule, time_limit=limit)[0] for limit in (1e-9, None))
    value, bound = hurried.objective["value"], hurried.objective["bound"]
    if exact.objective["value"] is not None:
        assert value <= exact.objective["value"] <= (math.inf if bound is None else bound)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs to choose the cores")
def test_one_core_finds_the_same_allocation_as_all():
    instance, cores = (
        fp.generate("uniform", agents=10, objects=100, index=0),
        os.sched_getaffinity(0),
    )
    together = fp.divide(instance, "leximin", time_limit=None).allocation
    os.sched_setaffinity(0, {min(cores)})
    try:
        assert fp.divide(instance, "leximin", time_limit=None).allocation == together
    finally:
        os.sched_setaffinity(0, cores)
