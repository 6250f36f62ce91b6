"""Pareto-optimality and `improve` under terms, against exhaustion."""

import random

import pytest
from hypothesis import given

import fairpick as fp
import oracle
import oracle_terms
import strategies


def allocation_of(case, bundles):
    return fp.Allocation(fp.Instance(**case.keywords), bundles)


def bundles_of(allocation):
    position = allocation.instance.objects.index
    return tuple(tuple(map(position, bundle)) for bundle in allocation.bundles.values())


@given(strategies.allocated_cases())
def test_the_verdict_is_that_of_exhaustion(drawn):
    case, bundles = drawn
    allocation = allocation_of(case, bundles)
    verdict = fp.check(allocation, "pareto-optimal")
    assert verdict.holds == oracle_terms.pareto_optimal(case, bundles)
    if not verdict.holds:
        better = bundles_of(fp.Allocation(allocation.instance, verdict.evidence["dominating"]))
        assert oracle.dominates(*(oracle_terms.utilities(case, b) for b in (better, bundles)))


@given(strategies.allocated_cases())
def test_improve_ends_pareto_optimal_by_steps_in_which_nobody_loses(drawn):
    case, bundles = drawn
    start = allocation_of(case, bundles)
    result = fp.improve(start)
    current = start
    for step in result.steps:
        held = {agent: list(bundle) for agent, bundle in current.bundles.items()} | {None: []}
        for transfer in step["transfers"]:
            held[transfer["to"]].append(transfer["object"])
            if transfer["from"] is not None:
                held[transfer["from"]].remove(transfer["object"])
        del held[None]
        before, current = current, fp.Allocation(start.instance, held)
        gains = {a: current.utilities[a] - before.utilities[a] for a in held}
        assert min(gains.values()) >= 0 < max(gains.values())
        assert gains == dict.fromkeys(held, 0) | dict(step["gains"])
    assert result.proven_optimal
    assert current == result.allocation
    assert oracle_terms.pareto_optimal(case, bundles_of(current))
    assert result.to_dict()["version"] == (1 if case.plain else 2)


def test_a_free_copy_comes_from_nobody():
    instance = fp.Instance([[1, 2]], ["Ann"], ["a", "b"], max_objects=1)
    [step] = fp.improve(fp.Allocation(instance, [["a"]])).steps
    assert [dict(transfer) for transfer in step["transfers"]] == [
        {"object": "a", "from": "Ann", "to": None},
        {"object": "b", "from": None, "to": "Ann"},
    ]


def test_under_clashes_a_pareto_optimal_allocation_need_not_be_picked_sincerely():
    instance = fp.Instance([[10, 9, 5, 0], [5, 0, 10, 9]], clashes=[[0, 1], [2, 3]])
    assert fp.check(fp.Allocation(instance, [[1, 2], [0, 3]]), "pareto-optimal").holds


@pytest.mark.parametrize("top", [3, 1000])
def test_the_weights_of_a_weighted_optimum_are_found_again(top):
    generator = random.Random(top)
    values = [[generator.randint(0, top) for _ in range(60)] for _ in range(25)]
    terms = {"min_owners": 2, "max_objects": 6}
    weights = [generator.randint(5, 12) for _ in values]
    weighted = [[weight * v for v in row] for weight, row in zip(weights, values, strict=True)]
    bundles = fp.divide(fp.Instance(weighted, **terms), "utilitarian").allocation.bundles
    report = fp.audit(fp.Allocation(fp.Instance(values, **terms), bundles), only="pareto-optimal")
    assert "potentials" in report.criteria["pareto-optimal"].evidence
    assert not fp.verify(report.to_dict()).problems
