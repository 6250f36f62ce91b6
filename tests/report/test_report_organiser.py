"""What an organiser reads first, and the advice on a result that answers another question."""

import io
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from report_support import allocated, flat, section

import fairpick as fp
import strategies
from fairpick._report.tally import tally


def audited(values, bundles, **terms):
    return fp.audit(allocated(values, bundles, **terms), only="envy-free")


def test_ranks_are_counted_among_what_is_open_to_each():
    values = [[3, 2, 1, 0], [3, 2, 1, 0], [3, 2, 0, 0], [3, 0, 0, 0]]
    terms = {"min_owners": 0, "max_objects": 1, "forbidden": [("Bo", "piano")]}
    audit = audited(values, [[2], [1], [3], []], **terms)
    assert flat(audit).startswith(
        "Who gets which choice 1st choice 1 25% 2nd choice 0 0% 3rd choice 1 25% "
        "not asked for 1 25% nothing 1 25% 1 of 4 people (25%) gets a first choice. "
        "Cy and Dev get nothing that they asked for. "
        "Loads: 0 objects for 1 person, 1 object for 3 people. "
        "Who gets what, with its worth by their own values Ann worth 1 desk (3rd) "
        "Bo worth 2 car (1st) Cy worth 0 clock (not asked for) Dev worth 0 (nothing) "
        "3 of 4 objects taken. Free: piano."
    )


def test_ratings_are_counted_by_rating_and_by_object():
    values = [[2, 2, 1, 0], [1, 1, 0, 0], [0, 0, 0, 0]]
    audit = audited(values, [[0, 2, 3], [0, 1], []], max_owners=[3, 1, 1, 1])
    text = flat(audit)
    assert "rated 2 1 33% 1 20% rated 1 1 33% 3 60% not asked for 0 0% 1 20% nothing 1 33%" in text
    assert "2 of 3 people (67%) get a first choice, one that they rated best." in text
    assert "Cy asked for nothing that is open to them. Everyone else gets something" in text
    assert "Given only to people who did not ask for it: the clock." in text
    assert "5 of 6 seats taken; 1 free, in 1 object. piano 2 of 3 1 free Ann, Bo car 1 of 1" in text
    assert "piano 2 of 3, 1 free Ann, Bo car Bo" in section(fp.html_report(audit), "rosters")


BIDS = "Reviewer,P,Q,R\nAnn,yes,yes,maybe\nBo,no,no,no\n"
PREFLIB = (
    "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 3\n# CATEGORY NAME 1: yes\n"
    "# CATEGORY NAME 2: maybe\n# CATEGORY NAME 3: no\n# ALTERNATIVE NAME 1: P\n"
    "# ALTERNATIVE NAME 2: Q\n# ALTERNATIVE NAME 3: R\n1: {1,2},3,{}\n1: {},{},{1,2,3}\n"
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (BIDS, {"scoring": "yes=2,maybe=1,no=0"}),
        (BIDS, {"scoring": "yes=0,maybe=1,no=5", "costs": True}),
        (PREFLIB, {"scoring": "2,1,0"}),
    ],
)
def test_answers_in_words_are_reported_in_those_words(text, options):
    instance = fp.read(io.StringIO(text), max_owners=2, **options)
    audit = fp.audit(fp.Allocation(instance, [[0, 1, 2], []]))
    assert "yes 1 50% 2 67% maybe 0 0% 1 33%" in flat(audit)
    assert "P, Q (yes); R (maybe)" in flat(audit)
    assert "yes 2 67% maybe 1 33%" in section(fp.html_report(audit), "choices")


def test_picks_and_trades_are_counted_too():
    start = allocated([[2, 1], [1, 2]], [[1], [0]], max_objects=1)
    text = flat(fp.improve(start))
    assert re.findall(r"(\d) of 2 people", text) == ["0", "2"] and "exactly 1 person" in text


def test_the_first_choice_among_chores_is_the_lightest():
    text = flat(audited([[-5, -1], [-3, -2]], [[1], [0]], max_objects=1))
    assert "1st choice 1 50% 2nd choice 1 50%" in text and "asked for" not in text
    assert "Ann burden 1 car (1st) Bo burden 3 piano (2nd)" in text


@given(strategies.allocated_cases())
def test_the_tally_counts_everyone_and_every_copy_once(allocated_case):
    case, bundles = allocated_case
    found = tally(fp.Allocation(fp.Instance(**case.keywords), bundles))
    assert sum(choice.people for choice in found.choices) == len(bundles)
    assert sum(choice.objects for choice in found.choices) == sum(map(len, bundles))
    are_costs, fates = case.chores and max(map(max, case.values)) <= 0, Counter()
    for agent, (row, held) in enumerate(zip(case.values, bundles, strict=True)):
        best = max((row[o] for o in case.objects if (agent, o) not in case.forbidden), default=0)
        fates["first"] += (are_costs or best > 0) and any(row[o] == best for o in held)
        fates["unlucky"] += best > 0 and all(row[o] <= 0 for o in held)
    assert found.headline.startswith(f"{fates['first']} of ")
    assert len(found.unlucky) == fates["unlucky"]


def test_a_person_learns_what_stood_in_the_way():
    values = [[9, 8, 7, 6], [9, 1, 1, 1]]
    audit = audited(values, [[2], [0]], max_owners=[1, 2, 1, 3], clashes=[[1, 2]])
    assert (
        "Next on your list are the piano (taken), the car (clashes with the desk) and "
        "the clock (3 free). You would rather have Bo's bundle, which is worth 9 to you."
    ) in section(fp.html_report(audit), "people")


def test_a_thousand_people_each_have_a_line_and_a_place_on_a_roster():
    values = np.random.default_rng(0).permuted(np.tile(np.arange(40), (1000, 1)), axis=1)
    division = fp.divide(fp.Instance(values, max_objects=1, max_owners=26), "utilitarian")
    page, bundles = fp.html_report(division), division.allocation.bundles
    assert dict(re.findall(r"(a\d+) (o\d+) \(", section(page, "bundles"))) == {
        agent: held[0] for agent, held in bundles.items()
    }
    assert sorted(re.findall(r"a\d+", section(page, "rosters"))) == sorted(bundles)
    assert len(page) < 500_000 and len(str(division).split("\n")) < 250


def advice(values, rule="round-robin", **terms):
    return set(re.findall(r"--[a-z-]+|settle", str(fp.divide(fp.Instance(values, **terms), rule))))


def test_many_who_get_nothing_point_to_the_terms():
    values = np.ones((20, 4), int)
    assert advice(values) == {"--max-owners", "--terms"}
    assert advice(values, max_owners=4, max_objects=1) == {"--max-owners"}
    assert advice(values, max_owners=5, max_objects=1) == set()
    assert "--max-objects" in advice(
        np.ones((20, 20), int) + np.eye(20, 1, dtype=int), "utilitarian"
    )


def test_several_projects_from_short_lists_point_to_a_limit():
    lists = [np.roll([3, 2, 1] + [0] * 17, 2 * student) for student in range(10)]
    assert advice(lists) == {"--max-objects"}
    assert advice(lists, max_objects=2) == set()
    assert advice(np.random.default_rng(0).integers(1, 100, (10, 20))) == set()


@pytest.mark.parametrize(
    ("row", "is_advised"),
    [([450, 20, 20, 10], True), ([450, 400, 20, 10], True), ([35, 25, 20, 20], False)],
)
def test_an_object_that_outweighs_the_rest_points_to_payments(row, is_advised):
    assert advice([row] * 3) == ({"settle"} if is_advised else set())
