import random
from fractions import Fraction

import pytest
from hypothesis import given

import fairpick as fp
import oracle
import strategies
from fairpick._rules.table import RULES
from fairpick._search import candidates
from fairpick._search.candidates import CandidatePool, SearchResult
from known import INSTANCES


def standing(values, owners):
    fairness = oracle.FAIRNESS.index(oracle.level(oracle.FAIRNESS, values, owners))
    efficiency = oracle.EFFICIENCY.index(oracle.level(oracle.EFFICIENCY, values, owners))
    return fairness, efficiency, oracle.nash(oracle.utilities(values, owners))


def assert_best(values):
    division = fp.divide(fp.Instance(values))
    standings = [standing(values, owners) for owners in oracle.allocations(values)]
    fairness, efficiency, (_, product) = top = max(standings)
    assert standing(values, division.allocation.owners) == top
    assert division.proven_optimal
    assert division.objective["value"] == division.objective["bound"] == product
    missed = {(entry["fairness"], entry["efficiency"]) for entry in division.out_of_reach}
    assert {level for level, both in missed if not both} == set(oracle.FAIRNESS[fairness + 1 :])
    for level, both in missed:
        reach = oracle.FAIRNESS.index(level), oracle.EFFICIENCY.index(both or "non-sequenceable")
        assert not any(s[0] >= reach[0] and s[1] >= reach[1] for s in standings)
    if efficiency == 2:
        assert division.alternative is None
    else:
        fairest = max(s for s in standings if s[1] == 2)
        assert standing(values, division.alternative.allocation.owners) == fairest
    assert fp.verify(division).valid
    return division


@pytest.fixture(params=["by objects", "by bundles"])
def each_search(request, monkeypatch):
    monkeypatch.setattr(candidates, "_FEW_AGENTS", 9 if request.param == "by objects" else 0)


@given(strategies.values(max_agents=5, max_allocations=256))
def test_best_matches_exhaustion(each_search, values):
    assert_best(
        [[Fraction(weight, agent + 1) for weight in row] for agent, row in enumerate(values)]
    )


@pytest.mark.parametrize("name", INSTANCES)
def test_best_reaches_the_top_cell_of_a_known_census(name):
    known = INSTANCES[name]
    cells = [(f, e) for e, row in enumerate(known.census) for f, count in enumerate(row) if count]
    fairness, efficiency = max(cells)
    division = fp.divide(fp.Instance(known.values))
    assert division.proven_optimal
    assert division.audit.fairness == oracle.FAIRNESS[fairness]
    assert division.audit.efficiency == oracle.EFFICIENCY[efficiency]
    assert len(division.out_of_reach) == 5 - fairness


def test_fairness_can_cost_pareto_optimality():
    division = assert_best([[2, 12, 7, 15, 11], [12, 15, 11, 7, 2], [15, 20, 9, 2, 1]])
    assert division.audit.fairness == "envy-free"
    assert division.sequence is None
    assert division.alternative.efficiency == "pareto-optimal"


@pytest.mark.parametrize("rule", RULES)
@given(values=strategies.values(max_agents=5))
def test_every_rule_comes_with_the_order_that_picks_it(rule, values):
    division = fp.divide(fp.Instance(values), rule)
    owners = division.allocation.owners
    assert (division.sequence is not None) == oracle.sequenceable(values, owners)
    left = list(range(len(owners)))
    for agent, name in zip(division.sequence or (), division.picks or (), strict=True):
        taken = int(name[1:]) - 1
        assert agent == f"a{owners[taken] + 1}"
        assert taken in oracle.tops(values[owners[taken]], left)
        left.remove(taken)


@pytest.mark.parametrize("rule", ["round-robin", "snake", "envy-cycle"])
@given(values=strategies.values(max_agents=5, max_objects=14, max_allocations=10**12))
def test_the_procedures_are_ef1(rule, values):
    division = fp.divide(fp.Instance(values), rule)
    assert oracle.CRITERIA["ef1"](values, division.allocation.owners)
    assert not division.proven_optimal


