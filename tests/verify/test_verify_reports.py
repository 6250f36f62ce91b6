"""Whole reports: true ones pass, and changed, forged or malformed ones do not."""

import math
import pickle
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fairpick as fp
import oracle
import strategies
from fairpick._rules.proposal import Proposal
from fairpick._rules.table import RULES
from verify_support import changed, paths, random_values

ESTATE = [[34, 14, 8, 20, 12, 4, 8], [10, 36, 22, 6, 8, 12, 6], [16, 18, 4, 14, 30, 10, 8]]
# Its only CEEI allocations are not Pareto-optimal.
TIED = [[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]]
TINY = {"max_allocations": 81}


def audited(values, owners, **options):
    return fp.audit(fp.Allocation.from_owners(fp.Instance(values), owners), **options).to_dict()


def forged(rule, values, owners, objective, **claims):
    """A division with a true audit, and whatever claims are given."""
    instance = fp.Instance(values)
    claims = {"proven_optimal": True, "objective": objective, **claims}
    if "alternative" in claims:
        claims["alternative"] = fp.Allocation.from_owners(instance, claims["alternative"])
    proposal = Proposal(fp.Allocation.from_owners(instance, owners), **claims)
    return fp.Division(rule, instance, proposal, math.inf).to_dict()


def nash_objective(values, owners):
    count, product = oracle.nash(oracle.utilities(values, owners))
    return {"name": "nash", "value": product, "bound": product, "positive_agents": count}


@pytest.fixture(scope="module")
def best():
    return fp.divide(fp.Instance(ESTATE)).to_dict()


def test_the_result_lists_every_claim(best):
    verification = fp.verify(best)
    claims = ["utilities", *oracle.CRITERIA, "efficiency", "fairness", "picking order"]
    assert verification.to_dict() == {
        "format": "fairpick-verification",
        "version": 1,
        "valid": True,
        "complete": True,
        "confirmed": [*claims, "objective", "optimality"],
        "not_repeated": [],
        "undecided": [],
        "problems": {},
    }
    assert verification and pickle.loads(pickle.dumps(verification)) == verification


@pytest.mark.parametrize(
    ("path", "value", "claim"),
    [
        (("instance", "values", 0, 0), 35, "utilities"),
        (("instance", "values", 2, 0), 90, "envy-free"),
        (("instance", "values", 0, 0), -34, "report"),
        (("instance", "agents", 0), "a2", "report"),
        (("allocation", "a1"), [], "report"),
        (("utilities", "a2"), 59, "utilities"),
        (("fairness",), "envy-free", "fairness"),
        (("efficiency",), None, "efficiency"),
        (("criteria", "ceei"), ..., "fairness"),
        (("criteria", "ceei", "evidence", "prices", "o1"), 2, "ceei"),
        (("criteria", "ceei", "evidence", "prices", "o2"), 0, "ceei"),
        (("criteria", "efx", "holds"), False, "efx"),
        (("criteria", "kind"), {"holds": True, "evidence": {"kind": "direct"}}, "'kind'"),
        (("sequence",), ["a1"] * 7, "picking order"),
        (("sequence",), None, "picking order"),
        (("rule",), "leximin", "objective"),
        (("rule",), "snake", "rule"),
        (("objective", "value"), 1, "objective"),
        (("objective", "bound"), 10**9, "objective"),
        (("objective", "positive_agents"), 2, "objective"),
        (("out_of_reach",), [{"fairness": "ceei", "efficiency": None}], "ceei out of reach"),
    ],
)
def test_a_changed_report_fails(best, path, value, claim):
    verification = fp.verify(changed(best, path, value))
    assert claim in verification.problems
    assert not verification.valid and not verification
    assert str(verification).startswith("The report is NOT valid.")


JUNK = [..., None, True, -1, 0.5, math.nan, 10**5000, "\x1b", "1/0", "a2", [], {}, {"\x1b": 0}]


