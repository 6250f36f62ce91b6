from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag
from scipy.optimize import LinearConstraint, milp

import fairpick as fp
import oracle
import strategies


def allocated(values, owners):
    return fp.Allocation.from_owners(fp.Instance(values), owners)


def round_robin(values):
    return fp.divide(fp.Instance(values), "round-robin").allocation


def assert_weights_support(allocation, evidence):
    weights = [evidence["weights"][agent] for agent in allocation.instance.agents]
    assert min(weights) > 0
    columns = zip(*allocation.instance.values, strict=True)
    for column, owner in zip(columns, allocation.owners, strict=True):
        weighted = [weight * value for weight, value in zip(weights, column, strict=True)]
        assert weighted[owner] == max(weighted)


def assert_dominated(allocation, evidence):
    values = allocation.instance.values
    better = fp.Allocation(allocation.instance, evidence["dominating"])
    before, after = (oracle.utilities(values, each.owners) for each in (allocation, better))
    assert oracle.dominates(after, before)


def assert_trade_gains(allocation, evidence):
    instance = allocation.instance
    gains = dict.fromkeys(instance.agents, 0)
    assert len({part["object"] for part in evidence["transfers"]}) == len(evidence["transfers"])
    for part in evidence["transfers"]:
        assert 0 < part["fraction"] <= 1
        assert part["object"] in allocation.bundles[part["from"]]
        for agent, sign in ((part["from"], -1), (part["to"], 1)):
            gains[agent] += sign * part["fraction"] * instance.utility(agent, [part["object"]])
    assert min(gains.values()) >= 0 < max(gains.values())


RECHECK = {
    (True, "weights"): assert_weights_support,
    (True, "search"): lambda *_: None,
    (False, "dominated"): assert_dominated,
    (False, "fractional-trade"): assert_trade_gains,
}


def rechecked(allocation, criterion):
    verdict = fp.check(allocation, criterion)
    RECHECK[verdict.holds, verdict.evidence["kind"]](allocation, verdict.evidence)
    return verdict


@pytest.mark.parametrize("criterion", ["pareto-optimal", "fractionally-pareto-optimal"])
@given(case=strategies.allocated(), divisor=st.sampled_from([1, 7]))
def test_agrees_with_the_definition(criterion, case, divisor):
    values, owners = case
    values = [[Fraction(value, divisor) for value in values[0]], *values[1:]]
    holds = rechecked(allocated(values, owners), criterion).holds
    assert holds == oracle.CRITERIA[criterion](values, owners)


def test_two_objects_for_one_dominate_a_sequenceable_allocation():
    verdict = rechecked(allocated([[5, 4, 2], [8, 2, 1]], [0, 1, 1]), "pareto-optimal")
    assert verdict.evidence["dominating"] == {"a1": ("o2", "o3"), "a2": ("o1",)}


def test_an_equilibrium_with_ties_can_be_dominated():
    allocation = allocated([[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]], [0, 2, 1, 0])
    assert rechecked(allocation, "pareto-optimal").holds is False


def test_an_optimum_that_only_split_objects_beat_takes_a_search():
    allocation = allocated([[4, 1], [3, 2]], [1, 0])
    assert rechecked(allocation, "pareto-optimal").evidence == {"kind": "search"}
    assert rechecked(allocation, "fractionally-pareto-optimal").holds is False


def test_a_gain_of_one_part_in_ten_to_the_thirty_is_found():
    big = 10**30
    allocation = allocated([[2 * big, big, big + 1], [2, 1, 1]], [0, 1, 1])
    assert rechecked(allocation, "pareto-optimal").holds is False


@pytest.mark.parametrize("highest", [3, 100, 10**12])
def test_large_allocations_get_evidence_either_way(highest):
    rng = np.random.default_rng(highest)
    values = rng.integers(1, highest, (40, 400), endpoint=True)
    weighted = allocated(values, (values * rng.integers(90, 100, (40, 1))).argmax(axis=0))
    assert rechecked(weighted, "pareto-optimal").evidence["kind"] == "weights"
    assert rechecked(weighted, "fractionally-pareto-optimal").holds
    scattered = allocated(values, rng.integers(0, 40, 400))
    assert rechecked(scattered, "pareto-optimal").holds is False
    assert rechecked(scattered, "fractionally-pareto-optimal").holds is False


def greatest_sum_without_losers(values, owners):
    """By an integer program, which small weights keep exact."""
    agents, objects = values.shape
    once = LinearConstraint(np.tile(np.eye(objects), agents), 1, 1)
    no_worse = LinearConstraint(block_diag(*values), oracle.utilities(values, owners))
    options = {"mip_rel_gap": 0}
    return -milp(-values.ravel(), integrality=1, constraints=[once, no_worse], options=options).fun


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_an_integer_program_beyond_exhaustion(seed):
    values = np.random.default_rng(seed).integers(1, [10, 100][seed % 2], (7, 18))
    allocation = round_robin(values)
    gain = greatest_sum_without_losers(values, allocation.owners) - sum(
        allocation.utilities.values()
    )
    assert rechecked(allocation, "pareto-optimal").holds == (gain < 0.5)


@pytest.mark.parametrize("shape", [(10, 50), (20, 50), (10, 100)])
def test_a_nash_optimum_is_pareto_optimal(shape):
    values = np.random.default_rng(0).integers(1, 101, shape)
    assert rechecked(fp.divide(fp.Instance(values), "nash").allocation, "pareto-optimal").holds


def test_no_time_leaves_a_search_undecided_but_not_the_fractional_test():
    allocation = round_robin(np.random.default_rng(0).integers(1, 101, (30, 300)))
    verdict = fp.check(allocation, "pareto-optimal", time_limit=0)
    assert (verdict.holds, verdict.evidence) == (None, {"kind": "undecided", "reason": "time"})
    assert fp.check(allocation, "fractionally-pareto-optimal", time_limit=0).holds is False