def test_the_policies_keep_their_own_order():
    instance = fp.Instance([[4, 3, 2, 1], [1, 2, 3, 4]])
    assert fp.divide(instance, "round-robin").sequence == ("a1", "a2", "a1", "a2")
    assert fp.divide(instance, "snake").sequence == ("a1", "a2", "a2", "a1")


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_out_of_time_a_rule_still_gives_a_sound_division(rule, time_limit):
    instance = fp.generate("gaussian", agents=15, objects=90)
    division = fp.divide(instance, rule, time_limit=time_limit)
    assert sorted(set(division.allocation.owners)) == list(range(15)) or rule == "utilitarian"
    if division.objective and division.objective["bound"] is not None:
        assert division.objective["value"] <= division.objective["bound"]
    assert fp.verify(division).valid


@given(strategies.allocated())
def test_improve_ends_pareto_optimal_and_nobody_ever_loses(case):
    values, start = case
    improvement = fp.improve(fp.Allocation.from_owners(fp.Instance(values), start))
    owners, was_sequenceable = list(start), False
    for step in improvement.steps:
        was_sequenceable |= oracle.sequenceable(values, owners)
        assert step["kind"] == ("trade" if was_sequenceable else "cycle")
        before = oracle.utilities(values, owners)
        for transfer in step["transfers"]:
            moved = int(transfer["object"][1:]) - 1
            assert transfer["from"] == f"a{owners[moved] + 1}"
            owners[moved] = int(transfer["to"][1:]) - 1
        after = oracle.utilities(values, owners)
        assert oracle.dominates(after, before)
        gains = [step["gains"].get(f"a{agent + 1}", 0) for agent in range(len(values))]
        assert gains == [new - old for new, old in zip(after, before, strict=True)]
    assert improvement.allocation.owners == tuple(owners)
    assert improvement.proven_optimal
    assert oracle.pareto_optimal(values, owners)


def test_a_nash_product_of_any_length_can_be_saved():
    instance = fp.Instance([["1e-390" if o == a else 0 for o in range(12)] for a in range(12)])
    assert fp.divide(instance, "nash").to_dict()["objective"]["value"] == "1/1" + "0" * 4680


@pytest.mark.parametrize("seed", range(8))
def test_best_is_the_best_envy_free_allocation_at_its_levels(each_search, seed):
    """Past the reach of exhaustion, against the listing, which knows nothing of welfare."""
    generator = random.Random(seed)
    worths = [generator.randint(1, 12) for _ in range(10)]
    values = [[max(0, worth + generator.randint(-4, 6)) for worth in worths] for _ in range(4)]
    instance = fp.Instance(values)
    division = fp.divide(instance)

    def rank(allocation):
        levels = (fp.check(allocation, name).holds for name in ("ceei", *oracle.EFFICIENCY[:0:-1]))
        return *levels, oracle.nash(oracle.utilities(values, allocation.owners))

    assert division.proven_optimal
    assert rank(division.allocation) == max(map(rank, fp.allocations(instance, holds="envy-free")))


def test_the_levels_are_proven_apart_from_the_tie_break(monkeypatch):
    search = CandidatePool.search

    def unfinished(*arguments, **options):
        found, complete = search(*arguments, **options)
        return SearchResult(found, complete and found is None)

    monkeypatch.setattr(CandidatePool, "search", unfinished)
    division = fp.divide(fp.Instance([[8, 2, 1], [5, 1, 5]]))
    assert (division.levels_proven, division.proven_optimal) == (True, False)
    assert "highest levels" in fp.verify(division).confirmed


def test_a_false_claim_about_the_levels_is_refuted():
    instance = fp.Instance([[8, 2, 1], [5, 1, 5]])
    report = fp.divide(instance, time_limit=None).to_dict()
    report = fp.audit(fp.Allocation.from_owners(instance, [0, 0, 0])).to_dict() | {
        key: report[key] for key in ("format", "rule", "out_of_reach", "alternative")
    }
    objective = {"name": "nash", "value": 11, "bound": None, "positive_agents": 1}
    report |= {"proven_optimal": False, "objective": objective, "sequence": ["a1"] * 3}
    report["picks"] = ["o1", "o2", "o3"]
    assert fp.verify(report).valid
    assert not fp.verify(report | {"levels_proven": True}).valid
