"""Each kind of evidence, worked out by hand: accepted as it is, and refused once changed."""

import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
import oracle
import strategies
from fairpick._verify import ceei
from fairpick._verify.evidence import CHECKS, check_verdict
from fairpick._verify.fields import Refuted
from fairpick._verify.model import Instance
from fairpick._verify.search import can_afford_more, can_cover


def recheck(values, owners, criterion, holds, evidence):
    """Agents are A, B, C and objects p, q, r, ...; `owners` has a letter per object."""
    agents, objects = list("ABCDE"[: len(values)]), list("pqrstu"[: len(owners)])
    bundles = {a: [o for o, b in zip(objects, owners, strict=True) if a == b] for a in agents}
    instance = {"agents": agents, "objects": objects, "values": values}
    case = Instance(instance).allocation(bundles, "the allocation")
    return check_verdict(case, criterion, holds, evidence)


def step(agent, gives, gets):
    return {"agent": agent, "gives": gives, "gets": gets}


def transfer(name, giver, taker, fraction):
    return {"object": name, "from": giver, "to": taker, "fraction": fraction}


def envy(amount, dropped):
    return {"kind": "envy", "agent": "B", "towards": "A", "amount": amount, "dropped": dropped}


ONE = [[8, 2, 1], [5, 1, 5]]
THREE = [[9, 8, 2, 1], [2, 5, 1, 4]]
FOUR = [[5, 4, 2], [8, 2, 1]]
TWINS = [[18, 12, 22, 22]] * 2
LOPSIDED = [[1, 1, 1, 1], [4, 3, 0, 1]]
SWAP = {
    "kind": "cycle",
    "cycle": [step("A", "s", "r"), step("B", "r", "s")],
    "dominating": {"A": ["p", "r"], "B": ["q", "s"]},
}
SHORT = {"kind": "shortfall", "agent": "B", "utility": 1, "share": "11/2", "amount": "9/2"}
BETTER = [{"agent": "A", "objects": ["q", "r"], "multiplier": 1}]
BETTER += [{"agent": "B", "objects": ["p"], "multiplier": 1}]

