import math
from itertools import islice

import numpy as np
import pytest
from hypothesis import given

import fairpick as fp
import oracle
import strategies
from fairpick._sequences.sequencing import CLASSES


def positions(sequence):
    return tuple(int(name[1:]) - 1 for name in sequence)


@given(strategies.allocated(max_objects=7, max_allocations=5000))
def test_outcomes_come_once_each_and_pick_takes_the_first_of_a_tie(case):
    values, sequence = case
    instance = fp.Instance(values)
    listed = [outcome.owners for outcome in fp.outcomes(instance, sequence)]
    assert sorted(listed) == sorted(oracle.outcomes(values, sequence))
    owners = [None] * len(sequence)
    for agent in sequence:
        owners[oracle.tops(values[agent], oracle.bundle(owners, None))[0]] = agent
    assert fp.pick(instance, sequence).owners == tuple(owners)


def test_outcomes_of_equal_objects_are_the_subsets():
    instance = fp.Instance([[1] * 14] * 2)
    assert sum(1 for _ in fp.outcomes(instance, "round-robin")) == math.comb(14, 7)


def test_a_long_search_for_outcomes_loses_none_and_obeys_the_time_limit():
    # Each has a large tie class of her own, and they meet only over the last two objects.
    instance = fp.Instance([[2] * 300 + [0] * 300 + [1, 1], [0] * 300 + [2] * 300 + [1, 1]])
    listed = sorted(outcome.owners for outcome in fp.outcomes(instance, "round-robin"))
    assert listed == [(0,) * 300 + (1,) * 300 + last for last in [(0, 1), (1, 0)]]
    with pytest.raises(fp.UndecidedError, match="ran out of time"):
        next(fp.outcomes(instance, "round-robin", time_limit=0))


def test_listings_are_lazy():
    instance = fp.Instance([[1] * 200] * 4)
    assert len(set(islice(fp.outcomes(instance, "snake"), 50))) == 50
    assert len(set(islice(fp.sequences(fp.pick(instance, "snake")), 50))) == 50
    assert len(set(islice(fp.allocations(instance, holds="sequenceable"), 50))) == 50


@given(strategies.allocated(max_allocations=250))
def test_the_sequences_of_an_allocation_and_their_classes(case):
    values, owners = case
    allocation = fp.Allocation.from_owners(fp.Instance(values), owners)
    every = list(oracle.allocations(values))
    generating = [turns for turns in every if owners in oracle.outcomes(values, turns)]
    assert list(map(positions, fp.sequences(allocation))) == generating
    assert [turns for turns in every if fp.generates(turns, allocation)] == generating
    for name in CLASSES:
        expected = [turns for turns in generating if oracle.in_class(name, turns, len(values))]
        found = fp.find_sequence(allocation, among=name)
        assert (positions(found) in expected) if found else not expected


@given(strategies.values(max_allocations=250))
def test_the_batch_form_matches_the_oracle(values):
    every = list(oracle.allocations(values))
    verdicts = fp.are_sequenceable(fp.Instance(values), np.asfortranarray(every, dtype=np.uint8))
    assert verdicts.tolist() == [oracle.sequenceable(values, owners) for owners in every]


def peels(values, owners):
    """Proposition 1: take away whatever is with an owner who likes it best, while any is."""
    left = set(range(len(owners)))
    while left:
        best = [max(row[o] for o in left) for row in values]
        sincere = {o for o in left if values[owners[o]][o] == best[owners[o]]}
        if not sincere:
            return False
        left -= sincere
    return True


@pytest.mark.parametrize("objects", [16, 17, 64, 65, 120])
def test_the_batch_form_at_every_width(objects):
    generator = np.random.default_rng(objects)
    values = generator.permuted(np.tile(np.arange(objects), (3, 1)), axis=1)
    instance = fp.Instance(values)
    picked = [fp.pick(instance, generator.integers(3, size=objects)).owners for _ in range(20)]
    rows = [*picked, *generator.integers(3, size=(20, objects)).tolist()]
    expected = [peels(values.tolist(), owners) for owners in rows]
    assert fp.are_sequenceable(instance, rows).tolist() == expected
    assert set(expected) == {True, False}


def test_policies():
    instance = fp.Instance([[1] * 7] * 3, ["A", "B", "C"])
    assert "".join(fp.make_sequence(instance, "round-robin")) == "ABCABCA"
    assert "".join(fp.make_sequence(instance, "snake", order=["C", "A", "B"])) == "CABBACC"


@pytest.mark.parametrize("top", [3, 1000, 10**12])
def test_a_large_allocation_is_sequenced_as_by_rescanning(top):
    """Large enough for radix sorts on several threads. Whoever can pick does, until nobody can."""
    random = np.random.default_rng(top)
    values = random.integers(0, top, (150, 1800))
    instance = fp.Instance(values)
    picked = np.array(fp.pick(instance, random.integers(0, 150, 1800).tolist()).owners)
    for moved in (0, 20):
        owners = picked.copy()
        owners[:moved] = random.integers(0, 150, moved)
        own, left = values[owners, range(1800)], np.ones(1800, dtype=bool)
        while (free := left & (own == values[:, left].max(axis=1, initial=0)[owners])).any():
            left &= ~free
        verdict = fp.check(fp.Allocation.from_owners(instance, owners.tolist()), "sequenceable")
        assert verdict.holds == (not left.any())
        stuck = verdict.evidence.get("frustrating", ())
        assert list(stuck) == [instance.objects[at] for at in np.flatnonzero(left)]
