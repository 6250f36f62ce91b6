"""The examples of Bouveret and Lemaître's paper. Agents and objects count from 1, as there."""

from fractions import Fraction

import fairpick as fp


def allocation(values, *bundles):
    return fp.Allocation(fp.Instance(values), [[f"o{o}" for o in bundle] for bundle in bundles])


def digits(names):
    return "".join(name[1:] for name in names)


def test_example_1_has_ten_edges():
    edges = fp.relation(fp.Instance([[8, 2, 1], [5, 1, 5]])).edges
    assert sorted((digits(turns), *map(digits, a.bundles.values())) for turns, a in edges) == [
        ("111", "123", ""),
        ("112", "12", "3"),
        ("121", "12", "3"),
        ("122", "1", "23"),
        ("211", "12", "3"),
        ("211", "23", "1"),
        ("212", "1", "23"),
        ("212", "2", "13"),
        ("221", "2", "13"),
        ("222", "", "123"),
    ]


def test_example_2_is_frustrating():
    frustrating = allocation([[2, 1, 1], [1, 2, 2]], "23", "1")
    assert frustrating.instance.top_objects("a1") == ("o1",)
    assert frustrating.instance.top_objects("a2") == ("o2", "o3")
    assert frustrating.is_frustrating()
    assert not fp.check(frustrating, "sequenceable")


def test_example_3_hides_a_frustrating_part():
    whole = allocation([[9, 8, 2, 1], [2, 5, 1, 4]], "14", "23")
    assert not whole.is_frustrating()
    assert whole.instance.top_objects("a1", ["o3", "o4"]) == ("o3",)
    assert whole.sub_allocation(["o3", "o4"]).is_frustrating()
    assert fp.check(whole, "sequenceable").evidence["frustrating"] == ("o3", "o4")


def test_example_4_is_sequenceable_yet_dominated():
    picked = allocation([[5, 4, 2], [8, 2, 1]], "1", "23")
    assert fp.pick(picked.instance, ["a1", "a2", "a2"]) == picked
    dominating = fp.check(picked, "pareto-optimal").evidence["dominating"]
    assert dominating == {"a1": ("o2", "o3"), "a2": ("o1",)}


def test_example_5_is_envy_free_yet_not_sequenceable():
    """Proposition 8."""
    values = [[2, 12, 7, 15, 11], [12, 15, 11, 7, 2], [15, 20, 9, 2, 1]]
    envy_free = allocation(values, "35", "14", "2")
    assert fp.check(envy_free, "envy-free")
    evidence = fp.check(envy_free, "sequenceable").evidence
    assert evidence["frustrating"] == ("o3", "o4", "o5")
    assert {(step["agent"], step["gives"], step["gets"]) for step in evidence["cycle"]} == {
        ("a1", "o3", "o4"),
        ("a2", "o4", "o3"),
    }
    assert evidence["dominating"] == {"a1": ("o4", "o5"), "a2": ("o1", "o3"), "a3": ("o2",)}


def test_ceei_need_not_be_pareto_optimal():
    market = allocation([[2, 3, 3, 2], [2, 3, 4, 1], [0, 4, 2, 4]], "14", "3", "2")
    report = fp.audit(market).to_dict()
    assert (report["fairness"], report["efficiency"]) == ("ceei", "sequenceable")
    half = str(Fraction(1, 2))
    report["criteria"]["ceei"]["evidence"]["prices"] = {"o1": half, "o2": 1, "o3": 1, "o4": half}
    assert fp.verify(report).valid
