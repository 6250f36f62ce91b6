"""Terms that cannot be met, and the cause that is given."""

import pytest
from hypothesis import given

import fairpick as fp
import strategies
from fairpick import _native
from oracle import subsets
from oracle_terms import Case


@given(strategies.cases(features=strategies.CONSTRAINTS, feasible=False))
def test_terms_are_refused_exactly_when_no_allocation_meets_them(case):
    if case.allocations:
        fp.Instance(**case.keywords)
    else:
        with pytest.raises(fp.InputError, match=r"the terms cannot be met|above its max"):
            fp.Instance(**case.keywords)


@given(strategies.cases(features=strategies.CONSTRAINTS[:5], feasible=False))
def test_those_who_fall_short_can_have_just_so_many(case):
    barred = [[o for a, o in case.forbidden if a == agent] for agent in case.agents]
    rows = [row.weights for row in fp.Instance(case.values)._rows]
    terms = {term: setting for term, setting in case.keywords.items() if term != "values"}
    problem = _native.Problem(rows, **terms | {"forbidden": barred})
    found = _native.flow.infeasibility(problem, 60)
    assert (found is None) == bool(case.allocations)
    if found is None:
        return
    kind, members, available = found
    if kind == "objects":
        needed = sum(case.min_owners[o] for o in members)
        offers = (min(case.max_objects[a], len({*members} - {*barred[a]})) for a in case.agents)
    else:
        needed = sum(case.min_objects[agent] for agent in members)
        offers = (
            min(case.max_owners[o], sum(o not in barred[agent] for agent in members))
            for o in case.objects
        )
    assert available == sum(offers) < needed


CYCLE_OF_FIVE = [[k, (k + 1) % 5] for k in range(5)]


@pytest.mark.parametrize(
    ("shape", "terms", "cause"),
    [
        (
            (9, 40),
            {"min_owners": 3, "max_objects": 10},
            "the 40 objects need 120 owners in all (min_owners); the 9 agents can take 90",
        ),
        (
            (7, 2),
            {"min_objects": 1, "max_owners": 3},
            "the 7 agents need 7 objects in all (min_objects); the 2 objects can go to 6",
        ),
        ((2, 2), {"min_owners": [1, 3]}, "'o2' needs 3 owners (min_owners); there are only 2"),
        ((2, 2), {"min_objects": [0, 3]}, "'a2' needs 3 objects (min_objects); there are only 2"),
        ((2, 2), {"forbidden": [(0, 1), (1, 1)]}, "'o2' needs 1 owner (min_owners); every agent"),
        (
            (3, 3),
            {"max_objects": 1, "forbidden": [(0, 0), (0, 1), (1, 0), (1, 1)]},
            "objects 'o1', 'o2' need 2 owners in all (min_owners); "
            "only agent 'a3' is not forbidden to them, and can take 1",
        ),
        (
            (3, 2),
            {"min_objects": 1, "max_owners": [1, 5], "forbidden": [(0, 1), (2, 1)]},
            "agents 'a1', 'a3' need 2 objects in all (min_objects); "
            "only object 'o1' is not forbidden to them, and can supply 1",
        ),
        ((2, 3), {"clashes": [[0, 1, 2]]}, "need 3 owners in all (min_owners); the 2 agents can"),
        ((2, 5), {"clashes": CYCLE_OF_FIVE}, "gives somebody objects that clash"),
        (
            (2, 5),
            {"clashes": CYCLE_OF_FIVE, "max_owners": 2, "min_objects": [0, 3]},
            "agent 'a2' needs 3 objects (min_objects); among any so many",
        ),
    ],
)
def test_the_cause_is_named(shape, terms, cause):
    with pytest.raises(fp.InputError) as raised:
        fp.Instance([[1] * shape[1]] * shape[0], **terms)
    assert cause in str(raised.value)


def test_an_hour_listed_pair_by_pair_needs_no_search():
    """Branching on pairs would meet the pigeonhole principle."""
    pairs = [list(pair) for pair in subsets(range(13)) if len(pair) == 2]
    with pytest.raises(fp.InputError, match=r"need 13 owners .* can take 12"):
        fp.Instance([[1] * 13] * 12, clashes=pairs)


def test_three_agents_can_share_a_cycle_of_five_clashes():
    case = Case.of([[3, 1, 4, 1, 5]] * 3, clashes=CYCLE_OF_FIVE)
    division = fp.divide(fp.Instance(**case.keywords), "utilitarian")
    assert tuple(map(tuple, division.allocation._holdings)) in case.allocations
