"""The words under terms. Every number expected here was worked out by hand from the values."""

import io
import math
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from report_support import allocated, flat, section, words

import fairpick as fp
import oracle_terms
import strategies
from fairpick._report.layout import money, ordinal, percentage, width
from fairpick._report.sentences import explain
from fairpick._rules.proposal import Proposal

CHORES = [[-6, -3, -1], [-2, -4, -4]]
MIXED = [[4, -3, -3], [1, -1, -1]]
GOODS = [[6, 3, 3], [4, 4, 4]]
TWO_TO_ONE = {"entitlements": [2, 1]}
ONE_EACH = {"max_objects": 1}


@pytest.mark.parametrize(
    ("values", "bundles", "terms", "criterion", "sentence"),
    [
        (CHORES, [[0, 1], [2]], {}, "envy-free",
         "Ann prefers Bo's bundle, by 8 (a burden of 1 against 9)."),
        (CHORES, [[0, 1], [2]], {}, "ef1",
         "Ann prefers Bo's bundle even if spared the piano, by 2 (a burden of 1 against 3)."),
        (CHORES, [[0], [1, 2]], {}, "ef1", "Bo prefers Ann's bundle even if spared the "),
        (CHORES, [[0, 1], [2]], {}, "proportional",
         "Ann bears 9, which is 4 over an equal part (5)."),
        (CHORES, [[0, 1], [2]], {}, "maxmin-share",
         "Ann bears 9, but could make 2 bundles each a burden of at most "),
        (CHORES, [[1, 2], [0]], {}, "envy-free",
         "The closest is Ann, who bears 4 and would bear 6 with Bo's bundle."),
        (CHORES, [[2], [0, 1]], {}, "ef1",
         "The greatest envy is Bo's of Ann, and it ends without the car."),
        ([[-1, -1, -1]] * 2, [[0, 1, 2], []], {}, "prop1",
         "Ann bears 3, and even without the piano would be 0.5 over an equal part (1.5)."),
        (MIXED, [[1, 2], [0]], {}, "ef1",
         "Ann prefers Bo's bundle even without the piano, by 6 (0 against -6)."),
        (GOODS, [[0], [1, 2]], TWO_TO_ONE, "envy-free",
         "Ann prefers Bo's bundle, by 6 (12 against 6, allowing for entitlements)."),
        (GOODS, [[0], [1, 2]], TWO_TO_ONE, "proportional",
         "Ann gets 6, which is 2 short of their entitled part (8)."),
        ([[4, 4, 4]] * 2, [[0], [1, 2]], TWO_TO_ONE, "maxmin-share",
         "Ann gets 4, but could make 2 bundles each worth at least 8 to Ann, allowing for"),
        (GOODS, [[0, 1], [2]], TWO_TO_ONE, "ceei", "With budgets by entitlement (Ann 2, Bo 1), "),
        ([[1, 5, 3], [1, 1, 1]], [[0], [1, 2]], {"max_objects": [1, 2]}, "envy-free",
         "by 4 (5 against 1). Of that bundle, Ann would keep the car."),
        (GOODS, [[1], [2]], ONE_EACH, "sequenceable",
         "After Bo takes the desk, nobody would go on, as something better is still free: "
         "Ann would sooner take the piano."),
        (GOODS, [[], []], ONE_EACH, "sequenceable", "Nothing is handed out"),
        (GOODS, [[1], [0]], ONE_EACH, "ef1", "always so where nobody gets more than one object"),
    ],
)  # fmt: skip
def test_the_sentence_of_evidence(values, bundles, terms, criterion, sentence):
    assert sentence in flat(fp.check(allocated(values, bundles, **terms), criterion))


@pytest.mark.parametrize(
    ("values", "before", "after", "terms", "sentence"),
    [
        (GOODS, [[1], [2]], [[0], [2]], ONE_EACH,
         "Ann gives up the car for the piano (free): Ann gains 3."),
        (GOODS, [[], [2]], [[0], [2]], ONE_EACH, "Ann takes the piano (free): Ann gains 6."),
        (GOODS, [[1], [0]], [[0], [2]], ONE_EACH,
         "Ann gives up the car, Bo gives the piano to Ann, and Bo takes the desk (free): "
         "Ann gains 3, and nobody loses."),
        (CHORES, [[0], [1, 2]], [[1, 2], [0]], {},
         "Ann gives the piano to Bo for the car and the desk: Ann bears 2 less, Bo bears 6 less."),
    ],
)  # fmt: skip
def test_a_trade_may_use_free_copies(values, before, after, terms, sentence):
    evidence = {"kind": "dominated", "dominating": allocated(values, after, **terms).bundles}
    verdict = fp.Verdict("pareto-optimal", False, evidence, allocated(values, before, **terms))
    assert explain(verdict) == sentence


