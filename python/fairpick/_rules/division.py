"""The result of a rule."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from fairpick._criteria.audit import Audit, audit_until
from fairpick._criteria.table import defined_criteria, judge
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.result import Result, document, frozen
from fairpick._rules.proposal import Proposal
from fairpick._sequences.picking import Picks


class Division(Result):
    """An allocation that a rule chose, with its audit and the order that picks it."""

    rule: str
    allocation: Allocation
    proven_optimal: bool
    """False when time ran out, and for a procedure, which maximises nothing."""
    levels_proven: bool
    """Whether `best` has reached the highest levels, even if its last tie-break is unproven."""
    objective: Mapping[str, Any] | None
    """The `name` of what the rule maximises, its `value` here, and an upper `bound`."""
    out_of_reach: tuple[Mapping[str, str | None], ...]
    """Levels of `fairness`, alone or with one of `efficiency`, that no allocation reaches."""
    shuffle: int | None
    """The seed of the lot that broke the ties, if one did."""
    proof: Mapping[str, Any] | None = None
    """Certificates for the claims that rest on search, if they were asked for."""
    _proposal: Proposal
    _audit_seconds: float

    def __init__(
        self,
        rule: str,
        instance: Instance,
        proposal: Proposal,
        audit_seconds: float,
        shuffle: int | None = None,
    ) -> None:
        if shuffle is not None:
            proposal = proposal.unshuffled(instance)
        self.__dict__.update(
            rule=rule,
            allocation=proposal.allocation,
            proven_optimal=proposal.proven_optimal,
            levels_proven=rule == "best" and (proposal.proven_optimal or proposal.levels_proven),
            objective=frozen(proposal.objective),
            out_of_reach=frozen(list(proposal.out_of_reach)),
            shuffle=shuffle,
            _proposal=proposal,
            _audit_seconds=audit_seconds,
        )

    @property
    def sequence(self) -> tuple[str, ...] | None:
        """Whose turn it is, pick by pick; None if no sequence generates the allocation."""
        return self._picked and self._picked.sequence

    @property
    def picks(self) -> tuple[str, ...] | None:
        """What is taken at each turn of `sequence`."""
        return self._picked and self._picked.objects

    @cached_property
    def audit(self) -> Audit:
        """Computed on first use, in what the rule left of the time limit."""
        deadline = Deadline.after(self._audit_seconds / (2 if self._proposal.alternative else 1))
        return audit_until(self.allocation, self._criteria, deadline, self._proposal.verdicts)

    @cached_property
    def alternative(self) -> Audit | None:
        """The fairest Pareto-optimal allocation, where fairness has cost Pareto-optimality."""
        if self._proposal.alternative is None:
            return None
        deadline = Deadline.after(self._audit_seconds / 2)
        return audit_until(self._proposal.alternative, self._criteria, deadline)

    def to_dict(self) -> dict[str, Any]:
        return document(
            "division",
            self.allocation.instance._version,
            instance=self.allocation.instance,
            **self.audit._findings(),
            rule=self.rule,
            sequence=self.sequence,
            picks=self.picks,
            proven_optimal=self.proven_optimal,
            **({"levels_proven": True} if self.levels_proven > self.proven_optimal else {}),
            objective=self.objective,
            out_of_reach=self.out_of_reach,
            alternative=self.alternative and self.alternative._findings(),
            **({} if self.shuffle is None else {"shuffle": self.shuffle}),
            **({"proof": self.proof} if self.proof else {}),
        )

    @property
    def _criteria(self) -> list[str]:
        return defined_criteria(self.allocation.instance)

    @cached_property
    def _picked(self) -> Picks | None:
        if self._proposal.picks is not None or "sequenceable" not in self._criteria:
            return self._proposal.picks
        if "audit" in vars(self):
            verdict = self.audit.criteria["sequenceable"]
        else:
            verdict = judge(self.allocation, "sequenceable", Deadline.after(None))
        return Picks(verdict.evidence["sequence"], verdict.evidence["picks"]) if verdict else None

    def __repr__(self) -> str:
        return f"<Division by {self.rule}: {self.allocation.to_dict()}>"
