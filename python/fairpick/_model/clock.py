"""One time limit, shared among the steps of a computation."""

import math
import numbers
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from fairpick import _native
from fairpick._model.errors import InputError, UndecidedError


class Deadline(NamedTuple):
    """A moment on the monotonic clock; infinity when there is no limit."""

    moment: float

    @classmethod
    def after(cls, time_limit: object) -> "Deadline":
        """The deadline for a `time_limit` option: seconds from now, or None for never."""
        if time_limit is None:
            return cls(math.inf)
        if (
            isinstance(time_limit, bool)
            or not isinstance(time_limit, numbers.Real)
            or not float(time_limit) >= 0
        ):
            raise InputError(f"the time limit must be 0 seconds or more, not {time_limit!r}")
        return cls(time.monotonic() + float(time_limit))

    @property
    def seconds(self) -> float:
        """The time left, which is none once somebody has tired of waiting."""
        return 0.0 if _native.progress.is_hurried() else max(0.0, self.moment - time.monotonic())

    @property
    def passed(self) -> bool:
        return self.seconds == 0

    def part(self, fraction: float, *, at_most: float = math.inf) -> "Deadline":
        """An earlier deadline, for a step that must leave time for those after it."""
        return Deadline(time.monotonic() + min(self.seconds * fraction, at_most))

    def after_a_hurry(self) -> "Deadline":
        """For the steps after a search: if that was cut short, they still get a moment."""
        if not _native.progress.is_hurried():
            return self
        _native.progress.hurry(False)
        return self.part(1, at_most=1)


def why_stopped(stopped: _native.Stopped) -> str:
    return "met a solver's failure" if str(stopped) == "solver" else f"ran out of {stopped}"


@contextmanager
def must_decide(what: str) -> Iterator[None]:
    """For results that have no undecided form: a search that stops early is an error."""
    try:
        yield
    except _native.Stopped as stopped:
        raise UndecidedError(f"undecided: {what} {why_stopped(stopped)}") from None
