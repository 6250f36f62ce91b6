"""Taking turns under terms, and breaking ties by lot."""

from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import fairpick as fp
import oracle_terms
import strategies
from fairpick._rules.table import RULES

POLICIES = st.sampled_from(["round-robin", "snake"])


def instance_of(case):
    return fp.Instance(**case.keywords)


def bundles_of(allocation):
    return tuple(map(tuple, allocation._holdings))


def choice(case, picks, agent):
    """Her best object among those she wants that some allocation gives her after the picks."""
    possible = [b for b in case.allocations if all(o in b[a] for a, o in picks)]
    is_short = sum(a == agent for a, _ in picks) < case.min_objects[agent]
    row, owners = case.values[agent], Counter(o for _, o in picks)
    options = [
        o
        for o in case.objects
        if (agent, o) not in picks
        and any(o in bundles[agent] for bundles in possible)
        and (row[o] > 0 or is_short or owners[o] < case.min_owners[o])
    ]
    return max(options, key=row.__getitem__, default=None)


def by_policy(case, policy):
    picks, turns, waiting, w = [], Counter(), set(case.agents), case.entitlements

    def priority(agent):
        due = Fraction(turns[agent], w[agent])
        return due, -agent if policy == "snake" and int(due * min(w)) % 2 else agent

    while waiting:
        agent = min(waiting, key=priority)
        turns[agent] += 1
        if (taken := choice(case, picks, agent)) is None:
            waiting.remove(agent)
        else:
            picks.append((agent, taken))
    return picks


@given(strategies.cases(), POLICIES)
def test_policies_follow_their_definition_and_keep_their_guarantees(case, policy):
    instance = instance_of(case)
    division = fp.divide(instance, policy)
    bundles = bundles_of(division.allocation)
    assert bundles in case.allocations and fp.pick(instance, policy) == division.allocation
    for name in RULES[policy].guarantees(instance):
        assert oracle_terms.CRITERIA[name](case, bundles)
    if policy == "snake" or not case.chores or max(map(max, case.values)) <= 0:
        named = [(instance.agents[a], instance.objects[o]) for a, o in by_policy(case, policy)]
        assert list(zip(division.sequence, division.picks, strict=True)) == named


@given(strategies.cases(features=("chores",), max_objects=7))
def test_the_double_round_robin_is_ef1(case):
    assert oracle_terms.ef1(case, bundles_of(fp.pick(instance_of(case), "round-robin")))


def test_mixed_values_get_the_double_round_robin():
    division = fp.divide(fp.Instance([[2, -3, -3, -3]] * 2), "round-robin")
    assert division.sequence == ("a2", "a1", "a2", "a2")
    assert division.picks == ("o2", "o3", "o4", "o1")


@given(strategies.cases(), st.data())
def test_a_written_sequence_is_followed_or_is_too_short(case, data):
    assume(case.constrained)
    sequence, picks = data.draw(st.lists(st.sampled_from(case.agents), max_size=12)), []
    for agent in sequence:
        taken = choice(case, picks, agent)
        picks += [] if taken is None else [(agent, taken)]
    bundles = tuple(tuple(sorted(o for a, o in picks if a == agent)) for agent in case.agents)
    if bundles in case.allocations:
        assert bundles_of(fp.pick(instance_of(case), sequence)) == bundles
    else:
        with pytest.raises(fp.InputError, match="the sequence ends before the terms are met"):
            fp.pick(instance_of(case), sequence)


def test_turns_go_by_entitlement():
    instance = fp.Instance([[1] * 6] * 2, ["A", "B"], entitlements=[2, 1])
    assert "".join(fp.divide(instance, "round-robin").sequence) == "ABAABA"
    assert "".join(fp.divide(instance, "snake").sequence) == "ABABAA"


def test_the_other_questions_about_sequences_refuse_terms_by_name():
    instance = fp.Instance([[1, 2], [2, 1]], max_owners=2)
    allocation = fp.pick(instance, "snake")
    for function, *arguments in [
        (fp.outcomes, instance, "snake"),
        (fp.relation, instance),
        (fp.make_sequence, instance, "snake"),
        (fp.are_sequenceable, instance, [[0, 1]]),
        (fp.generates, "snake", allocation),
        (fp.sequences, allocation),
        (fp.find_sequence, allocation),
    ]:
        with pytest.raises(fp.InputError, match=f"^{function.__name__} does not take capacities"):
            function(*arguments)


@given(strategies.cases(), st.integers(0, 10**30))
def test_a_shuffle_changes_no_optimum(case, seed):
    division = fp.divide(instance_of(case), "utilitarian", shuffle=seed)
    bundles = bundles_of(division.allocation)
    assert bundles in case.allocations and division.shuffle == seed
    assert sum(oracle_terms.utilities(case, bundles)) == max(map(sum, case.utility_vectors))


@pytest.mark.parametrize(
    ("rule", "terms"),
    [(rule, {}) for rule in RULES]
    + [(rule, {"max_objects": 1, "min_owners": 0}) for rule in ("utilitarian", "nash", "snake")],
)
def test_a_lot_favours_no_row(rule, terms):
    def winners(agents):
        instance = fp.Instance([[1]] * 3, agents, **terms)
        draws = (fp.divide(instance, rule, shuffle=seed) for seed in range(30))
        return [division.allocation.holders["o1"] for division in draws]

    drawn = winners(["Ann", "Bo", "Cy"])
    assert len(set(drawn)) == 3 and drawn == winners(["Cy", "Ann", "Bo"])


@pytest.mark.parametrize("rule", RULES)
def test_a_shuffled_report_keeps_its_order_and_verifies(rule):
    instance = fp.Instance([[3, 3, 1, 0], [3, 3, 1, 2], [2, 2, 2, 2]])
    report = fp.divide(instance, rule, shuffle=5).to_dict()
    assert (report["version"], report["shuffle"], report["instance"]) == (1, 5, instance.to_dict())
    assert fp.verify(report).valid
    assert "shuffle" not in fp.divide(instance, rule).to_dict()


@pytest.mark.parametrize("seed", [-1, 1.5, True, "7"])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(fp.InputError, match="the seed of the shuffle must be a whole number"):
        fp.divide(fp.Instance([[1]]), shuffle=seed)
