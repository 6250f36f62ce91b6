"""The text forms. Every number expected here was worked out by hand from the values."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from report_support import PEOPLE, THINGS, flat

import fairpick as fp
import oracle
import strategies
from fairpick._report.layout import width
from fairpick._report.sentences import explain
from fairpick._rules.proposal import Proposal

ONE = [[8, 2, 1], [5, 1, 5]]
THREE = [[9, 8, 2, 1], [2, 5, 1, 4]]
FOUR = [[5, 4, 2], [8, 2, 1]]
TWINS = [[18, 12, 22, 22]] * 2
TIED = [[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]]


def allocation(values, owners):
    instance = fp.Instance(values, PEOPLE[: len(values)], THINGS[: len(owners)])
    return fp.Allocation.from_owners(instance, ["ABC".index(owner) for owner in owners])


def test_an_instance_is_a_table_with_decimals():
    instance = fp.Instance([[0.1, 1200], ["1/3", 2]], ["Ann", "明"], ["piano", "car"])
    assert str(instance).split("\n") == [
        "     piano    car",
        "Ann    0.1  1,200",
        "明     1/3      2",
    ]


def test_an_allocation_says_who_gets_what():
    assert (
        str(allocation(ONE, "AAA")) == "Ann  11 of 11  piano, car, desk\nBo    0 of 11  (nothing)"
    )


@pytest.mark.parametrize(
    ("values", "owners", "criterion", "sentence"),
    [
        (THREE, "ABBA", "swap-optimal",
         "Ann gives the clock to Bo for the desk: Ann gains 1, Bo gains 3."),
        (THREE, "ABBA", "sequenceable", "Among the desk and the clock, nobody holds a favourite"),
        (FOUR, "ABB", "sequenceable",
         "In turn, Ann takes the piano, Bo takes the car and Bo takes the desk."),
        (FOUR, "ABB", "pareto-optimal",
         "Ann gives the piano to Bo for the car and the desk: Ann gains 1, Bo gains 5."),
        ([[0], [2]], "A", "pareto-optimal",
         "Ann gives the piano to Bo: Bo gains 2, and nobody loses."),
        ([[1, 2, 0], [0, 1, 3], [4, 0, 1]], "ABC", "sequenceable",
         "Ann gives the piano to Cy, Bo gives the car to Ann, and Cy gives the desk to Bo: "
         "Ann gains 1, Bo gains 2, Cy gains 3."),
        (ONE, "ABA", "envy-free", "Bo prefers Ann's bundle, by 9 (10 against 1)."),
        (ONE, "ABA", "ef1", ", by 4 (5 against 1)."),
        (FOUR, "ABB", "ef1", "The greatest envy is Bo's of Ann, and it ends without the piano."),
        (THREE, "ABBA", "envy-free",
         "The closest is Ann, who gets 10 and values Bo's bundle at 10."),
        (ONE, "ABA", "proportional", "Bo gets 1, which is 4.5 short of an equal part (5.5)."),
        (ONE, "AAB", "prop1", "Furthest short is Bo, with 5 of 5.5"),
        (ONE, "ABA", "maxmin-share",
         "Bo gets 1, but could make 2 bundles each worth at least 5 to Bo"),
        (ONE, "AAB", "minmax-share",
         "Bo gets 5, but however the bundles are made, one is worth at least 6 to Bo."),
        (TWINS, "BABA", "minmax-share", "Ann gets 34, but "),
        (TIED, "ACBA", "ceei", "With a budget of 1 each, the prices are: piano "),
    ],
)  # fmt: skip
def test_the_sentence_of_evidence(values, owners, criterion, sentence):
    assert sentence in flat(fp.check(allocation(values, owners), criterion))


@pytest.mark.parametrize(
    ("holds", "evidence", "sentence"),
    [
        (True, {"kind": "weights", "weights": {"Ann": 8, "Bo": 5}}, "a weight: Ann 8, Bo 5."),
        (False, {"kind": "fractional-trade", "transfers": [
            {"object": "piano", "from": "Ann", "to": "Bo", "fraction": Fraction(1, 2)},
            {"object": "car", "from": "Bo", "to": "Ann", "fraction": 1}]},
         "Ann gives 0.5 of the piano to Bo for the car: Ann gains 1.5, Bo gains 2."),
        (False, {"kind": "multipliers", "budgets": {}, "bundles": [
            {"agent": "Ann", "objects": ["car", "desk"]}, {"agent": "Bo", "objects": ["piano"]}]},
         "Ann with the car and the desk; Bo with the piano."),
        (None, {"kind": "undecided", "reason": "time",
                "bounds": {"Ann": {"utility": 5, "lower": 4, "upper": 6}}},
         "Time ran out; a longer time limit may settle it. Ann gets 5 against 4 to 6."),
    ],
)  # fmt: skip
def test_the_sentence_for_given_evidence(holds, evidence, sentence):
    assert sentence in explain(fp.Verdict("ceei", holds, evidence, allocation(FOUR, "ABB")))


def test_an_audit_marks_the_level_on_each_ladder():
    text = str(fp.audit(allocation(FOUR, "ABB")))
    assert "Fairness: maxmin-share, level 1 of 5" in text
    assert "Efficiency: sequenceable, level 1 of 2" in text
    assert re.findall(r"^-> yes  (.*)", text, re.M) == ["Maxmin share", "Sequenceable"]


def test_a_partial_audit_claims_no_more_than_it_tested():
    text = str(fp.audit(allocation(THREE, "ABBA"), only="proportional"))
    assert "Fairness: at least proportional" in text and "Efficiency" not in text
    assert "Fairness: no level proven" in str(fp.audit(allocation(FOUR, "ABB"), only="envy-free"))


def test_a_division_says_what_is_proven():
    text = flat(fp.divide(allocation(TWINS, "AABB").instance))
    assert (
        "Proven optimal. The Nash welfare, the product of the positive utilities, is 1,360." in text
    )
    assert "No proportional division exists." in text


def test_a_procedure_shows_its_own_order():
    text = flat(fp.divide(allocation(THREE, "AABB").instance, "snake"))
    assert "1. Ann: piano 2. Bo: car 3. Bo: clock 4. Ann: desk" in text
    assert text.startswith("Who gets what") and "optimal." not in text.split("Picking order")[0]


def test_an_unproven_division_gives_its_bound_and_alternative():
    proposal = Proposal(
        allocation(TIED, "ACBA"),
        objective={"name": "nash", "value": 64, "bound": 99, "positive_agents": 3},
        out_of_reach=[{"fairness": "ceei", "efficiency": "pareto-optimal"}],
        alternative=allocation(TIED, "AABC"),
    )
    division = fp.Division("best", allocation(TIED, "ACBA").instance, proposal, math.inf)
    for text in (flat(division), fp.html_report(division), division._repr_html_()):
        assert "not proven optimal" in text and "is 64; the optimum is at most 99." in text
        assert "No market-equilibrium (CEEI) division exists that is also Pareto-optimal." in text
        assert "fairest Pareto-optimal alternative" in text
    assert flat(division).endswith("Ann 5 of 10 piano, car Bo 4 of 10 desk Cy 4 of 10 clock")


@settings(max_examples=40)
@given(strategies.allocated())
def test_every_audit_reads_as_the_oracle_judges(case):
    audit = fp.audit(fp.Allocation.from_owners(fp.Instance(case[0]), case[1]))
    text = str(audit)
    order = [*oracle.FAIRNESS[:0:-1], *oracle.EFFICIENCY[:0:-1], *list(oracle.CRITERIA)[7:]]
    answers = ["yes" if oracle.CRITERIA[name](*case) else "no" for name in order]
    assert re.findall(r"^(?:->|  ) (yes|no) ", text, re.M) == answers
    assert max(map(width, text.split("\n"))) <= 100
    assert not re.search(r"\b(he|she|his|her|None|Fraction)\b", text + fp.html_report(audit))


def test_names_cannot_steer_the_terminal():
    instance = fp.Instance(THREE, ["A\x1b[2J", "B\n"], ["[red]", "\x07", "a\r", "\x9b"])
    chosen = fp.Allocation.from_owners(instance, [0, 1, 1, 0])
    for result in (instance, chosen, fp.audit(chosen), fp.divide(instance)):
        assert str(result).replace("\n", "").isprintable()
        assert "[red]" in str(result) and r"B\n" in str(result)


def test_a_large_result_is_cut_short_and_says_so():
    instance = fp.Instance(np.random.default_rng(0).integers(0, 1000, (60, 600)))
    division = fp.divide(instance, "round-robin", time_limit=0)
    for result in (instance, division.allocation, division):
        lines = str(result).split("\n")
        assert len(lines) < 120 and max(map(width, lines)) <= 88
        assert "--json" in str(result)
    assert "300 more objects not shown." in fp.html_report(division)
