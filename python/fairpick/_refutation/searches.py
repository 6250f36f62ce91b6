"""Counterexamples from the searches, for the verifier to check."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, TypeVar

from fairpick._criteria.audit import audit_until
from fairpick._criteria.table import judge
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.errors import FairpickError
from fairpick._model.instance import Instance
from fairpick._proofs.branching import BranchAndPrice, OutOfTime
from fairpick._proofs.master import SolverFailure
from fairpick._proofs.proving import MOST_NUMBERS, prove
from fairpick._rules.table import divide
from fairpick._search.find import find
from fairpick._verify.fields import Steps, TooLong
from fairpick._verify.model import INSTANCE_KEYS
from fairpick._verify.question import Question
from fairpick._verify.sources import PROOF_STEPS, Refuter

_T = TypeVar("_T")
_LOWEST = ("none", "non-sequenceable")


class SearchRefuter(Refuter):
    """Each attempt may take half of the time left. The verifier's own work does not count."""

    def __init__(self, report: Any, seconds: float) -> None:
        self._report, self._seconds = report, seconds
        self._by_rule: dict[str, list[Allocation]] = {}

    @cached_property
    def _instance(self) -> Instance:
        stated = self._report["instance"]
        return Instance(**{key: stated[key] for key in INSTANCE_KEYS.intersection(stated)})

    def _attempt(self, search: Callable[[Deadline], _T]) -> _T | None:
        if not self._seconds:
            return None
        whole = Deadline.after(self._seconds)
        try:
            return search(whole.part(0.5))
        except (FairpickError, OutOfTime, SolverFailure, TooLong):
            return None
        finally:
            self._seconds = whole.seconds

    def verdict(self, bundles: Sequence[Sequence[int]], criterion: str) -> Mapping[str, Any] | None:
        def search(deadline: Deadline) -> dict[str, Any]:
            allocation = Allocation(self._instance, dict(enumerate(bundles)))
            return judge(allocation, criterion, deadline).to_dict()

        return self._attempt(search)

    def answer(self, question: Question) -> object:
        limits = Steps(PROOF_STEPS), Steps(MOST_NUMBERS)
        return self._attempt(lambda deadline: BranchAndPrice(question, deadline, *limits).answer())

    def audits(self, rule: str, goals: Sequence[Sequence[str]]) -> Iterator[Mapping[str, Any]]:
        wanted = [[level for level in levels if level not in _LOWEST] for levels in goals]
        every = sorted({level for levels in wanted for level in levels})
        for name in dict.fromkeys([rule, "best"] if every else [rule]):
            if name not in self._by_rule:
                self._by_rule[name] = self._attempt(partial(self._divide, name)) or []
            for allocation in self._by_rule[name]:
                yield self._audit(allocation, every)
        for levels in filter(None, wanted):
            if found := self._attempt(partial(self._find, levels)):
                yield self._audit(found, levels)

    def _divide(self, rule: str, deadline: Deadline) -> list[Allocation]:
        stated = self._report["objective"]
        normalise = isinstance(stated, Mapping) and stated.get("name") == "normalised-utilitarian"
        options = {"normalise": True} if normalise and rule == "utilitarian" else {}
        division = divide(self._instance, rule, time_limit=deadline.seconds, **options)
        others = [division.alternative.allocation] if division.alternative else []
        return [division.allocation, *others]

    def _find(self, levels: list[str], deadline: Deadline) -> Allocation | None:
        return find(self._instance, holds=levels, time_limit=deadline.seconds).allocation

    def _audit(self, allocation: Allocation, levels: list[str]) -> Mapping[str, Any]:
        def search(deadline: Deadline) -> dict[str, Any]:
            report = audit_until(allocation, levels, deadline.part(0.5)).to_dict()
            return report | {"proof": prove(report, deadline, quiet=True)}

        return (levels and self._attempt(search)) or {"allocation": allocation.to_dict()}
