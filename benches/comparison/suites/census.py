"""Counting every allocation, and the paper's experiment."""

import math

import fairpick as fp
from comparison.bench import Bench
from comparison.cases import Case, Cases
from comparison.peers import COMMAND, ENUMERATION
from comparison.section import Section
from comparison.timing import Ratio, Timing, duration, memory

INSTANCES, SAMPLED = 100, 20
LIMIT, DRAWS = 25.0, 10**6
# Agents, objects, instances, and the seconds that each may take.
UNIFORM = [(4, 14, 3, 2), (5, 14, 2, 10), (5, 16, 3, 60), (5, 18, 1, 60), (5, 20, 1, 200)]


def run(bench: Bench, cases: Cases, section: Section) -> None:
    _experiment(bench, cases, section)
    _large(bench, cases, section)
    section.memory_target()


def _together(timings: list[Timing]) -> Timing:
    seconds, answers = sum(each.seconds for each in timings), [each.answer for each in timings]
    return Timing(seconds, answers, all(each.finished for each in timings))


def _experiment(bench: Bench, cases: Cases, section: Section) -> None:
    objects, instances, sampled = bench.scaled((10, INSTANCES, SAMPLED), (6, 2, 2))
    section.duel_table(ENUMERATION.title, question="Census")
    baseline = 0.0
    for model in ("uniform", "gaussian"):
        made = cases.make(model, 3, objects, sampled)
        ours = _together([bench.ours("census", case.values, LIMIT) for case in made])
        peer = _together([bench.ask(ENUMERATION, "census", case.values) for case in made])
        section.duel(f"{model} 3×{objects}, the first {sampled}", "18 counts each", ours, peer)
        baseline += peer.seconds * instances / sampled

    options = ("--objects", str(objects), "--instances", str(instances))
    command = bench.ask(COMMAND, "experiment", *options)
    ratio = Ratio.of(command, Timing(baseline, finished=True))
    name, estimate = (
        f"`fairpick experiment`, {2 * instances} instances",
        f"{duration(baseline)}, estimated",
    )
    section.row(name, "counts and plots", command, estimate, ratio, "as above")
    section.ratio_target("The paper's experiment: 50× the (estimated) baseline", [ratio], 50)


def _large(bench: Bench, cases: Cases, section: Section) -> None:
    section.table(
        "Large census", "Allocations", "Pareto-optimal", "fairpick", "Peak memory", "Sample check"
    )

    def count(case: Case, limit: float, *, efficiency_only: bool = False) -> Timing:
        name, values = case.name + ", efficiency only" * efficiency_only, case.values
        bench.restart()
        timing = bench.ours("census", values, limit, efficiency_only, limit=limit + 5)
        total, optimal, check = len(values) ** len(values[0]), "unfinished", "–"
        if timing.finished:
            size = bench.scaled(DRAWS, 10_000)
            drawn = fp.census(fp.Instance(values), efficiency_only=efficiency_only, sample=size)
            optimal = f"{sum(timing.answer[-1]):,}"
            check = section.expect(name, _near(timing.answer, drawn, total / size))
        section.row(name, f"{total:,}", optimal, timing, memory(timing.peak), check)
        return timing

    for agents, objects, seeds, most in bench.scaled(UNIFORM, [(4, 7, 1, 2)]):
        made = cases.make("uniform", agents, objects, seeds)
        timings = [count(case, max(most, LIMIT)) for case in made]
        section.time_target(f"The full census at {agents}×{objects} in {most} s", timings, most)
    real = sorted(cases.spliddit(), key=lambda case: len(case.values[0]))
    for case in bench.scaled(real[-1:], real[:1]):
        count(case, LIMIT, efficiency_only=True)
        section.time_target(f"The full census of {case.name} in 600 s", [count(case, 600)], 600)


def _near(counts: list[list[int]], drawn: fp.Census, unit: float) -> bool:
    """Whether each estimate is within five standard errors, and five draws, of the exact count."""
    return all(
        abs(estimate - count) <= 5 * (math.sqrt(count * unit) + unit)
        for row, estimates in zip(counts, drawn.counts.values(), strict=True)
        for count, estimate in zip(row, estimates.values(), strict=True)
    )