@pytest.mark.parametrize(
    ("terms", "sentences"),
    [
        ({"min_owners": 2}, "Each object goes to exactly 2 people. Each person gets any number"),
        ({"max_owners": [1, 2, 2], "min_objects": 1, "max_objects": 2},
         "Each object has 1 to 2 seats (5 in all); none has a minimum. "
         "Each person gets 1 to 2 objects."),
        ({"max_objects": [1, 2]}, "Ann gets at most 1 object; Bo gets at most 2 objects."),
        ({"forbidden": [("Bo", "car")]}, "Bo cannot have the car."),
        ({"clashes": [["piano", "desk"]]}, "Nobody gets more than 1 of the piano and the desk."),
        ({"entitlements": "75%,25%"}, "The entitlements are: Ann 3/4, Bo 1/4."),
    ],
)  # fmt: skip
def test_the_terms_in_force_are_stated(terms, sentences):
    instance = fp.Instance(GOODS, ["Ann", "Bo"], ["piano", "car", "desk"], **terms)
    division = fp.divide(instance, "utilitarian")
    forms = [flat(instance), flat(division), flat(division.audit)]
    forms += map(words, [fp.html_report(division), instance._repr_html_(), division._repr_html_()])
    assert all(sentences in form for form in forms)


def test_levels_are_counted_among_those_defined():
    chores = flat(fp.audit(allocated(CHORES, [[1, 2], [0]])))
    assert "Fairness: envy-free, level 4 of 4" in chores
    assert "Left out: ceei, efx, " in chores and "not defined with chores." in chores
    clashing = flat(fp.audit(allocated(GOODS, [[1], [0, 2]], clashes=[[0, 1]])))
    assert "Fairness: envy-free up to one object (EF1) " in clashing
    assert "Efficiency: not Pareto-optimal " in clashing and "level" not in clashing


def test_under_constraints_efficiency_is_not_given_as_a_level():
    for bundles, standing in ([[0], [1]], "Pareto-optimal"), ([[1], [2]], "not Pareto-optimal"):
        assert f"Efficiency: {standing}\n" in str(fp.audit(allocated(GOODS, bundles, **ONE_EACH)))


@pytest.mark.filterwarnings("error")
def test_parts_that_do_not_make_a_whole_get_a_warning():
    table = ",x\nAnn,1\nBo,2\n"
    with pytest.warns(fp.FairpickWarning, match="add up to 95%, not 100%"):
        fp.read(io.StringIO(table), entitlements="70%,25%")
    for entitlements in ("70%,30%", "1/3,2/3", "33%,33%", "2,1", "Ann=1,Bo=0.5"):
        fp.read(io.StringIO(table), entitlements=entitlements)


def test_a_pick_that_the_terms_forced_is_not_called_a_favourite():
    instance = fp.Instance([[2, 1], [2, 1]], min_objects=1, forbidden=[(1, 1)])
    division = fp.divide(instance, "round-robin")
    assert "of what the terms still allow 1. a1: o2 2. a2: o1" in flat(division)
    assert "See the picking order" not in flat(division) + fp.html_report(division)


@settings(max_examples=25)
@given(strategies.allocated_cases())
def test_every_audit_reads_as_the_oracle_judges_and_in_the_words_of_its_terms(allocated_case):
    case, bundles = allocated_case
    audit = fp.audit(fp.Allocation(fp.Instance(**case.keywords), bundles))
    text = str(audit)
    answers = re.findall(r"^(?:->|  ) (yes|no) ", text, re.M)
    if audit.not_defined:
        truths = [oracle_terms.CRITERIA[name](case, bundles) for name in audit.criteria]
        assert sorted(answers) == sorted("yes" if holds else "no" for holds in truths)
    assert max(map(width, text.split("\n"))) <= 120
    said = f"{flat(text)} {words(fp.html_report(audit))} {words(audit._repr_html_())}"
    banned = [r"\b(he|she|his|her|None|Fraction)\b", r"\{|\}"]
    if case.constrained or len(set(case.entitlements)) > 1:
        banned += ["equal (part|budget)"]
    if case.constrained:
        banned += ["out of", "entitled part", r"level \d of [3-5]"]
    if "sequenceable" in audit.not_defined:
        banned += ["non-sequenceable"]
    if case.chores and max(map(max, case.values)) <= 0:
        banned += [r"(?<![\we])-\d", r"worth ~?\d", r"gains ~?\d"]
    assert [pattern for pattern in banned if re.search(pattern, said)] == []


