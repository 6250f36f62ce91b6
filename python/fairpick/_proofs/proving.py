"""A report's proof: a certificate for each question that would take the verifier a search."""

import warnings
from collections.abc import Mapping
from typing import Any

from fairpick._model.clock import Deadline
from fairpick._model.errors import FairpickWarning
from fairpick._model.result import frozen
from fairpick._proofs.branching import BranchAndPrice, OutOfTime
from fairpick._proofs.master import SolverFailure
from fairpick._verify.fields import Steps, TooLong
from fairpick._verify.question import Question
from fairpick._verify.sources import PROOF_STEPS, PROOF_VERSION, Sources
from fairpick._verify.verification import recheck

MOST_NUMBERS = 2_000_000
_REASONS: dict[type[Exception], str] = {
    OutOfTime: "time ran out",
    TooLong: f"it would pass the limit of {MOST_NUMBERS:,} numbers or {PROOF_STEPS:,} steps",
    SolverFailure: "the solver failed",
}
_NOT_COVERED = "no certificate covers this claim"
_UNFINISHED = "time ran out before the optimum was proven, and no certificate covers a mere bound"


class Prover(Sources):
    """Stands in for a saved proof, and makes each certificate as the verifier asks for it."""

    has_certificates = True

    def __init__(self, deadline: Deadline) -> None:
        super().__init__()
        self.made: dict[str, Any] = {}
        self.reasons: dict[str, str] = {}
        """By claim, why it has no certificate."""
        self._deadline, self._room = deadline, MOST_NUMBERS
        self._failures: dict[str, str] = {}

    def certificate(self, question: Question) -> object:
        if question.name not in self.made and question.name not in self._failures:
            # Half, so that one hard question leaves time for those after it.
            deadline, room = self._deadline.part(0.5), Steps(self._room)
            try:
                search = BranchAndPrice(question, deadline, Steps(self.steps.left), room)
                self.made[question.name], self._room = search.answer(), room.left
            except tuple(_REASONS) as failure:
                self._failures[question.name] = _REASONS[type(failure)]
        if question.name in self._failures:
            self.reasons[self.claim] = self._failures[question.name]
        return self.made.get(question.name)


def prove(report: Mapping[str, Any], deadline: Deadline, *, quiet: bool = False) -> Any:
    """The `proof` for a report's document. Warns of the claims that it leaves out."""
    prover = Prover(deadline)
    found = recheck(report, prover)
    reasons = ({} if report.get("proven_optimal") else {"objective": _UNFINISHED}) | prover.reasons
    unproven = {
        claim: reasons.get(claim, _NOT_COVERED)
        for claim in found.not_repeated
        if claim in prover.reasons or not claim.endswith(("efficiency", "fairness", "alternative"))
    }
    unproven.update(found.problems)
    for claim, reason in () if quiet else unproven.items():
        warnings.warn(f"the proof leaves out {claim}: {reason}", FairpickWarning, stacklevel=3)
    return frozen({"version": PROOF_VERSION, "certificates": prover.made, "left_out": unproven})
