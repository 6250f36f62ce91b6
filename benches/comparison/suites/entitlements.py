"""The exact rules with unequal shares, and with chores."""

from fractions import Fraction
from functools import partial
from typing import Any

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import CP_SAT, MILP
from comparison.section import AGREE, DISAGREE, NEAR_MISS, Section, equal, overlapping
from comparison.suites.rules import HIGHS_GAP, proven_or_not, same_product
from comparison.timing import Timing

LIMIT = 6.0
SHARES = [1, 1, 1, 1, 2, 2, 2, 3, 3, 4]


def _same_ratio(peer: Timing, bounds: Any, ratio: Fraction) -> str:
    [(low, high)] = bounds
    if ratio > high:
        return DISAGREE
    if ratio >= low or not peer.finished:
        return AGREE
    return NEAR_MISS if ratio >= (1 - HIGHS_GAP) * low else DISAGREE


def run(bench: Bench, cases: Cases, section: Section) -> None:
    kind = bench.scaled(("household", 10, 50, 4), ("uniform", 3, 9, 1))
    every, timings = cases.make(*kind), []
    shares = SHARES[-kind[1] :]
    for rule, title, question, same in [
        ("nash", MILP.title, "nash", same_product),
        ("leximin", f"{MILP.title}, first level", "least_ratio", _same_ratio),
    ]:
        section.duel_table(title, question=f"`{rule}` with entitlements")
        ratios = []
        for case in every:
            timings.append(ours := bench.ours("optimum", case.values, rule, LIMIT, shares))
            peer = bench.ask(MILP, question, case.values, LIMIT, shares, limit=LIMIT)
            compare = partial(same, peer)
            ratios.append(section.duel(case.name, proven_or_not(ours), ours, peer, compare=compare))
        section.ratio_target(f"Weighted `{rule}`: 10× a MILP on HiGHS", ratios, 10)
    section.time_target("Weighted `nash` and `leximin` proven", timings, LIMIT)

    costs = {case.name: [[-value for value in row] for row in case.values] for case in every}
    for title, mine, theirs, check in [
        ("CP-SAT", ("leximin",), "leximin", equal),
        ("CP-SAT, first level", ("optimum", "leximin"), "least_utility", overlapping),
    ]:
        section.duel_table(title, question="`leximin` on costs")
        ratios = []
        for name, values in costs.items():
            ours = bench.ours(mine[0], values, *mine[1:], LIMIT)
            peer = bench.ask(CP_SAT, theirs, values, LIMIT, limit=LIMIT)
            ratios.append(section.duel(name, proven_or_not(ours), ours, peer, compare=check))
        section.ratio_target(f"`leximin` on costs: 10× {title}", ratios, 10)
