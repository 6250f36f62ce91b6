"""Seats, loads and conflicts: the rules that are flows."""

from comparison import jobs
from comparison.bench import Bench
from comparison.cases import Cases
from comparison.contenders import Bundles, Job
from comparison.jobs import quality
from comparison.peers import FAIRPYX_MATCHING, LP, MIN_COST_FLOW, UNDER_TERMS, Contender
from comparison.section import AGREE, DISAGREE, Section
from comparison.timing import Ratio, Timing, figure, memory

RULES = ("utilitarian", "nash", "leximin", "best")
LIMIT, PEER_LIMIT, LARGE_SECONDS, LARGE_BYTES = 20.0, 20.0, 10.0, 10**9
# Four times the cells may take this many times as long.
GROWTH = 6


def run(bench: Bench, cases: Cases, section: Section) -> None:
    if bench.quick or not cases.data:
        students, reviewers = [jobs.seats(60, 6)], [jobs.reviews(20)]
    else:
        students, reviewers = (
            [jobs.wpi(cases.data), jobs.glasgow(cases.data)],
            jobs.bids(cases.data),
        )

    for contender, some, least in [
        (MIN_COST_FLOW, students, 1),
        (FAIRPYX_MATCHING, students, 100),
        (LP, reviewers, 20),
    ]:
        section.duel_table(contender.title, question="`utilitarian`")
        for job in some:
            goal = f"{job.name}, `utilitarian`: {least}× {contender.title}"
            section.ratio_target(goal, [_duel(bench, job, contender, section)], least)
    confirmed = [bench.ask(UNDER_TERMS, "is_confirmed", job).answer is True for job in reviewers]
    measured = f"{sum(confirmed)} of {len(confirmed)}"
    section.target("Bids: `verify` confirms the potentials", measured, all(confirmed))

    section.table("A rule with its audit", "Result", "Holds", "fairpick", "Memory", "Check")
    settled = [_audited(bench, job, rule, section)[1] for job in students for rule in RULES]
    measured = f"{sum(settled)} of {len(settled)}"
    section.target("Seats: every optimising rule proven and audited", measured, all(settled))
    _large(bench, section)


def _duel(bench: Bench, job: Job, contender: Contender, section: Section) -> Ratio | None:
    """Each side is timed from lists to bundles, so with its model building."""

    def same_sum(ours: Bundles, theirs: Bundles) -> str:
        mine = quality(job, ours)
        return (
            AGREE if mine.meets_terms and mine.welfare == quality(job, theirs).welfare else DISAGREE
        )

    ours = bench.ask(UNDER_TERMS, "optimum", job, "utilitarian", LIMIT)
    peer = bench.ask(contender, "utilitarian", job, limit=PEER_LIMIT)
    answers = [quality(job, side.answer) if side.answer else "–" for side in (ours, peer)]
    answer = "{} (peer: {})".format(*answers)
    return section.duel(job.name, answer, ours, peer, compare=same_sum)


def _audited(bench: Bench, job: Job, rule: str, section: Section) -> tuple[Timing, bool]:
    """The timing, and whether the result is proven and every criterion is decided."""
    timing = bench.ask(UNDER_TERMS, "audited", job, rule, LIMIT, limit=LIMIT)
    case = f"{job.name}, `{rule}`"
    if timing.answer is None:
        section.row(case, "–", "–", timing, "–", "–")
        return timing, False
    bundles, proven, verdicts = timing.answer
    found = quality(job, bundles)
    by_numpy = {"envy-free": not found.envious, "ef1": not found.beyond_one}
    check = section.expect(case, found.meets_terms and by_numpy.items() <= verdicts.items())
    holds = ", ".join(name for name in verdicts if verdicts[name])
    result = f"{'proven' if proven else 'unproven'}; {found}"
    section.row(case, result, holds, timing, memory(timing.peak), check)
    return timing, proven and None not in verdicts.values()


def _large(bench: Bench, section: Section) -> None:
    agents, objects, size = bench.scaled((10_000, 500, 2000), (200, 10, 40))
    for make in (
        lambda part: jobs.seats(agents // part, objects // part),
        lambda part: jobs.reviews(size // part),
    ):
        bench.restart()
        quarter, _ = _audited(bench, make(2), "utilitarian", section)
        whole, settled = _audited(bench, job := make(1), "utilitarian", section)
        is_within = whole.seconds <= LARGE_SECONDS and (whole.peak or 0) <= LARGE_BYTES
        goal = f"{job.name}: `utilitarian` with its audit in 10 s and 1 GB"
        section.target(goal, f"{whole}, {memory(whole.peak)}", settled and is_within)
        growth = whole.seconds / (quarter.seconds or 1)
        goal = f"{job.name}: at most {GROWTH} times the time of a quarter of the cells"
        section.target(goal, f"{figure(growth)} times", settled and growth <= GROWTH)
