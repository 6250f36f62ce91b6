"""The default rule: the highest fairness, then efficiency, then Nash welfare."""

from fairpick._criteria.table import FAIRNESS, why_undefined
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._rules import optima
from fairpick._rules.objectives import objective_within
from fairpick._rules.proposal import Proposal
from fairpick._search.candidates import SHARE_LEVELS, CandidatePool, SearchResult
from fairpick._search.under_terms import PoolUnderTerms


class _LevelSearch:
    """Goes down the scales, and keeps track of what is proven on the way."""

    def __init__(self, pool: CandidatePool | PoolUnderTerms, deadline: Deadline) -> None:
        self.pool, self.deadline = pool, deadline
        self.out_of_reach: list[dict[str, str | None]] = []
        self.proven = True

    def fairest(self) -> tuple[str, Allocation]:
        """The highest level of fairness found, and its allocation of the greatest Nash welfare."""
        # One search rules out both of the top levels, or else secures the lower.
        envy_free = self.pool.search(["envy-free"], self.deadline.part(0.4), any_one=True)
        levels: tuple[str, ...] = ("ceei", "envy-free")
        if why_undefined("ceei", self.pool.instance):
            levels = levels[1:]
        if envy_free.found is None:
            for level in levels:
                self._record(envy_free, level)
            levels = SHARE_LEVELS[::-1]
        for level in levels:
            if found := self._record(self.pool.search([level], self.deadline.part(0.5)), level):
                return level, found
        return "none", self._record(self.pool.search([], self.deadline), "none") or self.pool.start

    def most_efficient(self, level: str, found: Allocation) -> Allocation:
        """The best allocation at a level of fairness, given that of the greatest Nash welfare."""
        # An improving trade keeps every share and raises Nash welfare, so none is left there.
        if level in ("none", *SHARE_LEVELS):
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
        if result.complete and result.found is None:
            self.out_of_reach.append({"fairness": fairness, "efficiency": efficiency})
        return result.found


def best(instance: Instance, deadline: Deadline) -> Proposal:
    overall = (optima.leximin if instance._has_chores else optima.nash)(
        instance, deadline.part(0.3)
    )
    start, proven = overall.allocation, overall.proven_optimal
    pool: CandidatePool | PoolUnderTerms
    if instance._features:
        pool = PoolUnderTerms(instance)
        pool.start_from(start, proven=proven)
        pool.add_fairer(deadline.part(0.3))
    else:
        pool = CandidatePool(start, proven, deadline)
    levels = _LevelSearch(pool, deadline)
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
        objective=objective_within(overall, chosen, proven=levels.proven),
        out_of_reach=levels.out_of_reach,
        alternative=alternative,
        verdicts=verdicts,
    )
