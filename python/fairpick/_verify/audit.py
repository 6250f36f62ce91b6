"""The claims of an audit: utilities, verdicts, and the level on each scale."""

from collections.abc import Callable
from functools import partial

from fairpick._verify.evidence import CHECKS, check_verdict
from fairpick._verify.fields import Refuted, field, mapping, quote, require, require_number
from fairpick._verify.model import Allocation

SCALES = {
    "efficiency": ("non-sequenceable", "sequenceable", "pareto-optimal"),
    "fairness": ("none", "maxmin-share", "proportional", "minmax-share", "envy-free", "ceei"),
}


class Results:
    """What became of each claim: True is confirmed, False not repeated, None undecided."""

    def __init__(self) -> None:
        self.outcomes: dict[str, bool | None] = {}
        self.problems: dict[str, str] = {}

    def record(self, claim: str, check: Callable[[], bool | None]) -> None:
        try:
            self.outcomes[claim] = check()
        except Refuted as refutation:
            self.problems[claim] = str(refutation)


def check_audit(results: Results, alloc: Allocation, report: object, prefix: str = "") -> None:
    criteria = mapping(field(report, "criteria"), "the criteria")
    holds = {name: field(entry, "holds") for name, entry in criteria.items()}

    def utilities() -> bool:
        stated = alloc.agents.each(field(report, "utilities"), "the utilities")
        for agent, utility in enumerate(stated):
            name = alloc.agents.name(agent)
            require_number({"utility": utility}, "utility", alloc.utility(agent), name)
        return True

    def verdict(name: str) -> bool | None:
        outcome = check_verdict(alloc, name, holds[name], field(criteria[name], "evidence"))
        # The checks themselves cover every other implication between criteria.
        if name == "pareto-optimal" and outcome is False and holds.get("ceei") is False:
            kind = field(field(criteria["ceei"], "evidence"), "kind")
            require(kind != "trade", "the trade in the evidence against ceei improves on it")
        return outcome

    def level(scale: str) -> bool | None:
        lowest, *levels = SCALES[scale]
        decided = [name for name in levels if isinstance(holds.get(name), bool)]
        reached = [name for name in decided if holds[name]]
        right = [lowest, *reached][-1] if decided else None
        stated = field(report, scale)
        require(stated == right, f"the verdicts give {quote(right)}, not {quote(stated)}")
        # The level rests on its own verdict and on the failure of those above it.
        grounds = [prefix + name for name in decided if name not in reached[:-1]]
        require(results.problems.keys().isdisjoint(grounds), "it rests on a verdict with a problem")
        return all(results.outcomes[claim] for claim in grounds) if decided else None

    results.record(f"{prefix}utilities", utilities)
    for name in criteria:
        results.record(prefix + (name if name in CHECKS else quote(name)), partial(verdict, name))
    for scale in SCALES:
        results.record(prefix + scale, partial(level, scale))
