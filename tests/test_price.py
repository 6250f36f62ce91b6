import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairpick as fp
import oracle
import strategies
from fairpick._sequences.sequencing import CLASSES

WELFARES = {"utilitarian": sum, "egalitarian": min, "nash": math.prod}
each_welfare = pytest.mark.parametrize("welfare", WELFARES)


@each_welfare
@given(case=strategies.allocated(max_allocations=128), name=st.sampled_from([None, *CLASSES]))
def test_best_and_worst_match_exhaustion(welfare, case, name):
    values, sequence = case
    values = [[Fraction(weight, agent + 1) for weight in row] for agent, row in enumerate(values)]

    def score(owners):
        return WELFARES[welfare](oracle.utilities(values, owners))

    every = list(oracle.allocations(values))
    allowed = [s for s in every if oracle.in_class(name, s, len(values))] if name else [sequence]
    scores = [score(owners) for turns in allowed for owners in oracle.outcomes(values, turns)]
    instance = fp.Instance(values)
    price = fp.price_of_sequenceability(instance, welfare=welfare, among=name or sequence)
    assert price.optimum == max(map(score, every))
    for outcome, expected in (price.best, max(scores)), (price.worst, min(scores)):
        turns = tuple(map(instance.agents.index, outcome.sequence))
        assert turns in allowed
        assert outcome.allocation.owners in oracle.outcomes(values, turns)
        assert outcome.welfare == score(outcome.allocation.owners) == expected
        infinite_or_one = None if price.optimum else 1
        assert outcome.price == (price.optimum / expected if expected else infinite_or_one)


@each_welfare
@given(values=strategies.values(max_objects=8, max_allocations=10**5))
def test_over_all_sequences_the_best_outcome_is_optimal(welfare, values):
    assert fp.price_of_sequenceability(fp.Instance(values), welfare=welfare).best.price == 1


def test_out_of_time_raises():
    instance = fp.generate("gaussian", agents=10, objects=60)
    with pytest.raises(fp.UndecidedError, match="ran out of time"):
        fp.price_of_sequenceability(instance, among="balanced", time_limit=0.05)
