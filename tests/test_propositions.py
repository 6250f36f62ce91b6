"""The paper's propositions, as properties. The other side of each comes from the oracle."""

from collections import Counter

from hypothesis import given

import fairpick as fp
import oracle
import strategies
from fairpick._criteria.table import CRITERIA, implied_by

small = strategies.values(max_allocations=100)


def allocation_of(case):
    values, owners = case
    return fp.Allocation.from_owners(fp.Instance(values), owners)


def edges(values):
    return [(s, a) for s in oracle.allocations(values) for a in oracle.outcomes(values, s)]


@given(strategies.allocated())
def test_1_sequenceable_exactly_without_a_frustrating_part(case):
    values, owners = case
    parts = oracle.subsets(range(len(owners)))
    frustrating = [part for part in parts if oracle.frustrating(values, owners, part)]
    allocation = allocation_of(case)
    verdict = fp.check(allocation, "sequenceable")
    assert verdict.holds == (not frustrating)
    assert allocation.is_frustrating() == (tuple(range(len(owners))) in frustrating)
    if frustrating:
        largest = allocation.instance._objects.at(frustrating[-1])
        assert verdict.evidence["frustrating"] == largest
        assert allocation.sub_allocation(largest).is_frustrating()


@given(strategies.allocated())
def test_2_algorithm_2_gives_a_generating_sequence(case):
    values, owners = case
    allocation = allocation_of(case)
    sequence = fp.find_sequence(allocation)
    assert (sequence is not None) == oracle.sequenceable(values, owners)
    if sequence is not None:
        turns = [allocation.instance.agents.index(agent) for agent in sequence]
        assert owners in oracle.outcomes(values, turns)
        assert Counter(turns) == Counter(owners)


@given(small)
def test_3_strict_on_objects_exactly_when_the_relation_is_a_function(values):
    description = fp.describe(fp.Instance(values))
    assert description.strict_on_objects == all(len(set(row)) == len(row) for row in values)
    assert description.is_function == (len(edges(values)) == len(values) ** len(values[0]))
    assert description.is_function == (description.strict_on_objects or len(values) == 1)


@given(small)
def test_4_same_order_exactly_when_all_is_sequenceable(values):
    description = fp.describe(fp.Instance(values))
    onto = all(oracle.sequenceable(values, owners) for owners in oracle.allocations(values))
    assert description.same_order == description.is_onto == onto


@given(small)
def test_5_both_exactly_when_the_relation_is_a_bijection(values):
    pairs = edges(values)
    bijection = len(pairs) == len({a for _, a in pairs}) == len(values) ** len(values[0])
    assert fp.describe(fp.Instance(values)).is_bijection == bijection


@given(strategies.allocated())
def test_6_and_7_pareto_optimal_is_sequenceable_and_a_cycle_dominates(case):
    values, owners = case
    allocation = allocation_of(case)
    verdict = fp.check(allocation, "sequenceable")
    if not verdict:
        assert not oracle.pareto_optimal(values, owners)
        better = fp.Allocation(allocation.instance, verdict.evidence["dominating"]).owners
        assert oracle.dominates(oracle.utilities(values, better), oracle.utilities(values, owners))


@given(small)
def test_9_ceei_is_sequenceable(values):
    markets = [owners for owners in oracle.allocations(values) if oracle.ceei(values, owners)]
    assert all(fp.check(allocation_of((values, owners)), "sequenceable") for owners in markets)


@given(strategies.allocated(max_objects=5))
def test_10_the_appendix_system_decides_ceei(case):
    assert fp.check(allocation_of(case), "ceei", method="full").holds == oracle.ceei(*case)


@given(strategies.allocated())
def test_every_implication_that_the_searches_rely_on(case):
    met = {name for name in CRITERIA if oracle.CRITERIA[name](*case)}
    assert all(implied_by(name) <= met for name in met)


@given(strategies.values(max_objects=7))
def test_strict_on_shares_and_the_witnesses(values):
    instance = fp.Instance(values)
    description = fp.describe(instance)
    bundles = list(oracle.subsets(range(len(values[0]))))
    strict = all(len({oracle.worth(row, b) for b in bundles}) == len(bundles) for row in values)
    assert description.strict_on_shares == strict
    assert description.strict_on_objects or not strict
    witnesses = description.witnesses
    assert set(witnesses) == {key for key, value in vars(description).items() if value is False}
    if tie := witnesses.get("strict_on_shares"):
        one, other = tie["bundles"]
        assert set(one) != set(other)
        assert instance.utility(tie["agent"], one) == instance.utility(tie["agent"], other)
    if tie := witnesses.get("strict_on_objects"):
        assert len({instance.utility(tie["agent"], [name]) for name in tie["objects"]}) == 1
    if quarrel := witnesses.get("same_order"):
        for agent, favourite in zip(quarrel["agents"], quarrel["objects"], strict=True):
            assert instance.top_objects(agent, quarrel["objects"]) == (favourite,)
        unreachable = fp.Allocation(instance, witnesses["is_onto"]["allocation"])
        assert not oracle.sequenceable(values, unreachable.owners)
    if fork := witnesses.get("is_function"):
        both = {fp.Allocation(instance, outcome).owners for outcome in fork["outcomes"]}
        turns = [instance.agents.index(agent) for agent in fork["sequence"]]
        assert len(both) == 2
        assert both <= oracle.outcomes(values, turns)
