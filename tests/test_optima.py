import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import fairpick as fp
import oracle
import strategies
from fairpick._model.clock import Deadline
from fairpick._rules.optima import egalitarian

# Values, the greatest product and the leximin utilities, all found by exhaustion.
KNOWN = [
    (
        [
            [1, 16, 23, 26, 4, 10, 12, 19, 9],
            [1, 16, 22, 26, 4, 9, 13, 20, 9],
            [1, 15, 23, 25, 4, 10, 13, 20, 9],
        ],
        67080,
        [39, 40, 43],
    ),
    (
        [
            [21, 97, 66, 34, 61, 25, 23, 40, 71, 70],
            [90, 95, 78, 92, 57, 51, 15, 35, 58, 30],
            [33, 46, 79, 5, 10, 64, 63, 27, 8, 92],
        ],
        15316860,
        [234, 239, 246],
    ),
    ([[0, 1, 1, 0, 1, 1, 1, 1], [0, 0, 2, 0, 3, 0, 3, 1], [1, 0, 1, 0, 0, 2, 2, 1]], 54, [3, 3, 6]),
    (
        [
            [73, 14, 100, 42, 90, 5, 2],
            [46, 15, 79, 84, 54, 59, 21],
            [30, 40, 74, 98, 48, 5, 61],
            [85, 22, 60, 29, 100, 44, 86],
        ],
        293087160,
        [100, 113, 138, 171],
    ),
    (
        [
            [1, 16, 18, 46, 47, 61, 77, 81, 94, 97, 99, 100],
            [3, 15, 29, 37, 41, 58, 58, 67, 73, 81, 89, 93],
        ],
        129560,
        [354, 361],
    ),
    ([[18, 12, 22, 22], [18, 12, 22, 22]], 1360, [34, 40]),
]


@st.composite
def in_own_units(draw):
    rows = draw(strategies.values(max_agents=5))
    unit = st.sampled_from([1, 1, 1, 3, Fraction(1, 10), Fraction(2, 7)])
    units = [draw(unit) for _ in rows]
    return [[value * unit for value in row] for row, unit in zip(rows, units, strict=True)]


def proven(values, rule, **options):
    """The utilities and the objective of a division that must be proven optimal."""
    division = fp.divide(fp.Instance(values), rule, **options)
    assert division.proven_optimal
    assert division.objective["bound"] == division.objective["value"]
    utilities = oracle.utilities(division.allocation.instance.values, division.allocation.owners)
    return utilities, division.objective


def least_ratio(utilities, shares):
    pairs = zip(utilities, shares, strict=True)
    return min((Fraction(utility, share) for utility, share in pairs if share), default=None)


@given(in_own_units())
def test_nash_agrees_with_exhaustion(values):
    utilities, objective = proven(values, "nash")
    best = max(map(oracle.nash, oracle.utility_vectors(values)))
    assert oracle.nash(utilities) == best == (objective["positive_agents"], objective["value"])


@given(in_own_units())
def test_nash_is_ef1_and_pareto_optimal(values):
    owners = fp.divide(fp.Instance(values), "nash").allocation.owners
    assert oracle.CRITERIA["ef1"](values, owners)
    assert oracle.pareto_optimal(values, owners)


@given(in_own_units())
def test_leximin_and_egalitarian_agree_with_exhaustion(values):
    utilities, objective = proven(values, "leximin")
    best = max(map(sorted, oracle.utility_vectors(values)))
    assert (sorted(utilities), objective["value"]) == (best, best[0])
    proposal = egalitarian(fp.Instance(values), Deadline.after(None))
    assert proposal.proven_optimal
    assert proposal.objective == {"name": "egalitarian", "value": best[0], "bound": best[0]}
    assert min(oracle.utilities(values, proposal.allocation.owners)) == best[0]


@given(in_own_units(), st.booleans())
def test_utilitarian_agrees_with_exhaustion(values, normalise):
    def welfare(vector):
        return sum(map(Fraction, vector, [sum(row) or 1 if normalise else 1 for row in values]))

    utilities, objective = proven(values, "utilitarian", normalise=normalise)
    best = max(map(welfare, oracle.utility_vectors(values)))
    assert welfare(utilities) == best == objective["value"]


