"""What a division claims beyond its audit."""

from functools import cached_property, partial
from typing import Any

from fairpick._verify.audit import SCALES, Results, check_audit
from fairpick._verify.efficiency import RemainingObjects, is_sequenceable, pareto_search, sequence
from fairpick._verify.enumeration import AllocationEnumerator, any_known
from fairpick._verify.fairness import no_envy
from fairpick._verify.fields import amount, field, items, quote, require, require_number
from fairpick._verify.model import Allocation
from fairpick._verify.objectives import Objective
from fairpick._verify.shares import share_between

_PROCEDURES = ("round-robin", "snake", "envy-cycle")
_OBJECTIVES = {
    "best": ("nash",),
    "nash": ("nash",),
    "leximin": ("leximin",),
    "utilitarian": ("utilitarian", "normalised-utilitarian"),
    "maxmin-share": ("maxmin-share",),
}


def check_division(results: Results, alloc: Allocation, report: Any) -> None:
    check_audit(results, alloc, report)
    claims = _DivisionClaims(alloc, report)
    results.record("picking order", claims.picking_order)
    if claims.rule in _PROCEDURES:
        results.record("rule", claims.procedure)
    else:
        results.record("objective", claims.objective_and_bound)
    if claims.proven and not results.problems:
        results.record("optimality", claims.optimality)
    alternative = field(report, "alternative")
    if alternative is not None:
        other = alloc.instance.allocation(field(alternative, "allocation"), "the alternative")
        check_audit(results, other, alternative, "alternative ")
        results.record("alternative", partial(_alternative, results, alternative))
    for entry in items(field(report, "out_of_reach"), "the levels out of reach"):
        levels = {scale: field(entry, scale) for scale in reversed(SCALES)}
        if levels["efficiency"] is None:
            del levels["efficiency"]
        for scale, level in levels.items():
            require(level in SCALES[scale], f"{quote(level)} is no level of {scale}")
        claim = f"{' with '.join(levels.values())} out of reach"
        results.record(claim, partial(claims.out_of_reach, levels))


def _alternative(results: Results, alternative: Any) -> bool | None:
    holds = field(field(alternative["criteria"], "pareto-optimal"), "holds")
    require(holds is not False, "it is not Pareto-optimal")
    return results.outcomes.get("alternative pareto-optimal")


def _above(scale: str, level: str) -> tuple[str, ...]:
    return SCALES[scale][SCALES[scale].index(level) + 1 :]


class _DivisionClaims:
    def __init__(self, alloc: Allocation, report: Any) -> None:
        self.alloc, self.report = alloc, report
        self.rule, self.proven = field(report, "rule"), field(report, "proven_optimal")
        require(self.rule in (*_PROCEDURES, *_OBJECTIVES), f"there is no rule {quote(self.rule)}")
        require(isinstance(self.proven, bool), "proven_optimal must be true or false")
        self.others = AllocationEnumerator(alloc, lacks_prices=self._holds("ceei") is False)

    def picking_order(self) -> bool:
        if field(self.report, "sequence") is None and field(self.report, "picks") is None:
            require(not is_sequenceable(self.alloc), "there is one, but it is not given")
            return True
        return sequence(self.alloc, self.report)

    def procedure(self) -> bool:
        require(
            not self.proven and field(self.report, "objective") is None,
            f"{self.rule} is a procedure, and optimises nothing",
        )
        if self.rule == "envy-cycle":
            return no_envy("ef1", self.alloc)
        remaining, agents = RemainingObjects(self.alloc.instance), len(self.alloc.agents)
        for turn in range(len(self.alloc.objects)):
            lap, agent = divmod(turn, agents)
            if self.rule == "snake" and lap % 2:
                agent = agents - 1 - agent
            picked = remaining.top(agent)
            require(self.alloc.owners[picked] == agent, f"{self.rule} gives another allocation")
            remaining.taken.add(picked)
        return True

    @cached_property
    def objective(self) -> Objective:
        stated = field(self.report, "objective")
        name = field(stated, "name")
        require(name in _OBJECTIVES[self.rule], f"{self.rule} does not maximise {quote(name)}")
        return Objective(self.alloc.instance, stated)

    def objective_and_bound(self) -> bool:
        objective, stated = self.objective, self.report["objective"]
        rank = objective.rank(self.alloc)
        value, bound = objective.value(rank), field(stated, "bound")
        settled = True
        for agent, share in enumerate(objective.shares):
            # Short of a proof, an upper bound may stand in for a share.
            lower = share if self.proven else 0
            settled &= share_between("maxmin-share", self.alloc.instance, agent, lower, share)
        if value is None:
            require(field(stated, "value") is None and bound is None, "no share is above 0")
            return settled
        require_number(stated, "value", value)
        if objective.name == "nash":
            require_number(stated, "positive_agents", rank[0])
        if self.proven:
            require_number(stated, "bound", value)
        elif bound is not None:
            settled &= self._bound(rank)
        return settled

    def _bound(self, rank: list[int]) -> bool:
        objective, bound = self.objective, amount(self.report["objective"]["bound"], "the bound")

        def exceeds(other: list[int]) -> bool:
            comparable = objective.name != "nash" or other[0] == rank[0]
            return comparable and (objective.value(other) or 0) > bound

        require(not exceeds(rank), "the bound is below the value")
        if self.rule == "best":
            return False  # Its bound is on the allocations of its levels only.
        found = self.others.exists(lambda other: exceeds(objective.rank(other)))
        require(not found, "another allocation exceeds the bound")
        return found is not None

    def optimality(self) -> bool:
        objective, rank = self.objective, self.objective.rank(self.alloc)
        found: bool | None
        if objective.is_sum:
            found = objective.greatest_sum(self.alloc.instance) != objective.value(rank)
        elif self.rule == "best":
            found = self._better_than_best(rank)
        else:
            if self.rule in ("nash", "leximin"):
                require(self._holds("pareto-optimal") is not False, "it is not Pareto-optimal")
                pareto_search(self.alloc)
            if self.rule == "nash":
                no_envy("ef1", self.alloc)
            found = self.others.exists(lambda other: objective.rank(other) > rank)
        require(not found, f"another allocation is better by the rule {self.rule}")
        return found is not None

    def _holds(self, criterion: str) -> object:
        return self.report["criteria"].get(criterion, {}).get("holds")

    def _better_than_best(self, rank: list[int]) -> bool | None:
        fairness, efficiency = self.report["fairness"], self.report["efficiency"]
        if fairness is None or efficiency is None:
            return None
        fairer = _above("fairness", fairness)[:1]
        more_efficient = _above("efficiency", efficiency)[:1]
        if any(self._holds(level) is None for level in fairer + more_efficient):
            return None  # The allocation itself may stand higher than the audit could prove.

        def beats(other: Allocation) -> bool | None:
            ways = [fairer, more_efficient and (fairness, *more_efficient)]
            if self.objective.rank(other) > rank:
                ways.append((fairness, efficiency))
            return any_known(self.others.meets(other, *levels) for levels in ways if levels)

        return self.others.exists(beats)

    def out_of_reach(self, levels: dict[str, str]) -> bool:
        for audit in filter(None, (self.report, self.report["alternative"])):
            reached = all(
                field(audit, scale) in (level, *_above(scale, level))
                for scale, level in levels.items()
            )
            require(not reached, "an allocation in this very report reaches it")
        found = self.others.exists(lambda other: self.others.meets(other, *levels.values()))
        require(not found, "another allocation reaches it")
        return found is not None
