from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairpick._report.layout import number, series, shown, table, the, width, wrapped


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (1200, "1,200"),
        (Fraction("1234.56"), "1,234.56"),
        (Fraction("0.1"), "0.1"),
        (Fraction(-3, 4), "-0.75"),
        (Fraction(1, 3), "1/3"),
        (Fraction(100, 3), "33 1/3"),
        (Fraction(123457, 300), "~411.523"),
        (Fraction(10**9, 301), "~3,322,259.14"),
        (Fraction("0.5488135039273248"), "~0.548814"),
        (Fraction("1e-30"), "1e-30"),
        pytest.param(12345678 * 10**5000, "~1.23457e+5007", id="huge"),
    ],
)
def test_numbers_read_as_people_write_them(value, text):
    assert number(value) == text


@given(st.fractions(min_value=0, max_value=10**15))
def test_a_number_is_exact_unless_marked(value):
    text = number(value).replace(",", "")
    read = sum(map(Fraction, text.lstrip("~").split()))
    assert abs(read - value) <= value / 10**5 if text[0] == "~" else read == value


def test_control_characters_are_escaped_and_other_text_is_kept():
    assert shown("a\x1b[31m\n\u202e\ud800") == r"a\x1b[31m\n\u202e\ud800"
    for name in ("[red]$x$", "Zoë", "花瓶\u3000大", "می\u200cنا", "10\xa0kg"):
        assert shown(name) == name


def test_columns_align_with_wide_and_combining_characters():
    assert [width(text) for text in ("花瓶", "e\u0301", "abc")] == [4, 1, 3]
    assert table([["花瓶", "1"], ["e\u0301", "20"]]) == "花瓶   1\ne\u0301     20"


def test_lines_do_not_break_inside_a_number():
    assert wrapped("gets 33 1/3 in all", 8) == ["gets", "33 1/3", "in all"]


def test_a_long_series_is_counted():
    assert [series("abc"[:size]) for size in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert series("abcde", most=3) == "a, b and 3 more"


def test_only_common_nouns_get_an_article():
    assert the("grand piano") == "the grand piano"
    for name in ("o3", "Nan's ring", "the barn", "a boat", "花瓶", " "):
        assert the(name) == name
