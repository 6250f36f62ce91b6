"""The good allocations of one instance met so far, and the search for better ones."""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

from fairpick import _native
from fairpick._criteria.table import implied_by, judge
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.numbers import Number, simplest
from fairpick._search.allocations import Query, Search

SHARE_LEVELS = ("maxmin-share", "proportional", "minmax-share")

_REPAIR_ROUNDS = 8


class SearchResult(NamedTuple):
    found: Allocation | None
    complete: bool
    """Whether nothing better exists; with nothing found, whether nothing exists."""


def nash_welfare(allocation: Allocation) -> tuple[int, Number]:
    """How many agents have positive utility, and the product of those utilities."""
    positive = [utility for utility in allocation.utilities.values() if utility]
    return len(positive), simplest(math.prod(positive))


class CandidatePool:
    """Starts from the Nash optimum, proven or not, and from what heuristics make of it."""

    def __init__(self, start: Allocation, proven: bool, deadline: Deadline) -> None:
        self.instance, self.proven = start.instance, proven
        self.verdicts: dict[Allocation, dict[str, Verdict]] = {}
        self._met: dict[Allocation, set[str]] = {}
        self._impossible: set[str] = set()
        self.start = self._add(start.owners, ["pareto-optimal"] * proven)
        if not (proven and self.meets(self.start, "envy-free", deadline)):
            self._repair_envy(self.start, deadline.part(0.2))
        if self._best_known(["envy-free"], deadline) is None:
            self._meet_shares(deadline.part(0.3))

    def meets(self, allocation: Allocation, criterion: str, deadline: Deadline) -> bool:
        """Whether it is proven to."""
        if criterion in self._met[allocation]:
            return True
        verdicts = self.verdicts[allocation]
        if criterion not in verdicts:
            verdicts[criterion] = judge(allocation, criterion, deadline.part(0.5))
        if verdicts[criterion].holds:
            self._add(allocation.owners, [criterion])
        return verdicts[criterion].holds is True

    def search(
        self, holds: Sequence[str], deadline: Deadline, *, any_one: bool = False
    ) -> SearchResult:
        """The allocation of the greatest Nash welfare among those that meet `holds`."""
        greatest = nash_welfare(self.start)

        def suffices(found: Allocation) -> bool:
            return any_one or (self.proven and nash_welfare(found) == greatest)

        if self._impossible & _with_consequences(holds):
            return SearchResult(None, True)
        found = self._best_known(holds, deadline)
        if found is not None and suffices(found):
            return SearchResult(found, True)
        try:
            search = Search(self.instance, Query(holds), deadline, most_positive=greatest[0])
            if found is not None:
                search.set_record(found)
            for found in search.finds():
                self._add(found.owners, holds)
                if suffices(found):
                    break
                search.set_record(found)
        except _native.Stopped:
            return SearchResult(found, False)
        return SearchResult(found, True)

    def _add(self, owners: Sequence[int], holds: Sequence[str]) -> Allocation:
        allocation = Allocation._trusted(self.instance, owners)
        self.verdicts.setdefault(allocation, {})
        self._met.setdefault(allocation, set()).update(_with_consequences(holds))
        return allocation

    def _best_known(self, holds: Sequence[str], deadline: Deadline) -> Allocation | None:
        ranked = sorted(self._met, key=nash_welfare, reverse=True)
        return next((a for a in ranked if all(self.meets(a, c, deadline) for c in holds)), None)

    def _repair_envy(self, start: Allocation, deadline: Deadline) -> None:
        """Take turns to remove envy and to make improving trades, in the hope of both at once."""
        core, owners = self.instance._core, list(start.owners)
        for seed in range(_REPAIR_ROUNDS):
            repaired = _native.search.repair_envy(core, owners, seed, deadline.seconds)
            if repaired is None:
                return
            self._add(repaired, ["envy-free"])
            owners = _native.pareto.improved(core, repaired, deadline.part(0.3).seconds)
            if owners == repaired:
                return

    def _meet_shares(self, deadline: Deadline) -> None:
        """Meet the shares one after another, or prove one impossible: easier than optimising."""
        core = self.instance._core
        with contextlib.suppress(_native.Stopped):
            for level in SHARE_LEVELS:
                if self._best_known([level], deadline) is not None:
                    continue
                bounds = self._share_bounds(level, deadline.part(0.3, at_most=1))
                needs = [upper for _, upper in bounds]
                owners = _native.rules.cover(core, needs, self.start.owners, deadline.seconds)
                if owners is None:
                    if all(lower == upper for lower, upper in bounds):
                        self._impossible.add(level)
                    return
                owners = _native.pareto.improved(core, owners, deadline.part(0.2).seconds)
                self._repair_envy(self._add(owners, [level]), deadline.part(0.2))

    def _share_bounds(self, level: str, deadline: Deadline) -> list[tuple[int, int]]:
        """On each agent's integer scale."""
        instance = self.instance
        if level != "proportional":
            return _native.shares.bounds(instance._core, level == "maxmin-share", deadline.seconds)
        parts = (-(-int(row.weights.sum()) // len(instance.agents)) for row in instance._rows)
        return [(part, part) for part in parts]


def _with_consequences(holds: Sequence[str]) -> set[str]:
    return set(holds).union(*map(implied_by, holds))