def test_the_page_of_unequal_shares_and_of_chores():
    page = fp.html_report(fp.audit(allocated(GOODS, [[0], [1, 2]], **TWO_TO_ONE)))
    assert (
        "Ann Less than your entitled part You get the piano, which you value at 6 out of 12. "
        "That is 2 less than your entitled part (8)."
    ) in section(page, "people")
    assert "is worth 6 to you, or 12 on the scale of your entitlement" in section(page, "people")
    assert "To Ann 6 own 12 ▲ envied To Bo 2 8 own" in section(page, "envy")
    page = fp.html_report(fp.audit(allocated(CHORES, [[2], [0, 1]])))
    assert (
        "You get the piano and the car, which is a burden to you of 6 out of 10. "
        "That is 1 more than an equal part (5)."
    ) in section(page, "people")
    assert "one object: if you were spared the car, it would be no better" in words(page)


def test_shares_and_optima_of_chores_are_burdens():
    instance = allocated(CHORES, [[0], [1, 2]]).instance
    assert "Ann 6 5 4 Bo 6 5 4" in flat(fp.shares(instance))
    assert "the least total burden. Proven optimal. The total burden is 6." in flat(
        fp.divide(instance, "utilitarian")
    )
    assert "The greatest burden is 4." in flat(fp.divide(instance, "leximin"))
    assert "ratio of burden to maxmin share is 2/3." in flat(fp.divide(instance, "maxmin-share"))


def test_amounts_carry_the_currency_of_the_file():
    instance = fp.read(io.StringIO("Heir,house,car,ring\nAnn,$900,$50.50,$0\nBo,$700,$60,$1\n"))
    text = flat(fp.divide(instance, "utilitarian"))
    assert "Ann $900 of $950.50 house Bo $61 of $761 car, ring" in text
    assert "The sum of utilities is $961." in text
    amounts = [
        (Fraction(-100, 3), "€"),
        (1200, "CHF"),
        (Fraction(25, 2), ""),
        (Fraction(1, 3), None),
    ]
    assert [money(*amount) for amount in amounts] == ["~-€33.33", "1,200 CHF", "12.50", "1/3"]


def test_places_and_percentages():
    assert " ".join(map(ordinal, [1, 2, 3, 4, 11, 13, 21, 112])) == (
        "1st 2nd 3rd 4th 11th 13th 21st 112th"
    )
    assert [percentage(part, 1000) for part in (0, 1, 999, 1000)] == ["0%", "<1%", ">99%", "100%"]


@pytest.mark.parametrize(
    ("rule", "objective", "ruled_out", "sentence"),
    [
        ("leximin", ("leximin", 3, 3), [],
         "is 3. That equals its bound. Still open is whether the next worst off could do better."),
        ("leximin", ("leximin", 3, 4), [], "is 3; the optimum is at most 4. Picking"),
        ("best", ("nash", 12, 12), [],
         "That equals its bound. Still open is whether a division can be proportional, "
         "minmax-share, envy-free or market-equilibrium (CEEI)."),
        ("best", ("nash", 12, 13), ["minmax-share"],
         "at most 13. Still open is whether a division can be proportional. No minmax-share"),
        ("best", ("nash", 12, 13), ["proportional"],
         "No division reaches higher levels; "),
        ("nash", ("nash", 10**30, 10**30 + 1), [], "differs from that by less than the rounding"),
    ],
)  # fmt: skip
def test_an_unproven_result_says_what_is_open(rule, objective, ruled_out, sentence):
    proposal = Proposal(
        allocation := allocated([[4, 3]] * 2, [[0], [1]]),
        objective=dict(zip(("name", "value", "bound"), objective, strict=True)),
        out_of_reach=[{"fairness": level, "efficiency": None} for level in ruled_out],
        levels_proven="proportional" in ruled_out,
    )
    assert sentence in flat(fp.Division(rule, allocation.instance, proposal, math.inf))


@pytest.mark.parametrize(
    ("bundles", "claims", "sentence"),
    [
        ([[0], [1]], {"levels_proven": True},
         "Proven best on efficiency and envy; only the last tie-break is open. The Nash welfare, "
         "as the geometric mean of the positive utilities, is ~4; the optimum is at most ~5."),
        ([[0], [1]], {}, "Still open is whether a Pareto-optimal division can be envy-free."),
        ([[1], [2]], {"out_of_reach": [{"fairness": "envy-free", "efficiency": "pareto-optimal"}]},
         "Still open is whether one as fair can be Pareto-optimal. "
         "No division within the terms is both envy-free and Pareto-optimal."),
    ],
)  # fmt: skip
def test_what_is_open_under_constraints(bundles, claims, sentence):
    allocation = allocated([[8, 2, 1]] * 2, bundles, **ONE_EACH)
    value = math.prod(allocation.utilities.values())
    objective = {"name": "nash", "value": value, "bound": 25, "positive_agents": 2}
    proposal = Proposal(allocation, objective=objective, **claims)
    assert sentence in flat(fp.Division("best", allocation.instance, proposal, math.inf))


def test_a_lottery_is_recorded():
    division = fp.divide(fp.Instance(GOODS), "snake", shuffle=7)
    assert "Ties were broken by lot, with the seed 7." in flat(division)
