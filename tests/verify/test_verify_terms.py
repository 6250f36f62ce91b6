"""Reports under constraints, entitlements and values of any sign."""

from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import fairpick as fp
import oracle_terms
import strategies
from fairpick._rules.objectives import objective_of
from fairpick._rules.proposal import Proposal
from fairpick._verify.definitions import is_defined
from fairpick._verify.evidence import check_verdict
from fairpick._verify.exchanges import can_be_dominated, can_be_improved
from fairpick._verify.fields import Refuted
from fairpick._verify.objectives import Objective
from fairpick._verify.picking import is_sequenceable
from fairpick._verify.products import Product
from fairpick._verify.reach import Goal, Reach
from fairpick._verify.search import can_anyone_gain
from oracle import subsets, worth
from oracle_terms import CRITERIA, Case
from verify_support import (
    allocation_of,
    bare_audit,
    bare_division,
    changed,
    is_optimal,
    rules_for,
    without_searches,
)


def accepts(alloc, *claim):
    try:
        return check_verdict(alloc, *claim)
    except Refuted:
        return False


@given(strategies.allocated_cases())
def test_claims_without_a_certificate_pass_exactly_when_true(drawn):
    case, bundles = drawn
    alloc, defined = allocation_of(case, bundles), oracle_terms.defined(case)
    assert [name for name in CRITERIA if is_defined(name, alloc.instance)] == defined
    claims = {name: {"kind": "direct"} for name in ("envy-free", "ef1", "proportional", "prop1")}
    claims["pareto-optimal"] = {"kind": "search"}
    everyone = {name: {"by": "search"} for name in alloc.agents.names}
    claims["maxmin-share"] = {"kind": "shares", "agents": everyone}
    for name, evidence in claims.items():
        true = name in defined and CRITERIA[name](case, bundles)
        assert accepts(alloc, name, True, evidence) is true, name
    if "sequenceable" in defined:
        assert is_sequenceable(alloc) == oracle_terms.sequenceable(case, bundles)
    for agent, utility in enumerate(oracle_terms.utilities(case, bundles)):
        evidence = {"kind": "search", "agent": f"a{agent + 1}", "utility": utility}
        missed = not case.constrained and utility < oracle_terms.minmax(case, agent)
        assert accepts(alloc, "minmax-share", False, evidence) is missed


@given(strategies.allocated_cases())
def test_an_allocation_is_called_the_best_exactly_when_it_is(drawn):
    alloc = allocation_of(*drawn)
    for rule in rules_for(drawn[0]):
        goal = Goal((), Objective(alloc.instance, {"name": rule}))
        assert Reach(alloc, rule, lacks_prices=False).any_of(goal) != is_optimal(*drawn, rule)


@st.composite
def matchings(draw):
    case = draw(strategies.cases(max_agents=4, max_objects=3))
    limits = [min(most, 1) for most in case.max_objects]
    terms = case.keywords | {"max_objects": limits}
    terms["min_objects"] = list(map(min, case.min_objects, limits))
    relaxed = ({}, {"min_owners": 0}, {"min_owners": 0, "min_objects": 0})
    return next(case for less in relaxed if (case := Case.of(**terms | less)).allocations)


