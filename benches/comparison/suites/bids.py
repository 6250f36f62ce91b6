"""Several objects each, under constraints: the rule `best`."""

from comparison import jobs
from comparison.bench import Bench
from comparison.cases import Cases
from comparison.contenders import Bundles, Job
from comparison.jobs import Quality, quality
from comparison.peers import CP_SAT, FAIRPYX_MATCHING, UNDER_TERMS
from comparison.section import Section
from comparison.timing import Ratio, Timing

DEFAULT_LIMIT, PEER_LIMIT = 60.0, 150.0
FIRST_LIMIT = 0.002
LEAST_PART = 0.95


def run(bench: Bench, cases: Cases, section: Section) -> None:
    section.table("Instance and method", "Time", "Result", "Proven", "Ratio", "Check")
    is_real = cases.data is not None and not bench.quick
    reviewers = jobs.bids(cases.data) if cases.data and is_real else [jobs.reviews(8)]
    ratios = [_reviewers(bench, job, section) for job in reviewers]
    goal = "Bids, `best`: 20× as fast as fairpyx to its quality"
    section.ratio_target(goal, ratios, 20, every=True)
    if cases.data and is_real:
        _courses(bench, jobs.ariel(cases.data), section)


def _best(bench: Bench, job: Job, limit: float) -> tuple[Timing, Quality | None, set[str]]:
    """With the audit, and the names of what is proven."""
    timing = bench.ask(UNDER_TERMS, "best", job, limit, limit=DEFAULT_LIMIT)
    if timing.answer is None:
        return timing, None, set()
    bundles, proven = timing.answer
    return timing, quality(job, bundles), set(proven)


def _our_row(
    section: Section,
    case: str,
    found: tuple[Timing, Quality | None, set[str]],
    ratio: Ratio | None = None,
) -> None:
    timing, ours, proven = found
    is_right = (
        ours is not None
        and ours.meets_terms
        and ("envy-free" in proven, "ef1" in proven) == (not ours.envious, not ours.beyond_one)
    )
    claims = ", ".join(sorted(proven - {"sequenceable"}))
    section.row(case, timing, ours or "–", claims, ratio or "–", section.expect(case, is_right))


def _peer_row(
    section: Section, job: Job, method: str, timing: Timing, ratio: Ratio | None = None
) -> Quality | None:
    bundles: Bundles | None = timing.answer
    found = None if bundles is None else quality(job, bundles)
    check = "–" if found is None else "meets the terms" if found.meets_terms else "breaks a term"
    section.row(f"{job.name}, {method}", timing, found or "–", "–", ratio or "–", check)
    return found


def _is_no_worse(ours: Quality, peer: Quality) -> bool:
    return (
        ours.welfare >= peer.welfare
        and ours.envious <= peer.envious
        and ours.beyond_one <= peer.beyond_one
    )


def _reviewers(bench: Bench, job: Job, section: Section) -> Ratio | None:
    greatest = quality(job, bench.ask(UNDER_TERMS, "optimum", job, "utilitarian", 60).answer)

    def is_good(ours: Quality | None, proven: set[str]) -> bool:
        is_enough = ours is not None and ours.welfare >= LEAST_PART * greatest.welfare
        return is_enough and {"ef1", "pareto-optimal"} <= proven

    timing, ours, proven = found = _best(bench, job, DEFAULT_LIMIT)
    _our_row(section, f"{job.name}, `best`", found)
    measured = f"{ours.welfare / greatest.welfare:.1%} in {timing}" if ours else "no answer"
    goal = f"{job.name}, `best`: EF1, Pareto-optimal and 95% of the greatest sum"
    section.target(goal, measured, is_good(ours, proven))

    peer = bench.ask(FAIRPYX_MATCHING, "iterated", job, limit=PEER_LIMIT)
    theirs = _peer_row(section, job, "fairpyx", peer)
    if ours and theirs:
        goal = f"{job.name}, `best`: no worse than fairpyx on envy or welfare"
        section.target(goal, f"{ours} (fairpyx: {theirs})", _is_no_worse(ours, theirs))

    limit = FIRST_LIMIT
    while limit < timing.seconds * 4:
        hurried, early, proven = found = _best(bench, job, limit)
        if early and is_good(early, proven) and _is_no_worse(early, theirs or ours or early):
            ratio = Ratio.of(hurried, peer)
            _our_row(section, f"{job.name}, `best` with `time_limit={limit:g}`", found, ratio)
            return ratio
        limit *= 2
    return Ratio.of(Timing(timing.seconds), peer)


def _courses(bench: Bench, job: Job, section: Section) -> None:
    timing, ours, proven = found = _best(bench, job, DEFAULT_LIMIT)
    _our_row(section, f"{job.name}, `best`", found)
    is_met = ours is not None and ours.meets_terms and {"ef1", "pareto-optimal"} <= proven
    goal = f"{job.name}, `best`: Pareto-optimal and EF1, with no clash"
    section.target(goal, f"{ours} in {timing}", is_met)
    for contender, question in ((FAIRPYX_MATCHING, "iterated"), (CP_SAT, "utilitarian")):
        peer = bench.ask(contender, question, job)
        _peer_row(section, job, contender.title, peer, Ratio.of(timing, peer))
