"""What a division claims beyond its audit."""

from functools import cached_property, partial
from typing import Any

from fairpick._verify.audit import SCALES, Ledger, check_audit
from fairpick._verify.case import Case
from fairpick._verify.comparisons import no_envy
from fairpick._verify.efficiency import Pool, is_sequenceable, pareto_search, sequence
from fairpick._verify.fields import amount, field, items, quote, require, require_number
from fairpick._verify.objectives import Objective
from fairpick._verify.rivals import Rivals, some
from fairpick._verify.shares import share_between

_PROCEDURES = ("round-robin", "snake", "envy-cycle")
_OBJECTIVES = {
    "best": ("nash",),
    "nash": ("nash",),
    "leximin": ("leximin",),
    "utilitarian": ("utilitarian", "normalised-utilitarian"),
    "maxmin-share": ("maxmin-share",),
}


def check_division(ledger: Ledger, case: Case, report: Any) -> None:
    check_audit(ledger, case, report)
    claims = _Claims(case, report)
    ledger.enter("picking order", claims.picking_order)
    if claims.rule in _PROCEDURES:
        ledger.enter("rule", claims.procedure)
    else:
        ledger.enter("objective", claims.objective_and_bound)
    if claims.proven and not ledger.problems:
        ledger.enter("optimality", claims.optimality)
    alternative = field(report, "alternative")
    if alternative is not None:
        other = case.values.allocation(field(alternative, "allocation"), "the alternative")
        check_audit(ledger, other, alternative, "alternative ")
        ledger.enter("alternative", partial(_alternative, ledger, alternative))
    for entry in items(field(report, "out_of_reach"), "the levels out of reach"):
        levels = {scale: field(entry, scale) for scale in reversed(SCALES)}
        if levels["efficiency"] is None:
            del levels["efficiency"]
        for scale, level in levels.items():
            require(level in SCALES[scale], f"{quote(level)} is no level of {scale}")
        claim = f"{' with '.join(levels.values())} out of reach"
        ledger.enter(claim, partial(claims.out_of_reach, levels))


def _alternative(ledger: Ledger, alternative: Any) -> bool | None:
    holds = field(field(alternative["criteria"], "pareto-optimal"), "holds")
    require(holds is not False, "it is not Pareto-optimal")
    return ledger.outcomes.get("alternative pareto-optimal")


def _above(scale: str, level: str) -> tuple[str, ...]:
    return SCALES[scale][SCALES[scale].index(level) + 1 :]


class _Claims:
    def __init__(self, case: Case, report: Any) -> None:
        self.case, self.report = case, report
        self.rule, self.proven = field(report, "rule"), field(report, "proven_optimal")
        require(self.rule in (*_PROCEDURES, *_OBJECTIVES), f"there is no rule {quote(self.rule)}")
        require(isinstance(self.proven, bool), "proven_optimal must be true or false")
        self.rivals = Rivals(case, lacks_prices=self._holds("ceei") is False)

    def picking_order(self) -> bool:
        if field(self.report, "sequence") is None and field(self.report, "picks") is None:
            require(not is_sequenceable(self.case), "there is one, but it is not given")
            return True
        return sequence(self.case, self.report)

    def procedure(self) -> bool:
        require(
            not self.proven and field(self.report, "objective") is None,
            f"{self.rule} is a procedure, and optimises nothing",
        )
        if self.rule == "envy-cycle":
            return no_envy("ef1", self.case)
        pool, agents = Pool(self.case.values), len(self.case.agents)
        for turn in range(len(self.case.objects)):
            lap, agent = divmod(turn, agents)
            if self.rule == "snake" and lap % 2:
                agent = agents - 1 - agent
            picked = pool.top(agent)
            require(self.case.owners[picked] == agent, f"{self.rule} gives another allocation")
            pool.taken.add(picked)
        return True

    @cached_property
    def objective(self) -> Objective:
        stated = field(self.report, "objective")
        name = field(stated, "name")
        require(name in _OBJECTIVES[self.rule], f"{self.rule} does not maximise {quote(name)}")
        return Objective(self.case.values, stated)

    def objective_and_bound(self) -> bool:
        objective, stated = self.objective, self.report["objective"]
        rank = objective.rank(self.case)
        value, bound = objective.value(rank), field(stated, "bound")
        settled = True
        for agent, share in enumerate(objective.shares):
            # Short of a proof, an upper bound may stand in for a share.
            lower = share if self.proven else 0
            settled &= share_between("maxmin-share", self.case.values, agent, lower, share)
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
        found = self.rivals.exists(lambda rival: exceeds(objective.rank(rival)))
        require(not found, "another allocation exceeds the bound")
        return found is not None

    def optimality(self) -> bool:
        objective, rank = self.objective, self.objective.rank(self.case)
        found: bool | None
        if objective.is_sum:
            found = objective.greatest_sum(self.case.values) != objective.value(rank)
        elif self.rule == "best":
            found = self._better_than_best(rank)
        else:
            if self.rule in ("nash", "leximin"):
                require(self._holds("pareto-optimal") is not False, "it is not Pareto-optimal")
                pareto_search(self.case)
            if self.rule == "nash":
                no_envy("ef1", self.case)
            found = self.rivals.exists(lambda rival: objective.rank(rival) > rank)
        require(not found, f"another allocation is better by the rule {self.rule}")
        return found is not None

    def _holds(self, criterion: str) -> object:
        return self.report["criteria"].get(criterion, {}).get("holds")

    def _better_than_best(self, rank: list[int]) -> bool | None:
        fairness, efficiency = self.report["fairness"], self.report["efficiency"]
        if fairness is None or efficiency is None:
            return None
        fairer, thriftier = _above("fairness", fairness)[:1], _above("efficiency", efficiency)[:1]
        if any(self._holds(level) is None for level in fairer + thriftier):
            return None  # The allocation itself may stand higher than the audit could prove.

        def beats(rival: Case) -> bool | None:
            ways = [fairer, thriftier and (fairness, *thriftier)]
            if self.objective.rank(rival) > rank:
                ways.append((fairness, efficiency))
            return some(self.rivals.meets(rival, *levels) for levels in ways if levels)

        return self.rivals.exists(beats)

    def out_of_reach(self, levels: dict[str, str]) -> bool:
        for audit in filter(None, (self.report, self.report["alternative"])):
            reached = all(
                field(audit, scale) in (level, *_above(scale, level))
                for scale, level in levels.items()
            )
            require(not reached, "an allocation in this very report reaches it")
        found = self.rivals.exists(lambda rival: self.rivals.meets(rival, *levels.values()))
        require(not found, "another allocation reaches it")
        return found is not None
