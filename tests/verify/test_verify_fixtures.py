"""Reports saved in version 1 of their formats must stay readable, and stay right."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import fairpick as fp
import oracle


def saved(name):
    return json.loads((Path(__file__).parents[1] / "fixtures" / name).read_text(encoding="utf-8"))


def values_and_owners(report, findings):
    instance = report["instance"]
    holders = {name: agent for agent, held in findings["allocation"].items() for name in held}
    owners = [instance["agents"].index(holders[name]) for name in instance["objects"]]
    return [list(map(Fraction, row)) for row in instance["values"]], owners


@pytest.mark.parametrize("name", ["audit-v1.json", "division-v1.json"])
def test_a_saved_report_verifies_and_agrees_with_the_oracle(name):
    report = saved(name)
    verification = fp.verify(report)
    assert verification.valid and set(oracle.CRITERIA) <= set(verification.confirmed)
    for findings in filter(None, [report, report.get("alternative")]):
        case = values_and_owners(report, findings)
        verdicts = {name: entry["holds"] for name, entry in findings["criteria"].items()}
        assert verdicts == {name: holds(*case) for name, holds in oracle.CRITERIA.items()}


def test_the_saved_division_is_right_about_what_is_out_of_reach():
    report = saved("division-v1.json")
    values, owners = values_and_owners(report, report)
    fair = [o for o in oracle.allocations(values) if oracle.CRITERIA["envy-free"](values, o)]
    assert not any(oracle.ceei(values, o) or oracle.pareto_optimal(values, o) for o in fair)
    assert report["out_of_reach"] == [
        {"fairness": "ceei", "efficiency": None},
        {"fairness": "envy-free", "efficiency": "pareto-optimal"},
    ]
    assert oracle.utilities(values, owners) == (13, 14, Fraction(7, 2))
    assert report["objective"]["value"] == 637


def test_reports_still_have_the_keys_of_version_1():
    division = fp.divide(fp.Instance([[1]]))
    for result, name in ((division, "division-v1.json"), (division.audit, "audit-v1.json")):
        assert result.to_dict().keys() >= saved(name).keys()
        assert result.to_dict()["version"] == 1
