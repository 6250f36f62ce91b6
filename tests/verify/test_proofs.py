"""Reports with proofs are confirmed in full, and forgeries fail with or without one."""

import json
import math
import pickle
import random
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fairpick as fp
import oracle
import oracle_terms
import strategies
from fairpick._proofs import proving
from oracle_terms import CRITERIA, Case
from verify_support import (
    KEYS,
    bare_audit,
    bare_division,
    changed,
    is_optimal,
    paths,
    random_values,
    rules_for,
    without_searches,
)

FEWER = settings(max_examples=min(40, settings().max_examples))
LARGE = random_values(10, 50, 100)


def saved(result):
    return json.loads(json.dumps(result.to_dict()))


def bundles_of(result):
    allocation = result.allocation
    position = allocation.instance.objects.index
    return tuple(tuple(map(position, held)) for held in allocation.bundles.values())


@pytest.fixture(scope="module")
def nash():
    return fp.divide(fp.Instance(LARGE), "nash", proof=True)


def test_a_proof_is_what_makes_a_large_report_complete(nash):
    report = saved(nash)
    assert report["version"] == 1 and report["proof"]["left_out"] == {}
    assert fp.verify(report, time_limit=0).complete
    del report["proof"]
    with without_searches():
        verification = fp.verify(report)
    assert verification.valid and not verification.complete
    assert "optimality" in verification.not_repeated
    assert "valid" not in str(verification)
    assert pickle.loads(pickle.dumps(nash)).proof == nash.proof


def test_the_real_files_are_confirmed_in_full(data_folder):
    household = fp.read(data_folder / "household" / "household_100x50.csv").values
    instances = [fp.read(path) for path in sorted((data_folder / "spliddit").glob("*.instance"))]
    instances += [fp.Instance([row[:20] for row in household[:5]]), fp.Instance(household[:10])]
    for instance in instances:
        assert fp.verify(saved(fp.divide(instance, "nash", proof=True))).complete


@FEWER
@given(strategies.allocated_cases(), st.data())
def test_a_proof_alone_confirms_every_claim(drawn, data):
    case, bundles = drawn
    instance = fp.Instance(**case.keywords)
    rule = data.draw(st.sampled_from(rules_for(case)))
    audit = fp.audit(fp.Allocation(instance, dict(enumerate(bundles))), proof=True)
    for result in (audit, fp.divide(instance, rule, proof=True)):
        with without_searches():
            verification = fp.verify(saved(result), time_limit=0)
        assert verification.complete, verification


def false_claims(case, bundles, report):
    """By the oracle."""
    wrong = {
        name
        for name, verdict in report["criteria"].items()
        if name in oracle_terms.defined(case) and verdict["holds"] != CRITERIA[name](case, bundles)
    }
    rule = report["rule"]
    return wrong if is_optimal(case, bundles, rule) else wrong | {"optimality"}


@FEWER
@given(strategies.allocated_cases(), st.integers(0, 99))
def test_a_false_claim_is_never_confirmed(drawn, seed):
    """An optimum's claims, evidence and proof are put on another allocation, or other values."""
    (case, bundles), rng = drawn, random.Random(seed)
    rule = rng.choice(rules_for(case))
    division = fp.divide(fp.Instance(**case.keywords), rule, proof=True)
    true = saved(division)
    values = [[v + rng.choice([0, 0, 1, abs(v)]) for v in row] for row in case.values]
    other = Case.of(**case.keywords | {"values": values})
    for now, held in ((case, bundles), (other, bundles_of(division))):
        report = with_order(now, held, rule, proof=true["proof"])
        numbers = [p for p in paths(true["proof"]) if len(p) == 6 and p[2] == "tree"]
        for path in rng.sample(numbers, min(len(numbers), rng.randrange(3))):
            report = changed(report, ("proof", *path), rng.randint(-3, 300))
        verdicts = {key: true[key] for key in ("criteria", "fairness", "efficiency")}
        for forged in (report, report | verdicts):
            with without_searches():
                confirmed = fp.verify(forged, time_limit=0).confirmed
            assert not false_claims(now, held, forged).intersection(confirmed)


