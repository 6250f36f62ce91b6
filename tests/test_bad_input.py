"""From Python, bad input is an InputError of one line that names the cause and the place."""

import numpy as np
import pytest

import fairpick as fp

ESTATE = fp.Instance([[3, 1], [1, 3]], ["Ann", "Bo"], ["piano", "car"])
SPLIT = fp.Allocation.from_owners(ESTATE, [0, 1])

CASES = [
    (lambda: fp.census(fp.Instance([[1, -2]])), "census does not take chores"),
    (lambda: fp.Instance([[1], [float("nan")]]), "agent 'a2', object 'o1': 'nan' is not a finite"),
    (lambda: fp.Instance(np.array([[1, np.inf]])), "object 'o2': 'inf' is not a finite"),
    (lambda: fp.Instance([[1, 2], [3]]), "row 2 has 1 value"),
    (lambda: fp.Instance([[1], [2]], ["Ann", "Ann"]), "'Ann' is repeated"),
    (lambda: fp.Instance([[1e-40, 1e40]]), "more than 128 bits"),
    (lambda: fp.Instance([]), "at least one agent"),
    (lambda: fp.Allocation(ESTATE, {"Ann": ["piano"]}), "'car' is not allocated"),
    (lambda: fp.Allocation(ESTATE, [["car"], ["car", "piano"]]), "'car' is allocated twice"),
    (lambda: fp.Allocation(ESTATE, {"Anne": []}), "unknown agent 'Anne'; did you mean 'Ann'"),
    (lambda: fp.Allocation(ESTATE, {"Bo": ["pano"]}), "bundle of 'Bo': unknown object 'pano'"),
    (lambda: fp.Allocation(ESTATE, {"Bo": "car"}), "must be a list"),
    (lambda: fp.Allocation.from_owners(ESTATE, [0, 2]), "no agent at position 2"),
    (lambda: fp.Allocation.from_owners(ESTATE, [0, -1]), "no agent at position -1"),
    (lambda: fp.Allocation.from_owners(ESTATE, [0]), "1 owners were given for 2"),
    (lambda: fp.pick(ESTATE, ["Ann"]), "has length 1"),
    (lambda: fp.pick([[1]], [0]), "expected an Instance"),
    (lambda: fp.outcomes(ESTATE, "snak"), "did you mean 'snake'"),
    (lambda: fp.make_sequence(ESTATE, "snake", order=[0, 0]), "each of the 2 agents once"),
    (lambda: fp.are_sequenceable(ESTATE, [[0, 1], [0, -1]]), "owners[1, 1] is -1"),
    (lambda: fp.are_sequenceable(ESTATE, [[0.0, 1.0]]), "2 integer columns"),
    (lambda: fp.are_sequenceable(ESTATE, [[0, 1], [0]]), "differ in length"),
    (lambda: fp.relation(fp.Instance([[1] * 40] * 3)), "more than 200,000 edges"),
    (lambda: fp.find_sequence(SPLIT, among="balance"), "did you mean 'balanced'"),
    (lambda: fp.check(SPLIT, "envyfree"), "did you mean 'envy-free'"),
    (lambda: fp.check(SPLIT, "ef1", method="full"), "only ceei"),
    (lambda: fp.check(SPLIT, "ceei", time_limit=-1), "0 seconds or more"),
    (lambda: fp.check(SPLIT, "ceei", time_limit=float("nan")), "0 seconds or more"),
    (lambda: fp.audit(ESTATE), "expected an Allocation"),
    (lambda: fp.divide(ESTATE, "nsah"), "did you mean 'nash'"),
    (lambda: fp.divide(ESTATE, "nash", normalise=True), "only the utilitarian"),
    (lambda: fp.allocations(ESTATE, fairness="ef1"), "unknown fairness level"),
    (lambda: fp.find(ESTATE), "at least one criterion"),
    (lambda: fp.find(ESTATE, holds="ef1", agents=3), "give no instance"),
    (lambda: fp.find(holds="ef1", objects=0), "objects must be a whole number"),
    (lambda: fp.price_of_sequenceability(ESTATE, welfare="sum"), "unknown welfare"),
]


@pytest.mark.parametrize(("call", "message"), CASES, ids=[message for _, message in CASES])
def test_the_error_names_the_cause(call, message):
    with pytest.raises(fp.InputError) as raised:
        call()
    assert message in str(raised.value)
    assert "\n" not in str(raised.value)
