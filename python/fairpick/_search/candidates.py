"""The good allocations of one instance met so far, and the search for better ones."""

import contextlib
import math
from collections.abc import Callable, Sequence
from functools import partial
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
# With so few agents, and above all with twins, a search an object at a time is mostly the quicker.
_FEW_AGENTS = 6


class SearchResult(NamedTuple):
    found: Allocation | None
    complete: bool
    """Whether nothing better exists; with nothing found, whether nothing exists."""


def nash_welfare(allocation: Allocation) -> tuple[int, Number]:
    """How many agents have positive utility, and the product of those utilities."""
    positive = [utility for utility in allocation.utilities._entries if utility]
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
        if self._impossible & _with_consequences(holds):
            return SearchResult(None, True)
        found, complete = self._best_known(holds, deadline), False
        # The search over bundles gives up at once where they are large.
        by_objects = partial(self._by_objects, any_one=any_one)
        steps: list[tuple[Callable[..., SearchResult], float]]
        steps = [(self._by_bundles, 1), (by_objects, 1)]
        if len(self.instance.agents) <= _FEW_AGENTS:
            steps.insert(0, (by_objects, 0.5))
        for step, part in steps:
            if not (complete or self._suffices(found, any_one=any_one)):
                found, complete = step(holds, found, deadline.part(part))
        return SearchResult(found, complete or self._suffices(found, any_one=any_one))

    def _suffices(self, found: Allocation | None, *, any_one: bool) -> bool:
        if found is None:
            return False
        return any_one or (self.proven and nash_welfare(found) == nash_welfare(self.start))

    def _by_objects(
        self, holds: Sequence[str], known: Allocation | None, deadline: Deadline, *, any_one: bool
    ) -> SearchResult:
        most_positive = nash_welfare(self.start)[0]
        try:
            search = Search(self.instance, Query(holds), deadline, most_positive=most_positive)
            if known is not None:
                search.set_record(known)
            for found in search.finds():
                known = self._add(found.owners, holds)
                if self._suffices(known, any_one=any_one):
                    break
                search.set_record(known)
        except _native.Stopped:
            return SearchResult(known, False)
        return SearchResult(known, True)

    def _by_bundles(
        self, holds: Sequence[str], known: Allocation | None, deadline: Deadline
    ) -> SearchResult:
        finds, complete = _native.search.ascend_by_bundles(
            self.instance._core, holds, known.owners if known else None, deadline.seconds
        )
        for owners, settled in finds:
            found = self._add(owners, holds if settled else ())
            if not settled and not self.meets(found, "ceei", deadline):
                complete &= self.verdicts[found]["ceei"].holds is False
            elif known is None or nash_welfare(found) > nash_welfare(known):
                known = self._add(owners, holds)
        return SearchResult(known, complete)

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
