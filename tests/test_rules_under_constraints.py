"""`nash`, `leximin` and `best` under any terms, against exhaustion."""

import math
import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
import oracle_terms as naive
from fairpick._search.under_terms import optimiser
from strategies import CONSTRAINTS, FEATURES, cases

GOODS = (*CONSTRAINTS, "entitlements")
MEASURES = [("nash", GOODS), ("leximin", FEATURES)]


def divided(case, rule, **options):
    division = fp.divide(fp.Instance(**case.keywords), rule, **{"time_limit": None, **options})
    bundles = tuple(map(tuple, division.allocation._holdings))
    assert bundles in case.allocations
    return division, bundles


def welfare(case, measure, bundles):
    return getattr(naive, measure)(case, naive.utilities(case, bundles))


def assert_verified(division):
    assert not fp.verify(division.to_dict()).problems


def assert_nothing_false_without_time(case, exact, optimum):
    hurried, bundles = divided(case, exact.rule, time_limit=0)
    stated, true = hurried.objective, exact.objective
    if stated["bound"] is not None and stated.get("positive_agents") == true.get("positive_agents"):
        assert max(stated["value"], true["value"]) <= stated["bound"]
    assert not hurried.proven_optimal or stated == true
    if hurried.levels_proven:
        assert naive.best(case, bundles)[0] == naive.best(case, optimum)[0]


@pytest.mark.parametrize(("rule", "features"), MEASURES)
@given(data=st.data())
def test_the_optimum_is_that_of_exhaustion(rule, features, data):
    case = data.draw(cases(features, feasible=False))
    if not case.allocations:
        with pytest.raises(fp.InputError):
            divided(case, rule)
        return
    division, bundles = divided(case, rule)
    assert division.proven_optimal
    assert welfare(case, rule, bundles) == max(welfare(case, rule, b) for b in case.allocations)
    assert division.audit.criteria["pareto-optimal"].holds
    assert_verified(division)
    assert_nothing_false_without_time(case, division, bundles)


@given(cases())
def test_best_has_the_greatest_levels_and_then_welfare(case):
    division, bundles = divided(case, "best")
    assert division.proven_optimal
    assert naive.best(case, bundles) == max(naive.best(case, b) for b in case.allocations)
    for entry in division.out_of_reach:
        wanted = [naive.CRITERIA[level] for level in entry.values() if level]
        wanted += [naive.envy_free] * (entry["fairness"] == "ceei")
        assert not any(all(meets(case, b) for meets in wanted) for b in case.allocations)
    assert_verified(division)
    assert_nothing_false_without_time(case, division, bundles)


@given(cases())
def test_the_search_needs_no_good_start(case):
    """Local search solves most small cases by itself, and would hide a fault of the bounds."""
    instance = fp.Instance(**case.keywords)
    meeting = {
        name: {bundles for bundles in case.allocations if naive.CRITERIA[name](case, bundles)}
        for name in ("ef1", "envy-free", "pareto-optimal")
    } | {None: set(case.allocations)}
    for measure in ["leximin"] if case.chores else ["leximin", "nash"]:
        core = optimiser(instance, measure)
        ranks = {bundles: welfare(case, measure, bundles) for bundles in case.allocations}
        for envy, efficiency in product((None, "ef1", "envy-free"), (None, "pareto-optimal")):
            wanted = sorted(meeting[envy] & meeting[efficiency], key=ranks.get)
            for start in [None, *wanted[:1]]:
                found, proven, _ = core.optimise(start, (envy, []), math.inf, efficiency=efficiency)
                assert proven
                assert (found is None) == (not wanted)
                if wanted:
                    assert (bundles := tuple(map(tuple, found))) in wanted
                    assert ranks[bundles] == ranks[wanted[-1]]


def test_the_nash_optimum_need_not_be_ef1_where_loads_are_limited():
    instance = fp.Instance([[1, 1, 1, 0, 0, 0], [2, 2, 2, 1, 1, 1]], max_objects=3)
    by_nash, by_best = fp.divide(instance, "nash"), fp.divide(instance)
    assert list(by_nash.allocation.utilities.values()) == [3, 3]
    assert by_nash.audit.criteria["ef1"].holds is False
    assert list(by_best.allocation.utilities.values()) == [2, 4]
    assert by_best.audit.criteria["ef1"].holds
    assert by_best.proven_optimal


def test_round_robin_over_copies_need_not_be_ef1_but_best_is():
    instance = fp.Instance([[2, 4, 2], [1, 4, 1], [1, 2, 2]], max_owners=2)
    assert fp.divide(instance, "round-robin").audit.criteria["ef1"].holds is False
    assert fp.divide(instance).audit.criteria["ef1"].holds


def test_no_allocation_need_be_both_ef1_and_pareto_optimal():
    terms = {"clashes": [[0, 1], [1, 3], [3, 2], [2, 0]], "min_owners": 0, "min_objects": [2, 1]}
    case = naive.Case.of([[2, 1, 0, 3], [9, 1, 1, 3]], **terms)
    fair = [bundles for bundles in case.allocations if naive.ef1(case, bundles)]
    assert fair
    assert not any(naive.pareto_optimal(case, bundles) for bundles in fair)
    division, bundles = divided(case, "best")
    assert naive.pareto_optimal(case, bundles)
    assert {"fairness": "ef1", "efficiency": "pareto-optimal"} in division.out_of_reach


def drawn_rows(agents, objects, values):
    draw = random.Random(0)
    return [draw.choices(values, k=objects) for _ in range(agents)]


def test_many_bids_get_the_highest_levels_without_waiting_for_the_tie_break():
    rows = drawn_rows(40, 90, [0, 1, 1, 1, 1, 1, 1, 1, 2, 3])
    division = fp.divide(fp.Instance(rows, min_owners=3, max_objects=8), time_limit=10)
    assert division.levels_proven
    assert (division.audit.efficiency, division.audit.fairness) == ("pareto-optimal", "envy-free")
    assert_verified(division)


@pytest.mark.parametrize("rule", ["nash", "leximin"])
def test_approvals_are_proven_however_many_the_ties(rule):
    instance = fp.Instance(drawn_rows(60, 20, [0, 0, 0, 1]), max_owners=8, max_objects=4)
    division = fp.divide(instance, rule)
    assert division.proven_optimal
    # By augmenting paths, the even optimum of approvals also has the greatest sum.
    greatest = fp.divide(instance, "utilitarian").objective["value"]
    assert sum(division.allocation.utilities.values()) == greatest


@pytest.mark.parametrize("rule", ["nash", "leximin", "best"])
def test_worthless_copies_are_dropped_or_spread(rule):
    rows = [[5, 0, 0, 0, 0, 0, 0], [0, 5, 0, 0, 0, 0, 0]]
    instance = fp.Instance(rows, min_owners=[1] * 6 + [0], max_owners=2)
    bundles = fp.divide(instance, rule).allocation.bundles.values()
    assert [len(bundle) for bundle in bundles] == [3, 3]


def test_where_everyone_has_her_best_bundle_verify_needs_no_proof():
    clashes = [[at, at + 1] for at in range(11)]
    rows = drawn_rows(30, 12, range(20))
    division = fp.divide(fp.Instance(rows, max_owners=30, max_objects=4, clashes=clashes))
    assert division.proven_optimal
    assert "optimality" in fp.verify(division.to_dict()).confirmed
