"""The exact rules on large instances, and on more than one core."""

import math
import os

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.section import Section
from comparison.suites.rules import proven_or_not
from comparison.timing import Ratio, Timing

NASH_LIMIT, GAP, SEARCH_LIMIT = 10.0, 1e-4, 20.0
LARGE = [("uniform", 100, 1000, 2), ("gaussian", 100, 1000, 1)]
BRANCHING = [("uniform", 8, 160, 2), ("gaussian", 15, 90, 2)]
TURNS = 5
TINY = [("uniform", 3, 9, 1)]


def _median(runs: list[Timing]) -> Timing:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def run(bench: Bench, cases: Cases, section: Section) -> None:
    section.table("`nash` at scale", "Answer", "Gap in the geometric mean", "fairpick")
    gaps = []
    for case in (case for kind in bench.scaled(LARGE, TINY) for case in cases.make(*kind)):
        ours = bench.ours("optimum", case.values, "nash", NASH_LIMIT)
        [(value, bound)] = ours.answer
        gaps.append(math.expm1((math.log(bound) - math.log(value)) / len(case.values)))
        section.row(case.name, proven_or_not(ours), f"{100 * gaps[-1]:.2g}%", ours)
    goal = "`nash` at 100×1,000: proven in 10 s, or a proven gap under 0.01%"
    measured = f"{gaps.count(0)} of {len(gaps)} proven; widest gap {100 * max(gaps):.2g}%"
    section.target(goal, measured, max(gaps) < GAP)

    section.table("`leximin` on two cores", "On one", "fairpick", "Speed-up", "Same allocation")
    ratios = []
    has_two = hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) > 1
    kinds = bench.scaled(BRANCHING, TINY) if has_two else []
    for case in (case for kind in kinds for case in cases.make(*kind)):
        runs = [
            bench.ours("owners_on_cores", case.values, "leximin", SEARCH_LIMIT, cores)
            for cores in (1, 2) * bench.scaled(TURNS, 1)
        ]
        one, two = _median(runs[::2]), _median(runs[1::2])
        ratios.append(Ratio.of(two, one))
        both = one.finished and two.finished
        check = section.expect(case.name, one.answer == two.answer) if both else "–"
        section.row(case.name, one, two, ratios[-1], check)
    section.ratio_target("Branch and bound: 1.6× on two cores", ratios, 1.6)
