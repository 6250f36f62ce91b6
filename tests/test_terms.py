"""Instances and allocations under terms."""

import pickle
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import fairpick as fp
import oracle
import oracle_terms
import strategies

VALUES = {"Ann": {"x": 3, "y": 2, "z": 1}, "Bo": {"x": 1, "y": 2, "z": 3}}
COUNTS = ("min_owners", "max_owners", "min_objects", "max_objects")


@pytest.mark.parametrize(
    ("sign", "terms", "expected"),
    [
        (1, {"max_owners": 2}, (0, 2, 0, None)),
        (1, {"min_owners": 2}, (2, 2, 0, None)),
        (1, {"max_objects": 2}, (1, 1, 0, 2)),
        (1, {"max_objects": 1}, (0, 1, 0, 1)),
        (1, {"min_objects": 1}, (1, 1, 1, None)),
        (1, {"max_owners": {"y": 2}}, (0, [1, 2, 1], 0, None)),
        (1, {"max_owners": pd.Series({"z": 2.0, "x": 0.0})}, (0, [0, 1, 2], 0, None)),
        (1, {"max_objects": {"Bo": 1}}, (1, 1, 0, [None, 1])),
        (1, {"max_objects": np.array([2, 1])}, (1, 1, 0, [2, 1])),
        (-1, {"max_owners": 2}, (1, 2, 0, None)),
        (-1, {"max_owners": [2, 2, 0]}, ([1, 1, 0], [2, 2, 0], 0, None)),
    ],
)
def test_defaults(sign, terms, expected):
    stated = fp.Instance(sign * pd.DataFrame(VALUES).T, **terms).to_dict()
    assert tuple(stated[count] for count in COUNTS) == expected


def test_terms_that_cannot_bind_leave_an_instance_plain():
    idle = {"max_objects": 3, "forbidden": [], "entitlements": [2, 2], "min_owners": 1}
    instance = fp.Instance(VALUES, **idle, clashes=[["x"], {"objects": ["x", "y"], "at_most": 2}])
    assert instance == fp.Instance(VALUES)
    assert list(instance.to_dict()) == ["agents", "objects", "values"]
    assert fp.divide(instance).to_dict()["version"] == 1


@pytest.mark.parametrize(
    "written", [[2, 1], ["2/3", "1/3"], [0.5, 0.25], ["50%", "25%"], {"Bo": 3, "Ann": 6}]
)
def test_only_the_ratios_of_entitlements_matter(written):
    assert fp.Instance(VALUES, entitlements=written).to_dict()["entitlements"] == [2, 1]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"max_owners": -1}, "max_owners must be a whole number"),
        ({"max_owners": 1.5}, "max_owners must be a whole number"),
        ({"max_owners": True}, "True is not a number"),
        ({"max_owners": [1, 1]}, "2 entries for 3 objects"),
        ({"max_owners": {"xx": 1}}, "max_owners: unknown object 'xx'; did you mean 'x'"),
        ({"max_objects": {"Bo": "many"}}, "max_objects of 'Bo': 'many' is not a number"),
        ({"max_objects": {"Bo": 1, 1: 2}}, "names an agent twice"),
        ({"max_owners": __file__}, "fairpick.read"),
        ({"min_owners": 2, "max_owners": 1}, "'x' has min_owners 2, above its max_owners 1"),
        ({"min_objects": 2, "max_objects": [2, 1]}, "'Bo' has min_objects 2"),
        ({"forbidden": ["Ann", "x"]}, "forbidden, pair 1"),
        ({"forbidden": [("Ann", "x"), ("x", "Ann")]}, "pair 2: unknown agent 'x'"),
        ({"forbidden": [("Ann", "x", "y")]}, "expected an agent and an object"),
        ({"clashes": ["x", "y"]}, "group 1 must be a list"),
        ({"clashes": [{"objects": ["x", "y"], "most": 1}]}, "did you mean 'at_most'"),
        ({"entitlements": [1, 0]}, "entitlement of 'Bo' must be above 0"),
        ({"entitlements": {"Ann": 0.5}}, "entitlement of 'Bo' is missing"),
        ({"entitlements": [1, 1e-30]}, "too precise"),
    ],
)
def test_bad_terms_are_named(terms, message):
    with pytest.raises(fp.InputError, match=message):
        fp.Instance(VALUES, **terms)


@pytest.mark.parametrize(
    ("terms", "bundles", "message"),
    [
        ({"max_objects": 2}, ["xyz", ""], "'Ann' gets 3 objects, but max_objects is 2"),
        ({"min_objects": 1}, ["xyz", ""], "'Bo' gets 0 objects, but min_objects is 1"),
        ({"min_owners": 2}, ["xyz", "xy"], "'z' has 1 owner, but min_owners is 2"),
        ({"max_owners": [0, 1, 1]}, ["x", ""], "'x' has 1 owner, but max_owners is 0"),
        ({"max_owners": 1}, ["x", "x"], "to 'Ann' and to 'Bo', but max_owners is 1"),
        ({"max_owners": 2}, ["xx", ""], "twice: to 'Ann' and to 'Ann'"),
        ({"forbidden": [("Bo", "z")]}, ["x", "yz"], "'Bo' gets 'z', but that pair is forbidden"),
        ({"clashes": [["x", "y"]]}, ["xy", "z"], "'x', 'y', but the clashes allow at most 1"),
    ],
)
def test_an_allocation_that_breaks_a_term_is_told_which(terms, bundles, message):
    with pytest.raises(fp.InputError, match=message):
        fp.Allocation(fp.Instance(VALUES, **terms), map(list, bundles))