@given(strategies.allocated_cases(), st.data())
def test_the_prover_gets_a_claim_confirmed_exactly_when_it_is_true(drawn, data):
    """A forger has the prover too, so each question must ask all that its claim says."""
    case, bundles = drawn
    defined, agent = oracle_terms.defined(case), data.draw(st.sampled_from(case.agents))
    own = oracle_terms.utilities(case, bundles)
    by_search = {f"a{a + 1}": {"by": "search"} for a in case.agents}
    missed = {"kind": "search", "agent": f"a{agent + 1}", "utility": own[agent]}
    prices = [Fraction(data.draw(st.integers(0, 3)), 3) for _ in case.objects]
    priced = {"kind": "prices", "prices": {f"o{o + 1}": p for o, p in enumerate(prices)}}
    claims = {
        "pareto-optimal": (True, {"kind": "search"}),
        "maxmin-share": (True, {"kind": "shares", "agents": by_search}),
        "minmax-share": (False, missed),
        "ceei": (True, priced),
    }
    claims = {name: claim for name, claim in claims.items() if name in defined}
    truths = {
        "minmax-share": lambda *_: own[agent] < oracle_terms.minmax(case, agent),
        "ceei": lambda *_: is_equilibrium(case, bundles, prices),
    }
    true = {name for name in claims if (CRITERIA | truths)[name](case, bundles)}
    assert confirmed_by_a_proof(bare_audit(case, bundles, claims)) & set(claims) == true
    for rule in rules_for(case):
        found = confirmed_by_a_proof(with_order(case, bundles, rule))
        assert ("optimality" in found) == is_optimal(case, bundles, rule), rule


def is_equilibrium(case, bundles, prices):
    def affords(agent, bundle):
        return (
            oracle.worth(prices, bundle) * math.gcd(*case.entitlements) <= case.entitlements[agent]
        )

    return all(
        affords(agent, bundles[agent])
        and oracle.worth(row, bundles[agent])
        == max(oracle.worth(row, b) for b in oracle.subsets(case.objects) if affords(agent, b))
        for agent, row in enumerate(case.values)
    )


@without_searches()
def confirmed_by_a_proof(report):
    proof = proving.prove(report, proving.Deadline.after(None), quiet=True)
    return set(fp.verify(report | {"proof": proof}, time_limit=0).confirmed)


JUNK = [..., None, True, -1, 0.5, 2**5000, "\x1b", [], {}, {"\x1b": 0}, [[]]]


def test_junk_in_a_proof_is_reported_and_never_raised():
    report = json.loads((Path(__file__).parents[1] / "fixtures" / "proof-v1.json").read_text())
    with without_searches():
        assert fp.verify(report, time_limit=0).complete
    rng = random.Random(0)
    for path in paths(report["proof"]["certificates"], ("proof", "certificates")):
        assert "\x1b" not in str(fp.verify(changed(report, path, rng.choice(JUNK))))
        assert not fp.verify(changed(report, path, "junk")).valid, path


@without_searches()
def test_what_a_proof_leaves_out_is_said(nash, monkeypatch):
    with pytest.warns(fp.FairpickWarning, match="leaves out objective: .* a mere bound"):
        proving.prove(saved(nash) | {"proven_optimal": False}, proving.Deadline.after(None))
    monkeypatch.setattr(proving, "MOST_NUMBERS", 10)
    with pytest.warns(fp.FairpickWarning, match="leaves out .*: it would pass the limit"):
        division = fp.divide(nash.allocation.instance, "nash", proof=True)
    assert "optimality" in division.proof["left_out"]
    with pytest.warns(fp.FairpickWarning, match="leaves out .*: time ran out"):
        late = proving.prove(saved(nash), proving.Deadline.after(0))
    assert late["left_out"]["optimality"] == "time ran out"


def refuted(report):
    """The problems of a forgery that only a proposed counterexample can show."""
    with without_searches():
        assert fp.verify(report, time_limit=0).valid
        return fp.verify(report).problems


def with_order(case, bundles, rule, **claims):
    allocation = fp.Allocation(fp.Instance(**case.keywords), dict(enumerate(bundles)))
    is_defined = "sequenceable" in oracle_terms.defined(case)
    order = fp.check(allocation, "sequenceable").evidence if is_defined else {}
    picks = {key: order.get(key) for key in ("sequence", "picks")}
    return bare_division(case, bundles, rule, **picks, **claims)


def side_by_side(*blocks):
    """Agents who value only the objects of their own block."""
    widths = [len(block[0]) for block in blocks]
    return [
        [0] * sum(widths[:at]) + list(row) + [0] * sum(widths[at + 1 :])
        for at, block in enumerate(blocks)
        for row in block
    ]


@pytest.fixture(scope="module")
def dominated():
    """The last two agents gain by trading one object for two, and all the others cannot gain."""
    rest = random_values(8, 45, 10**6)
    bundles = bundles_of(fp.divide(fp.Instance(rest), "nash"))
    case = Case.of(side_by_side(rest, [[50, 40, 20, 99, 0], [80, 20, 10, 0, 99]]))
    return case, (*bundles, (45, 48), (46, 47, 49))


