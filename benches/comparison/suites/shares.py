"""Exact maxmin and minmax shares."""

from collections import defaultdict

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import CP_SAT, PRTPY
from comparison.section import Section, overlapping

LIMIT = 6.0
AGAINST_PEERS = [
    ("to 1,000", 5, 20, 2),
    ("to 10⁶", 5, 20, 1),
    ("gaussian", 5, 20, 1),
    ("tied", 5, 20, 1),
    ("household", 5, 20, 1),
    ("uniform", 10, 50, 2),
    ("gaussian", 10, 50, 1),
    ("household", 10, 50, 1),
    ("to 10⁶", 5, 30, 1),
]
ALONE = [
    ("to 10⁶", 5, 30, 3),
    ("to 10¹²", 5, 30, 1),
    ("floats", 5, 30, 1),
    ("household", 10, 50, 10),
    ("household", 20, 50, 2),
    ("to 10⁶", 10, 100, 1),
    ("uniform", 200, 2000, 1),
    ("to 10¹²", 10, 50, 1),
]


def run(bench: Bench, cases: Cases, section: Section) -> None:
    limit = bench.scaled(LIMIT, 1.0)
    section.duel_table(PRTPY.title, CP_SAT.title, question="The first agent's two shares")
    ratios = defaultdict(list)
    for model, agents, objects, seeds in bench.scaled(AGAINST_PEERS, [("to 1,000", 3, 9, 2)]):
        for case in cases.make(model, agents, objects, seeds):
            question = ("shares", case.values[0], agents, limit)
            ours = bench.ours(*question, limit=limit)
            peers = [bench.ask(peer, *question, limit=limit) for peer in (PRTPY, CP_SAT)]
            answer = "undecided"
            if ours.finished:
                answer = " and ".join(f"{low:,.0f}" for low, _ in ours.answer)
            ratio = section.duel(case.name, answer, ours, *peers, compare=overlapping)
            ratios[model, objects].append(ratio)
    for goal, chosen in (
        ("5×20, weights to 1,000 and to 10⁶", ratios["to 1,000", 20] + ratios["to 10⁶", 20]),
        ("10×50, weights to 100", ratios["uniform", 50]),
    ):
        section.ratio_target(f"{goal}: 1000× the faster peer", chosen, 1000)

    section.table("Every agent's two shares", "Instances", "fairpick", "Shares left as bounds")
    timings = {}
    for model, agents, objects, seeds in bench.scaled(ALONE, [("floats", 3, 9, 2)]):
        made = cases.make(model, agents, objects, seeds)
        found = [bench.ours("unsettled_shares", case.values, limit) for case in made]
        timings[model, objects] = found
        if found:
            slowest = max(found, key=lambda timing: timing.seconds)
            unsettled = f"{sum(timing.answer for timing in found)} of {2 * agents * seeds}"
            section.row(f"{model} {agents}×{objects:,}", seeds, slowest, unsettled)
    if not bench.quick:
        section.time_target("5×30, weights to 10⁶: every share in 1 s", timings["to 10⁶", 30], 1)
    section.memory_target()
