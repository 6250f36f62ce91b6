"""The CEEI test."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import islice

import fairpick as fp
from comparison.bench import Bench
from comparison.cases import Case, Cases
from comparison.contenders.row_generation import TOLERANCE
from comparison.peers import FULL_SYSTEM, ROW_GENERATION
from comparison.recheck import by_evidence
from comparison.section import AGREE, DISAGREE, NEAR_MISS, Section, yes_or_no

# The model, the agents, the objects, the allocation, and how many cases.
Kind = tuple[str, int, int, str, int]
LIMIT = 20.0
AGAINST_FULL: list[Kind] = [
    ("uniform", 5, 16, "Nash", 1),
    ("uniform", 5, 16, "round robin", 1),
    ("household", 5, 16, "Nash", 1),
]
AGAINST_ROWS: list[Kind] = [
    ("household", 5, 20, "Nash", 2),
    ("uniform", 5, 20, "Nash", 2),
    ("tied", 5, 20, "Nash", 1),
    ("uniform", 10, 100, "Nash", 2),
    ("uniform", 10, 100, "local optimum", 1),
    ("uniform", 10, 100, "round robin", 1),
    ("gaussian", 10, 100, "Nash", 1),
    ("uniform", 20, 200, "Nash", 2),
    ("uniform", 20, 200, "round robin", 1),
]
QUICK: list[Kind] = [("uniform", 3, 9, "Nash", 2), ("uniform", 3, 9, "round robin", 1)]


def _candidates(cases: Cases, kind: Kind) -> Iterator[Case]:
    """The first allocations that are envy-free and sequenceable: the others need no prices."""
    model, agents, objects, how, count = kind

    def is_candidate(case: Case) -> bool:
        allocation = fp.Allocation.from_owners(fp.Instance(case.values), case.owners)
        return all(fp.check(allocation, name) for name in ("envy-free", "sequenceable"))

    made = cases.make(model, agents, objects, 4 * count + 4)
    return islice(filter(is_candidate, (cases.allocated(case, how) for case in made)), count)


def _same_sign(holds: bool, margin: float) -> str:
    if holds == (margin > TOLERANCE):
        return AGREE
    # A margin of 0 to the solver's precision is a plain no, and so no excuse.
    return NEAR_MISS if 1e-9 < margin < 10 * TOLERANCE else DISAGREE


def run(bench: Bench, cases: Cases, section: Section) -> None:
    section.duel_table(FULL_SYSTEM.title, question="CEEI?")
    ratios = []
    for kind in bench.scaled(AGAINST_FULL, QUICK):
        for case in _candidates(cases, kind):
            question = ("check", case.values, case.owners, "ceei", LIMIT)
            ours, full = bench.ours(*question), bench.ask(FULL_SYSTEM, *question, "full")
            ratios.append(section.duel(case.name, yes_or_no(ours.answer), ours, full))
    section.ratio_target("5×16: 200× the full system", ratios, 200)

    section.duel_table(ROW_GENERATION.title, question="CEEI?")
    by_objects = defaultdict(list)
    for kind in bench.scaled(AGAINST_ROWS, QUICK):
        for case in _candidates(cases, kind):
            ours = bench.ours("check", case.values, case.owners, "ceei", LIMIT)
            peer = bench.ask(ROW_GENERATION, "margin", case.values, case.owners, LIMIT)
            answer, recheck = yes_or_no(ours.answer), partial(by_evidence, case, "ceei")
            ratio = section.duel(case.name, answer, ours, peer, compare=_same_sign, recheck=recheck)
            by_objects[kind[2]].append(ratio)
    for agents, objects in ((10, 100), (20, 200)):
        goal = f"{agents}×{objects}: 5× plain row generation"
        section.ratio_target(goal, by_objects[objects], 5)
    section.memory_target()