@pytest.mark.parametrize(
    "make",
    [
        lambda: audited([[8, 2, 1], [5, 1, 5]], [0, 1, 0]),
        lambda: audited([[5, 4, 2], [8, 2, 1]], [0, 1, 1]),
        lambda: fp.divide(fp.Instance([[2, 1], [1, 2]]), "maxmin-share").to_dict(),
        lambda: forged(
            "best",
            [[1], [1]],
            [0],
            nash_objective([[1], [1]], [0]),
            alternative=[1],
            out_of_reach=[{"fairness": "proportional", "efficiency": "sequenceable"}],
        ),
    ],
)
def test_junk_anywhere_is_reported_and_never_raised(make):
    report = make()
    assert fp.verify(report).valid
    rng = random.Random(0)
    for path in paths(report):
        if path[0] not in ("format", "version"):
            assert not fp.verify(changed(report, path, [{"junk": []}])).valid, path
            for junk in rng.sample(JUNK, 3):
                assert "\x1b" not in str(fp.verify(changed(report, path, junk)))


@pytest.mark.parametrize("report", [None, [], "audit", {}, {"format": []}, fp.Instance([[1]])])
def test_what_is_no_report_is_bad_input(report):
    with pytest.raises(fp.InputError, match="not the report of an audit, a division"):
        fp.verify(report)


def test_an_unknown_version_is_bad_input(best):
    with pytest.raises(fp.InputError, match=r"version 3.*upgrade"):
        fp.verify(best | {"version": 3})
    with pytest.raises(fp.InputError, match=r"proof has version 2.*upgrade"):
        fp.verify(best | {"proof": {"version": 2}})
    with pytest.raises(fp.InputError, match="whole number"):
        fp.verify(best | {"version": "1"})


def test_a_partial_audit_has_no_level_on_the_other_scale():
    report = audited(TIED, [0, 2, 1, 0], only="envy-free")
    assert fp.verify(report).undecided == ("efficiency",)
    assert not fp.verify(report | {"efficiency": "non-sequenceable"}).valid


@settings(max_examples=20)
@given(strategies.values(**TINY), st.lists(st.integers(1, 7), min_size=5, max_size=5))
def test_every_rule_verifies(values, divisors):
    if max(map(max, values)) < 10**30:
        values = [[Fraction(v, d) for v in row] for row, d in zip(values, divisors, strict=False)]
    for rule in RULES:
        assert fp.verify(fp.divide(fp.Instance(values), rule)).problems == {}, rule
    assert fp.verify(fp.divide(fp.Instance(values), "utilitarian", normalise=True)).valid


@settings(max_examples=60)
@given(strategies.allocated(**TINY))
def test_a_claim_of_optimality_passes_exactly_when_true(case):
    values, owners = case
    shares = [oracle.maxmin(row, len(values)) for row in values]
    named = {f"a{agent + 1}": share for agent, share in enumerate(shares)}

    def ratios(vector, wholes):
        return [Fraction(u, whole) for u, whole in zip(vector, wholes, strict=True) if whole]

    own = oracle.utilities(values, owners)
    keys = {
        "nash": oracle.nash,
        "leximin": sorted,
        "utilitarian": lambda vector: [sum(vector)],
        "normalised-utilitarian": lambda vector: [sum(ratios(vector, map(sum, values)))],
        "maxmin-share": lambda vector: sorted(ratios(vector, shares))[:1],
    }
    for name, key in keys.items():
        value = next(iter(key(own)), None)
        objective = {"name": name, "value": value, "bound": value, "shares": named}
        if name == "nash":
            objective = nash_objective(values, owners)
        report = forged(name.removeprefix("normalised-"), values, owners, objective)
        optimal = key(own) == max(map(key, oracle.utility_vectors(values)))
        assert list(fp.verify(report).problems) == ([] if optimal else ["optimality"]), name


@settings(max_examples=60)
@given(strategies.allocated(**TINY), st.sampled_from(oracle.FAIRNESS[1:-1]), st.booleans())
def test_a_level_is_out_of_reach_exactly_when_no_allocation_has_it(case, fairness, efficient):
    values = case[0]
    entry = {"fairness": fairness, "efficiency": "pareto-optimal" if efficient else None}
    report = forged("round-robin", *case, None, proven_optimal=False, out_of_reach=[entry])
    reached = any(
        all(oracle.CRITERIA[level](values, other) for level in entry.values() if level)
        for other in oracle.allocations(values)
    )
    verification = fp.verify(report)
    claims = verification.problems if reached else verification.confirmed
    assert any(claim.endswith("out of reach") for claim in claims)