# Values, owners, criterion, verdict, evidence, and changes that each make the evidence worthless.
EXAMPLES = [
    (ONE, "AAB", "sequenceable", True,
     {"kind": "sequence", "sequence": ["A", "B", "A"], "picks": ["p", "r", "q"]},
     [{"sequence": ["B", "A", "A"]}, {"picks": ["q", "r", "p"]}, {"picks": ["p", "r", "p"]},
      {"sequence": ["A", "B"], "picks": ["p", "r"]}, {"sequence": ["A", "B"]}]),
    (THREE, "ABBA", "sequenceable", False, {**SWAP, "frustrating": ["r", "s"]},
     [{"frustrating": ["q", "r", "s"]}, {"frustrating": []}, {"cycle": [step("A", "s", "r")]},
      {"cycle": [step("A", "p", "q"), step("B", "q", "p")]}, {"cycle": []},
      {"dominating": {"A": ["p", "q"], "B": ["r", "s"]}}]),
    (THREE, "ABBA", "sequenceable", False,
     {"kind": "deadlock", "sequence": ["A", "B"], "picks": ["p", "q"],
      "prefers": {"A": "r", "B": "s"}},
     [{"prefers": {"A": "r"}}, {"prefers": {"A": "q", "B": "s"}}, {"prefers": {"A": "s", "B": "s"}},
      {"sequence": [], "picks": []}, {"sequence": ["A", "A"], "picks": ["p", "s"]},
      {"sequence": ["A", "B", "B"], "picks": ["p", "q", "q"]}]),
    (THREE, "ABBA", "swap-optimal", False, SWAP,
     [{"cycle": [step("B", "s", "r"), step("A", "r", "s")]}, {"cycle": SWAP["cycle"] * 2}]),
    (FOUR, "ABB", "swap-optimal", True, {"kind": "direct"}, []),
    (FOUR, "ABB", "pareto-optimal", False,
     {"kind": "dominated", "dominating": {"A": ["q", "r"], "B": ["p"]}},
     [{"dominating": {"A": ["p"], "B": ["q", "r"]}}, {"dominating": {"A": ["q"], "B": ["p", "r"]}},
      {"dominating": {"A": ["p", "q", "r"], "B": ["p"]}}]),
    (FOUR, "BAA", "pareto-optimal", True, {"kind": "search"}, []),
    *[(FOUR, "BAA", criterion, True, {"kind": "weights", "weights": {"A": 1, "B": "5/8"}},
       [{"weights": {"A": 1, "B": "4/8"}}, {"weights": {"A": 0, "B": 0}}, {"weights": {"A": 1}},
        {"weights": {"A": 1, "B": "201/100"}}])
      for criterion in ("pareto-optimal", "fractionally-pareto-optimal")],
    (FOUR, "ABB", "fractionally-pareto-optimal", False,
     {"kind": "fractional-trade",
      "transfers": [transfer("p", "A", "B", "1/4"), transfer("q", "B", "A", 1)]},
     [{"transfers": [transfer("p", "A", "B", "1/5"), transfer("q", "B", "A", 1)]},
      {"transfers": [transfer("p", "A", "B", 1), *[transfer("q", "B", "A", 1)] * 2]},
      {"transfers": [transfer("p", "B", "A", "-1/4"), transfer("q", "B", "A", 1)]},
      {"transfers": []}]),
    (FOUR, "ABB", "maxmin-share", True,
     {"kind": "shares", "agents": {"A": {"by": "bound", "set_aside": 0, "bound": 5},
                                   "B": {"by": "bound", "set_aside": 1, "bound": 3}}},
     [{"agents": {"A": {"by": "search"}, "B": {"by": "bound", "set_aside": k, "bound": bound}}}
      for k, bound in [(0, 3), (0, 5), (1, 2), (2, 0), (-1, 3)]]
     + [{"agents": {"A": {"by": "search"}}}]),
    (TWINS, "BABA", "maxmin-share", True,
     {"kind": "shares", "agents": {"A": {"by": "search"}, "B": {"by": "search"}}}, []),
    (ONE, "ABA", "maxmin-share", False,
     {"kind": "partition", "agent": "B", "utility": 1, "partition": [["p"], ["q", "r"]]},
     [{"utility": 0}, {"agent": "A", "utility": 9}, {"partition": [["p", "r"], ["q"]]},
      {"partition": [["p", "q", "r"]]}, {"partition": [["p", "q"], ["p", "r"]]}]),
    (THREE, "ABBA", "minmax-share", True,
     {"kind": "partitions", "partitions": {a: [["p", "s"], ["q", "r"]] for a in "AB"}},
     [{"partitions": dict.fromkeys("AB", parts)}
      for parts in ([["p", "q"], ["r", "s"]], [["p"], ["q"], ["r", "s"]], [["p"], ["q"]])]),
    (THREE, "ABBA", "minmax-share", True, {"kind": "envy-free"}, []),
    (FOUR, "ABB", "minmax-share", False, {"kind": "bound", "agent": "B", "utility": 3, "bound": 8},
     [{"bound": 9}, {"utility": 2}, {"agent": "A"}]),
    (TWINS, "BABA", "minmax-share", False, {"kind": "search", "agent": "A", "utility": 34},
     [{"agent": "B", "utility": 40}]),
    (ONE, "ABA", "proportional", False, {**SHORT, "added": None},
     [{"share": 6}, {"amount": 4}, {"utility": 2}, {"agent": "A"}, {"added": "p"}]),
    ([[1] * 4] * 2, "AAAA", "prop1", False,
     {**SHORT, "utility": 0, "share": 2, "amount": 1, "added": "p"},
     [{"added": None}, {"amount": 2}]),
    (LOPSIDED, "AAAB", "envy-free", False, envy(6, None),
     [{"amount": 5}, {"towards": "B"}, {"agent": "A"}, envy(2, "p")]),
    (LOPSIDED, "AAAB", "ef1", False, envy(2, "p"), [envy(3, "q"), envy(6, None), envy(5, "s")]),
    (LOPSIDED, "AAAB", "efx", False, envy(3, "q"), [envy(6, "r")]),
    (LOPSIDED, "AAAB", "efx0", False, envy(6, "r"), [envy(6, None)]),
    *[(THREE, "ABBA", criterion, True, {"kind": "direct"}, [])
      for criterion in ("proportional", "prop1", "envy-free", "ef1", "efx", "efx0")],
    (LOPSIDED, "AAAB", "ceei", False, envy(6, None), [{"amount": 7}]),
    ([[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]], "ACBA", "ceei", True,
     {"kind": "prices", "prices": {"p": "1/2", "q": 1, "r": 1, "s": "1/2"}},
     [{"prices": dict(zip("pqrs", prices, strict=False))}
      for prices in (["1/2", 1, 1, "501/1000"], ["1/2", "1/2", 1, "1/2"], [0, 1, 1, 1],
                     ["-1/2", 1, 1, "3/2"], ["1/2", 1, 1])]),
    (THREE, "ABBA", "ceei", False, {"kind": "trade", "dominating": SWAP["dominating"]},
     [{"dominating": {"A": ["p", "s"], "B": ["q", "r"]}},
      {"dominating": {"A": ["p"], "B": ["q", "r", "s"]}}]),
    (FOUR, "ABB", "ceei", False,
     {"kind": "multipliers", "bundles": BETTER, "budgets": {"A": 1, "B": 1}},
     [{"budgets": {"A": 1, "B": "1/2"}}, {"budgets": {"A": 1, "B": 2}},
      {"bundles": [{**BETTER[0], "objects": ["q"]}, BETTER[1]]},
      {"bundles": [{**BETTER[0], "objects": ["r", "r", "r"]}, BETTER[1]]},
      {"bundles": [], "budgets": {}}]),
]  # fmt: skip


def test_there_is_an_example_of_every_kind_of_evidence():
    covered = {(name, holds, evidence["kind"]) for _, _, name, holds, evidence, _ in EXAMPLES}
    assert covered == {(name, *key) for name, checks in CHECKS.items() for key in checks}
    assert set(CHECKS) == set(oracle.CRITERIA)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda e: f"{e[2]}-{e[4]['kind']}")
