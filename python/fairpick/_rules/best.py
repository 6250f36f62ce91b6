"""The default rule: the highest fairness, then efficiency, then Nash welfare."""

from fairpick._criteria.table import FAIRNESS
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._rules import optima
from fairpick._rules.proposal import Proposal
from fairpick._search.candidates import SHARE_LEVELS, CandidatePool, SearchResult, nash_welfare


class _LevelSearch:
    """Goes down the scales, and keeps track of what is proven on the way."""

    def __init__(self, pool: CandidatePool, deadline: Deadline) -> None:
        self.pool, self.deadline = pool, deadline
        self.out_of_reach: list[dict[str, str | None]] = []
        self.proven = True

    def fairest(self) -> tuple[str, Allocation]:
        """The highest level of fairness found, and its allocation of the greatest Nash welfare."""
        # One search rules out both of the top levels, or else secures the lower.
        envy_free = self.pool.search(["envy-free"], self.deadline.part(0.4), any_one=True)
        levels: tuple[str, ...] = ("ceei", "envy-free")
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
    nash = optima.nash(instance, deadline.part(0.3))
    pool = CandidatePool(nash.allocation, nash.proven_optimal, deadline)
    levels = _LevelSearch(pool, deadline)
    level, fairest = levels.fairest()
    chosen = levels.most_efficient(level, fairest)
    alternative = None
    if {"fairness": level, "efficiency": "pareto-optimal"} in levels.out_of_reach:
        alternative = levels.fairest_efficient(level)
    positive, product = nash_welfare(chosen)
    overall = nash.objective or {}
    bound = overall["bound"] if overall["positive_agents"] == positive else None
    bound = product if levels.proven else bound
    return Proposal(
        chosen,
        proven_optimal=levels.proven,
        objective={"name": "nash", "value": product, "bound": bound, "positive_agents": positive},
        out_of_reach=levels.out_of_reach,
        alternative=alternative,
        verdicts=tuple(pool.verdicts[chosen].values()),
    )
