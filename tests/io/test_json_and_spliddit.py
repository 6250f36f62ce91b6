import json
from decimal import Decimal
from fractions import Fraction

import pytest

import fairpick as fp
from fairpick._io import read_json
from reading_support import ESTATE, as_file, read, refusal

NESTED = {"Ann": {"piano": 34, "car": 14, "desk": 8}, "Bo": {"desk": 22, "piano": 10, "car": 36}}
ROWS = [[34, 14, 8], [10, 36, 22]]


@pytest.mark.parametrize(
    "document",
    [
        NESTED,
        {"valuations": NESTED},
        ESTATE.to_dict(),
        {"format": "fairpick-audit", "instance": ESTATE.to_dict(), "utilities": {"Ann": 1}},
        {"items": ["piano", "car", "desk"], "values": {"Ann": ROWS[0], "Bo": ROWS[1]}},
        {"index": ["Ann", "Bo"], "columns": ["piano", "car", "desk"], "data": ROWS},
        [{"name": agent, **row} for agent, row in NESTED.items()],
        [{"value": v, "agent": a, "item": o} for a, row in NESTED.items() for o, v in row.items()],
        [["", "piano", "car", "desk"], ["Ann", *ROWS[0]], ["Bo", *ROWS[1]]],
    ],
)
def test_shapes_of_json(document):
    assert read(json.dumps(document)) == ESTATE


def test_json_matrices():
    assert read(json.dumps(ROWS)) == fp.Instance(ROWS)
    assert read(json.dumps(NESTED), transpose=True).values == ((34, 10), (14, 36), (8, 22))
    assert read('{"values": {"a": 1}, "Bo": {"a": 2}}').agents == ("values", "Bo")


def test_json_numbers_are_exact():
    values = read('[[0.1, 1.000000000000000000001, "1/3", 1e2, 9007199254740993]]').values
    assert values == ((Fraction(1, 10), 1 + Fraction(1, 10**21), Fraction(1, 3), 100, 2**53 + 1),)
    assert read('[{"name": "Ann", "a": 1.125, "b": 2}]').values == ((Fraction(9, 8), 2),)


def test_missing_values_and_what_is_not_modelled_are_named():
    document = {"valuations": {"A": {"x": 1, "y": None}, "B": {"y": 2}}, "item_capacities": [1, 2]}
    instance = read(json.dumps(document), "2 missing values count as 0", "'item_capacities'")
    assert instance.values == ((1, 0), (0, 2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"Ann": {"a": 1}, "Ann": {"a": 2}}', "the key 'Ann' is repeated"),
        ("[[1, 2],\n [3, 4],]", "line 2, column"),
        ("[[1, 2], [3]]", "row 2 has 1 value"),
        ('{"Ann": [1], "Bo": 2}', "'Bo' is not a row"),
        ("[[1, NaN]]", "object 'o2': 'NaN' is not a finite number"),
        ("[[1, true]]", "row 1, column 2: true is not a number"),
        ("[[1, [2]]]", "a list is not a number"),
        ('[[1, "x"], [2, 3]]', "'x' is not a number"),
        ("[[1e999999999]]", "more than 400 digits"),
        ("[[" + "9" * 5000 + "]]", "more than 400 digits"),
        ("[[[" + "9" * 5000 + "]]]", "is not a number"),
        ('{"agents": ["Ann"], "values": [[1], [2]]}', "1 agent names were given for 2"),
        ('{"Ann": ["piano"], "Bo": ["car"]}', "'piano' is not a number"),
        ("{}", "there are no values here"),
        ("[[]]", "at least one agent and one object"),
        ("[" * 65 + "]" * 65, "nested more than 64"),
        ("[" * 100_000, "nested more than 64"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_json(text, message):
    assert message in refusal(text)


def test_documents_keep_exact_and_very_long_numbers():
    product = 7**9000
    document = read_json(as_file(f'{{"nash": {Decimal(product)}, "mean": -0.1, "n": -3}}'))
    assert document == {"nash": product, "mean": Fraction(-1, 10), "n": -3}
    for text in ("[NaN]", "[1e999999999]", "9" * 1_000_001):
        with pytest.raises(fp.InputError):
            read_json(as_file(text))


def test_spliddit_copies_become_identical_objects():
    instance = read("2 3\r\n\r\n 600\t 100\t 100\r\n   0\t 200\t 200\r\n\r\n1 1 3")
    objects = ["o1", "o2", "o3.1", "o3.2", "o3.3"]
    rows = [[600, 100, 100, 100, 100], [0, 200, 200, 200, 200]]
    assert instance == fp.Instance(rows, objects=objects)


def test_spliddit_is_told_from_a_bare_matrix():
    assert read("2 2\n\n5 3\n4 6\n\n1 1").values == ((5, 3), (4, 6))
    assert read("2 2\n5 3\n4 6\n1 1").values == ((2, 2), (5, 3), (4, 6), (1, 1))
    assert read("2 2\n5 3\n4 6\n1 1", format="spliddit").values == ((5, 3), (4, 6))
    assert read("1 3\n5 3 2").values == ((5, 3, 2),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 3\n\n5 3 2\n4 6 1\n\n1 1 1", "announces 3 agents"),
        ("3 2\n\n5 3\n4 6\n\n1 1", "announces 3 agents"),
        ("2 3\n\n5 3 2\n4 6\n\n1 1 1", "line 4 has 2 values, but line 1 announces 3 goods"),
        ("1 3\n\n5 3 2\n\n1 0 1", "line 5, column 2: the copies"),
        ("1 3\n\n5 x 2\n\n1 1 1", "line 3, column 2: 'x' is not a number"),
        ("1 3\n\n5 3 2\n\n1 1 999999999999", "too large"),
        ("999999999 999999999\n\n1 2 3", "too large"),
    ],
)
def test_bad_spliddit_files(text, message):
    assert message in refusal(text)