def test_evidence_is_confirmed_and_changed_evidence_is_not(example):
    values, owners, criterion, holds, evidence, changes = example
    assert oracle.CRITERIA[criterion](values, ["ABC".index(owner) for owner in owners]) == holds
    assert recheck(values, owners, criterion, holds, evidence) is True
    for verdict in (not holds, None, int(holds)):
        with pytest.raises(Refuted):
            recheck(values, owners, criterion, verdict, evidence)
    for change in changes:
        with pytest.raises(Refuted):
            recheck(values, owners, criterion, holds, evidence | change)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda e: f"{e[2]}-{e[4]['kind']}")
def test_a_changed_value_is_caught_when_it_changes_the_verdict(example):
    values, owners, criterion, holds, evidence, _ = example
    positions = ["ABC".index(owner) for owner in owners]
    for agent, row in enumerate(values):
        for position in range(len(row)):
            for value in (0, row[position] + 1, 100):
                changed = [list(row) for row in values]
                changed[agent][position] = value
                if oracle.CRITERIA[criterion](changed, positions) != holds:
                    with pytest.raises(Refuted):
                        recheck(changed, owners, criterion, holds, evidence)


def accepts(values, owners, *claim):
    try:
        return recheck(values, ["ABCDE"[owner] for owner in owners], *claim)
    except Refuted:
        return False


@given(strategies.allocated())
def test_claims_without_a_certificate_pass_exactly_when_true(case):
    values, owners = case
    agents = "ABCDE"[: len(values)]
    claims = {name: {"kind": "direct"} for name in CHECKS if (True, "direct") in CHECKS[name]}
    claims["pareto-optimal"] = {"kind": "search"}
    claims["maxmin-share"] = {"kind": "shares", "agents": {a: {"by": "search"} for a in agents}}
    for name, evidence in claims.items():
        assert accepts(*case, name, True, evidence) == oracle.CRITERIA[name](values, owners), name
    for agent, row, utility in zip(agents, values, oracle.utilities(*case), strict=True):
        evidence = {"kind": "search", "agent": agent, "utility": utility}
        missed = utility < oracle.minmax(row, len(values))
        assert accepts(*case, "minmax-share", False, evidence) == missed


@given(strategies.allocated())
def test_the_evidence_of_every_audit_is_confirmed(case):
    audit = fp.audit(fp.Allocation.from_owners(fp.Instance(case[0]), case[1]))
    verification = fp.verify(audit)
    assert verification.problems == {}
    decided = {name for name, verdict in audit.criteria.items() if verdict.holds is not None}
    assert decided <= set(verification.confirmed)


def test_the_bounds_of_an_undecided_share_are_checked():
    def claim(criterion, utility, lower, upper):
        bounds = {"A": {"utility": utility, "lower": lower, "upper": upper}}
        evidence = {"kind": "undecided", "reason": "time", "bounds": bounds}
        return accepts(TWINS, [1, 0, 1, 0], criterion, None, evidence)

    assert claim("maxmin-share", 34, 30, 36) is claim("minmax-share", 34, 38, 40) is None
    assert claim("maxmin-share", 34, 35, 36) is claim("maxmin-share", 34, 30, 33) is False
    assert claim("minmax-share", 34, 41, 44) is claim("minmax-share", 35, 38, 40) is False


SMALL = st.integers(0, 9) | st.integers(0, 3).map(lambda n: 10**20 + n)


@given(st.lists(st.tuples(SMALL, SMALL), min_size=1, max_size=8), st.data())
def test_the_knapsack_is_exact(offers, data):
    weights, prices = zip(*offers, strict=True)
    budget = sum(data.draw(st.lists(st.sampled_from(prices), max_size=4)))
    bundles = oracle.subsets(range(len(offers)))
    best = max(oracle.worth(weights, b) for b in bundles if oracle.worth(prices, b) <= budget)
    assert can_afford_more(weights, prices, budget, best, 10**6) is False
    assert can_afford_more(weights, prices, budget, best - 1, 10**6) is True


@given(st.lists(SMALL | st.integers(-9, 0), min_size=1, max_size=6), st.integers(1, 3), st.data())
def test_the_partition_search_is_exact(weights, parts, data):
    vectors = sorted(oracle.utility_vectors([weights] * parts))
    needs = [u + data.draw(st.integers(-1, 1)) for u in data.draw(st.sampled_from(vectors))]
    possible = any(all(map(operator.ge, vector, needs)) for vector in vectors)
    assert can_cover(weights, needs, 10**6) is possible


def test_prices_that_take_too_many_steps_are_not_confirmed(monkeypatch):
    prices = dict.fromkeys("pqrs", Fraction(1, 2))
    claim = ([[1] * 4] * 2, "AABB", "ceei", True, {"kind": "prices", "prices": prices})
    assert recheck(*claim) is True
    monkeypatch.setattr(ceei, "KNAPSACK_STEPS", 0)
    assert recheck(*claim) is False
    with pytest.raises(Refuted, match="envies"):
        recheck([[1, 1, 2, 2]] * 2, *claim[1:])
