"""The claims of an audit: utilities, verdicts, and the level on each scale."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fairpick._verify.definitions import SCALES, is_defined
from fairpick._verify.evidence import CHECKS, check_verdict
from fairpick._verify.fields import (
    Refuted,
    TooLong,
    field,
    mapping,
    quote,
    require,
    require_number,
)
from fairpick._verify.model import Allocation
from fairpick._verify.sources import Sources


class Results:
    """What became of each claim: True is confirmed, False not repeated, None undecided."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.outcomes: dict[str, bool | None] = {}
        self.problems: dict[str, str] = {}

    def record(self, claim: str, check: Callable[[], bool | None]) -> None:
        self._sources.claim = claim
        try:
            self.outcomes[claim] = check()
        except TooLong:
            self.outcomes[claim] = False
        except Refuted as refutation:
            self.problems[claim] = str(refutation)


def confirms(alloc: Allocation, criterion: str, verdict: Any, holds: bool) -> bool:
    """Whether a verdict from a refuter proves that the criterion holds, or fails."""
    try:
        return field(verdict, "holds") is holds and bool(
            check_verdict(alloc, criterion, holds, field(verdict, "evidence"))
        )
    except Refuted:
        return False


def check_utilities(alloc: Allocation, report: Any) -> bool:
    stated = alloc.agents.each(field(report, "utilities"), "the utilities")
    for agent, utility in enumerate(stated):
        name = alloc.agents.name(agent)
        require_number({"utility": utility}, "utility", alloc.utility(agent), name)
    return True


def check_audit(results: Results, alloc: Allocation, report: Any) -> None:
    criteria, prefix = mapping(field(report, "criteria"), "the criteria"), alloc.label
    holds = {name: field(entry, "holds") for name, entry in criteria.items()}

    def verdict(name: str) -> bool | None:
        outcome = check_verdict(alloc, name, holds[name], field(criteria[name], "evidence"))
        if outcome is not False:
            return outcome
        # The checks themselves cover every other implication between criteria.
        if name == "pareto-optimal" and holds.get("ceei") is False:
            kind = field(field(criteria["ceei"], "evidence"), "kind")
            require(kind != "trade", "the trade in the evidence against ceei improves on it")
        proposed = alloc.instance.sources.refuter.verdict(alloc.bundles, name)
        if confirms(alloc, name, proposed, not holds[name]):
            truth = "fails" if holds[name] else "holds"
            raise Refuted(f"it {truth}, by evidence that a search found; a new audit shows it")
        return False

    def not_defined() -> bool:
        for name in mapping(report["not_defined"], "what is not defined"):
            require(not is_defined(name, alloc.instance), f"{quote(name)} is defined here")
        return True

    def level(scale: str) -> bool | None:
        lowest, *levels = SCALES[scale]
        decided = [name for name in levels if isinstance(holds.get(name), bool)]
        reached = [name for name in decided if holds[name]]
        # It rests on its own verdict and on the failure of those above it.
        grounds = [name for name in decided if name not in reached[:-1]]
        if alloc.terms.weighted and "ceei" in reached:
            # With unequal budgets, an equilibrium need not reach the levels below it.
            grounds = decided
            reached = reached if "envy-free" in reached else reached[:-1]
        right = reached[-1] if reached else lowest if False in map(holds.get, decided) else None
        stated = field(report, scale)
        require(stated == right, f"the verdicts give {quote(right)}, not {quote(stated)}")
        claims = [prefix + name for name in grounds]
        require(results.problems.keys().isdisjoint(claims), "it rests on a verdict with a problem")
        return all(results.outcomes[claim] for claim in claims) if right else None

    results.record(f"{prefix}utilities", partial(check_utilities, alloc, report))
    for name in criteria:
        results.record(prefix + (name if name in CHECKS else quote(name)), partial(verdict, name))
    if "not_defined" in report:
        results.record(f"{prefix}what is not defined", not_defined)
    for scale in SCALES:
        results.record(prefix + scale, partial(level, scale))