def test_best_must_be_the_fairest_then_the_most_efficient_then_the_best_for_nash():
    values = [[9, 8, 2, 1], [2, 5, 1, 4]]

    def standing(owners):
        scales = oracle.FAIRNESS, oracle.EFFICIENCY
        levels = [scale.index(oracle.level(scale, values, owners)) for scale in scales]
        return levels, oracle.nash(oracle.utilities(values, owners))

    top = max(map(standing, oracle.allocations(values)))
    for owners in oracle.allocations(values):
        verification = fp.verify(forged("best", values, owners, nash_objective(values, owners)))
        if standing(owners) == top:
            assert verification.valid
        else:
            # Only a solver could show that a rival has prices.
            assert "optimality" not in verification.confirmed
            assert not verification.valid or oracle.CRITERIA["envy-free"](values, owners)


def test_a_bound_must_hold_for_every_allocation():
    def problems(bound):
        objective = {"name": "leximin", "value": 3, "bound": bound}
        report = forged("leximin", [[5, 4, 2], [8, 2, 1]], [0, 1, 1], objective)
        return fp.verify(report | {"proven_optimal": False}).problems

    assert problems(6) == problems(None) == {}
    assert problems(5) == {"objective": "another allocation exceeds the bound"}
    assert problems(2) == {"objective": "the bound is below the value"}


def test_a_share_behind_the_objective_is_rechecked():
    report = fp.divide(fp.Instance(ESTATE), "maxmin-share").to_dict()
    assert report["objective"]["shares"] == dict.fromkeys(["a1", "a2", "a3"], 32)
    for share in (31, 33):
        problems = fp.verify(changed(report, ("objective", "shares", "a1"), share)).problems
        assert "the maxmin-share of 'a1' is" in problems["objective"]


def test_an_alternative_is_rechecked_and_must_be_pareto_optimal():
    def problems(alternative):
        owners = [0, 2, 1, 0]
        claims = {"alternative": alternative, "proven_optimal": False}
        objective = nash_objective(TIED, owners) | {"bound": None}
        return fp.verify(forged("best", TIED, owners, objective, **claims)).problems

    assert problems([0, 2, 1, 2]) == {}
    assert problems([0, 2, 1, 0]) == {"alternative": "it is not Pareto-optimal"}


def test_a_search_too_long_to_repeat_is_not_called_confirmed():
    values = random_values(6, 40, 10**6)
    owners = [column.index(max(column)) for column in zip(*values, strict=True)]
    report = audited(values, owners, only="pareto-optimal")
    report["criteria"]["pareto-optimal"]["evidence"] = {"kind": "search"}
    verification = fp.verify(report)
    assert verification.valid and verification.not_repeated == ("pareto-optimal", "efficiency")
    assert "Resting on a search that was not repeated:\n  pareto-optimal" in str(verification)


def test_cheap_checks_catch_forged_searches_on_a_large_instance():
    values = random_values(20, 200, 10**6)
    report = audited(values, [o % 19 for o in range(200)], only="ef1")
    everyone = {agent: {"by": "search"} for agent in report["utilities"]}
    report["criteria"] = {
        "pareto-optimal": {"holds": True, "evidence": {"kind": "search"}},
        "maxmin-share": {"holds": True, "evidence": {"kind": "shares", "agents": everyone}},
    }
    assert {"pareto-optimal", "maxmin-share"} <= set(fp.verify(report).problems)


def test_prices_are_confirmed_at_twenty_agents_with_huge_values():
    # Each object costs what its holder thinks of it, and is worth less to everyone else.
    rng = random.Random(2)
    costs = [rng.randint(10**11, 10**12) for _ in range(200)]
    spent = [sum(costs[agent::20]) for agent in range(20)]
    prices = [Fraction(cost, spent[o % 20]) for o, cost in enumerate(costs)]
    values = [
        [
            costs[o] if o % 20 == a else int(prices[o] * spent[a] * rng.uniform(0.9, 1))
            for o in range(200)
        ]
        for a in range(20)
    ]
    report = audited(values, [o % 20 for o in range(200)], only="ef1")
    named = dict(zip(report["instance"]["objects"], prices, strict=True))
    report["criteria"]["ceei"] = {"holds": True, "evidence": {"kind": "prices", "prices": named}}
    assert "ceei" in fp.verify(report).confirmed
    named["o1"] *= Fraction(8, 10)
    assert "can afford a better bundle" in fp.verify(report).problems["ceei"]
