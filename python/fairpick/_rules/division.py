"""The result of a rule."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from fairpick._criteria.audit import Audit, audit_until
from fairpick._criteria.table import CRITERIA
from fairpick._criteria.verdict import checked
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.result import Result, document, frozen
from fairpick._rules.proposal import Proposal


class Division(Result):
    """An allocation that a rule chose, with its audit and the order that picks it."""

    rule: str
    allocation: Allocation
    proven_optimal: bool
    """False when time ran out, and for a procedure, which maximises nothing."""
    objective: Mapping[str, Any] | None
    """The `name` of what the rule maximises, its `value` here, and an upper `bound`."""
    out_of_reach: tuple[Mapping[str, str | None], ...]
    """Levels of `fairness`, alone or with one of `efficiency`, that no allocation reaches."""
    _proposal: Proposal
    _audit_seconds: float

    def __init__(
        self, rule: str, instance: Instance, proposal: Proposal, audit_seconds: float
    ) -> None:
        self.__dict__.update(
            rule=rule,
            allocation=Allocation._trusted(instance, proposal.owners),
            proven_optimal=proposal.proven_optimal,
            objective=frozen(proposal.objective),
            out_of_reach=frozen(list(proposal.out_of_reach)),
            _proposal=proposal,
            _audit_seconds=audit_seconds,
        )

    @property
    def sequence(self) -> tuple[str, ...] | None:
        """Whose turn it is, pick by pick; None if no sequence generates the allocation."""
        if self._picked is None:
            return None
        owners = self.allocation.owners
        return self.allocation.instance._agents.at(owners[position] for position in self._picked)

    @property
    def picks(self) -> tuple[str, ...] | None:
        """What is taken at each turn of `sequence`."""
        return None if self._picked is None else self.allocation.instance._objects.at(self._picked)

    @cached_property
    def audit(self) -> Audit:
        """Computed on first use, in what the rule left of the time limit."""
        deadline = Deadline.after(self._audit_seconds / (2 if self._proposal.alternative else 1))
        return audit_until(self.allocation, CRITERIA, deadline, self._proposal.verdicts)

    @cached_property
    def alternative(self) -> Audit | None:
        """The fairest Pareto-optimal allocation, where fairness has cost Pareto-optimality."""
        if self._proposal.alternative is None:
            return None
        allocation = Allocation._trusted(self.allocation.instance, self._proposal.alternative)
        return audit_until(allocation, CRITERIA, Deadline.after(self._audit_seconds / 2))

    def to_dict(self) -> dict[str, Any]:
        return document(
            "division",
            1,
            instance=self.allocation.instance,
            **self.audit._findings(),
            rule=self.rule,
            sequence=self.sequence,
            picks=self.picks,
            proven_optimal=self.proven_optimal,
            objective=self.objective,
            out_of_reach=self.out_of_reach,
            alternative=self.alternative and self.alternative._findings(),
        )

    @cached_property
    def _picked(self) -> tuple[int, ...] | None:
        if self._proposal.picks is not None:
            return tuple(self._proposal.picks)
        holds, _, picks = checked(self.allocation, "sequenceable")
        return tuple(picks) if holds else None

    def __repr__(self) -> str:
        return f"<Division by {self.rule}: {self.allocation.to_dict()}>"
