"""The language of certificates: the prover answers rightly, and no wrong answer passes."""

import math
import random
from decimal import Decimal, localcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import oracle_terms
import strategies
from fairpick._model.clock import Deadline
from fairpick._proofs.branching import BranchAndPrice
from fairpick._verify.certificate import check_answer
from fairpick._verify.fields import Refuted, Steps, TooLong
from fairpick._verify.knapsack import Payoff, greatest_surplus
from fairpick._verify.objectives import Objective, among_allocations, someone_gains
from fairpick._verify.products import log_above
from fairpick._verify.question import Question
from fairpick._verify.terms import Row
from verify_support import allocation_of, is_optimal, rules_for

SIGNED = st.integers(-9, 30) | st.integers(-1, 3).map(lambda n: n * 10**20 + 7)


def answer(question):
    return BranchAndPrice(question, Deadline(math.inf), Steps(10**8), Steps(10**6)).answer()


def has_example(question, certificate):
    return check_answer(question, certificate, Steps(10**8))


def questions(case, bundles):
    """Lists of questions, each with whether the oracle says that one of them has an example."""
    alloc = allocation_of(case, bundles)
    gain = [someone_gains(alloc)]
    dominated = among_allocations(alloc, "dominated", needs=alloc.utilities, levels=gain)
    yield [dominated], not oracle_terms.pareto_optimal(case, bundles)
    for rule in rules_for(case):
        asked = Objective(alloc.instance, {"name": rule}).questions(alloc)
        yield list(asked), not is_optimal(case, bundles, rule)


@given(st.lists(st.tuples(SIGNED, SIGNED), max_size=7), st.data())
def test_no_bundle_has_a_greater_surplus_than_the_knapsack_finds(offers, data):
    weights, prices = [weight for weight, _ in offers], [price for _, price in offers]
    bundles = [
        (oracle.worth(weights, b), oracle.worth(prices, b))
        for b in oracle.subsets(range(len(offers)))
    ]
    utility = st.sampled_from([u + step for u, _ in bundles for step in (0, 1)])
    lowest, highest = sorted([data.draw(utility), data.draw(utility)])
    bonuses = data.draw(st.lists(st.tuples(utility, st.integers(0, 40)), max_size=3))
    factor = data.draw(st.sampled_from([0, 0, 25, 10**6]))

    def earned(u):
        u = min(u, highest)
        reached = sum(bonus for threshold, bonus in bonuses if u >= threshold)
        return reached + factor * Decimal(max(u, 1)).ln()

    payoff = Payoff(lowest, highest, bonuses, factor)
    found = greatest_surplus(zip(range(7), weights, prices, strict=False), 0, payoff, Steps(10**6))
    with localcontext(prec=60):
        surpluses = [earned(u) - cost for u, cost in bundles if u >= lowest]
        assert bool(found) == bool(surpluses)
        if found:
            reached = earned(oracle.worth(weights, found[1])) - oracle.worth(prices, found[1])
            assert max(surpluses) <= found[0] <= reached + (3 if factor else 0)


@given(st.integers(1, 10**6) | st.integers(1, 10**200))
def test_a_logarithm_is_rounded_up(whole):
    with localcontext(prec=300):
        assert 0 <= log_above(whole) - Decimal(whole).ln() * 2**64 <= 4


@given(strategies.allocated_cases())
def test_the_prover_answers_every_question_as_the_oracle_does(drawn):
    for asked, expected in questions(*drawn):
        assert any(has_example(question, answer(question)) for question in asked) == expected


def mutated(tree, rng):
    tree = [{kind: list(numbers) for kind, numbers in node.items()} for node in tree]
    for _ in range(rng.randrange(3)):
        at = rng.randrange(len(tree))
        for numbers in tree[at].values():
            place = rng.randrange(len(numbers))
            numbers[place] = rng.choice([0, -numbers[place], numbers[place] + rng.randint(-9, 9)])
        if rng.random() < 0.3:
            branch = {rng.choice(["pair", "utility"]): [rng.randrange(3), rng.randrange(4)]}
            tree[at : at + 1] = [branch, *rng.sample([tree[at], rng.choice([{}, *tree])], 2)]
    return tree


