"""The default rule on real values."""

import statistics
from collections import Counter
from typing import Any

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import CP_SAT, LEVELS
from comparison.section import AGREE, DISAGREE, Section
from comparison.timing import duration

SIZES = [(8, 20), (15, 30), (20, 50)]
DRAWS, WITH_THE_PEER, LIMIT = 20, 3, 10.0
# The rule keeps a part of its limit for the audit and for lower levels.
GRANTED = 14.0
# The peer rounds its logarithms.
TOLERANCE = 1e-3


def same_logarithm(ours: Any, theirs: Any) -> str:
    fits = ours[0] <= theirs[1] + TOLERANCE and theirs[0] <= ours[1] + TOLERANCE
    return AGREE if fits else DISAGREE


def run(bench: Bench, cases: Cases, section: Section) -> None:
    sizes = bench.scaled(SIZES, [(3, 7)])
    drawn = {size: cases.sub_tables(*size, bench.scaled(DRAWS, 1)) for size in sizes}
    section.table("`best`", "Proven in 10 s", "Left open", "Median", "Levels reached")
    for (agents, objects), some in drawn.items():
        timings = [bench.ask(LEVELS, "best", case.values, GRANTED) for case in some]
        if not timings:
            continue
        name = f"household {agents}×{objects}"
        proven = sum(timing.finished and timing.seconds <= LIMIT for timing in timings)
        left = Counter(
            "the tie-break" if timing.answer[2] else f"the level above {timing.answer[0]}"
            for timing in timings
            if not timing.finished
        )
        reached = Counter(" and ".join(timing.answer[:2]) for timing in timings)
        counted = ["; ".join(f"{n} {what}" for what, n in c.most_common()) for c in (left, reached)]
        median = duration(statistics.median(timing.seconds for timing in timings))
        section.row(name, f"{proven} of {len(some)}", counted[0] or "–", median, counted[1])
        section.target(f"`best` proven in 10 s, 19 of 20: {name}", f"{proven} of 20", proven >= 19)

    section.duel_table(CP_SAT.title, question="Envy-free, then the greatest Nash welfare")
    ratios = []
    for case in (case for some in drawn.values() for case in some[:WITH_THE_PEER]):
        ours, peer = (bench.ask(c, "envy_free_nash", case.values, LIMIT) for c in (LEVELS, CP_SAT))
        answer = "proven" if ours.finished else "unproven"
        ratios.append(section.duel(case.name, answer, ours, peer, compare=same_logarithm))
    section.ratio_target("Envy-free, then Nash: no slower than CP-SAT", ratios, 1, every=True)
