"""Payments without envy: estates and rents."""

import math

import numpy as np

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import ENVY_PROGRAM
from comparison.section import AGREE, DISAGREE, Section
from comparison.timing import Ratio

CASH = 50_000
SEEDS = range(2)


def close(ours: float, theirs: float) -> str:
    return AGREE if math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-5) else DISAGREE


def run(bench: Bench, cases: Cases, section: Section) -> None:
    def duel(case: str, question: str, *arguments: object) -> Ratio | None:
        ours, peer = bench.ours(question, *arguments), bench.ask(ENVY_PROGRAM, question, *arguments)
        least = "–" if ours.answer is None else f"{ours.answer:,.2f}"
        return section.duel(case, least, ours, peer, compare=close)

    section.duel_table(ENVY_PROGRAM.title, question="The least net of a settlement")
    (heirs, objects), rooms = bench.scaled(((100, 1000), 200), ((5, 20), 8))
    estates, rents = [], []
    for seed in SEEDS:
        random, name = np.random.default_rng(seed), f"estate {heirs}×{objects:,} #{seed}"
        values = random.integers(0, 10_000, (heirs, objects))
        appraisals = np.tile(random.integers(1, 10_000, objects), (heirs, 1))
        # Keener heirs hold dearer objects. That is far from utilitarian, but payments can end the
        # envy, along a path through all the heirs.
        tastes = (100 + random.permutation(heirs))[:, None] * appraisals
        places = np.argsort(np.argsort(appraisals[0])) * heirs // objects
        rising = np.argsort(tastes[:, 0])[places]
        estates += [
            duel(f"{name}, own values", "estate", values, None, CASH),
            duel(f"{name}, all at the appraisal", "estate", appraisals, None, CASH),
            duel(f"{name}, allocation given", "estate", tastes, rising.tolist(), CASH),
        ]
    for seed in SEEDS:
        random, name = np.random.default_rng(seed), f"rent {rooms}×{rooms} #{seed}"
        values = random.integers(0, 1000, (rooms, rooms))
        similar = random.integers(300, 900, rooms) + values // 10
        rents += [
            duel(f"{name}, own values", "rent", values, 500 * rooms),
            duel(f"{name}, similar values", "rent", similar, 500 * rooms),
            duel(f"{name}, so low that some pay 0", "rent", values, 12 * rooms),
        ]
    section.ratio_target("`settle` at 100×1,000: 20× the LP", estates, 20)
    section.ratio_target("Rent for 200 rooms: 20× the LP", rents, 20)
