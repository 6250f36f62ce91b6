import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fairpick as fp
import oracle
import strategies
from fairpick._criteria.table import CRITERIA, Criterion
from known import INSTANCES

criteria = st.lists(st.sampled_from(list(CRITERIA)), max_size=2)


def meets(values, owners, holds, fails):
    return all(oracle.CRITERIA[name](values, owners) for name in holds) and not any(
        oracle.CRITERIA[name](values, owners) for name in fails
    )


@settings(max_examples=2 * settings().max_examples)
@given(strategies.values(max_allocations=128), criteria, criteria)
def test_listing_and_finding_match_exhaustion(values, holds, fails):
    instance = fp.Instance(values)
    expected = [a for a in oracle.allocations(values) if meets(values, a, holds, fails)]
    assert sorted(a.owners for a in fp.allocations(instance, holds=holds, fails=fails)) == expected
    if holds or fails:
        example = fp.find(instance, holds=holds, fails=fails)
        assert bool(example) == bool(expected)
        assert example.allocation is None or example.allocation.owners in expected


@pytest.mark.parametrize("name", ["tied 3x8", "uniform 4x7", "same order 2x12", "equal agents"])
def test_each_cell_lists_as_many_as_the_known_census(name):
    instance = fp.Instance(INSTANCES[name].values)
    counts = [
        [len(set(fp.allocations(instance, efficiency=e, fairness=f))) for f in oracle.FAIRNESS]
        for e in oracle.EFFICIENCY
    ]
    assert counts == INSTANCES[name].census


def test_one_instance_has_no_maxmin_share_allocation():
    example = fp.find(fp.Instance(INSTANCES["no maxmin share"].values), holds="maxmin-share")
    assert example.exists is False


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize(
    ("holds", "fails"), [("envy-free", "sequenceable"), ("ceei", "pareto-optimal")]
)
def test_it_rediscovers_the_counterexamples_of_the_paper(holds, fails, positive):
    allocation = fp.find(holds=holds, fails=fails, positive=positive).allocation
    values = allocation.instance.values
    assert meets(values, allocation.owners, [holds], [fails])
    # No larger than the paper's own.
    assert len(values) * len(values[0]) <= 15
    assert min(map(min, values)) >= positive
    assert fp.find(holds=holds, fails=fails, positive=positive).allocation == allocation


def test_a_fixed_size_is_kept():
    instance = fp.find(holds="ef1", fails="efx", agents=3, objects=5, seed=4).allocation.instance
    assert (len(instance.agents), len(instance.objects)) == (3, 5)


def test_a_theorem_answers_at_once_and_random_search_never_says_no():
    assert fp.find(holds="ceei", fails="swap-optimal").reason == "ceei implies swap-optimal"
    # With two agents, proportional is envy-free.
    fruitless = fp.find(holds="proportional", fails="envy-free", agents=2, tries=30)
    assert fruitless.exists is None
    with pytest.raises(fp.UndecidedError, match="30 random instances"):
        bool(fruitless)


def test_a_listing_out_of_time_raises():
    instance = fp.generate("uniform", agents=8, objects=60)
    with pytest.raises(fp.UndecidedError, match="ran out of time"):
        list(fp.allocations(instance, holds="envy-free", time_limit=0.05))


def test_one_row_is_enough_to_search_audit_and_print_a_criterion(monkeypatch):
    def nobody_left_out(allocation, _):
        return all(allocation.bundles.values()), {"kind": "direct"}

    row = Criterion("inclusive", "Inclusive", "everyone gets something", nobody_left_out)
    monkeypatch.setitem(CRITERIA, "inclusive", row)
    values = [[3, 2, 1], [1, 1, 4]]
    found = list(fp.allocations(fp.Instance(values), holds="inclusive", fails="ef1"))
    assert {allocation.owners for allocation in found} == {
        owners
        for owners in oracle.allocations(values)
        if len(set(owners)) == 2 and not oracle.CRITERIA["ef1"](values, owners)
    }
    assert "yes  Inclusive" in str(fp.audit(found[0]))
