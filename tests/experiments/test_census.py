import json
import math
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given

import fairpick as fp
import oracle
import strategies
from fairpick._experiments import census
from known import INSTANCES


def table(counts):
    return [list(row.values()) for row in counts.values()]


def cells(counts):
    return {(e, f): n for e, row in counts.items() for f, n in row.items() if n}


def by_exhaustion(values):
    def efficiency(owners):
        level = oracle.level(oracle.EFFICIENCY, values, owners)
        is_between = level == "non-sequenceable" and oracle.swap_optimal(values, owners)
        return "swap-optimal" if is_between else level

    return Counter(
        (efficiency(owners), oracle.level(oracle.FAIRNESS, values, owners))
        for owners in oracle.allocations(values)
    )


@pytest.mark.parametrize("ceei", ["auto", "cvxpy"])
@pytest.mark.parametrize("name", INSTANCES)
def test_known_tables(name, ceei):
    values, *_, expected = INSTANCES[name]
    counts = fp.census(fp.Instance(values), ceei=ceei).counts
    assert table(counts) == expected
    assert tuple(counts) == oracle.EFFICIENCY
    assert tuple(counts["sequenceable"]) == oracle.FAIRNESS


@given(strategies.values(max_allocations=100))
def test_counts_match_the_oracle(values):
    expected = by_exhaustion(values)
    instance = fp.Instance(values)
    result = fp.census(instance, swap=True)
    assert cells(result.counts) == expected
    alone = fp.census(instance, swap=True, efficiency_only=True)
    assert alone.counts == {
        level: {"any": sum(n for (efficiency, _), n in expected.items() if efficiency == level)}
        for level in result.counts
    }
    assert alone.efficiency_counts == result.efficiency_counts


@pytest.mark.parametrize("model", ["uniform", "gaussian", "spliddit"])
def test_cvxpy_gets_every_candidate_and_agrees_with_rust(model, monkeypatch):
    instance = fp.generate(model, agents=3, objects=10)
    expected = fp.census(instance)
    sent, decide = [], census.decide_many

    def watched(instance, candidates, deadline):
        sent.extend(candidates)
        return decide(instance, candidates, deadline)

    monkeypatch.setattr(census, "decide_many", watched)
    assert fp.census(instance, ceei="cvxpy") == expected
    rows = [expected.counts[level] for level in ("sequenceable", "pareto-optimal")]
    assert len(sent) == sum(row["envy-free"] + row["ceei"] for row in rows) > 0


def test_a_candidate_that_the_solver_leaves_open_is_not_guessed(monkeypatch):
    monkeypatch.setattr(census, "decide_many", lambda _, found, __: [None] * len(found))
    with pytest.raises(fp.UndecidedError, match="CEEI"):
        fp.census(fp.Instance([[2, 1], [1, 2]]), ceei="cvxpy")


def test_full_precision_floats_stay_exact():
    instance = fp.Instance(np.random.default_rng(1).random((3, 5)) ** 9)
    assert cells(fp.census(instance, swap=True).counts) == by_exhaustion(instance.values)


def test_the_result_is_the_same_on_any_number_of_threads():
    instance = fp.generate(agents=4, objects=11)
    first, *others = (fp.census(instance, swap=True, threads=count) for count in (1, 2, 5))
    assert others == [first, first]
    assert sum(first.efficiency_counts.values()) == first.total == 4**11


def test_efficiency_counts_of_real_values_do_not_depend_on_the_order(data_folder):
    values = np.array(fp.read(data_folder / "spliddit" / "5_18_79362.instance").values)[:, :12]
    forward, backward = (
        fp.census(fp.Instance(rows), efficiency_only=True) for rows in (values, values[::-1, ::-1])
    )
    assert forward.counts == backward.counts


@pytest.mark.parametrize("size", [(3, 39), (10, 50), (100, 1000)])
def test_too_large_an_instance_is_offered_a_sample(size):
    instance = fp.generate(agents=size[0], objects=size[1])
    with pytest.raises(fp.UndecidedError, match="--sample K"):
        fp.census(instance)
    estimate = fp.census(instance, sample=20)
    assert estimate.intervals["non-sequenceable"]["none"][1] <= size[0] ** size[1]
    assert "Estimates" in str(estimate)


def test_a_census_beyond_its_time_limit_says_so():
    with pytest.raises(fp.UndecidedError, match="would not finish"):
        fp.census(fp.generate(agents=3, objects=22), time_limit=0.2)


@pytest.mark.parametrize("ceei", ["auto", "cvxpy"])
@pytest.mark.parametrize("name", ["tied 3x8", "uniform 4x7"])
def test_estimates_lie_near_the_known_counts(name, ceei):
    values, *_, expected = INSTANCES[name]
    size = 30_000 if ceei == "auto" else 3_000
    estimate = fp.census(fp.Instance(values), sample=size, ceei=ceei)
    truths = np.ravel(expected)
    covered = 0
    for truth, count, (low, high) in zip(
        truths,
        np.ravel(table(estimate.counts)),
        np.reshape(table(estimate.intervals), (-1, 2)),
        strict=True,
    ):
        assert abs(count - truth) <= 4 * math.sqrt(truth * estimate.total / size)
        assert low <= count <= high
        covered += low <= truth <= high
    assert covered >= len(truths) - 2


@given(strategies.values(max_allocations=32))
def test_a_large_sample_finds_exactly_the_cells_that_are_not_empty(values):
    estimate = fp.census(fp.Instance(values), swap=True, sample=600)
    assert cells(estimate.counts).keys() == by_exhaustion(values).keys()


def test_an_empty_cell_has_the_textbook_interval():
    estimate = fp.census(fp.Instance([[1] * 20] * 2), sample=100, efficiency_only=True)
    upper = math.ceil((1 - 0.025 ** (1 / 100)) * 2**20)
    assert estimate.intervals["sequenceable"]["any"] == (0, upper)
    assert estimate.intervals["pareto-optimal"]["any"] == (2**20 - upper, 2**20)


def test_estimates_follow_the_seed_and_are_labelled():
    instance = fp.generate(agents=3, objects=8)
    first, again, other = (fp.census(instance, sample=2000, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first.to_dict()["estimated"] is True
    assert first.to_dict()["sample"] == 2000
    assert "Estimates" in first._repr_html_()


def test_the_result_is_a_plain_value():
    result = fp.census(fp.Instance(INSTANCES["uniform 3x10"].values))
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["counts"] == result.counts
    assert result.to_dict()["estimated"] is False
    assert "56,434" in str(result)
    assert "<td>56,434</td>" in result._repr_html_()
    with pytest.raises(TypeError):
        result.counts["sequenceable"]["none"] = 0


@pytest.mark.parametrize(
    "options",
    [
        {"sample": 0},
        {"sample": 10**30},
        {"sample": 2.5},
        {"threads": 0},
        {"threads": 10**9},
        {"ceei": "guess"},
        {"seed": -1},
        {"time_limit": -1},
    ],
    ids=str,
)
def test_bad_options_are_refused(options):
    with pytest.raises(fp.InputError):
        fp.census(fp.Instance([[1, 2]]), **options)
