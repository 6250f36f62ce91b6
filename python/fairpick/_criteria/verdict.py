"""The answer to one question about an allocation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from fairpick import _native
from fairpick._criteria.evidence import Evidence
from fairpick._model.allocation import Allocation
from fairpick._model.errors import UndecidedError
from fairpick._model.result import Result, plain

Finding: TypeAlias = tuple[bool | None, Evidence]
"""Whether a criterion holds (None: undecided), and the evidence."""


def checked(allocation: Allocation, name: str, seconds: float = 0) -> tuple[bool | None, str, Any]:
    """The core's verdict, its kind of evidence, and the details by position."""
    return _native.criteria.check(allocation.instance._core, name, allocation.owners, seconds)


def undecided(reason: str) -> Finding:
    return None, {"kind": "undecided", "reason": reason}


@dataclass(frozen=True)
class Verdict(Result):
    """Whether an allocation meets a criterion, and why.

    `holds` is True, False, or None when the search ran out of time or memory.
    """

    criterion: str
    holds: bool | None
    evidence: Mapping[str, Any]
    allocation: Allocation = field(repr=False)

    def __bool__(self) -> bool:
        if self.holds is None:
            raise UndecidedError(
                f"{self.criterion} is undecided ({self.evidence['reason']}): "
                "look at .holds, or allow more time"
            )
        return self.holds

    def to_dict(self) -> dict[str, Any]:
        return {"holds": self.holds, "evidence": plain(self.evidence)}