def test_a_dominated_allocation_is_not_pareto_optimal_by_search(dominated):
    claim = {"pareto-optimal": (True, {"kind": "search"})}
    report = bare_audit(*dominated, claim, efficiency="pareto-optimal")
    assert "it fails" in refuted(report)["pareto-optimal"]
    plain = {key: report["instance"][key] for key in ("agents", "objects", "values")}
    assert "it fails" in refuted(report | {"instance": plain | {"note": ""}})["pareto-optimal"]


@pytest.mark.parametrize("rule", ["nash", "leximin"])
def test_a_local_optimum_is_not_the_optimum(dominated, rule):
    case, bundles = dominated
    if rule == "leximin":
        rest = fp.Instance([row[:45] for row in case.values[:8]])
        bundles = (*bundles_of(fp.divide(rest, "leximin")), *bundles[8:])
    assert "another allocation is better" in refuted(with_order(case, bundles, rule))["optimality"]


def test_a_sum_under_constraints_is_refuted():
    case = Case.of(LARGE, max_objects=5)
    bundles = bundles_of(fp.divide(fp.Instance(**case.keywords), "utilitarian"))
    # Three agents now gain by passing on one object each.
    values = [list(row) for row in LARGE]
    for agent in range(3):
        values[agent][bundles[agent][0]] = 10**4
        values[agent][bundles[(agent + 1) % 3][0]] = 10**4 + 500
    report = bare_division(Case.of(values, max_objects=5), bundles, "utilitarian")
    assert "another allocation is better" in refuted(report)["optimality"]


def test_a_level_within_reach_is_not_out_of_reach(nash):
    assert nash.audit.fairness == "ceei"
    instance = nash.allocation.instance
    for fairness, efficiency in [("ceei", None), ("envy-free", "pareto-optimal")]:
        entry = {"fairness": fairness, "efficiency": efficiency}
        report = saved(fp.divide(instance, "round-robin")) | {"out_of_reach": [entry]}
        assert list(refuted(report).values()) == ["another allocation reaches it"]


def test_best_is_refuted_by_a_fairer_allocation(nash):
    report = saved(fp.divide(nash.allocation.instance, "leximin"))
    case = Case.of(LARGE)
    count, product = KEYS["nash"](case, list(report["utilities"].values()))
    assert product < nash.objective["value"]
    objective = {"name": "nash", "value": product, "bound": product, "positive_agents": count}
    assert "optimality" in refuted(report | {"rule": "best", "objective": objective})


def test_a_bound_below_the_optimum_is_refuted(nash):
    report = saved(fp.divide(nash.allocation.instance, "round-robin"))
    product = KEYS["nash"](Case.of(LARGE), list(report["utilities"].values()))[1]
    bound = nash.objective["value"] - 1
    objective = {"name": "nash", "value": product, "bound": bound, "positive_agents": 10}
    problems = refuted(report | {"rule": "nash", "objective": objective})
    assert problems == {"objective": "another allocation exceeds the bound"}


def test_forged_shares_are_refuted():
    # Each is a split that the greedy one misses: 6 and 6, and 6, 6 and 6.
    everyone = {"kind": "shares", "agents": {"a1": {"by": "search"}, "a2": {"by": "search"}}}
    case = Case.of([[3, 3, 2, 2, 2], [1] * 5])
    claim = {"maxmin-share": (True, everyone)}
    met = bare_audit(case, ((0, 2), (1, 3, 4)), claim, fairness="maxmin-share")
    case = Case.of([[6, 3, 3, 2, 2, 2], [0] * 6, [0] * 6])
    claim = {"minmax-share": (False, {"kind": "search", "agent": "a1", "utility": 6})}
    missed = bare_audit(case, ((0,), (1, 2, 3, 4, 5), ()), claim, fairness="none")
    assert "is above 5" in refuted(met)["maxmin-share"]
    assert "does get the minmax share" in refuted(missed)["minmax-share"]


def test_forged_prices_are_refuted():
    case = Case.of([[5, 4, 2, 0], [0, 0, 1, 9]])
    prices = {"o1": Fraction(9, 10), "o2": Fraction(1, 10), "o3": 0, "o4": 1}
    claim = {"ceei": (True, {"kind": "prices", "prices": prices})}
    report = bare_audit(case, ((0, 1), (2, 3)), claim, fairness="ceei")
    assert "can afford a better bundle" in refuted(report)["ceei"]
