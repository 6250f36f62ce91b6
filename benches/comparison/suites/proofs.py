"""What a proof costs to make, to keep and to check."""

import json

from comparison.bench import Bench
from comparison.cases import Case, Cases
from comparison.peers import PROVING
from comparison.section import Section

LIMIT = 20.0
OTHERS = [
    ("nash", "household", 20, 50),
    ("nash", "uniform", 10, 100),
    ("nash", "tied", 10, 50),
    ("leximin", "household", 5, 20),
    ("leximin", "household", 10, 50),
    ("maxmin-share", "household", 5, 20),
    ("best", "household", 5, 20),
    ("best", "household", 10, 50),
]


def run(bench: Bench, cases: Cases, section: Section) -> None:
    columns = ("Without a proof", "fairpick", "Nodes", "Bytes", "Checking", "Not confirmed")
    section.table("A division and its audit, with `--proof`", *columns)
    real = cases.spliddit() + cases.make("household", 5, 20, 4) + cases.make("household", 10, 50, 4)
    real = bench.scaled(real, real[:1])
    complete = sum(_row(bench, section, "nash", case) for case in real)
    for rule, *kind in bench.scaled(OTHERS, [("leximin", "uniform", 3, 9)]):
        for case in cases.make(*kind):  # type: ignore[arg-type]
            _row(bench, section, rule, case)
    if real:
        goal = "`nash` and its audit confirmed in full on Spliddit, household 5×20 and 10×50"
        section.target(goal, f"{complete} of {len(real)}", complete == len(real))


def _row(bench: Bench, section: Section, rule: str, case: Case) -> bool:
    bare, proven = (
        bench.ask(PROVING, "report", case.values, rule, LIMIT, proof) for proof in (False, True)
    )
    if proven.answer is None:
        return False
    proof = proven.answer["proof"]
    nodes = sum(len(entry.get("tree", ())) for entry in proof["certificates"].values())
    checked = bench.ask(PROVING, "check", json.dumps(proven.answer))
    left = "all" if checked.answer is None else ", ".join(checked.answer) or "none"
    size = len(json.dumps(proof))
    section.row(f"{case.name}, `{rule}`", bare, proven, f"{nodes:,}", f"{size:,}", checked, left)
    return left == "none"
