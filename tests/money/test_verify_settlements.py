"""`verify` on settlements that are right, and on each way of being wrong."""

import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
import oracle_money
import strategies

FIXTURE = Path(__file__).parents[1] / "fixtures" / "settlement-v1.json"
TIGHT = fp.Instance([[0, 1, 9], [1, 8, 1], [2, 5, 3]])


def saved():
    return json.loads(FIXTURE.read_text(encoding="utf-8"))


def paying(report, amounts):
    """The report with other payments, and nets to match."""
    payments = dict(zip(report["utilities"], map(Fraction, amounts), strict=True))
    net = {name: Fraction(report["utilities"][name]) + paid for name, paid in payments.items()}
    return report | {"payments": payments, "net": net}


def test_the_saved_settlement_verifies_and_is_right():
    report = saved()
    assert fp.verify(report).complete
    # The house, the car, the piano and the ring are worth 479,500, and the painting fetches 8,000.
    whole = 479_500 + 8_000 + 30_001
    nets = [Fraction(whole, 2), Fraction(whole, 4), Fraction(whole, 4)]
    assert list(map(Fraction, report["net"].values())) == nets
    assert fp.settle(fp.Instance([[1]])).to_dict().keys() >= report.keys()


@pytest.mark.parametrize(
    ("path", "value", "claim"),
    [
        (["utilities", "Bo"], 15_001, "utilities"),
        (["net", "Bo"], 0, "net"),
        (["cash"], 30_001, "cash"),
        (["cash_before_sales"], 0, "cash"),
        (["sold"], {}, "sales"),
        (["sold", "painting"], 7_000, "sales"),
        (["sale_prices", "car"], 15_001, "sales"),
        (["sale_prices", "house"], 1, "sales"),
        (["instance", "values", 0, 3], 8_000, "sales"),
        (["instance", "values", 0, 1], 15_001, "greatest sum"),
        (["instance", "entitlements"], [1, 1, 1], "envy-free"),
        (["objective", "value"], 1, "greatest sum"),
        (["objective", "bound"], 10**6, "greatest sum"),
        (["objective", "name"], "nash", "greatest sum"),
        (["objective", "potentials", "objects"], {"house": 10**6}, "greatest sum"),
        (["objective"], None, "greatest sum"),
        (["rent"], 5, "one room each"),
        (["cycle"], ["Ann", "Bo"], "report"),
        (["allocation", "Bo"], ["car", "ring"], "report"),
    ],
)
def test_a_changed_field_is_caught(path, value, claim):
    report = record = saved()
    for key in path[:-1]:
        record = record[key]
    record[path[-1]] = value
    assert claim in fp.verify(report).problems


@pytest.mark.parametrize("junk", [None, "x", [], {}, [[]], {"Ann": None}, -1, True])
def test_junk_in_any_field_is_no_crash(junk):
    for report in (saved(), fp.settle(fp.Allocation(TIGHT, [[0], [1], [2]]), rent=3).to_dict()):
        for key in report.keys() - {"format", "version", "currency", "shuffle"}:
            if junk != report[key] and (key, junk) != ("cycle", None):
                assert not fp.verify(report | {key: junk}).valid or (key, junk) == ("rent", None)


@given(strategies.allocated_cases(), st.data())
def test_only_the_best_payments_verify(allocated, data):
    case, bundles = allocated
    report = fp.settle(fp.Allocation(fp.Instance(**case.keywords), bundles), 3).to_dict()
    agents = st.sampled_from(case.agents)
    if report["cycle"]:
        cycle = data.draw(st.lists(agents, min_size=1, unique=True))
        pairs = zip(cycle, cycle[1:] + cycle[:1], strict=True)
        is_open = all(oracle_money.worth(case, i, bundles[j]) is not None for i, j in pairs)
        right = is_open and oracle_money.cycle_weight(case, bundles, cycle) > 0
        assert fp.verify(report | {"cycle": [f"a{agent + 1}" for agent in cycle]}).valid == right
        return
    amounts = list(map(Fraction, report["payments"].values()))
    giver, taker = data.draw(agents), data.draw(agents)
    amounts[taker] += Fraction(1, 1000)
    assert "sum of the payments" in fp.verify(paying(report, amounts)).problems
    amounts[giver] -= Fraction(1, 1000)
    fault = "envy-free" if oracle_money.envious(case, bundles, amounts) else "least net"
    assert list(fp.verify(paying(report, amounts)).problems) == [fault] * (giver != taker)


def test_rents_must_be_0_or_more_where_they_can_and_the_best_of_those():
    report = fp.settle(TIGHT, rent=10).to_dict()
    plain = fp.settle(fp.Allocation(TIGHT, [[2], [1], [0]]), -10).payments.values()
    assert list(fp.verify(paying(report, plain)).problems) == ["rents of 0 or more where possible"]
    assert list(fp.verify(paying(report, [-6, -4, 0])).problems) == ["least net"]


def test_a_worse_allocation_cannot_pass_for_the_best():
    for terms in ({}, {"max_objects": 1}, {"clashes": [[0, 1], [1, 2]]}):
        instance = fp.Instance([[0, 1, 9], [1, 8, 1], [2, 5, 3]], **terms)
        report = fp.settle(fp.Allocation(instance, [[2], [0], [1]])).to_dict()
        report.update(objective={"name": "utilitarian", "value": 15, "bound": 15})
        assert list(fp.verify(report | {"proven_optimal": True}).problems) == ["greatest sum"]
        unproven = copy.deepcopy(report)
        unproven["objective"]["bound"] = 30
        assert fp.verify(unproven).valid and not fp.verify(unproven).complete


def test_a_search_under_the_terms_refutes_a_greatest_sum_that_has_no_potentials():
    # Each values the next one's object most, so only a cycle through all twelve gains.
    values = [[{0: 10, 1: 11}.get((o - a) % 12, 0) for o in range(12)] for a in range(12)]
    values[0][5] = 12
    instance = fp.Instance(values, max_objects=2, min_objects=1)
    report = fp.settle(fp.Allocation.from_owners(instance, range(12))).to_dict()
    report.update(
        objective={"name": "utilitarian", "value": 120, "bound": 120}, proven_optimal=True
    )
    assert fp.verify(report, time_limit=0).not_repeated == ("greatest sum",)
    assert list(fp.verify(report).problems) == ["greatest sum"]


def test_a_later_version_is_refused():
    with pytest.raises(fp.InputError, match="reads up to 1; upgrade"):
        fp.verify(saved() | {"version": 2})
