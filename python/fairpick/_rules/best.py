"""The default rule: the highest fairness, then efficiency, then Nash welfare."""

from fairpick._criteria.table import FAIRNESS, why_undefined
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._rules import optima
from fairpick._rules.objectives import objective_of, objective_within
from fairpick._rules.progress import announce
from fairpick._rules.proposal import Proposal
from fairpick._search.candidates import SHARE_LEVELS, CandidatePool, SearchResult
from fairpick._search.under_terms import PoolUnderTerms


class _LevelSearch:
    """Goes down the scales, and keeps track of what is proven on the way."""

    def __init__(
        self, pool: CandidatePool | PoolUnderTerms, overall: Proposal, deadline: Deadline
    ) -> None:
        self.pool, self.deadline = pool, deadline
        self.overall = overall
        """Its bound holds for every allocation that the rule could still prefer."""
        self.out_of_reach: list[dict[str, str | None]] = []
        self.proven = self.levels_proven = True

    def fairest(self) -> tuple[str, Allocation]:
        """The highest level of fairness found, and its allocation of the greatest Nash welfare."""
        # One search rules out both of the top levels, or else secures the lower.
        envy_free = self.pool.search(["envy-free"], self.deadline.part(0.4), any_one=True)
        has_prices = not why_undefined("ceei", self.pool.instance)
        if envy_free.found is not None:
            return self._from_envy_free(envy_free.found, has_prices=has_prices)
        for level in ["ceei"] * has_prices + ["envy-free"]:
            self._record(envy_free, level)
        for level in reversed(SHARE_LEVELS):
            if found := self._record(self.pool.search([level], self.deadline.part(0.5)), level):
                return level, found
        return "none", self._record(self.pool.search([], self.deadline), "none") or self.pool.start

    def _from_envy_free(self, any_one: Allocation, *, has_prices: bool) -> tuple[str, Allocation]:
        announce("envy-free", any_one, self.overall)
        result = self.pool.search(["envy-free"], self.deadline.part(0.2 if has_prices else 0.5))
        found = result.found or any_one
        if result.complete:
            name = (self.overall.objective or {})["name"]
            self.overall = Proposal(found, objective=objective_of(name, found, proven=True))
        announce("envy-free", found, self.overall)
        if has_prices:
            # That there is no equilibrium is much the hardest thing to prove.
            priced = self.pool.search(["ceei"], self.deadline.part(0.9 if result.complete else 0.5))
            if equilibrium := self._record(priced, "ceei"):
                announce("ceei", equilibrium, self.overall)
                return "ceei", equilibrium
            if not result.complete:
                result = self.pool.search(["envy-free"], self.deadline.part(0.5))
        return "envy-free", self._record(result, "envy-free") or found

    def most_efficient(self, level: str, found: Allocation) -> Allocation:
        """The best allocation at a level of fairness, given that of the greatest Nash welfare."""
        # An improving trade keeps every share and raises Nash welfare, so none is left there.
        if level in ("none", *SHARE_LEVELS):
            if not self.proven:
                self.levels_proven &= self.pool.meets(found, "pareto-optimal", self.deadline)
            return found
        for efficiency in ("pareto-optimal", "sequenceable"):
            if self.pool.meets(found, efficiency, self.deadline):
                break
            result = self.pool.search([level, efficiency], self.deadline.part(0.6))
            if efficient := self._record(result, level, efficiency):
                return efficient
        return found

    def fairest_efficient(self, below: str) -> Allocation | None:
        """The fairest Pareto-optimal allocation, if there is time to be sure of it."""
        for level in FAIRNESS[FAIRNESS.index(below) - 1 : 0 : -1]:
            result = self.pool.search([level, "pareto-optimal"], self.deadline.part(0.5))
            if result.found is not None or not result.complete:
                return result.found
            self._record(result, level, "pareto-optimal")
        return self.pool.start if self.pool.proven else None

    def _record(
        self, result: SearchResult, fairness: str, efficiency: str | None = None
    ) -> Allocation | None:
        self.proven &= result.complete
        self.levels_proven &= result.complete or result.found is not None
        if result.complete and result.found is None:
            self.out_of_reach.append({"fairness": fairness, "efficiency": efficiency})
        return result.found


def best(instance: Instance, deadline: Deadline) -> Proposal:
    overall = (optima.leximin if instance._has_chores else optima.nash)(
        instance, deadline.part(0.3)
    )
    start, proven = overall.allocation, overall.proven_optimal
    announce(None, start, overall)
    pool: CandidatePool | PoolUnderTerms
    if instance._features:
        pool = PoolUnderTerms(instance)
        pool.start_from(start, proven=proven)
        pool.add_fairer(deadline.part(0.3))
    else:
        pool = CandidatePool(start, proven, deadline)
    levels = _LevelSearch(pool, overall, deadline)
    level, fairest = levels.fairest()
    chosen = levels.most_efficient(level, fairest)
    alternative = None
    if {"fairness": level, "efficiency": "pareto-optimal"} in levels.out_of_reach:
        alternative = levels.fairest_efficient(level)
    verdicts = list(pool.verdicts[chosen].values())
    if isinstance(pool, PoolUnderTerms):
        chosen, verdicts = pool.finished(chosen, deadline)
    return Proposal(
        chosen,
        proven_optimal=levels.proven,
        objective=objective_within(levels.overall, chosen, proven=levels.proven),
        out_of_reach=levels.out_of_reach,
        alternative=alternative,
        verdicts=verdicts,
        levels_proven=levels.levels_proven,
    )
