from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reading_support import read, refusal


def row(*cells, delimiter=";"):
    return delimiter.join(["Ann", *(f'"{cell}"' for cell in cells)])


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "1.200"], ["1.5", "1200"]),
        (["1.5", "1,200"], ["1.5", "1200"]),
        (["1,5", "1,200"], ["1.5", "1.2"]),
        (["0,125", "1,200"], ["0.125", "1.2"]),
        (["1234,567", "1,200"], ["1234.567", "1.2"]),
        (["1,200,000", "1,200"], ["1200000", "1200"]),
        (["1.234.567,89", "7"], ["1234567.89", "7"]),
        (["12,34,567", "7"], ["1234567", "7"]),
        (["1 200,5", "1\u202f000\u202f000"], ["1200.5", "1000000"]),
        (["1'200.50", "1’000"], ["1200.5", "1000"]),
        (["$1,200", "$ 950", "3 USD"], ["1200", "950", "3"]),
        (["1.200 €", "€950", "EUR 3", "4 euros"], ["1200", "950", "3", "4"]),
        (["R$ 1.200,50", "R$ 3"], ["1200.5", "3"]),
        (["1.200,-", "3,5"], ["1200", "3.5"]),
        (["Fr. 12.–", "Fr. 3.50"], ["12", "3.5"]),
        (["12 zł", "3,5 zł"], ["12", "3.5"]),
        (["12,5%", "50 %"], ["0.125", "0.5"]),
        (["1/3", "1e3", "2.5E-1", ".5", "5.", "+2", "007"], ["1/3", 1000, "1/4", ".5", 5, 2, 7]),
        (["1,5E+03", "-0"], ["1500", "0"]),
        (["1000000000000000001", "0.1"], ["1000000000000000001", "0.1"]),
    ],
)
def test_numbers_as_people_write_them(cells, values):
    assert read(row(*cells)).values == (tuple(map(Fraction, values)),)


@pytest.mark.parametrize("delimiter", ";\t")
@pytest.mark.parametrize(("cell", "thousands"), [("1,200", "point"), ("1.200", "comma")])
def test_three_digits_after_a_mark_need_the_option(delimiter, cell, thousands):
    text = row(cell, "950", delimiter=delimiter)
    message = refusal(text)
    assert f"'{cell}' (line 1, column 2)" in message
    assert "--decimal comma (decimal='comma')" in message
    decimals = "comma" if thousands == "point" else "point"
    assert read(text, decimal=thousands).values == ((1200, 950),)
    assert read(text, decimal=decimals).values == ((Fraction(6, 5), 950),)


def test_a_comma_separated_file_has_decimal_points():
    assert read("1.200,950").values == ((Fraction(6, 5), 950),)
    assert read('"1,200",950', "taken to separate thousands").values == ((1200, 950),)
    assert read('"1,25",950').values == ((Fraction(5, 4), 950),)


def test_decimal_commas_do_not_pass_for_delimiters():
    assert read("1,5;2,5\n3,5;4,5").values == read("1.5,2.5\n3.5,4.5").values


def test_an_accountants_dash_is_empty():
    assert read(row("$ - ", "$5", "—"), "2 empty cells").values == ((0, 5, 0),)


def test_percentages_beside_plain_numbers_are_pointed_out():
    assert read(row("50%", "2"), "hundredths").values == ((Fraction(1, 2), 2),)


@pytest.mark.parametrize("cell", ["-5", "−5", "(5)", "-$5", "$-5", "($5)", "-5,0", "-10/2", "－５"])
def test_negative_values(cell):
    assert read(row("1", cell)).values == ((1, -5),)


@pytest.mark.parametrize(
    "cell", ["1,2,3", "1 2", "1.2.3", "1,23.4", "1 1/2", "5-7", "--5", "(5", "$5€", "$", ".", "1_0"]
)
def test_malformed_numbers_are_refused(cell):
    assert f"line 1, column 3: {cell!r} is not a number" in refusal(row("1", cell))


def test_conflicting_conventions_are_refused():
    assert "write them the same way" in refusal(row("1.5", "2,5"))
    assert "different units" in refusal(row("$5", "5 €"))
    assert "not a number with a decimal point" in refusal(row("1,5"), decimal="point")


@given(
    cents=st.lists(
        st.lists(st.integers(0, 10**11), min_size=3, max_size=3), min_size=1, max_size=3
    ),
    marks=st.sampled_from(
        [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]
    ),
    money=st.sampled_from(["{}", "${}", "{} €", "CHF {}", "{} kr.", " {} "]),
    delimiter=st.sampled_from(",;\t"),
)
def test_any_local_way_of_writing_money_is_exact(cents, marks, money, delimiter):
    def written(amount):
        whole = f"{amount // 100:,}".replace(",", marks[1])
        return '"' + money.format(f"{whole}{marks[0]}{amount % 100:02}") + '"'

    text = "\n".join(delimiter.join(map(written, line)) for line in cents)
    instance = read(text, header=False, agent_column=False)
    assert instance.values == tuple(tuple(Fraction(c, 100) for c in line) for line in cents)
