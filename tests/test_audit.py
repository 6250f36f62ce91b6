import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fairpick as fp
import oracle
import strategies
from fairpick._criteria.table import CRITERIA
from known import AUDITS, INSTANCES


def audit_of(values, owners, **options):
    return fp.audit(fp.Allocation.from_owners(fp.Instance(values), owners), **options)


def verdicts(audit):
    return {name: verdict.holds for name, verdict in audit.criteria.items()}


@pytest.mark.parametrize("name", AUDITS)
def test_known_audits(name):
    known = AUDITS[name]
    audit = audit_of(known.values, known.owners)
    assert list(audit.allocation.utilities.values()) == known.utilities
    assert (audit.efficiency, audit.fairness) == (known.efficiency, known.fairness)


@pytest.mark.parametrize("name", INSTANCES)
def test_known_shares(name):
    known = INSTANCES[name]
    shares = fp.shares(fp.Instance(known.values)).values()
    assert [share.maxmin for share in shares] == known.maxmin
    assert [share.minmax for share in shares] == known.minmax


@settings(max_examples=3 * settings().max_examples)
@given(strategies.allocated())
def test_every_verdict_matches_the_oracle_and_its_evidence_holds(case):
    audit = audit_of(*case)
    assert verdicts(audit) == {name: oracle.CRITERIA[name](*case) for name in CRITERIA}
    assert audit.efficiency == oracle.level(oracle.EFFICIENCY, *case)
    assert audit.fairness == oracle.level(oracle.FAIRNESS, *case)
    assert fp.verify(json.loads(json.dumps(audit.to_dict()))).valid


@given(strategies.values())
def test_shares_match_the_oracle(values):
    values = [[Fraction(weight, agent + 2) for weight in row] for agent, row in enumerate(values)]
    for row, share in zip(values, fp.shares(fp.Instance(values)).values(), strict=True):
        assert share.maxmin == oracle.maxmin(row, len(values))
        assert share.proportional == sum(row) / len(values)
        assert share.minmax == oracle.minmax(row, len(values))


@given(strategies.allocated(), st.randoms(use_true_random=False))
def test_scaling_and_permuting_change_no_verdict(case, generator):
    values, owners = case
    agents = generator.sample(range(len(values)), len(values))
    objects = generator.sample(range(len(owners)), len(owners))
    factors = [Fraction(generator.randint(1, 999), generator.randint(1, 999)) for _ in agents]
    changed = audit_of(
        [[values[agent][o] * factors[agent] for o in objects] for agent in agents],
        [agents.index(owners[o]) for o in objects],
    )
    assert verdicts(changed) == verdicts(audit_of(values, owners))
    assert fp.verify(changed).valid


def test_a_float_counts_as_its_shortest_decimal():
    assert audit_of([[0.1, 0.2, 0.3]] * 2, [0, 0, 1]).fairness == "ceei"


def test_full_precision_floats_are_decided():
    instance = fp.Instance(np.random.default_rng(0).random((4, 12)))
    audit = fp.audit(fp.pick(instance, "round-robin"))
    assert None not in verdicts(audit).values()
    assert fp.verify(audit).valid


def test_only_leaves_the_other_scale_open():
    audit = audit_of([[2, 1], [1, 2]], [0, 1], only=["envy-free", "ef1"])
    assert list(audit.criteria) == ["envy-free", "ef1"]
    assert (audit.efficiency, audit.fairness) == (None, "envy-free")


def test_shares_out_of_time_are_bounds():
    instance = fp.Instance(strategies.hard_maxmin_share()[0][:1] * 8)
    for share in fp.shares(instance, time_limit=0).values():
        assert share.maxmin is None
        assert share.minmax is None
        assert share.maxmin_bounds[0] < share.maxmin_bounds[1] <= share.proportional
        assert share.proportional <= share.minmax_bounds[0] < share.minmax_bounds[1]


def test_out_of_time_is_undecided_and_has_no_truth_value():
    values, owners = strategies.hard_maxmin_share()
    allocation = fp.Allocation.from_owners(fp.Instance(values), owners)
    verdict = fp.check(allocation, "maxmin-share", time_limit=0.01)
    assert verdict.holds is None
    bounds = verdict.evidence["bounds"]["a1"]
    assert bounds["lower"] <= bounds["utility"] < bounds["upper"]
    with pytest.raises(fp.UndecidedError, match="maxmin-share is undecided"):
        bool(verdict)


def results():
    instance = fp.Instance([[8, "1/2", 1], [5, 1, 5]], ["Ann", "Bo"])
    allocation = fp.Allocation.from_owners(instance, [0, 1, 0])
    return [
        instance,
        allocation,
        fp.check(allocation, "sequenceable"),
        fp.audit(allocation),
        fp.shares(instance),
        fp.describe(instance),
        fp.relation(instance),
        fp.divide(instance),
        fp.improve(allocation),
        fp.find(instance, holds="envy-free"),
        fp.find(instance, holds="ceei", fails="ef1"),
        fp.price_of_sequenceability(instance),
    ]


@pytest.mark.parametrize("result", results(), ids=lambda result: type(result).__name__)
def test_results_pickle_print_serialise_and_do_not_change(result):
    document = json.loads(json.dumps(result.to_dict()))
    assert pickle.loads(pickle.dumps(result)).to_dict() == document
    assert "object at 0x" not in str(result) + repr(result)
    assert str(result) != repr(result)
    with pytest.raises(AttributeError):
        result.anything = 1


def test_evidence_cannot_be_changed():
    verdict = audit_of([[1, 2], [2, 1]], [0, 1]).criteria["sequenceable"]
    with pytest.raises(TypeError):
        verdict.evidence["cycle"][0]["agent"] = "a9"