@given(in_own_units())
def test_maxmin_share_has_the_best_worst_ratio_and_is_pareto_optimal(values):
    utilities, objective = proven(values, "maxmin-share")
    shares = [oracle.maxmin(row, len(values)) for row in values]
    vectors = oracle.utility_vectors(values)
    assert list(objective["shares"].values()) == shares
    best = max(least_ratio(vector, shares) for vector in vectors) if any(shares) else None
    assert least_ratio(utilities, shares) == best == objective["value"]
    assert not any(oracle.dominates(vector, utilities) for vector in vectors)


@pytest.mark.parametrize(("values", "product", "leximin"), KNOWN)
def test_known_optima(values, product, leximin):
    assert proven(values, "nash")[1]["value"] == product
    assert sorted(proven(values, "leximin")[0]) == leximin


def test_where_no_maxmin_share_allocation_exists_the_ratio_is_below_one():
    assert proven(KNOWN[0][0], "maxmin-share")[1]["value"] == Fraction(39, 40)


def test_nash_tells_products_apart_that_floats_cannot():
    big = 10**18
    assert proven([[big, big + 1], [big - 1, big]], "nash")[0] == (big, big)
    assert proven([[big, big + 1, 1], [big + 1, big, 1]], "nash")[1]["value"] == (big + 1) * (
        big + 2
    )


@pytest.mark.parametrize("shape", [(30, 30), (200, 20)])
def test_nash_is_an_assignment_when_objects_are_scarce(shape):
    values = np.random.default_rng(1).integers(1, 1000, shape)
    best = values[linear_sum_assignment(np.log(values), maximize=True)]
    assert proven(values, "nash")[1]["value"] == math.prod(best.tolist())


@pytest.mark.parametrize("shape", [(12, 12), (60, 10)])
def test_leximin_is_an_assignment_when_objects_are_scarce(shape):
    values = np.random.default_rng(1).integers(1, 13, shape)
    # One agent at a value outweighs all agents at higher ones.
    best = values[linear_sum_assignment(13.0 ** (12 - values))]
    assert sorted(proven(values, "leximin")[0])[-len(best) :] == sorted(best)


def test_agents_who_agree_on_large_values_split_them_evenly():
    rng = np.random.default_rng(4)
    cuts = [[0, *sorted(rng.integers(1, 10**5, 9)), 10**5] for _ in range(3)]
    values = [rng.permutation(np.diff(cuts).ravel()).tolist()] * 3
    assert proven(values, "nash")[0] == proven(values, "leximin")[0] == (10**5,) * 3


def test_countless_ties_do_not_stall_the_proofs():
    values = np.ones((12, 100), dtype=int)
    assert proven(values, "nash")[1]["value"] == 8**8 * 9**4
    assert sorted(proven(values, "leximin")[0]) == [8] * 8 + [9] * 4


@pytest.mark.parametrize("rule", ["nash", "leximin", "maxmin-share"])
def test_without_time_the_optimum_lies_between_value_and_bound(rule):
    instance = fp.Instance(np.random.default_rng(2).integers(1, 101, (8, 40)))
    hurried = fp.divide(instance, rule, time_limit=0).objective
    assert hurried["value"] <= proven(instance.values, rule)[1]["value"] <= hurried["bound"]


@pytest.mark.parametrize("rule", ["nash", "leximin", "maxmin-share"])
def test_a_large_instance_gets_a_sound_answer_without_time(rule):
    values = np.random.default_rng(3).random((100, 1000))
    division = fp.divide(fp.Instance(values), rule, time_limit=0)
    utilities, objective = list(division.allocation.utilities.values()), division.objective
    measures = {
        "nash": math.prod,
        "leximin": min,
        "maxmin-share": lambda vector: least_ratio(vector, objective["shares"].values()),
    }
    assert not division.proven_optimal
    assert division.sequence is not None
    assert 0 < measures[rule](utilities) == objective["value"] < objective["bound"]


@pytest.mark.parametrize("rule", ["nash", "leximin", "maxmin-share"])
def test_real_instances_are_solved_and_pareto_optimal(data_folder, rule):
    household = fp.read(data_folder / "household" / "household_100x50.csv").values
    slices = [[row[:20] for row in household[start : start + 5]] for start in (0, 5, 10)]
    spliddit = [fp.read(path).values for path in sorted(data_folder.glob("spliddit/*.instance"))]
    for values in slices + spliddit:
        division = fp.divide(fp.Instance(values), rule)
        assert division.proven_optimal
        assert fp.check(division.allocation, "pareto-optimal")
