"""Finding the best allocation."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from comparison.bench import Bench
from comparison.cases import Case, Cases
from comparison.contenders import utilities
from comparison.peers import CP_SAT, MILP
from comparison.section import AGREE, DISAGREE, NEAR_MISS, Section, overlapping
from comparison.timing import Timing

NASH_LIMIT, LEXIMIN_LIMIT, LARGE_LIMIT = 12.0, 7.0, 2.0
LARGER = [
    ("household", 10, 50, 2),
    ("household", 20, 50, 1),
    ("uniform", 10, 100, 1),
    ("gaussian", 5, 20, 1),
    ("tied", 10, 50, 1),
]
OBJECTIVES: dict[str, Callable[[Iterable[int]], int] | None] = {
    "best": math.prod,
    "nash": math.prod,
    "leximin": min,
    "utilitarian": sum,
    "maxmin-share": None,
    "round-robin": None,
    "snake": None,
    "envy-cycle": None,
}
HIGHS_GAP = 1e-4


def same_product(peer: Timing, bounds: Any, product: int) -> str:
    [(low, high)] = bounds
    if product > high:
        return DISAGREE
    if product >= low or not peer.finished:
        return AGREE
    return NEAR_MISS if math.log(product) >= (1 - HIGHS_GAP) * math.log(low) else DISAGREE


def proven_or_not(timing: Timing) -> str:
    return "proven" if timing.finished else "unproven"


def run(bench: Bench, cases: Cases, section: Section) -> None:
    small = cases.spliddit() + cases.make("household", 5, 20, 4)
    small = bench.scaled(small, small[:1])
    kinds = bench.scaled(LARGER, [("uniform", 3, 9, 1)])
    every = small + [case for kind in kinds for case in cases.make(*kind)]
    on_small, ratios = [], []

    section.duel_table(MILP.title, question="`nash`")
    for case in every:
        ours = bench.ours("optimum", case.values, "nash", NASH_LIMIT)
        peer = bench.ask(MILP, "nash", case.values, NASH_LIMIT, limit=NASH_LIMIT)
        compare = partial(same_product, peer)
        ratios.append(section.duel(case.name, proven_or_not(ours), ours, peer, compare=compare))
        on_small += [ours] if case in small else []
    section.ratio_target("`nash`: 10× the tangent MILP", ratios, 10)

    section.duel_table("CP-SAT, first level", question="`leximin`")
    ratios = []
    for case in every:
        ours = bench.ours("optimum", case.values, "leximin", LEXIMIN_LIMIT)
        peer = bench.ask(CP_SAT, "least_utility", case.values, LEXIMIN_LIMIT)
        ratios.append(section.duel(case.name, proven_or_not(ours), ours, peer, compare=overlapping))
        on_small += [ours] if case in small else []
    section.ratio_target("`leximin`: no slower than CP-SAT's first level", ratios, 1, every=True)

    section.table("`best`", "Answer", "fairpick")
    for case in small:
        on_small.append(bench.ours("optimum", case.values, "best", 5.0))
        section.row(case.name, proven_or_not(on_small[-1]), on_small[-1])
    goal = "`best`, `nash` and `leximin` proven in 1 s on Spliddit and household 5×20"
    section.time_target(goal, on_small, 1)

    _large(bench, cases.make("uniform", *bench.scaled((100, 1000), (3, 9)))[0], section)
    section.memory_target()


def _large(bench: Bench, case: Case, section: Section) -> None:
    section.table("A rule with its audit", "Levels proven", "Optimal", "fairpick", "Check")
    timings = []
    for rule, objective in OBJECTIVES.items():
        timings.append(bench.ours("audited_division", case.values, rule, LARGE_LIMIT))
        owners, levels, proven, value = timings[-1].answer
        sound = len(owners) == len(case.values[0]) and set(owners) <= set(range(len(case.values)))
        if sound and objective:
            sound = objective(utilities(case.values, owners)) == value
        optimal = "–" if value is None else "proven" if proven else "unproven"
        section.row(
            f"{case.name}, `{rule}`", levels, optimal, timings[-1], section.expect(rule, sound)
        )
    goal = "100×1,000: every rule keeps a limit of 2 s to within 0.5 s"
    section.time_target(goal, timings, LARGE_LIMIT + 0.5)
