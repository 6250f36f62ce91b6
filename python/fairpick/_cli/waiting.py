"""A line of progress while a rule searches, and Ctrl-C as a way to take its best so far."""

import math
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from fairpick import _native
from fairpick._cli.application import EXIT_INTERRUPTED
from fairpick._cli.common import started, tell
from fairpick._model.allocation import Allocation
from fairpick._model.instance import Instance
from fairpick._rules import progress
from fairpick._rules.objectives import objective_within
from fairpick._rules.proposal import Proposal

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 0.25


class Wait:
    def __init__(self, instance: Instance, rule: str, time_limit: float) -> None:
        self.was_interrupted = False
        self._instance, self._rule, self._limit = instance, rule, time_limit
        self._start = started.get()
        self._searched: tuple[float, float] | None = None
        self._announced: tuple[str | None, float, float] | None = None

    @contextmanager
    def watching(self) -> Iterator[None]:
        """The first Ctrl-C ends the search as its time limit would. A second ends the command."""
        ended = threading.Event()
        ticker = threading.Thread(target=self._tick, args=[ended], daemon=True)
        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, self._interrupt)
        _native.progress.take_standing()
        token = progress.listener.set(self._hear if sys.stderr.isatty() else None)
        if sys.stderr.isatty():
            ticker.start()
        try:
            yield
        finally:
            ended.set()
            if ticker.is_alive():
                ticker.join()
            progress.listener.reset(token)
            _native.progress.hurry(False)
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def end(self) -> None:
        if self.was_interrupted:
            tell("Interrupted: this is the best that had been found.")
            sys.exit(EXIT_INTERRUPTED)

    def _interrupt(self, *_: Any) -> None:
        self.was_interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _native.progress.hurry(True)

    def _hear(self, level: str | None, found: Allocation, overall: Proposal) -> None:
        objective = objective_within(overall, found)
        if objective["value"] is None:
            return
        shares = zip(found.utilities.values(), found.instance._terms.entitlements, strict=True)
        degree = sum(share for utility, share in shares if utility > 0)

        def size(number: Fraction | None) -> float:
            if number is None or (abs(number) > sys.float_info.max and objective["name"] != "nash"):
                return math.inf
            if objective["name"] != "nash":
                return float(number)
            logarithm = (math.log(number.numerator) - math.log(number.denominator)) / (degree or 1)
            return math.exp(min(logarithm, 700))

        self._announced = level, size(objective["value"]), size(objective["bound"])

    def _tick(self, ended: threading.Event) -> None:
        shown = ""
        pause = _QUIET_SECONDS
        while not ended.wait(pause):
            # A line that wrapped could not be written over.
            line = self._line()[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:{len(shown)}}", end="", file=sys.stderr, flush=True)
            shown, pause = line, _SECONDS_BETWEEN_LINES
        if shown:
            # The terminal has echoed any ^C after it.
            print(f"\r{'':{len(shown) + 2}}\r", end="", file=sys.stderr, flush=True)

    def _line(self) -> str:
        if standing := _native.progress.take_standing():
            known = self._searched or standing
            self._searched = max(standing[0], known[0]), min(standing[1], known[1])
        limit = f"/{self._limit:g}" if math.isfinite(self._limit) else ""
        clock = f"{time.monotonic() - self._start:.0f}{limit} s"
        best = self._announced or (self._searched and (None, *self._searched))
        if self.was_interrupted or not best:
            return f"{clock}, {'stopping' if self.was_interrupted else 'searching. Ctrl-C stops'}"
        level, value, bound = best
        parts = [level] if level else []
        parts.append(self._measured(value))
        if value and math.isfinite(bound):
            parts.append(f"gap {max(0, bound - value) / abs(value) * 100:.2g}%")
        return f"{clock}, so far: {', '.join(parts)}. Ctrl-C takes it"

    def _measured(self, value: float) -> str:
        if self._rule == "maxmin-share":
            return f"worst ratio {value:.6g}"
        if self._instance._are_costs:
            return f"greatest burden {-value:.6g}"
        is_leximin = self._rule == "leximin" or self._instance._has_chores
        return f"{'least utility' if is_leximin else 'geometric mean'} {value:.6g}"