@given(matchings())
def test_exchanges_decide_every_optimum_where_each_gets_one_object(case):
    fair = [b for b in case.allocations if CRITERIA["envy-free"](case, b)]
    both = any(oracle_terms.pareto_optimal(case, bundles) for bundles in fair)
    for bundles in case.allocations[:: 1 + len(case.allocations) // 8]:
        alloc = allocation_of(case, bundles)
        assert can_be_dominated(alloc) != oracle_terms.pareto_optimal(case, bundles)
        for rule in rules_for(case):
            objective = Objective(alloc.instance, {"name": rule})
            assert can_be_improved(alloc, objective) != is_optimal(case, bundles, rule), rule
        with without_searches():
            reach = Reach(alloc, "best", lacks_prices=False)
            assert reach.any_of(Goal(("envy-free", "pareto-optimal"))) in (None, both)


SEATS = Case.of(
    [[5, 4, 1], [6, 1, 3], [2, 2, 9]],
    min_owners=[1, 0, 0],
    max_owners=[1, 2, 2],
    min_objects=[1, 0, 0],
    max_objects=2,
    forbidden=[(2, 1)],
    clashes=[(0, 2)],
)
SEATED = ((0, 1), (1, 2), (2,))


@pytest.mark.parametrize(
    ("bundles", "cause"),
    [
        (((1,), (1, 2), (2,)), "'o1' to 0 of the agents, but min_owners is 1"),
        (((0,), (0,), ()), "'o1' to 2 of the agents, but max_owners is 1"),
        (((), (0,), ()), "'a1' fewer objects than min_objects"),
        (((0, 1, 2), (), ()), "'a1' more objects than max_objects"),
        (((0,), (), (1,)), "'a3' 'o2', but that pair is forbidden"),
        (((0, 2), (), ()), "'a1' objects that clash"),
    ],
)
def test_an_allocation_that_breaks_a_term_is_refused(bundles, cause):
    assert fp.verify(bare_audit(SEATS, bundles)).problems == {
        "report": f"the allocation gives {cause}"
    }
    evidence = {"kind": "dominated", "dominating": bare_audit(SEATS, bundles)["allocation"]}
    report = bare_audit(SEATS, ((0,), (), ()), {"pareto-optimal": (False, evidence)})
    assert cause in fp.verify(report).problems["pareto-optimal"]


def test_no_term_is_overlooked():
    report = bare_audit(SEATS, SEATED)
    assert fp.verify(report).valid
    assert "version 1 has no terms" in fp.verify(report | {"version": 1}).problems["report"]
    for path, value in [(("instance", "quotas"), 3), (("instance", "min_objects"), ...)]:
        assert path[1] in fp.verify(changed(report, path, value)).problems["report"]
    assert fp.verify(report | {"not_defined": {"ceei": "constraints"}}).valid
    assert not fp.verify(report | {"not_defined": {"ef1": "constraints"}}).valid


def test_potentials_must_leave_no_room():
    potentials = {
        "objects": {"o1": 4, "o3": 1},
        "clashes": [{"agent": "a2", "group": 0, "potential": 2}],
    }
    ones = {"a1": 1, "a2": 1, "a3": 1}
    evidence = {"kind": "weights", "weights": ones, "potentials": potentials}
    assert is_optimal(SEATS, SEATED, "utilitarian")
    alloc = allocation_of(SEATS, SEATED)
    assert accepts(alloc, "pareto-optimal", True, evidence)
    for path, value in [
        (("potentials",), ...),
        (("potentials", "objects", "o1"), 3),
        (("potentials", "objects", "o2"), 2),
        (("potentials", "agents"), {"a3": -1}),
        (("potentials", "clashes", 0, "potential"), -2),
        (("potentials", "clashes", 0, "group"), 1),
        (("weights", "a2"), 9),
    ]:
        assert not accepts(alloc, "pareto-optimal", True, changed(evidence, path, value)), path
    for bundles in SEATS.allocations:
        confirmed = accepts(allocation_of(SEATS, bundles), "pareto-optimal", True, evidence)
        assert confirmed == is_optimal(SEATS, bundles, "utilitarian")


def test_a_nash_optimum_need_not_be_ef1_under_terms():
    for case, bundles in [
        (Case.of([[1, 1, 1, 0, 0, 0], [2, 2, 2, 1, 1, 1]], max_objects=3), ((0, 1, 2), (3, 4, 5))),
        (Case.of([[1] * 7] * 2, entitlements=[4, 1]), ((0, 1, 2, 3, 4, 5), (6,))),
    ]:
        assert is_optimal(case, bundles, "nash") and not oracle_terms.ef1(case, bundles)
        turns = [(f"a{a + 1}", f"o{o + 1}") for a in (0, 1) for o in bundles[a]]
        sequence, picks = zip(*turns, strict=True)
        assert fp.verify(
            bare_division(case, bundles, "nash", sequence=sequence, picks=picks)
        ).complete


def test_products_are_compared_exactly_at_any_exponent():
    huge = 10**15
    assert Product([(4, huge), (9, huge)]) == Product([(6, 2 * huge)])
    assert Product([(3, huge)]) > Product([(2, huge + 1), (Fraction(1, 7), 3)])
    assert Product([(10**40 + 1, 2)]) > Product([(10**40, 1), (10**40 + 2, 1)])


@given(strategies.allocated_cases())
def test_anyone_can_gain_unless_each_has_her_best_bundle(drawn):
    case, bundles = drawn
    offered = [o for o in case.objects if case.max_owners[o]]
    bests = [
        max(worth(row, held) for held in subsets(offered) if oracle_terms.may_hold(case, a, held))
        for a, row in enumerate(case.values)
    ]
    can_gain = tuple(bests) != oracle_terms.utilities(case, bundles)
    assert can_anyone_gain(allocation_of(case, bundles)) is can_gain


@given(strategies.allocated_cases())
def test_a_claim_to_be_best_under_constraints_is_confirmed_exactly_when_true(drawn):
    case, bundles = drawn
    assume(case.constrained)
    instance = fp.Instance(**case.keywords)
    allocation = fp.Allocation(instance, dict(enumerate(bundles)))
    objective = objective_of("leximin" if case.chores else "nash", allocation, proven=True)
    report = fp.Division("best", instance, Proposal(allocation, True, objective), 60).to_dict()
    is_best = oracle_terms.best(case, bundles) == max(
        oracle_terms.best(case, other) for other in case.allocations
    )
    found = fp.verify(report)
    assert ("optimality" in found.confirmed, bool(found.problems)) == (is_best, not is_best)
