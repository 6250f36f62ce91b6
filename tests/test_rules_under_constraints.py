"""`nash`, `leximin` and `best` under any terms, against exhaustion."""

import math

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


@pytest.mark.parametrize(("rule", "features"), MEASURES)
@given(data=st.data())
def test_the_optimum_is_that_of_exhaustion(rule, features, data):
    case = data.draw(cases(features))
    division, bundles = divided(case, rule)
    assert division.proven_optimal
    assert welfare(case, rule, bundles) == max(welfare(case, rule, b) for b in case.allocations)
    assert division.audit.criteria["pareto-optimal"].holds
    assert_verified(division)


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


@pytest.mark.parametrize(("measure", "features"), MEASURES)
@given(data=st.data())
def test_the_search_needs_no_good_start(measure, features, data):
    """Local search solves most small cases by itself, and would hide a fault of the bounds."""
    case = data.draw(cases(features))
    core = optimiser(fp.Instance(**case.keywords), measure)
    for envy in (None, "ef1", "envy-free"):
        for efficiency in (None, "pareto-optimal"):
            tests = [naive.CRITERIA[name] for name in (envy, efficiency) if name]
            wanted = [b for b in case.allocations if all(meets(case, b) for meets in tests)]
            wanted.sort(key=lambda bundles: welfare(case, measure, bundles))
            for start in [None, *wanted[:1]]:
                found, proven, _ = core.optimise(start, (envy, []), math.inf, efficiency=efficiency)
                assert proven
                assert (found is None) == (not wanted)
                if wanted:
                    assert tuple(map(tuple, found)) in wanted
                    assert welfare(case, measure, found) == welfare(case, measure, wanted[-1])


@pytest.mark.parametrize(("rule", "features"), [*MEASURES, ("best", FEATURES)])
@given(data=st.data())
def test_without_time_nothing_false_is_claimed(rule, features, data):
    case = data.draw(cases(features))
    hurried, bundles = divided(case, rule, time_limit=0)
    exact, optimum = divided(case, rule)
    stated, true = hurried.objective, exact.objective
    if stated["bound"] is not None and stated.get("positive_agents") == true.get("positive_agents"):
        assert max(stated["value"], true["value"]) <= stated["bound"]
    assert not hurried.proven_optimal or stated == true
    if hurried.levels_proven:
        assert naive.best(case, bundles)[0] == naive.best(case, optimum)[0]
    assert_verified(hurried)


@pytest.mark.parametrize("rule", ["nash", "leximin", "best"])
@given(cases(feasible=False))
def test_terms_that_cannot_be_met_are_bad_input(rule, case):
    if not case.allocations:
        with pytest.raises(fp.InputError):
            fp.divide(fp.Instance(**case.keywords), rule)


def test_the_nash_optimum_need_not_be_ef1_where_loads_are_limited():
    instance = fp.Instance([[1, 1, 1, 0, 0, 0], [2, 2, 2, 1, 1, 1]], max_objects=3)
    by_nash, by_best = fp.divide(instance, "nash"), fp.divide(instance)
    assert list(by_nash.allocation.utilities.values()) == [3, 3]
    assert by_nash.audit.criteria["ef1"].holds is False
    assert list(by_best.allocation.utilities.values()) == [2, 4]
    assert by_best.audit.criteria["ef1"].holds
    assert by_best.proven_optimal
