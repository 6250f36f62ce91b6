"""Values that come from Python: containers of every kind, and exact numbers."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp

ROWS = [[34, 14, 8], [10, 36, 22]]
AGENTS, OBJECTS = ["Ann", "Bo"], ["piano", "car", "desk"]
COLUMNS = dict(zip(OBJECTS, map(list, zip(*ROWS, strict=True)), strict=True))
NAMED = fp.Instance(ROWS, AGENTS, OBJECTS)


def exact(rows):
    return tuple(tuple(Fraction(str(cell)) for cell in row) for row in rows)


@pytest.mark.parametrize("dtype", [*"bBhHiIqQefdgO", "U3", ">i4", ">f8"])
def test_arrays_of_any_type(dtype):
    assert fp.Instance(np.array(ROWS, dtype=dtype)).values == exact(ROWS)


@pytest.mark.parametrize(
    "values",
    [
        np.asfortranarray(ROWS),
        np.repeat(ROWS, 2, axis=1)[:, ::2],
        np.array(ROWS)[::-1, ::-1].copy()[::-1, ::-1],
        np.ma.array(ROWS),
        list(np.array(ROWS)),
        tuple(map(tuple, ROWS)),
        [list(np.array(row, dtype=np.int8)) for row in ROWS],
        pd.DataFrame(ROWS),
        pl.DataFrame(ROWS, orient="row"),
    ],
)
def test_any_layout(values):
    assert fp.Instance(values).values == exact(ROWS)


def test_an_instance_does_not_follow_its_array():
    array = np.array([[1, 2]])
    instance = fp.Instance(array)
    array[0, 0] = 9
    assert instance.values == ((1, 2),)


@pytest.mark.parametrize(
    "values",
    [
        {"Ann": {"piano": 34, "car": 14, "desk": 8}, "Bo": {"desk": 22, "car": 36, "piano": 10}},
        {"Ann": pd.Series(ROWS[0], OBJECTS), "Bo": pd.Series(ROWS[1], OBJECTS)[::-1]},
        pd.DataFrame(ROWS, AGENTS, OBJECTS),
        pd.DataFrame(ROWS, AGENTS, OBJECTS).convert_dtypes(),
        pd.DataFrame(ROWS, AGENTS, OBJECTS).astype({"car": "float32", "desk": "category"}),
        pd.DataFrame({"name": AGENTS, **COLUMNS}),
        pd.DataFrame({"name": AGENTS, **COLUMNS}, index=[4, 9]),
        pl.DataFrame({"name": AGENTS, **COLUMNS}),
        pl.DataFrame({"name": AGENTS, **COLUMNS}).cast(
            {"car": pl.Int128, "desk": pl.Decimal(9, 2)}
        ),
        pl.DataFrame({"name": AGENTS, **COLUMNS}).lazy(),
    ],
)
def test_names_come_with_the_values(values):
    assert fp.Instance(values) == NAMED


def test_missing_keys_count_as_zero():
    with pytest.warns(fp.FairpickWarning, match="2 missing values count as 0") as caught:
        instance = fp.Instance({"Ann": {"x": 1}, "Bo": {"y": 2}})
    assert instance.values == ((1, 0), (0, 2))
    assert caught[0].filename == __file__


def test_large_integers_beside_floats_are_not_rounded():
    big = 2**53 + 1
    columns = {"x": [big], "y": [0.5]}
    for values in ([[big, 0.5]], pd.DataFrame(columns), pl.DataFrame(columns)):
        assert fp.Instance(values).values == ((big, Fraction(1, 2)),)
    assert fp.Instance(np.array([[2**64 - 1, 1]], dtype=np.uint64)).values == ((2**64 - 1, 1),)


def test_a_float_is_its_shortest_decimal():
    for dtype in "efd":
        instance = fp.Instance(np.array([[0.1, 0.2, 0.3]], dtype=dtype))
        assert instance.utility(0, [0, 1]) == instance.utility(0, [2]) == Fraction(3, 10)
    random = np.random.default_rng(0).random((3, 500))
    assert fp.Instance(random).values == exact(random.tolist())


cells = st.one_of(
    st.integers(0, 10**19),
    st.floats(1e-4, 1e12),
    st.integers(0, 10**7).map(lambda cents: cents / 100),
    st.decimals(0, 10**9, places=6),
    st.from_regex(r"[0-9]{1,9}(\.[0-9]{0,9})?(e-?[0-4])?", fullmatch=True),
    st.fractions(0, 100, max_denominator=9),
)


@given(st.lists(cells, min_size=1, max_size=6))
def test_every_kind_of_number_is_exact(row):
    [expected] = exact([row])
    scale = math.lcm(*(value.denominator for value in expected))
    weights = [int(value * scale) for value in expected]
    if sum(weights) // (math.gcd(*weights) or 1) < 2**125:
        assert fp.Instance([row]).values == (expected,)
    else:
        with pytest.raises(fp.InputError, match="128 bits"):
            fp.Instance([row])


@given(st.lists(st.integers(0, 10**16), min_size=1, max_size=40), st.integers(0, 16))
def test_arrays_of_decimals_are_exact(digits, places):
    row = [value / 10**places for value in digits]
    assert fp.Instance(np.array([row])).values == exact([row])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.array([[1, np.nan]]), "object 'o2': 'nan' is not a finite number"),
        ([[1, math.inf]], "not a finite number"),
        ([[Decimal("sNaN")]], "not a finite number"),
        ([[1, None]], "None is not a number"),
        ([["1", "1.2.3"]], "'1.2.3' is not a number"),
        ([["1", ""]], "'' is not a number"),
        ([["1", "2\0" + "3"]], "is not a number"),
        ([["1/0"]], "divides by zero"),
        (np.array([[1j]]), "is not a number"),
        (np.array([[1]], dtype="m8[s]"), "is not a number"),
        ([[10**5000]], "more than 400 digits"),
        ([["1e999999999"]], "more than 400 digits"),
        ([[1e-30, 1e30]], "128 bits"),
        ([[1, 2], [3]], "row 2 has 1 value, but row 1 has 2"),
        ([[1], {"x": 1}], "row 2 must be a list"),
        ([{1, 2}], "no order"),
        ({(1, 2), (3, 4)}, "no order"),
        ([1, 2], "row 1 must be a list"),
        ("values.csv", r"fairpick\.read"),
        ([], "at least one agent"),
        (np.ones(3), "a row per agent"),
        (np.ma.masked_equal(ROWS, 36), "row 2, column 2 is masked"),
        (np.broadcast_to(1, (10**6, 10**6)), "too large"),
        (pd.DataFrame({"x": [1, None]}, dtype="Int64"), "agent 'a2', object 'x'"),
        (pl.DataFrame({"x": [1, None]}), "agent 'a2', object 'x'"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), "'x' is repeated"),
        (pd.DataFrame(), "at least one agent"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_values(values, message):
    with pytest.raises(fp.InputError, match=message):
        fp.Instance(values)