@given(strategies.allocated_cases(), st.integers(0, 99))
def test_no_tree_passes_for_a_question_that_has_an_example(drawn, seed):
    """The trees are those that are right for the best allocations, as they are and changed."""
    case, rng = drawn[0], random.Random(seed)
    key = rng.choice([oracle_terms.leximin, oracle_terms.utilitarian, oracle_terms.nash])
    best = max(case.allocations, key=lambda b: key(case, oracle_terms.utilities(case, b)))
    trees = {q.name: answer(q).get("tree") for asked, _ in questions(case, best) for q in asked}
    for asked, _ in questions(*drawn):
        for question in asked:
            if any(map(question.admits, case.allocations)):
                for _ in range(5):
                    with pytest.raises(Refuted):
                        has_example(
                            question, {"tree": mutated(trees.get(question.name) or [{}], rng)}
                        )


# Two agents who both need 2, of one object worth 2 and one worth 1.
SCARCE = Question(
    "scarce", [[2, 1]] * 2, [Row([0, 1], [0], 1, 1), Row([0, 1], [1], 1, 1)], [(), ()], [2, 2]
)


@pytest.mark.parametrize(
    "tree",
    [
        [{"multipliers": [1, 0]}],
        [{"pair": [0, 0]}, {"pair": [1, 0]}, {"multipliers": [1, 0]}, {}, {}],
        [{"utility": [0, 4]}, {}, {"multipliers": [5, 1]}],
    ],
)
def test_trees_worked_out_by_hand_pass(tree):
    assert has_example(SCARCE, {"tree": tree}) is False


@pytest.mark.parametrize(
    ("certificate", "cause"),
    [
        ([], "must be a table"),
        ({"tree": [], "example": []}, "an example or a tree"),
        ({"tree": []}, "leaves a branch open"),
        ({"tree": [{"pair": [0, 0]}, {"multipliers": [1, 0]}]}, "leaves a branch open"),
        ({"tree": [{"multipliers": [1, 0]}, {}]}, "after its last leaf"),
        ({"tree": [{}]}, "node 0: the bounds leave room"),
        ({"tree": [{"multipliers": [1, 1]}]}, "the multipliers leave room"),
        ({"tree": [{"multipliers": [1]}]}, "needs 2 multipliers"),
        ({"tree": [{"multipliers": [1.0, 0]}]}, "not a whole number"),
        ({"tree": [{"multipliers": [True, 0]}]}, "not a whole number"),
        ({"tree": [{"multipliers": [2**5000, 0]}]}, "up to 4,096 bits"),
        ({"tree": [{"pair": [-1, 0]}, {}, {}]}, "an agent cannot be -1"),
        ({"tree": [{"pair": [0, 2]}, {}, {}]}, "an object cannot be 2"),
        ({"tree": [{"pair": [0]}]}, "no branch and no leaf"),
        ({"tree": [{"cut": [0, 0]}]}, "no branch and no leaf"),
        ({"example": [[0], [0]]}, "the example is none"),
        ({"example": [[0], [1, 1]]}, "the example is none"),
        ({"example": [[0, 1]]}, "the example is none"),
    ],
)
def test_a_malformed_certificate_is_refused_with_the_cause(certificate, cause):
    with pytest.raises(Refuted, match=cause):
        has_example(SCARCE, certificate)


def test_the_work_of_a_certificate_is_bounded():
    with pytest.raises(TooLong):
        check_answer(SCARCE, {"tree": [{"pair": [0, 0]}] * 10**5}, Steps(10**6))
    # Even weights that cannot make an odd sum, at prices equal to the weights: nothing is pruned.
    weights = [2 * random.Random(seed).randrange(10**15) for seed in range(60)]
    half = sum(weights) // 2 | 1
    question = Question(
        "sum", [weights], [Row([0], range(60), None, half, {0: weights})], [()], [half]
    )
    with pytest.raises(TooLong):
        check_answer(question, {"tree": [{"multipliers": [1]}]}, Steps(10**5))
