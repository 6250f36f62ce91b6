"""Pareto-optimality."""

from functools import partial

from comparison.bench import Bench
from comparison.cases import ALLOCATIONS, Cases
from comparison.peers import CP_SAT
from comparison.recheck import by_evidence
from comparison.section import Section, yes_or_no

LIMIT = 5.0
INSTANCES = [
    ("household", 5, 20, 2),
    ("household", 10, 50, 2),
    ("household", 20, 50, 2),
    ("uniform", 10, 100, 2),
    ("gaussian", 10, 50, 2),
    ("tied", 10, 50, 1),
    ("to 10¹²", 5, 30, 1),
]


def run(bench: Bench, cases: Cases, section: Section) -> None:
    section.duel_table(CP_SAT.title, question="Pareto-optimal?")
    ratios, where_slow = [], []
    for kind in bench.scaled(INSTANCES, [("uniform", 4, 10, 2)]):
        for instance in cases.make(*kind):
            for how in ALLOCATIONS:
                case = cases.allocated(instance, how)
                ours = bench.ours("check", case.values, case.owners, "pareto-optimal", LIMIT)
                peer = bench.ask(CP_SAT, "pareto_optimal", case.values, case.owners, LIMIT)
                recheck = partial(by_evidence, case, "pareto-optimal")
                answer = yes_or_no(ours.answer)
                ratios.append(section.duel(case.name, answer, ours, peer, recheck=recheck))
                if peer.seconds > 0.05:
                    where_slow.append(ratios[-1])
    section.ratio_target("10× CP-SAT in geometric mean", ratios, 10)
    section.ratio_target("Never slower where CP-SAT needs over 50 ms", where_slow, 1, every=True)
    section.memory_target()
