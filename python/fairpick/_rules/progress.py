"""What a rule has found so far, for somebody who waits."""

from collections.abc import Callable
from contextvars import ContextVar

from fairpick._model.allocation import Allocation
from fairpick._rules.proposal import Proposal

Listener = Callable[[str | None, Allocation, Proposal], None]
listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def announce(level: str | None, found: Allocation, overall: Proposal) -> None:
    """A candidate at a level of fairness; `overall` has the bound on all allocations."""
    if (listen := listener.get()) is not None:
        listen(level, found, overall)
