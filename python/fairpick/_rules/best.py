"""The default rule: the highest fairness, then efficiency, then Nash welfare."""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

from fairpick import _native
from fairpick._criteria.table import FAIRNESS, implied_by, judge
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number, simplest
from fairpick._rules import optima
from fairpick._rules.proposal import Proposal
from fairpick._rules.searching import Goal, Search

_MENDING_ROUNDS = 8


class _Outcome(NamedTuple):
    found: Allocation | None
    complete: bool
    """Whether nothing better exists; with nothing found, whether nothing exists."""


def _welfare(allocation: Allocation) -> tuple[int, Number]:
    positive = [utility for utility in allocation.utilities.values() if utility]
    return len(positive), simplest(math.prod(positive))


class _Hunt:
    """The good allocations met so far, and what is known of them."""

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.instance = instance
        self.nash = optima.nash(instance, deadline.part(0.3))
        self.start = Allocation._trusted(instance, self.nash.owners)
        self.verdicts: dict[Allocation, dict[str, Verdict]] = {self.start: {}}
        self.known: dict[Allocation, set[str]] = {self.start: set()}
        self.out_of_reach: list[dict[str, str | None]] = []
        self.proven = True
        if self.nash.proven_optimal:
            self._note(self.start, ["pareto-optimal"])
        with contextlib.suppress(_native.Stopped):
            self._mend(deadline.part(0.2))

    def _note(self, allocation: Allocation, holds: Sequence[str]) -> None:
        self.verdicts.setdefault(allocation, {})
        self.known.setdefault(allocation, set()).update(holds, *map(implied_by, holds))

    def _mend(self, deadline: Deadline) -> None:
        """Take turns to remove envy and to make improving trades, in the hope of both at once."""
        core, owners = self.instance._core, self.start.owners
        if self._meets(self.start, "envy-free", deadline):
            return
        for seed in range(_MENDING_ROUNDS):
            mended = _native.search.mend_envy(core, owners, seed, deadline.seconds)
            if mended is None:
                return
            allocation = Allocation._trusted(self.instance, mended)
            self._note(allocation, ["envy-free"])
            better = _native.pareto.dominating(core, mended, deadline.seconds)
            if better is None:
                self._note(allocation, ["pareto-optimal"])
                return
            owners = tuple(better)

    def _meets(self, allocation: Allocation, criterion: str, deadline: Deadline) -> bool:
        if criterion in self.known[allocation]:
            return True
        verdicts = self.verdicts[allocation]
        if criterion not in verdicts:
            verdicts[criterion] = judge(allocation, criterion, deadline.part(0.5))
        if verdicts[criterion].holds:
            self._note(allocation, [criterion])
        return verdicts[criterion].holds is True

    def seek(self, holds: Sequence[str], deadline: Deadline, *, any_one: bool = False) -> _Outcome:
        """The allocation of the greatest Nash welfare among those that meet `holds`."""

        def suffices(found: Allocation) -> bool:
            return any_one or (self.nash.proven_optimal and _welfare(found) == _welfare(self.start))

        ranked = sorted(self.known, key=_welfare, reverse=True)
        meeting = (a for a in ranked if all(self._meets(a, name, deadline) for name in holds))
        found = next(meeting, None)
        if found is not None and suffices(found):
            return _Outcome(found, True)
        most, _ = _welfare(self.start)
        try:
            search = Search(self.instance, Goal(holds), deadline, most_positive=most)
            if found is not None:
                search.set_record(found)
            for found in search.finds():
                self._note(found, holds)
                if suffices(found):
                    break
                search.set_record(found)
        except _native.Stopped:
            return _Outcome(found, False)
        return _Outcome(found, True)

    def fairest(self, deadline: Deadline) -> tuple[str, Allocation]:
        """The highest level of fairness found, and its allocation of the greatest Nash welfare."""
        envy_free = self.seek(["envy-free"], deadline.part(0.4), any_one=True)
        if envy_free.found is None:
            self._miss(envy_free, "ceei")
            self._miss(envy_free, "envy-free")
        levels = FAIRNESS[3:0:-1] if envy_free.found is None else ("ceei", "envy-free")
        for level in levels:
            outcome = self.seek([level], deadline.part(0.5))
            if outcome.found is not None:
                self.proven &= outcome.complete
                return level, outcome.found
            self._miss(outcome, level)
        outcome = self.seek([], deadline)
        self.proven &= outcome.complete
        return "none", outcome.found or self.start

    def most_efficient(self, level: str, found: Allocation, deadline: Deadline) -> Allocation:
        """The best allocation at a level of fairness, given that of the greatest Nash welfare."""
        # An improving trade keeps everybody's share, and raises Nash welfare.
        if level not in ("envy-free", "ceei"):
            if self.proven:
                self._note(found, ["pareto-optimal"])
            return found
        for efficiency in ("pareto-optimal", "sequenceable"):
            if self._meets(found, efficiency, deadline):
                break
            outcome = self.seek([level, efficiency], deadline.part(0.6))
            if outcome.found is not None:
                self.proven &= outcome.complete
                return outcome.found
            self._miss(outcome, level, efficiency)
        return found

    def fairest_efficient(self, below: str, deadline: Deadline) -> Allocation | None:
        for level in FAIRNESS[FAIRNESS.index(below) - 1 : 0 : -1]:
            outcome = self.seek([level, "pareto-optimal"], deadline.part(0.5))
            if outcome.found is not None:
                return outcome.found
            if not outcome.complete:
                return None
            self._miss(outcome, level, "pareto-optimal")
        return self.start if self.nash.proven_optimal else None

    def _miss(self, outcome: _Outcome, fairness: str, efficiency: str | None = None) -> None:
        if outcome.complete:
            self.out_of_reach.append({"fairness": fairness, "efficiency": efficiency})
        self.proven &= outcome.complete


def best(instance: Instance, deadline: Deadline) -> Proposal:
    hunt = _Hunt(instance, deadline)
    level, fairest = hunt.fairest(deadline)
    chosen = hunt.most_efficient(level, fairest, deadline)
    alternative = None
    if {"fairness": level, "efficiency": "pareto-optimal"} in hunt.out_of_reach:
        alternative = hunt.fairest_efficient(level, deadline)
    positive, product = _welfare(chosen)
    overall = hunt.nash.objective or {}
    bound = overall["bound"] if overall["positive_agents"] == positive else None
    return Proposal(
        chosen.owners,
        proven_optimal=hunt.proven,
        objective={
            "name": "nash",
            "value": product,
            "bound": product if hunt.proven else bound,
            "positive_agents": positive,
        },
        out_of_reach=hunt.out_of_reach,
        alternative=None if alternative is None else alternative.owners,
        verdicts=tuple(hunt.verdicts[chosen].values()),
    )
