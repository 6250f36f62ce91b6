"""What a rule hands back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from fairpick._criteria.verdict import Verdict
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance


@dataclass(frozen=True)
class Proposal:
    owners: Sequence[int]
    proven_optimal: bool = False
    objective: dict[str, Any] | None = None
    """The name of what was maximised, its value, and an upper bound."""
    picks: Sequence[int] | None = None
    """The objects in the order picked, where the rule is itself a sequence."""
    out_of_reach: Sequence[dict[str, str | None]] = ()
    alternative: Sequence[int] | None = None
    """The owners in the fairest Pareto-optimal allocation, where that is another one."""
    verdicts: Sequence[Verdict] = ()
    """What the rule has already established about its allocation."""


Propose = Callable[[Instance, Deadline], Proposal]
