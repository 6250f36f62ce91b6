"""Theorems and shortcuts of the plain model that fail under terms, each on a small instance."""

import pytest

import fairpick as fp
import oracle_terms
from fairpick._rules.table import RULES
from oracle_terms import Case


def bundles_of(allocation):
    return tuple(map(tuple, allocation._holdings))


@pytest.mark.parametrize(
    ("rule", "case"),
    [
        ("round-robin", Case.of([[3, 1, 3], [1, 0, 1], [2, 2, 1]], min_owners=0, max_owners=2)),
        ("nash", Case.of([[1, 1, 1, 0, 0, 0], [2, 2, 2, 1, 1, 1]], max_objects=3)),
        ("snake", Case.of([[-1, -3, -1], [-1, -3, -2]])),
        ("leximin", Case.of([[-1, -1, -4, -1], [-2, -2, -3, -2], [-3, -5, -1, -1]])),
    ],
)
def test_a_rule_that_loses_ef1_does_not_claim_it(rule, case):
    instance = fp.Instance(**case.keywords)
    division = fp.divide(instance, rule)
    assert not oracle_terms.ef1(case, bundles_of(division.allocation))
    assert division.audit.criteria["ef1"].holds is False
    assert "ef1" not in RULES[rule].guarantees(instance)
    assert fp.verify(division.to_dict()).complete


def test_plain_turns_over_goods_and_chores_are_not_ef1():
    instance = fp.Instance([[2, -3, -3, -3]] * 2)
    assert fp.check(fp.pick(instance, [0, 1, 0, 1]), "ef1").holds is False
    assert fp.check(fp.divide(instance, "round-robin").allocation, "ef1").holds is True


def test_ef1_and_pareto_optimality_can_exclude_each_other():
    """The second agent must take the last object, which bars her from the other two."""
    terms = {"min_owners": [0, 0, 1], "forbidden": [(0, 2)], "clashes": [(0, 2), (1, 2)]}
    case = Case.of([[1, 1, 0]] * 2, **terms)
    instance = fp.Instance(**case.keywords)
    verdicts = {
        bundles[0]: [
            fp.check(fp.Allocation(instance, bundles), name).holds
            for name in ("ef1", "pareto-optimal")
        ]
        for bundles in case.allocations
    }
    assert verdicts == {key: [True, False] for key in [(), (0,), (1,)]} | {(0, 1): [False, True]}
    division = fp.divide(instance)
    assert division.proven_optimal and bundles_of(division.allocation) == ((0, 1), (2,))
    assert "No division within the terms is both EF1 and Pareto-optimal." in str(division)


@pytest.mark.parametrize(
    ("values", "bundles", "terms", "better"),
    [
        # A gift of a chore hurts, even where the giver minds it more.
        ([[-5], [-1]], [[0], []], {}, None),
        ([[-5], [0]], [[0], []], {}, ((), (0,))),
        # Nor does a gift or a cycle count that breaks a term.
        ([[0, 1], [5, 1]], [[0], [1]], {"max_objects": 1}, ((1,), (0,))),
        ([[0, 1], [5, 9]], [[0], [1]], {"max_objects": 1}, None),
        ([[1, 2], [2, 1]], [[0], [1]], {"forbidden": [(0, 1)]}, None),
        # No exchange of one chore for one helps, but two for one does.
        ([[-2, -2, -3], [-1, -1, -3]], [[0, 1], [2]], {}, ((2,), (0, 1))),
    ],
)
def test_gifts_and_cycles_count_only_where_they_help_and_are_allowed(
    values, bundles, terms, better
):
    allocation = fp.Allocation(fp.Instance(values, **terms), bundles)
    assert fp.check(allocation, "pareto-optimal").holds is (better is None)
    assert bundles_of(fp.improve(allocation).allocation) == (better or bundles_of(allocation))


def test_objects_below_zero_count_in_shares_and_in_bounds():
    instance = fp.Instance([[6, 6, -4, -4], [-1, -1, -9, -1]])
    shares = [(s.maxmin, s.proportional, s.minmax) for s in fp.shares(instance).values()]
    assert shares == [(2, 2, 2), (-9, -6, -3)]
    # The first can bear both heavy chores, and so leave the second with none.
    objective = fp.divide(instance, "leximin").objective
    assert (objective["value"], objective["bound"]) == (0, 0)
    objective = fp.divide(fp.Instance([[-3, -3, -2]] * 2), "leximin").objective
    assert (objective["value"], objective["bound"]) == (-5, -5)
