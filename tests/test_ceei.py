"""CEEI by each method, against the oracle, with every piece of evidence rechecked."""

import csv
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import fairpick as fp
import oracle
import strategies
from fairpick._criteria.ceei import METHODS, decide_many
from fairpick._model.clock import Deadline

UNIFORM = [
    [21, 97, 66, 34, 61, 25, 23, 40, 71, 70],
    [90, 95, 78, 92, 57, 51, 15, 35, 58, 30],
    [33, 46, 79, 5, 10, 64, 63, 27, 8, 92],
]
TIED = [[0, 1, 1, 0, 1, 1, 1, 1], [0, 0, 2, 0, 3, 0, 3, 1], [1, 0, 1, 0, 0, 2, 2, 1]]
CEEI_YET_DOMINATED = [[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]], [0, 2, 1, 0]


def allocation_of(values, owners):
    return fp.Allocation.from_owners(fp.Instance(values), owners)


def most_worth(row, prices):
    """The most that a budget of 1 buys, from the least cost of each worth."""
    budget = math.lcm(*(Fraction(price).denominator for price in prices))
    least = {0: 0}
    for value, price in zip(row, (int(price * budget) for price in prices), strict=True):
        for worth, cost in list(least.items()):
            if cost + price < least.get(worth + value, budget + 1):
                least[worth + value] = cost + price
    return max(least)


def recheck(verdict):
    """Asserts that the evidence proves the verdict, and returns it."""
    allocation, evidence = verdict.allocation, verdict.evidence
    instance, bundles, utilities = allocation.instance, allocation.bundles, allocation.utilities
    assert verdict.holds is (evidence["kind"] == "prices"), evidence
    if evidence["kind"] == "prices":
        prices = [evidence["prices"][name] for name in instance.objects]
        assert all(isinstance(price, int | Fraction) and 0 <= price <= 1 for price in prices)
        for agent, row in zip(instance.agents, instance.values, strict=True):
            assert sum(evidence["prices"][name] for name in bundles[agent]) <= 1
            assert most_worth(row, prices) == utilities[agent]
    elif evidence["kind"] == "envy":
        envied = instance.utility(evidence["agent"], bundles[evidence["towards"]])
        assert envied - utilities[evidence["agent"]] == evidence["amount"] > 0
    elif evidence["kind"] == "trade":
        traded = fp.Allocation(instance, evidence["dominating"])
        traders = [agent for agent in bundles if traded.bundles[agent] != bundles[agent]]
        assert traders
        assert all(traded.utilities[agent] > utilities[agent] for agent in traders)
    else:
        rows, budgets = evidence["bundles"], evidence["budgets"]
        for row in rows:
            assert row["multiplier"] > 0
            assert instance.utility(row["agent"], row["objects"]) > utilities[row["agent"]]
        for agent, held in bundles.items():
            loads = [sum(r["multiplier"] for r in rows if name in r["objects"]) for name in held]
            assert max(loads, default=0) <= budgets[agent]
        assert rows
        assert sum(budgets.values()) <= sum(row["multiplier"] for row in rows)
    return verdict.holds


def decided(values, owners, method="auto"):
    return recheck(fp.check(allocation_of(values, owners), "ceei", method=method))


def candidates(values):
    """The allocations that no polynomial test rules out."""
    everyone = np.array(list(oracle.allocations(values)))
    worth = np.stack([(everyone == agent) @ np.array(values).T for agent in range(len(values))])
    own = np.einsum("aka->ka", worth)
    envy_free = everyone[(worth.max(axis=0) <= own).all(axis=1)].tolist()
    return [owners for owners in envy_free if oracle.sequenceable(values, owners)]


def matched(values):
    """Bundles of equal size and the greatest total value, which are often an equilibrium."""
    size = values.shape[1] // len(values)
    shares = np.repeat(values / values.sum(axis=1, keepdims=True), size, axis=0)
    seats, objects = linear_sum_assignment(shares, maximize=True)
    return (seats[np.argsort(objects)] // size).tolist()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("values", "owners", "expected"),
    [
        ([[8, 2, 1], [5, 1, 5]], [0, 1, 0], False),
        ([[9, 8, 2, 1], [2, 5, 1, 4]], [0, 1, 1, 0], False),
        ([[5, 4, 2], [8, 2, 1]], [0, 1, 1], False),
        ([[2, 12, 7, 15, 11], [12, 15, 11, 7, 2], [15, 20, 9, 2, 1]], [1, 2, 0, 1, 0], False),
        (*CEEI_YET_DOMINATED, True),
        ([[3, 3, 1]], [0, 0, 0], True),
        ([[0, 0], [0, 0]], [0, 0], True),
        ([[2, 1], [1, 2], [1, 1]], [0, 1], False),
        ([[2, 1], [1, 2], [0, 0]], [0, 1], True),
    ],
)
def test_known_cases(values, owners, expected, method):
    assert decided(values, owners, method) is expected


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=60)
@given(case=strategies.allocated())
def test_any_allocation_agrees_with_the_oracle(method, case):
    assert decided(*case, method) == oracle.ceei(*case)


@settings(max_examples=60)
@given(strategies.values(max_agents=3), st.data())
def test_envy_free_allocations_agree_with_the_oracle(values, data):
    everyone = list(oracle.allocations(values))
    fair = [owners for owners in everyone if oracle.CRITERIA["envy-free"](values, owners)]
    owners = data.draw(st.sampled_from(fair or everyone))
    assert {decided(values, owners, m) for m in METHODS} == {oracle.ceei(values, owners)}


