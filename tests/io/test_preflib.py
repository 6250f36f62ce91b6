import sys
from fractions import Fraction

import pytest

from reading_support import read, refusal

pytest.importorskip("preflibtools")


def preflib(data_type, voters, *lines):
    names = [f"# ALTERNATIVE NAME {at}: {name}" for at, name in enumerate("wxyz", 1)]
    header = [f"# DATA TYPE: {data_type}", "# NUMBER ALTERNATIVES: 4", f"# NUMBER VOTERS: {voters}"]
    categories = ["# NUMBER CATEGORIES: 3"] if data_type == "cat" else []
    return "\n".join([*header, *categories, *names, *lines, "", ""])


def test_borda_is_the_default_and_says_so():
    instance = read(preflib("soc", 3, "2: 2,1,4,3", "1: 1,2,3,4"), "Borda scores, from 3 down to 0")
    assert instance.objects == tuple("wxyz")
    assert instance.values == ((2, 3, 0, 1), (2, 3, 0, 1), (3, 2, 1, 0))


def test_borda_counts_the_alternatives_strictly_below():
    complete = read(preflib("toc", 2, "1: {1,2},3,4", "1: 3,{1,2,4}"), scoring="borda")
    partial = read(preflib("toi", 2, "1: {1,2},3", "1: 3"), "4 missing", scoring="borda")
    assert complete.values == partial.values == ((2, 2, 1, 0), (0, 0, 3, 0))


def test_a_repeated_line_keeps_both_counts():
    text = preflib("soc", 3, "2: 1,2,3,4", "1: 1,2,3,4")
    assert read(text, scoring="borda").values == ((3, 2, 1, 0),) * 3


def test_scores_of_ranks_and_categories():
    assert read(preflib("soc", 1, "1: 4,3,2,1"), scoring="10, 1/2").values == (
        (0, 0, Fraction(1, 2), 10),
    )
    bids = preflib("cat", 2, "1: {1,2},3,4", "1: {},{4},{1,2,3}")
    assert read(bids, "categories were given").values == ((2, 2, 1, 0), (0, 0, 0, 1))
    assert read(bids, scoring=[9, 3, 1]).values == ((9, 9, 3, 1), (1, 1, 1, 3))
    assert "2 scores for 3 categories" in refusal(bids, scoring=[9, 3])
    assert "borda or a list" in refusal(bids, scoring="plurality")


def test_alternatives_that_share_a_name():
    text = preflib("soc", 1, "1: 1,2,3,4").replace(": x", ": w")
    assert read(text, scoring="borda").objects == ("w (1)", "w (2)", "y", "z")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (preflib("soc", 5, "1: 1,2,3,4"), "announces 5 voters, but the file holds 1"),
        (preflib("soc", 1, "1: 1,2,3,5"), "line 8: there is no alternative 5"),
        (preflib("soc", 1, "1: 1,2,2,4"), "line 8: alternative 2 appears twice"),
        (preflib("soc", 1, "1: 1,2,x,4"), "line 8: expected a PrefLib preference"),
        (preflib("soi", 1, "1: 1 2"), "line 8: expected"),
        (preflib("toc", 1, "1: {1,2,3,4"), "line 8: expected"),
        (preflib("cat", 1, "1: 1,{2,3,4}"), "2 categories instead of 3"),
        (preflib("soc", 10**12, f"{10**12}: 1,2,3,4"), "too large"),
        (preflib("soi", 1, "1: 1").replace("S: 4", "S: 999999999999"), "too large"),
        (preflib("cat", 1, "1: 1").replace("S: 3", "S: 999999999999"), "categories instead of"),
        (preflib("soc", "many", "1: 1"), "not a whole number"),
        (preflib("wmd", 1, "1,2,5"), "'wmd' holds no preferences"),
        (preflib("soc", 0), "at least one agent"),
    ],
)
def test_bad_preflib_files(text, message):
    assert message in refusal(text)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "preflibtools.instances", None)
    assert "fairpick[preflib]" in refusal(preflib("soc", 1, "1: 1,2,3,4"))
