"""Algorithms 1 and 2."""

import math
from dataclasses import replace

from comparison.bench import Bench
from comparison.cases import Case, Cases
from comparison.peers import FAIRPYX, NUMPY
from comparison.section import Section, yes_or_no
from comparison.timing import duration, figure


def run(bench: Bench, cases: Cases, section: Section) -> None:
    _one_allocation(bench, cases, section)
    _batch(bench, cases, section)
    _round_robin(bench, cases, section)
    _outcomes(bench, section)


def _spoiled(case: Case) -> Case:
    """The first agent hands her best object to the second, who hands back her own best."""
    owners = list(case.owners)
    for agent in (0, 1):
        held = [position for position, owner in enumerate(case.owners) if owner == agent]
        owners[max(held, key=case.values[agent].__getitem__)] = 1 - agent
    return replace(case, name=f"{case.name}, two objects swapped", owners=owners)


def _one_allocation(bench: Bench, cases: Cases, section: Section) -> None:
    agents, objects = bench.scaled((100, 10_000), (10, 500))
    section.duel_table(NUMPY.title, question="Sequenceable?")
    ratios, growths = [], []
    for model in ("uniform", "to 10⁶"):
        small, large = (
            cases.allocated(cases.make(model, agents, size)[0], "round robin")
            for size in (objects // 10, objects)
        )
        seconds = []
        for case in (small, large, _spoiled(large)):
            ours = bench.ours("sequenceable", case.values, case.owners)
            peer = bench.ask(NUMPY, "sequenceable", case.values, case.owners)
            ratio = section.duel(case.name, yes_or_no(ours.answer), ours, peer)
            ratios += [ratio] if case is not small else []
            seconds.append(ours.seconds)
        growths.append(seconds[1] / seconds[0])
    section.ratio_target("Algorithm 2 at 100×10,000: 300× the O(N·M²) form", ratios, 300)
    goal = "Algorithm 2: 10× the objects cost at most 15× the time"
    section.target(goal, f"worst of {len(growths)}: {figure(max(growths))}×", max(growths) <= 15)


def _batch(bench: Bench, cases: Cases, section: Section) -> None:
    agents, objects = bench.scaled((3, 10), (3, 6))
    section.duel_table(NUMPY.title, question="Sequenceable? Per allocation, over all")
    timings = []
    for model in ("uniform", "gaussian", "tied"):
        [case] = cases.make(model, agents, objects)
        ours, peer = (
            replace(timing, seconds=timing.seconds / agents**objects)
            for timing in (
                bench.ours("all_sequenceable", case.values),
                bench.ask(NUMPY, "all_sequenceable", case.values),
            )
        )
        section.duel(case.name, f"{sum(ours.answer):,} are", ours, peer)
        timings.append(ours)
    section.time_target("Algorithm 2 in a batch at 3×10: 30 ns an allocation", timings, 30e-9)


def _round_robin(bench: Bench, cases: Cases, section: Section) -> None:
    section.duel_table(FAIRPYX.title, question="Round robin")
    ratios = []
    # The two break ties differently, so only untied values have one right answer.
    for case in cases.make("untied", *bench.scaled((100, 1000, 3), (5, 20, 1))):
        ours = bench.ours("round_robin", case.values)
        peer = bench.ask(FAIRPYX, "round_robin", case.values)
        ratios.append(section.duel(case.name, "an allocation", ours, peer))
    section.ratio_target("Round robin at 100×1,000: 100× fairpyx", ratios, 100)


def _outcomes(bench: Bench, section: Section) -> None:
    section.table(
        "All outcomes of strict alternation", "Outcomes", "fairpick", "Per outcome", "Check"
    )
    for objects in bench.scaled((12, 16, 20), (8,)):
        ours, name = bench.ours("count_outcomes", objects), f"2×{objects}, equal values"
        check = section.expect(name, ours.answer == math.comb(objects, objects // 2))
        section.row(name, f"{ours.answer:,}", ours, duration(ours.seconds / ours.answer), check)
    section.time_target("The 184,756 outcomes over 20 equal objects in 1 s", [ours], 1)
