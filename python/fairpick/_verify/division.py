"""What a division claims beyond its audit."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from fairpick._verify.audit import Results, check_audit
from fairpick._verify.definitions import SCALES, is_defined
from fairpick._verify.efficiency import refuse_quick_improvements
from fairpick._verify.fairness import no_envy
from fairpick._verify.fields import count, field, items, number, quote, require, require_number
from fairpick._verify.model import Allocation
from fairpick._verify.objectives import Objective
from fairpick._verify.picking import is_sequenceable, sequence, turns
from fairpick._verify.potentials import check_greatest_sum
from fairpick._verify.procedures import Replay
from fairpick._verify.reach import Goal, Reach
from fairpick._verify.shares import share_between

_TURN_TAKING = ("round-robin", "snake")
_PROCEDURES = (*_TURN_TAKING, "envy-cycle")
_OBJECTIVES = {
    "best": ("nash",),
    "nash": ("nash",),
    "leximin": ("leximin",),
    "utilitarian": ("utilitarian", "normalised-utilitarian"),
    "maxmin-share": ("maxmin-share",),
}
_FAIRNESS_UNDER_CONSTRAINTS = ("none", "ef1", "envy-free")


def check_division(results: Results, alloc: Allocation, report: Any) -> None:
    check_audit(results, alloc, report)
    claims = _DivisionClaims(alloc, report)
    results.record("picking order", claims.picking_order)
    if claims.rule in _PROCEDURES:
        results.record("rule", claims.procedure)
    else:
        results.record("objective", claims.objective_and_bound)
    if claims.proven and not results.problems:
        grounds = ("objective", *(SCALES if claims.rule == "best" else ()))
        firm = all(results.outcomes[claim] for claim in grounds)
        results.record("optimality", lambda: claims.optimality() and firm)
    if report.get("levels_proven") not in (None, False) and not results.problems:
        firm = all(results.outcomes.get(scale) for scale in SCALES)
        results.record("highest levels", lambda: claims.highest_levels() and firm)
    alternative = field(report, "alternative")
    if alternative is not None:
        other = alloc.instance.allocation(field(alternative, "allocation"), "the alternative")
        other.label = "alternative "
        check_audit(results, other, alternative)
        results.record("alternative", partial(_alternative, results, alternative))
    for entry in items(field(report, "out_of_reach"), "the levels out of reach"):
        levels = {scale: field(entry, scale) for scale in reversed(SCALES)}
        if levels["efficiency"] is None:
            del levels["efficiency"]
        for scale, level in levels.items():
            require(level in claims.scales[scale], f"{quote(level)} is no level of {scale}")
        claim = f"{' with '.join(levels.values())} out of reach"
        if claim not in results.outcomes | results.problems:
            results.record(claim, partial(claims.out_of_reach, levels))


def _alternative(results: Results, alternative: Any) -> bool | None:
    holds = field(field(alternative["criteria"], "pareto-optimal"), "holds")
    require(holds is not False, "it is not Pareto-optimal")
    return results.outcomes.get("alternative pareto-optimal")


class _DivisionClaims:
    def __init__(self, alloc: Allocation, report: Any) -> None:
        self.alloc, self.instance, self.report = alloc, alloc.instance, report
        self.rule, self.proven = field(report, "rule"), field(report, "proven_optimal")
        require(self.rule in (*_PROCEDURES, *_OBJECTIVES), f"there is no rule {quote(self.rule)}")
        require(isinstance(self.proven, bool), "proven_optimal must be true or false")
        seed = report.get("shuffle")
        self.seed = None if seed is None else count(seed, "the seed of the shuffle", 10**4000)
        self.reach = Reach(alloc, self.rule, lacks_prices=self._holds("ceei") is False)
        self.scales = {
            scale: tuple(level for level in levels if is_defined(level, self.instance))
            for scale, levels in SCALES.items()
        }
        if alloc.terms.constrained:
            self.scales["fairness"] = _FAIRNESS_UNDER_CONSTRAINTS

    @cached_property
    def replay(self) -> Replay:
        return Replay(self.alloc, self.rule, self.seed)

    def picking_order(self) -> bool:
        defined = is_defined("sequenceable", self.instance)
        if field(self.report, "sequence") is None and field(self.report, "picks") is None:
            require(
                not (defined and is_sequenceable(self.alloc)), "there is one, but it is not given"
            )
            return True
        # The terms can keep an agent from her favourite.
        hindered = self.rule in _TURN_TAKING and not self.instance.plain
        if hindered and turns(self.alloc, self.report) == self.replay.picks:
            return self.replay.settled
        return sequence(self.alloc, self.report)

    def procedure(self) -> bool:
        require(
            not self.proven and field(self.report, "objective") is None,
            f"{self.rule} is a procedure, and optimises nothing",
        )
        if self.rule in _TURN_TAKING:
            return self.replay.settled
        return no_envy("ef1", self.alloc)

    @cached_property
    def objective(self) -> Objective:
        stated = field(self.report, "objective")
        name = field(stated, "name")
        by_leximin = self.rule == "best" and self.instance.has_chores
        known = _OBJECTIVES["leximin" if by_leximin else self.rule]
        require(name in known, f"{self.rule} does not maximise {quote(name)}")
        return Objective(self.instance, stated)

    def objective_and_bound(self) -> bool:
        objective, stated = self.objective, self.report["objective"]
        rank, bound = objective.rank(self.alloc), field(stated, "bound")
        settled = True
        for agent, share in enumerate(objective.shares):
            # Short of a proof, an upper bound may stand in for a share.
            lower = share if self.proven else None
            settled &= share_between("maxmin-share", self.instance, agent, lower, share)
        if objective.name == "nash":
            require_number(stated, "positive_agents", rank[0])
        if field(stated, "value") is None:
            too_long = objective.name == "nash" and self.alloc.terms.weighted
            require(bound is None and (too_long or not rank), "the value is not given")
            return settled
        require(rank, "no share is above 0")
        require_number(stated, "value", objective.value(rank))
        if self.proven:
            require_number(stated, "bound", objective.value(rank))
        elif bound is not None:
            settled &= self._bound(rank, number(bound, "the bound"))
        return settled

    def _bound(self, rank: Sequence[Any], bound: Fraction) -> bool:
        objective = self.objective

        def exceeds(other: Sequence[Any]) -> bool:
            comparable = objective.name != "nash" or other[0] == rank[0]
            return comparable and objective.value(other) > bound

        require(not exceeds(rank), "the bound is below the value")
        if self.rule == "best":
            return False  # Its bound is on the allocations of its levels only.
        found = self.reach.exists(lambda other, _: exceeds(objective.rank(other)))
        require(not found, "another allocation exceeds the bound")
        return found is not None

    def optimality(self) -> bool:
        objective, alloc = self.objective, self.alloc
        potentials = self.report["objective"].get("potentials")
        if objective.is_sum and (potentials is not None or not alloc.terms.constrained):
            check_greatest_sum(alloc, [f * objective.unit for f in objective.factors], potentials)
            return True
        if self.rule in ("nash", "leximin"):
            require(self._holds("pareto-optimal") is not False, "it is not Pareto-optimal")
            refuse_quick_improvements(alloc)
        if self.rule == "nash" and self.instance.plain:
            no_envy("ef1", alloc)
        goals = self._better_than_best() if self.rule == "best" else [Goal((), objective)]
        found = self.reach.any_of(*goals) if goals else None
        require(not found, f"another allocation is better by the rule {self.rule}")
        return found is not None

    def highest_levels(self) -> bool:
        require(self.rule == "best", f"{self.rule} does not seek levels")
        goals = self._better_than_best()
        found = self.reach.any_of(*goals[:-1]) if goals else None
        require(not found, "another allocation reaches higher levels")
        return found is not None

    def _holds(self, criterion: str, audit: Any = None) -> object:
        return (audit or self.report)["criteria"].get(criterion, {}).get("holds")

    def _level(self, audit: Any, scale: str) -> str | None:
        """As `best` ranks it."""
        if scale == "fairness" and field(audit, scale) == "none" and self.alloc.terms.constrained:
            return "ef1" if self._holds("ef1", audit) is True else "none"
        return audit[scale] if field(audit, scale) in self.scales[scale] else None

    def _above(self, scale: str, level: str) -> tuple[str, ...]:
        return self.scales[scale][self.scales[scale].index(level) + 1 :]

    def _better_than_best(self) -> list[Goal]:
        """The ways to beat it, the tie-break last; none where the audit leaves its levels open."""
        fairness, efficiency = (self._level(self.report, s) for s in ("fairness", "efficiency"))
        if fairness is None or efficiency is None:
            return []
        fairer = self._above("fairness", fairness)[:1]
        more_efficient = self._above("efficiency", efficiency)[:1]
        if any(self._holds(level) is None for level in fairer + more_efficient):
            return []
        if self.alloc.terms.constrained:
            require(not more_efficient, "it is not Pareto-optimal")
            ways = [fairer and (*fairer, efficiency)]
        else:
            ways = [fairer, more_efficient and (fairness, *more_efficient)]
        return [*map(Goal, filter(None, ways)), Goal((fairness, efficiency), self.objective)]

    def out_of_reach(self, levels: dict[str, str]) -> bool:
        for audit in filter(None, (self.report, self.report["alternative"])):
            reached = all(
                self._level(audit, scale) in (level, *self._above(scale, level))
                for scale, level in levels.items()
            )
            require(not reached, "an allocation in this very report reaches it")
        found = self.reach.any_of(Goal(tuple(levels.values())))
        require(not found, "another allocation reaches it")
        return found is not None
