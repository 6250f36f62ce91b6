"""The audit: every criterion, and the level reached on each scale."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from fairpick._criteria.table import (
    CRITERIA,
    EFFICIENCY,
    FAIRNESS,
    criterion_names,
    defined_criteria,
    implied_by,
    judge,
    require_defined,
    why_undefined,
)
from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation, check_allocation
from fairpick._model.clock import Deadline
from fairpick._model.result import FrozenDict, Result, document


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """An allocation with a verdict for each criterion."""

    allocation: Allocation
    criteria: Mapping[str, Verdict]
    proof: Mapping[str, Any] | None = None
    """Certificates for the verdicts that rest on search, if they were asked for."""

    @property
    def efficiency(self) -> str | None:
        """The highest level proven; None if no criterion of this scale was decided."""
        return self._level(EFFICIENCY)

    @property
    def fairness(self) -> str | None:
        """The highest level proven; None if no criterion of this scale was decided."""
        return self._level(FAIRNESS)

    @property
    def not_defined(self) -> Mapping[str, str]:
        """The criteria that have no meaning under the instance's terms, with the reason."""
        reasons = ((name, why_undefined(name, self.allocation.instance)) for name in CRITERIA)
        return FrozenDict({name: reason for name, reason in reasons if reason})

    def to_dict(self) -> dict[str, Any]:
        instance = self.allocation.instance
        proof = {"proof": self.proof} if self.proof else {}
        return document("audit", instance._version, instance=instance, **self._findings(), **proof)

    def _findings(self) -> dict[str, Any]:
        return {
            "allocation": self.allocation,
            "utilities": self.allocation.utilities,
            "efficiency": self.efficiency,
            "fairness": self.fairness,
            "criteria": self.criteria,
            **({"not_defined": self.not_defined} if self.allocation.instance._features else {}),
        }

    def _level(self, scale: tuple[str, ...]) -> str | None:
        """The highest level that holds together with every defined level below it."""
        instance = self.allocation.instance
        holds = {level: self.criteria[level].holds for level in scale if level in self.criteria}
        proven = {level for level in holds if holds[level]}
        proven = proven.union(*(implied_by(level, instance._features) for level in proven))
        defined = [level for level in scale[1:] if why_undefined(level, instance) is None]
        reached = [level for level in takewhile(proven.__contains__, defined) if holds.get(level)]
        lowest = scale[0] if False in holds.values() else None
        return reached[-1] if reached else lowest

    def __repr__(self) -> str:
        return f"<Audit: efficiency {self.efficiency}, fairness {self.fairness}>"


def audit(
    allocation: Allocation,
    *,
    only: str | Iterable[str] | None = None,
    time_limit: float | None = None,
    proof: bool = False,
) -> Audit:
    """Place an allocation on the scales of efficiency and fairness, with the evidence.

    `only` limits it to some criteria. What is not settled in `time_limit` seconds is undecided.
    Criteria that are not defined under the instance's terms are left out. `proof` adds a
    certificate for each verdict that rests on search, for `verify` to check.
    """
    deadline = Deadline.after(time_limit)
    instance = check_allocation(allocation).instance
    names = defined_criteria(instance) if only is None else criterion_names(only, "the criteria")
    for name in names:
        require_defined(name, instance)
    if not proof:
        return audit_until(allocation, names, deadline)
    from fairpick._proofs.proving import prove

    result = audit_until(allocation, names, deadline.part(0.5))
    return replace(result, proof=prove(result.to_dict(), deadline))


def audit_until(
    allocation: Allocation, names: Iterable[str], deadline: Deadline, known: Iterable[Verdict] = ()
) -> Audit:
    """`known` are verdicts on this allocation that need not be reached again."""
    names = list(names)
    verdicts = {verdict.criterion: verdict for verdict in known if verdict.holds is not None}
    for name in names:
        if name not in verdicts and not CRITERIA[name].searches:
            verdicts[name] = judge(allocation, name, deadline)
    # Pareto-optimality is the likeliest to use all that it is given, so it goes last.
    pending = [name for name in reversed(names) if name not in verdicts]
    allowed = dict.fromkeys(pending, -1.0)
    for _ in range(2):
        for index, name in enumerate(pending):
            part = deadline.part(1 / (len(pending) - index))
            # A second try starts afresh, so it needs clearly more time than the first.
            if part.seconds > 1.5 * allowed[name]:
                allowed[name] = part.seconds
                verdicts[name] = judge(allocation, name, part)
        pending = [name for name in pending if verdicts[name].evidence.get("reason") == "time"]
    return Audit(allocation, FrozenDict({name: verdicts[name] for name in names}))