@given(strategies.cases(feasible=False, max_agents=2, max_objects=3))
def test_exactly_the_allocations_that_meet_the_terms_are_accepted(case):
    def accepted(bundles):
        try:
            return bool(fp.Allocation(instance, bundles))
        except fp.InputError:
            return False

    if not case.allocations:
        with pytest.raises(fp.InputError):
            fp.Instance(**case.keywords)
        return
    instance = fp.Instance(**case.keywords)
    every = product(oracle.subsets(case.objects), repeat=len(case.agents))
    assert set(filter(accepted, every)) == set(case.allocations)


def test_holders_and_owners():
    instance = fp.Instance(VALUES, max_owners=2)
    shared = fp.Allocation(instance, {"Ann": ["x", "y"], "Bo": ["y"]})
    assert dict(shared.holders) == {"x": ("Ann",), "y": ("Ann", "Bo"), "z": ()}
    with pytest.raises(fp.InputError, match="'y' has 2 owners"):
        _ = shared.owners
    single = fp.Allocation(instance, {"Ann": ["x", "y"], "Bo": ["z"]})
    assert single.owners == (0, 0, 1)
    assert {single, fp.Allocation.from_owners(instance, [0, 0, 1]), shared} == {single, shared}


@given(strategies.allocated_cases())
def test_terms_survive_pickling_and_json_and_count_in_equality(drawn):
    case, bundles = drawn
    instance = fp.Instance(**case.keywords)
    allocation = fp.Allocation(instance, bundles)
    assert {instance, fp.Instance(**instance.to_dict())} == {instance}
    assert {allocation, pickle.loads(pickle.dumps(allocation))} == {allocation}
    bare = oracle_terms.Case.of(case.values)
    if case.constrained or len(set(case.entitlements)) > 1:
        assert instance != fp.Instance(bare.values)
    assert tuple(allocation.utilities.values()) == oracle_terms.utilities(case, bundles)


def test_a_sub_allocation_keeps_the_terms():
    terms = {"max_owners": [1, 2, 2], "min_objects": 2, "entitlements": [2, 1]}
    instance = fp.Instance(VALUES, **terms, forbidden=[("Ann", "z")], clashes=[["x", "z"]])
    part = fp.Allocation(instance, [["x", "y"], ["y", "z"]]).sub_allocation(["x", "z"])
    assert part.to_dict() == {"Ann": ["x"], "Bo": ["z"]}
    assert part.instance == fp.Instance(
        {"Ann": {"x": 3, "z": 1}, "Bo": {"x": 1, "z": 3}},
        **terms | {"max_owners": [1, 2], "min_objects": 1},
        forbidden=[("Ann", "z")],
        clashes=[["x", "z"]],
    )


@pytest.mark.parametrize("size", [3, 2**60, 2**62, 2**123])
@pytest.mark.parametrize("container", [list, np.array])
def test_the_width_of_a_row_follows_its_absolute_values(size, container):
    row = [size, 1 - size, size, -size]
    allocation = fp.Allocation(fp.Instance(container([row, row])), [[0, 2], [1, 3]])
    assert fp.check(allocation, "envy-free").evidence["amount"] == 4 * size - 1


def test_negative_values_in_every_notation():
    instance = fp.Instance([[-1, "-1/3", -0.5, "-2.5", Fraction(-1, 7)]])
    assert instance.values == ((-1, Fraction(-1, 3), Fraction(-1, 2), -2.5, Fraction(-1, 7)),)
    assert fp.Instance(np.array([[-0.1, 0.3]])).values == ((Fraction(-1, 10), Fraction(3, 10)),)


PLAIN_ONLY = {
    "describe": fp.describe,
    "census": fp.census,
    "relation": fp.relation,
    "find": lambda instance: fp.find(instance, holds="ef1"),
    "allocations": lambda instance: fp.allocations(instance, holds="ef1"),
    "price": fp.price_of_sequenceability,
}


@pytest.mark.parametrize("name", [name for name in PLAIN_ONLY if name != "describe"])
@pytest.mark.parametrize(
    ("values", "terms", "word"),
    [
        (VALUES, {"max_owners": 2}, "capacities"),
        (VALUES, {"forbidden": [(0, 0)]}, "forbidden pairs"),
        (VALUES, {"clashes": [(0, 1)]}, "clashes"),
        (VALUES, {"entitlements": [2, 1]}, "entitlements"),
        ([[1, -1], [1, 1]], {}, "chores"),
    ],
)
def test_what_knows_only_plain_instances_refuses_others_by_name(name, values, terms, word):
    with pytest.raises(fp.InputError, match=f"{name}.* does not take {word}"):
        PLAIN_ONLY[name](fp.Instance(values, **terms))
