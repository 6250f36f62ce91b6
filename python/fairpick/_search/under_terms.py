"""The good allocations met so far of an instance with terms, and the search for better ones."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cmp_to_key

from fairpick import _native
from fairpick._criteria.direct import proportional_share
from fairpick._criteria.shares import share_bounds
from fairpick._criteria.table import implied_by, judge
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline, must_decide
from fairpick._model.instance import Instance
from fairpick._model.numbers import Number
from fairpick._search.candidates import SHARE_LEVELS, SearchResult

_EFFICIENT = "pareto-optimal"
_ROUNDS_OF_REPAIR = 8
# A candidate whose efficiency takes longer to decide is not worth the wait.
_SECONDS_FOR_A_CANDIDATE = 1.0


def optimiser(instance: Instance, measure: str) -> "_native.welfare.Optimiser":
    return _native.welfare.Optimiser(instance._problem, measure, [r.unit for r in instance._rows])


class PoolUnderTerms:
    """It ranks allocations by a `measure`, "nash" or "leximin", and answers as `CandidatePool`."""

    start: Allocation
    """Of the greatest welfare that was found; `proven` says whether it is the optimum."""
    proven = False

    def __init__(self, instance: Instance, measure: str | None = None) -> None:
        self.measure = measure or ("leximin" if instance._has_chores else "nash")
        self.instance, self._core = instance, optimiser(instance, self.measure)
        self.verdicts: dict[Allocation, dict[str, Verdict]] = {}
        self._met: dict[Allocation, set[str]] = {}
        self._multipliers: dict[Allocation, Sequence[Number]] = {}
        self._repaired: set[tuple[Allocation, str]] = set()
        self._shares: dict[str, tuple[list[int], bool]] = {}

    def start_from(self, optimum: Allocation, *, proven: bool) -> None:
        self.start, self.proven = self.add(optimum._holdings, [_EFFICIENT] * proven), proven

    def add(self, bundles: Sequence[Sequence[int]], holds: Sequence[str] = ()) -> Allocation:
        allocation, features = Allocation._of(self.instance, bundles), self.instance._features
        self.verdicts.setdefault(allocation, {})
        met = self._met.setdefault(allocation, set())
        met.update(holds, *(implied_by(name, features) for name in holds))
        return allocation

    def add_candidates(self, level: str, deadline: Deadline) -> None:
        """Pareto-optimal and at the level, by heuristics. At a large size the search adds none."""
        self.add_repairs(self.start, level, deadline.part(0.4))
        if self.best_known([level, _EFFICIENT], deadline.part(0.3)) is not None:
            return
        if not self._multipliers:
            self._add_weighted_optima(deadline.part(0.7))
        self.add_repairs([*self._multipliers][-1], level, deadline)

    def add_fairer(self, deadline: Deadline) -> None:
        """Without constraints: the highest of the levels that heuristics reach."""
        for level in ("envy-free", *reversed(SHARE_LEVELS)):
            self.add_candidates(level, deadline.part(0.5))
            if any(level in met for met in self._met.values()):
                return

    def _add_weighted_optima(self, deadline: Deadline) -> None:
        """Their weights prove them Pareto-optimal at any size."""
        with must_decide("the flow"):
            found = self._core.fair_by_weights(deadline.seconds)
        for bundles, multipliers, is_greatest in found:
            self._multipliers[self.add(bundles, [_EFFICIENT] * is_greatest)] = multipliers

    def add_repairs(self, start: Allocation, level: str, deadline: Deadline) -> None:
        """Take turns to reach the level and to make improving trades, in the hope of both."""
        if (start, level) in self._repaired:
            return
        self._repaired.add((start, level))
        bundles: Sequence[Sequence[int]] | None = start._holdings
        needs, _exact = self._needs([level], deadline)
        for _ in range(_ROUNDS_OF_REPAIR):
            bundles = bundles and self._core.repair(bundles, needs, deadline.seconds)
            if bundles is None:
                return
            repaired = self.add(bundles, [level])
            bundles = self.improved(repaired, deadline)._holdings
            if bundles == repaired._holdings or deadline.passed:
                return

    def improved(self, allocation: Allocation, deadline: Deadline) -> Allocation:
        """After the improving trades that are found in time."""
        while not self.meets(allocation, _EFFICIENT, deadline):
            better = self.verdicts[allocation][_EFFICIENT].evidence.get("dominating")
            if better is None:
                break
            allocation = self.add(Allocation(self.instance, better)._holdings)
            if deadline.passed:
                break
        return allocation

    def meets(self, allocation: Allocation, criterion: str, deadline: Deadline) -> bool:
        """Whether it is proven to."""
        if criterion in self._met[allocation]:
            return True
        verdicts = self.verdicts[allocation]
        if criterion not in verdicts:
            at_most = _SECONDS_FOR_A_CANDIDATE if math.isfinite(deadline.seconds) else math.inf
            verdicts[criterion] = judge(allocation, criterion, deadline.part(0.5, at_most=at_most))
        if verdicts[criterion].holds:
            self.add(allocation._holdings, [criterion])
        return verdicts[criterion].holds is True

    def best_known(self, holds: Sequence[str], deadline: Deadline) -> Allocation | None:
        ranked = sorted(self._met, key=cmp_to_key(self._compare), reverse=True)
        return next((a for a in ranked if all(self.meets(a, c, deadline) for c in holds)), None)

    def search(
        self, holds: Sequence[str], deadline: Deadline, *, any_one: bool = False
    ) -> SearchResult:
        """The allocation of the greatest welfare among those that meet `holds`."""
        # With unequal budgets, an equilibrium counts as a level only where it is envy-free.
        holds = ["envy-free", *holds] if "ceei" in holds else holds
        found = self.best_known(holds, deadline)
        if found and (any_one or (self.proven and not self._compare(found, self.start))):
            return SearchResult(found, True)
        if set(holds) <= {_EFFICIENT}:
            return SearchResult(found, False)
        needs, exact = self._needs(holds, deadline)
        tested = [name for name in holds if name in ("sequenceable", "ceei")]

        def test(bundles: list[list[int]]) -> bool | None:
            allocation = Allocation._of(self.instance, bundles)
            verdicts = (judge(allocation, name, deadline).holds for name in tested)
            return next((verdict for verdict in verdicts if not verdict), True)

        bundles, proven, _ = self._core.optimise(
            None if found is None else found._holdings,
            needs,
            deadline.seconds,
            efficiency=_EFFICIENT if _EFFICIENT in holds else "swap-optimal" if tested else None,
            test=test if tested else None,
            any_one=any_one,
        )
        found = None if bundles is None else self.add(bundles, holds)
        return SearchResult(found, (any_one and found is not None) or (proven and exact))

    def finished(self, chosen: Allocation, deadline: Deadline) -> tuple[Allocation, list[Verdict]]:
        """At the same levels with the worthless copies tidied, and what is known about it."""
        met = self._met[chosen]
        envy = next((c for c in ("envy-free", "ef1") if self.meets(chosen, c, deadline)), None)
        with must_decide("the flow"):
            tidied = self.add(self._core.tidy(chosen._holdings, (envy, [])))
        if not all(self.meets(tidied, name, deadline) for name in met & self._by_bundles):
            tidied = chosen
        known = dict(self.verdicts[tidied])
        if chosen in self._multipliers:
            known[_EFFICIENT] = judge(chosen, _EFFICIENT, deadline, guess=self._multipliers[chosen])
        # Only utilities count for Pareto-optimality, and for its evidence.
        efficient = known.get(_EFFICIENT, self.verdicts[chosen].get(_EFFICIENT))
        if efficient is not None and efficient.holds:
            known[_EFFICIENT] = replace(efficient, allocation=tidied)
        return tidied, list(known.values())

    @property
    def _by_bundles(self) -> set[str]:
        """The other levels that can differ between allocations of the same utilities."""
        return set() if self.instance._constrained else {"sequenceable", "ceei"}

    def _compare(self, first: Allocation, second: Allocation) -> int:
        return self._core.compare(first._holdings, second._holdings)

    def _needs(
        self, holds: Sequence[str], deadline: Deadline
    ) -> tuple[tuple[str | None, list[int]], bool]:
        """The level as the core takes it, and whether it asks no more than it must."""
        envy = next((name for name in ("envy-free", "ef1") if name in holds), None)
        level = next((name for name in SHARE_LEVELS if name in holds), None)
        if level is None:
            return (envy, []), True
        if level not in self._shares:
            self._shares[level] = _least_utilities(self.instance, level, deadline.part(0.3))
        return (envy, self._shares[level][0]), self._shares[level][1]


def _least_utilities(instance: Instance, level: str, deadline: Deadline) -> tuple[list[int], bool]:
    """On each agent's integer scale. Where time leaves a share open, its upper bound stands in."""
    if level == "proportional":
        bounds = [(proportional_share(instance, a),) * 2 for a in range(len(instance.agents))]
    else:
        bounds = share_bounds(instance, deadline, maxmin=level == "maxmin-share")
    whole = [
        [math.ceil(Fraction(bound) / row.unit) for bound in pair]
        for pair, row in zip(bounds, instance._rows, strict=True)
    ]
    return [upper for _, upper in whole], all(lower == upper for lower, upper in whole)
