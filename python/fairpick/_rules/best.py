"""The default rule: the highest fairness, then efficiency, then Nash welfare."""

from fairpick._criteria.table import FAIRNESS
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._rules.hunt import SHARE_LEVELS, Catch, Hunt, nash_welfare
from fairpick._rules.proposal import Proposal


class _Descent:
    """Goes down the scales, and keeps track of what is proven on the way."""

    def __init__(self, hunt: Hunt, deadline: Deadline) -> None:
        self.hunt, self.deadline = hunt, deadline
        self.out_of_reach: list[dict[str, str | None]] = []
        self.proven = True

    def fairest(self) -> tuple[str, Allocation]:
        """The highest level of fairness found, and its allocation of the greatest Nash welfare."""
        # One search rules out both of the top levels, or else secures the lower.
        envy_free = self.hunt.seek(["envy-free"], self.deadline.part(0.4), any_one=True)
        levels: tuple[str, ...] = ("ceei", "envy-free")
        if envy_free.found is None:
            for level in levels:
                self._record(envy_free, level)
            levels = SHARE_LEVELS[::-1]
        for level in levels:
            if found := self._record(self.hunt.seek([level], self.deadline.part(0.5)), level):
                return level, found
        return "none", self._record(self.hunt.seek([], self.deadline), "none") or self.hunt.start

    def most_efficient(self, level: str, found: Allocation) -> Allocation:
        """The best allocation at a level of fairness, given that of the greatest Nash welfare."""
        # An improving trade keeps every share and raises Nash welfare, so none is left there.
        if level in ("none", *SHARE_LEVELS):
            return found
        for efficiency in ("pareto-optimal", "sequenceable"):
            if self.hunt.meets(found, efficiency, self.deadline):
                break
            catch = self.hunt.seek([level, efficiency], self.deadline.part(0.6))
            if efficient := self._record(catch, level, efficiency):
                return efficient
        return found

    def fairest_efficient(self, below: str) -> Allocation | None:
        """The fairest Pareto-optimal allocation, if there is time to be sure of it."""
        for level in FAIRNESS[FAIRNESS.index(below) - 1 : 0 : -1]:
            catch = self.hunt.seek([level, "pareto-optimal"], self.deadline.part(0.5))
            if catch.found is not None or not catch.complete:
                return catch.found
            self._record(catch, level, "pareto-optimal")
        return self.hunt.start if self.hunt.nash.proven_optimal else None

    def _record(
        self, catch: Catch, fairness: str, efficiency: str | None = None
    ) -> Allocation | None:
        self.proven &= catch.complete
        if catch.complete and catch.found is None:
            self.out_of_reach.append({"fairness": fairness, "efficiency": efficiency})
        return catch.found


def best(instance: Instance, deadline: Deadline) -> Proposal:
    hunt = Hunt(instance, deadline)
    descent = _Descent(hunt, deadline)
    level, fairest = descent.fairest()
    chosen = descent.most_efficient(level, fairest)
    alternative = None
    if {"fairness": level, "efficiency": "pareto-optimal"} in descent.out_of_reach:
        alternative = descent.fairest_efficient(level)
    positive, product = nash_welfare(chosen)
    overall = hunt.nash.objective or {}
    bound = overall["bound"] if overall["positive_agents"] == positive else None
    return Proposal(
        chosen.owners,
        proven_optimal=descent.proven,
        objective={
            "name": "nash",
            "value": product,
            "bound": product if descent.proven else bound,
            "positive_agents": positive,
        },
        out_of_reach=descent.out_of_reach,
        alternative=None if alternative is None else alternative.owners,
        verdicts=tuple(hunt.verdicts[chosen].values()),
    )
