"""The criteria under terms, against the oracle, and the theorems that do not carry over."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings

import fairpick as fp
import oracle
import oracle_terms
import strategies
from fairpick._criteria.table import CRITERIA, implied_by

UNCONSTRAINED = ("entitlements", "chores")


def allocation_of(case, bundles):
    return fp.Allocation(fp.Instance(**case.keywords), bundles)


def agrees_with_the_oracle(case, bundles):
    audit = fp.audit(allocation_of(case, bundles))
    expected = {
        name: oracle_terms.CRITERIA[name](case, bundles) for name in oracle_terms.defined(case)
    }
    assert {name: audit.criteria[name].holds for name in expected} == expected
    assert sorted([*audit.criteria, *audit.not_defined]) == sorted(CRITERIA)
    assert case.plain or list(audit.criteria) == list(expected)
    assert audit.efficiency == oracle_terms.level(oracle.EFFICIENCY, case, bundles)
    assert audit.fairness == oracle_terms.level(oracle.FAIRNESS, case, bundles)
    report = json.loads(json.dumps(audit.to_dict()))
    assert report["version"] == (1 if case.plain else 2)
    assert fp.verify(report).problems == {}
    for name in filter(expected.get, expected):
        consequences = implied_by(name, audit.allocation.instance._features)
        assert all(expected.get(other, True) for other in consequences)


@settings(max_examples=3 * settings().max_examples)
@given(strategies.allocated_cases())
def test_every_verdict_and_implication_matches_the_oracle(drawn):
    agrees_with_the_oracle(*drawn)


@settings(max_examples=2 * settings().max_examples)
@given(strategies.allocated_cases(features=UNCONSTRAINED))
def test_the_same_without_constraints(drawn):
    agrees_with_the_oracle(*drawn)


@given(strategies.cases(features=UNCONSTRAINED))
def test_shares_match_the_oracle(case):
    for agent, share in enumerate(fp.shares(fp.Instance(**case.keywords)).values()):
        assert share.maxmin == oracle_terms.maxmin(case, agent)
        assert share.proportional == oracle_terms.proportional_share(case, agent)
        assert share.minmax == oracle_terms.minmax(case, agent)


@given(strategies.cases(features=UNCONSTRAINED))
def test_shares_out_of_time_lie_within_their_bounds(case):
    shares = fp.shares(fp.Instance(**case.keywords), time_limit=0)
    for agent, share in enumerate(shares.values()):
        assert share.maxmin_bounds[0] <= oracle_terms.maxmin(case, agent) <= share.maxmin_bounds[1]
        assert share.minmax_bounds[0] <= oracle_terms.minmax(case, agent) <= share.minmax_bounds[1]


def holds(values, bundles, **terms):
    audit = fp.audit(fp.Allocation(fp.Instance(values, **terms), bundles))
    return {name: verdict.holds for name, verdict in audit.criteria.items()}


def test_sequenceability_is_left_out_under_clashes_where_efficiency_does_not_imply_it():
    values, bundles = [[10, 9, 5, 0], [5, 0, 10, 9]], [[1, 2], [0, 3]]
    assert not oracle.sequenceable(values, [1, 0, 0, 1])
    allocation = fp.Allocation(fp.Instance(values, clashes=[[0, 1], [2, 3]]), bundles)
    audit = fp.audit(allocation)
    assert audit.efficiency == "pareto-optimal"
    assert "clashes" in audit.not_defined["sequenceable"]
    with pytest.raises(fp.InputError, match=r"sequenceable.*clashes"):
        fp.check(allocation, "sequenceable")
    with pytest.raises(fp.InputError, match=r"ceei.*clashes"):
        fp.audit(allocation, only=["ef1", "ceei"])


def test_with_entitlements_ef1_and_prop1_can_be_out_of_reach_together():
    verdicts = [
        holds([[1] * 7] * 3, [range(a), range(a, b), range(b, 7)], entitlements=[14, 5, 5])
        for a in range(8)
        for b in range(a, 8)
    ]
    assert any(verdict["ef1"] for verdict in verdicts)
    assert not any(verdict["ef1"] and verdict["prop1"] for verdict in verdicts)


def test_an_equilibrium_with_unequal_budgets_may_be_envied_and_then_is_no_level():
    audit = fp.audit(fp.Allocation(fp.Instance([[1], [1]], entitlements=[2, 1]), [[0], []]))
    assert audit.criteria["ceei"].holds
    assert 1 < audit.criteria["ceei"].evidence["prices"]["o1"] <= 2
    assert not audit.criteria["envy-free"].holds
    assert audit.fairness == "maxmin-share"


@pytest.mark.parametrize("method", ["auto", "rows"])
@given(strategies.allocated_cases(features=["entitlements"]))
@settings(max_examples=settings().max_examples // 2)
def test_equilibria_with_unequal_budgets(method, drawn):
    verdict = fp.check(allocation_of(*drawn), "ceei", method=method)
    assert verdict.holds == oracle_terms.ceei(*drawn)


def test_whoever_has_a_chore_envies_an_empty_bundle():
    verdict = fp.check(fp.Allocation(fp.Instance([[-2, -3], [-1, -1]]), [[0, 1], []]), "ef1")
    assert verdict.evidence == {
        "kind": "envy",
        "agent": "a1",
        "towards": "a2",
        "amount": 2,
        "dropped": "o2",
        "dropped_from": "own",
        "part": (),
    }


def test_envy_counts_only_what_she_could_hold_and_per_entitlement():
    terms = {"max_objects": [2, 4], "forbidden": [(0, 1)], "entitlements": [2, 3]}
    allocation = fp.Allocation(fp.Instance([[1, 9, 5, 3, 2], [1] * 5], **terms), [[0], range(1, 5)])
    evidence = fp.check(allocation, "envy-free").evidence
    assert (evidence["part"], evidence["amount"]) == (("o3", "o4"), Fraction(2 * 8, 3) - 1)
    evidence = fp.check(allocation, "ef1").evidence
    assert (evidence["dropped"], evidence["amount"]) == ("o3", Fraction(2 * 5, 3) - 1)
