"""The whole audit, which no peer offers."""

from dataclasses import replace

from comparison.bench import Bench
from comparison.cases import ALLOCATIONS, Case, Cases
from comparison.section import Section
from comparison.timing import Timing

LIMIT = 5.0
POLYNOMIAL = [
    "sequenceable",
    "proportional",
    "envy-free",
    "ef1",
    "efx",
    "efx0",
    "prop1",
    "swap-optimal",
    "fractionally-pareto-optimal",
]


def run(bench: Bench, cases: Cases, section: Section) -> None:
    section.table("Audit", "Criteria", "Levels proven", "Undecided", "fairpick")

    def audit(case: Case, only: list[str] | None = None, *, must_decide: bool = True) -> Timing:
        timing = bench.ours("audit", case.values, case.owners, LIMIT, only)
        efficiency, fairness, undecided = timing.answer
        scope = "polynomial" if only else "all"
        levels = f"{efficiency}, {fairness}"
        section.row(case.name, scope, levels, ", ".join(undecided) or "none", timing)
        return replace(timing, finished=not (undecided and must_decide))

    middling = [
        audit(cases.allocated(case, how))
        for model in ("uniform", "gaussian", "tied", "floats")
        for case in cases.make(model, *bench.scaled((10, 100), (3, 8)))
        for how in ALLOCATIONS
    ]
    section.time_target("10×100: every criterion decided in 5 s", middling, LIMIT)

    polynomial, whole = [], []
    for model, how in (
        ("uniform", "round robin"),
        ("uniform", "Nash"),
        ("gaussian", "round robin"),
    ):
        case = cases.allocated(cases.make(model, *bench.scaled((200, 2000), (4, 10)))[0], how)
        polynomial.append(audit(case, POLYNOMIAL))
        whole.append(audit(case, must_decide=False))
    section.time_target("200×2,000: the polynomial criteria in 1 s", polynomial, 1)
    section.time_target("200×2,000: a limit of 5 s kept to within 0.5 s", whole, LIMIT + 0.5)
    section.memory_target()
