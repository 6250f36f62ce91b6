"""What a rule hands back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fairpick._criteria.verdict import Verdict
from fairpick._model.allocation import Allocation
from fairpick._model.clock import Deadline
from fairpick._model.instance import Instance
from fairpick._model.lottery import restored
from fairpick._sequences.picking import Picks


@dataclass(frozen=True)
class Proposal:
    allocation: Allocation
    proven_optimal: bool = False
    objective: dict[str, Any] | None = None
    """The name of what was maximised, its value, and an upper bound."""
    picks: Picks | None = None
    """Where the rule is itself a sequence."""
    out_of_reach: Sequence[dict[str, str | None]] = ()
    alternative: Allocation | None = None
    """The fairest Pareto-optimal allocation, where that is another one."""
    verdicts: Sequence[Verdict] = ()
    """What the rule has already established about its allocation."""
    levels_proven: bool = False
    """For `best`: no allocation reaches higher levels, even if the last tie-break is open."""

    def unshuffled(self, instance: Instance) -> "Proposal":
        """From a shuffled instance back to the original. Names need no change."""
        allocation = restored(self.allocation, instance)
        # Under entitlements, the parts of a partition are listed in the order of the agents.
        by_order = ("maxmin-share", "minmax-share") if "entitlements" in instance._features else ()
        kept = (verdict for verdict in self.verdicts if verdict.criterion not in by_order)
        return replace(
            self,
            allocation=allocation,
            alternative=self.alternative and restored(self.alternative, instance),
            verdicts=[replace(verdict, allocation=allocation) for verdict in kept],
        )


Propose = Callable[[Instance, Deadline], Proposal]