@pytest.mark.parametrize(("values", "count"), [(UNIFORM, 15), (TIED, 144)])
def test_known_numbers_of_equilibria_by_rust_and_by_batches(values, count):
    hopeful = candidates(values)
    verdicts = [decided(values, owners) for owners in hopeful]
    assert sum(verdicts) == count < len(hopeful)
    assert decide_many(fp.Instance(values), hopeful, Deadline.after(None)) == verdicts


def test_the_full_system_agrees_where_the_margin_is_often_zero():
    hopeful = candidates(UNIFORM)[::4]
    verdicts = [decided(UNIFORM, owners, "full") for owners in hopeful]
    assert verdicts == [decided(UNIFORM, owners) for owners in hopeful]
    assert set(verdicts) == {True, False}


def test_batches_keep_their_length_when_empty_or_out_of_time():
    values, owners = CEEI_YET_DOMINATED
    assert decide_many(fp.Instance(values), [], Deadline.after(None)) == []
    assert decide_many(fp.Instance(values), [owners] * 3, Deadline.after(0)) == [None] * 3


def test_threads_share_the_solver():
    hopeful = candidates(TIED)[::8]
    with ThreadPoolExecutor(4) as pool:
        verdicts = list(pool.map(lambda owners: decided(TIED, owners, "rows"), hopeful))
    assert verdicts == [decided(TIED, owners) for owners in hopeful]


@pytest.mark.parametrize("method", ["auto", "rows"])
@pytest.mark.parametrize("shape", [(5, 20), (3, 30), (10, 100)])
def test_larger_instances_are_decided_both_ways(shape, method):
    verdicts = set()
    for seed in range(3):
        values = np.random.default_rng(seed).integers(0, 101, shape)
        turns = [turn % shape[0] for turn in range(shape[1])]
        for owners in matched(values), fp.pick(fp.Instance(values), turns).owners:
            verdicts.add(decided(values, owners, method))
    assert verdicts == {True, False}


@pytest.mark.parametrize("method", ["auto", "rows"])
def test_full_precision_floats_are_decided_both_ways(method):
    verdicts = set()
    for seed in range(6):
        values = np.random.default_rng(seed).random((4, 12)) ** 2
        for owners in matched(values), fp.pick(fp.Instance(values), [0, 1, 2, 3] * 3).owners:
            verdicts.add(decided(values, owners, method))
    assert verdicts == {True, False}


@pytest.mark.parametrize("method", METHODS)
def test_a_difference_in_the_thirtieth_digit_counts(method):
    big = 10**30
    assert decided([[2 * big, big, big]] * 2, [0, 1, 1], method)
    assert not decided([[2 * big, big, big + 1]] * 2, [0, 1, 1], method)


def test_equal_halves_of_one_huge_valuation_are_an_equilibrium():
    half = np.random.default_rng(0).integers(10**11, 10**12, 60).tolist()
    other = np.random.default_rng(1).integers(10**10, 10**11, 59).tolist()
    row = [*half, *other, sum(half) - sum(other)]
    verdict = fp.check(allocation_of([row, row], [0] * 60 + [1] * 60), "ceei")
    assert list(verdict.evidence["prices"].values()) == [Fraction(v, sum(half)) for v in row]


def test_prices_are_round_where_they_can_be():
    prices = fp.check(allocation_of(*CEEI_YET_DOMINATED), "ceei").evidence["prices"]
    assert list(prices.values()) == [Fraction(1, 2), 1, 1, Fraction(1, 2)]


def test_a_trade_of_two_objects_for_one_is_shown_as_a_trade():
    values, owners = [[5, 3, 3, 4, 0], [5, 2, 2, 0, 4]], [0, 1, 1, 0, 1]
    evidence = fp.check(allocation_of(values, owners), "ceei").evidence
    assert evidence["dominating"] == {"a1": ("o2", "o3", "o4"), "a2": ("o1", "o5")}


def test_household_slices(data_folder):
    with (data_folder / "household" / "household_100x50.csv").open() as file:
        table = np.array(list(csv.reader(file))[1:], dtype=float).astype(int)
    slices = [table[start : start + 5, :20] for start in range(0, 50, 5)]
    assert {decided(values, matched(values)) for values in slices} == {True, False}


def test_an_ordinary_case_does_not_import_cvxpy():
    script = f"""
import sys, fairpick as fp
for owners in {candidates(UNIFORM)}:
    allocation = fp.Allocation.from_owners(fp.Instance({UNIFORM}), owners)
    assert fp.check(allocation, "ceei").holds is not None
assert "cvxpy" not in sys.modules and "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("method", METHODS)
def test_no_time_means_undecided(method):
    verdict = fp.check(allocation_of(*CEEI_YET_DOMINATED), "ceei", method=method, time_limit=0)
    assert (verdict.holds, verdict.evidence) == (None, {"kind": "undecided", "reason": "time"})


def test_the_full_system_refuses_what_it_cannot_hold():
    with pytest.raises(fp.InputError, match=r'2 × 2\^100 is more .* use "auto" or "rows"'):
        fp.check(allocation_of([[1] * 100] * 2, [0, 1] * 50), "ceei", method="full")


def test_an_unknown_method_is_refused():
    with pytest.raises(fp.InputError, match=r"ful.*full"):
        fp.check(allocation_of(*CEEI_YET_DOMINATED), "ceei", method="ful")
