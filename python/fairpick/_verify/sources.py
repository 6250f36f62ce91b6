"""Where certificates and counterexamples come from. Nothing is believed until it is checked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from fairpick._verify.certificate import check_answer
from fairpick._verify.fields import Refuted, Steps, TooLong, field, mapping
from fairpick._verify.question import Question

PROOF_VERSION = 1
PROOF_STEPS = 100_000_000


class Refuter:
    """Proposes counterexamples. This one has none; one that searches lives outside the verifier."""

    def verdict(self, bundles: Sequence[Sequence[int]], criterion: str) -> Mapping[str, Any] | None:
        """Its own verdict on an allocation, with the evidence."""
        return None

    def audits(self, rule: str, goals: Sequence[Sequence[str]]) -> Iterator[Mapping[str, Any]]:
        """Audits of allocations that may do well by the rule, or reach all the levels of a goal."""
        return iter(())

    def answer(self, question: Question) -> object:
        """A certificate for either answer, or None."""
        return None


class Sources:
    """A report's proof, and a refuter for what that leaves open."""

    has_certificates = False
    claim = ""
    """The claim that is being checked."""

    def __init__(self, refuter: Refuter | None = None) -> None:
        self.refuter = refuter or Refuter()
        self.steps = Steps(PROOF_STEPS)
        self._certificates: Mapping[str, Any] = {}

    def read(self, proof: object) -> None:
        if proof is not None:
            self._certificates = mapping(field(proof, "certificates"), "the certificates")
            self.has_certificates = True

    def certificate(self, question: Question) -> object:
        return self._certificates.get(question.name)

    def certified(self, question: Question) -> bool | None:
        """Whether the question has an example, if the proof says."""
        answer = self.certificate(question)
        if answer is None:
            return None
        try:
            return check_answer(question, answer, self.steps)
        except TooLong:
            fault = f"checking the proof takes more than {PROOF_STEPS:,} steps"
        except Refuted as refutation:
            fault = str(refutation)
        raise Refuted(f'the certificate "{question.name}" fails: {fault}')

    def decide(
        self, question: Question, search: Callable[[], bool | None], expected: bool
    ) -> bool | None:
        """By the proof, or else by a short search; a refuter can only upset what is expected."""
        found = self.certified(question)
        if found is None:
            found = search()
        if found is None and (answer := self.refuter.answer(question)) is not None:
            with suppress(Refuted, TooLong):
                if check_answer(question, answer, Steps(PROOF_STEPS)) != expected:
                    return not expected
        return found
